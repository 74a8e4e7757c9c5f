using PetriRel.Numerics;
using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Planning;

namespace PetriRel.Calendars;

/// <summary>A part of a segment in which some paths work at one speed.</summary>
/// <param name="Start">Its start.</param>
/// <param name="Done">The work done by then.</param>
/// <param name="Speed">The speed.</param>
/// <param name="Segment">The segment, in which a change of speed ends a path.</param>
/// <param name="Chances">The chance of each node at the start.</param>
/// <param name="Drift">Their error.</param>
internal sealed record SteadyRun(double Start, double Done, double Speed, Segment Segment, double[] Chances, Drift Drift)
{
    public double DoneByEnd => Done + (Speed * Segment.Length);

    public double TimeOf(double work) => Start + (Math.Clamp(work - Done, 0, Speed * Segment.Length) / Speed);

    /// <summary>The chance of these paths up to a time after the start.</summary>
    public Estimate ChanceAfter(double length, CancellationToken cancellation)
    {
        var passed = Segment.Pass(Chances, length, cancellation);
        double chance = VectorMath.Sum(passed.End.AsSpan(..^1));
        return new(chance, chance * (Drift + passed.Drift).Relative(chance), ErrorKind.Bound);
    }
}

/// <summary>The paths of a calendar on which the speed changes only at its events. They alone give a completion time its steps.</summary>
internal static class SteadyRuns
{
    /// <summary>A set of paths with less chance than this is dropped. It is far below any tolerance, even summed over all events.</summary>
    private const double Negligible = 1e-25;

    /// <summary>Whether there are no other paths.</summary>
    public static bool AreAll(Calendar calendar, IReadOnlyList<double> speeds) =>
        calendar.Segments.All(segment => !segment.Separating(state => speeds[state]).Moves.Targets.Contains(segment.Count));

    /// <summary>The runs that start by a time with less than some work done.</summary>
    /// <exception cref="OutOfReachException">They are too many.</exception>
    public static List<SteadyRun> Of(Calendar calendar, IReadOnlyList<double> speeds, double work, double until, CancellationToken cancellation)
    {
        var separated = calendar.Segments.Distinct().ToDictionary(segment => segment, segment => segment.Separating(state => speeds[state]));
        List<(double Done, double[] Chances)> paths = [(0, calendar.Start)];
        List<SteadyRun> runs = [];
        var (drift, spent) = (new Drift(calendar.Process.WeightError), 0.0);
        foreach (var (whole, start) in calendar.Unrolled())
        {
            if (paths.Count == 0 || start > until * (1 + Policy.SameInstant))
            {
                return runs;
            }

            var (segment, added) = (separated[whole], default(Drift));
            List<(double Done, double[] Chances)> next = [];
            foreach (var (done, chances) in paths)
            {
                foreach (double speed in chances.Index().Where(node => node.Item > Negligible).Select(node => speeds[segment.States[node.Index]]).Distinct())
                {
                    var run = new SteadyRun(
                        start, done, speed, segment, [.. chances.Select((chance, node) => speeds[segment.States[node]] == speed ? chance : 0)], drift);
                    var passed = (spent += segment.Work + 1000) <= Policy.MostListingWork
                        ? segment.Pass(run.Chances, segment.Length, cancellation)
                        : throw new OutOfReachException("The distribution has too many steps to list.");
                    runs.AddRange(run.DoneByEnd > done ? [run] : []);
                    next.AddRange(run.DoneByEnd < work * (1 - Policy.SameInstant) ? [(run.DoneByEnd, segment.Jump(passed.End))] : []);
                    added = passed.Drift;
                }
            }

            (paths, drift) = (Joined(next), drift + added + new Drift((segment.Count + next.Count) * Estimate.RoundingUnit));
        }

        throw new OutOfReachException("The events were not seen to repeat.");
    }

    /// <summary>Adds up the paths that have done the same work.</summary>
    private static List<(double Done, double[] Chances)> Joined(List<(double Done, double[] Chances)> paths)
    {
        List<(double Done, double[] Chances)> joined = [];
        foreach (var path in paths.OrderBy(path => path.Done))
        {
            if (joined.Count > 0 && path.Done - joined[^1].Done <= Policy.SameInstant * path.Done)
            {
                VectorMath.AddScaled(joined[^1].Chances, 1, path.Chances);
            }
            else
            {
                joined.Add(path);
            }
        }

        return joined;
    }
}
