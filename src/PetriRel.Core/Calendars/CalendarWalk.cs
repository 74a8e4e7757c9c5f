using PetriRel.Numerics;
using PetriRel.Numerics.Markov;

namespace PetriRel.Calendars;

/// <summary>A vector on its way through a calendar, with the expected time in each state so far.</summary>
internal sealed class CalendarWalk(Calendar calendar, double[] start, CancellationToken cancellation)
{
    /// <summary>The entries of the next segment or, after <see cref="Enter"/>, all nodes of the present one.</summary>
    public double[] Chances { get; set; } = start;

    public double[] Time => field ??= new double[calendar.Process.StateCount];

    /// <summary>For each clock, its expected firings in each state so far.</summary>
    public double[][] Firings => field ??= [.. calendar.Process.Clocks.Select(_ => new double[calendar.Process.StateCount])];

    public Drift Drift { get; set; } = new(calendar.Process.WeightError);

    /// <summary>Whether <see cref="Time"/> and <see cref="Firings"/> are kept.</summary>
    public bool KeepsTime { get; init; } = true;

    /// <summary>Goes some way into a segment.</summary>
    public void Enter(Segment segment, double length)
    {
        var passed = segment.Pass(Chances, length, cancellation);
        for (int node = 0; KeepsTime && node < segment.Count; node++)
        {
            Time[segment.States[node]] += passed.Time[node];
        }

        (Chances, Drift) = (passed.End, Drift + passed.Drift + new Drift((segment.Count + 2) * Estimate.RoundingUnit));
    }

    /// <summary>Goes through some segments, and through the jumps at their ends.</summary>
    public CalendarWalk Cross(IEnumerable<Segment> segments)
    {
        foreach (var segment in segments)
        {
            Enter(segment, segment.Length);
            for (int node = 0; KeepsTime && node < segment.Count; node++)
            {
                if (segment.Due[node] != Move.Exponential)
                {
                    Firings[segment.Due[node]][segment.States[node]] += Chances[node];
                }
            }

            Chances = segment.Jump(Chances);
        }

        return this;
    }
}
