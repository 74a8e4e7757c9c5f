using System.Globalization;
using PetriRel.Numerics.Planning;

namespace PetriRel.Calendars;

/// <summary>Where a time lies in a calendar: after its lead, some whole periods, the segments before one, and some time in that.</summary>
internal readonly record struct Position(long Periods, int Index, double Offset);

/// <summary>
/// The events of a process whose clocks are all fixed, and never started by an exponential move. Their times do not depend on chance,
/// so after a lead they repeat with some period. Proof tests, shifts and scrubbing are of this kind.
/// </summary>
internal sealed class Calendar
{
    // The start of each segment, and the end of the last. Sums of decimals are exact, so the millionth test is where the user expects it.
    private readonly decimal[] starts;

    /// <param name="process">The process.</param>
    /// <param name="start">The chance of each node of the first segment.</param>
    /// <param name="segments">The lead, and then one period.</param>
    /// <param name="leadCount">How many segments the lead has. If it has them all, no period was found.</param>
    public Calendar(ClockedProcess process, double[] start, List<(Segment Segment, decimal Length)> segments, int leadCount)
    {
        (Process, Start, Segments, LeadCount) = (process, start, [.. segments.Select(each => each.Segment)], leadCount);
        starts = new decimal[segments.Count + 1];
        for (int index = 0; index < segments.Count; index++)
        {
            starts[index + 1] = starts[index] + segments[index].Length;
        }
    }

    public ClockedProcess Process { get; }

    public double[] Start { get; }

    public Segment[] Segments { get; }

    public int LeadCount { get; }

    public ArraySegment<Segment> Lead => new(Segments, 0, LeadCount);

    public ArraySegment<Segment> Cycle => new(Segments, LeadCount, Segments.Length - LeadCount);

    public bool Repeats => LeadCount < Segments.Length;

    public double LeadLength => (double)starts[LeadCount];

    public double Period => (double)(starts[^1] - starts[LeadCount]);

    /// <summary>The shortest decimal that reads back as a time.</summary>
    public static decimal Exact(double time) =>
        decimal.Parse(time.ToString("R", CultureInfo.InvariantCulture), NumberStyles.Float, CultureInfo.InvariantCulture);

    /// <summary>The position just after the events at a time.</summary>
    /// <exception cref="OutOfReachException">The time lies past the events that are known, or too far to tell them apart.</exception>
    public Position Locate(double t)
    {
        if (Repeats ? t * Policy.SameInstant > Period / 100 : t * (1 + Policy.SameInstant) >= LeadLength)
        {
            throw new OutOfReachException("The time lies too many events away.");
        }

        decimal time = Exact(t), slack = time * (decimal)Policy.SameInstant, period = starts[^1] - starts[LeadCount];
        long periods = time + slack < starts[LeadCount] ? 0 : (long)((time + slack - starts[LeadCount]) / period);
        time -= periods * period;
        int index = Array.FindLastIndex(starts, Segments.Length - 1, start => start <= time + slack);

        // A time that the decimals cannot hold lies in the first segment of any length.
        return new(periods, index, starts[index] == 0 && periods == 0 ? t : time - starts[index] <= slack ? 0 : (double)(time - starts[index]));
    }

    /// <summary>Every segment in turn with its start, for ever if the calendar repeats.</summary>
    public IEnumerable<(Segment Segment, double Start)> Unrolled()
    {
        for (long periods = 0; periods == 0 || Repeats; periods++)
        {
            for (int index = periods == 0 ? 0 : LeadCount; index < Segments.Length; index++)
            {
                yield return (Segments[index], (double)(starts[index] + (periods * (starts[^1] - starts[LeadCount]))));
            }
        }
    }

    /// <summary>Whether the calendar repeats, and some of a set of states can be reached from every node of a period.</summary>
    public bool AlwaysLeadsTo(Func<int, bool> isWanted)
    {
        bool[] leads = new bool[Repeats ? Cycle[0].Entries : 0];
        var inflows = Cycle.Select(segment => segment.Moves.Transposed()).ToList();
        for (int known = -1; Repeats && leads.Count(own => own) is var count && count > known; known = count)
        {
            bool isEverywhere = true;
            for (int index = Cycle.Count - 1; index >= 0; index--)
            {
                var (segment, next) = (Cycle[index], leads);
                var wanted = Enumerable.Range(0, segment.Count).Where(node => segment.Length > 0 && isWanted(segment.States[node]));
                var reaching = inflows[index].Reach(wanted.Union(segment.Jumps.Where(jump => next[jump.To]).Select(jump => jump.From)));
                leads = new bool[segment.Entries];
                reaching.FindAll(node => node < segment.Entries).ForEach(node => leads[node] = true);
                isEverywhere &= reaching.Count == segment.Count;
            }

            if (isEverywhere)
            {
                return true;
            }
        }

        return false;
    }
}
