using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Simulation;
using PetriRel.Solving;

namespace PetriRel.Plugins.IadSu;

/// <summary>What is the chance that this month's availability reaches the agreed level?</summary>
public sealed class IadSuSolver : Solver
{
    /// <inheritdoc/>
    public override SolverDeclaration Declaration { get; } = new(
        "iad-su",
        "The distribution of the fraction of an interval that the net is up.",
        [
            new("times", OptionKind.Numbers, "The lengths of the interval, which begins at 0.") { Required = true, Range = NumberRange.NonNegative },
            new("levels", OptionKind.Numbers, "The fractions to compare with.") { Required = true, Range = NumberRange.Fraction },
        ],
        [
            new("cdf", "The chance that the up fraction of the time up to t is at most the level.", "t", "level") { NeedsUp = true },
            new("exceeds", "The chance that it is above the level.", "t", "level") { NeedsUp = true },
        ]);

    /// <inheritdoc/>
    public override Solution Solve(SolverContext context)
    {
        var points = Point.All(context);
        var (space, missed) = Explored.For(context, points.Select(point => point.Time).DefaultIfEmpty().Max());
        var distribution = new IntervalDistribution(context, space.Process, space.Up(), points);
        var found = distribution.Solve();
        Estimate Exceeds(Point point) =>
            found.TryGetValue(point, out var chance) ? chance.Widened(point.Level < 1 ? missed : 0).Within(0, 1) : throw new OutOfReachException("No method reached it.");

        var answer = new Answer(context);
        points.ForEach(point => answer.Add("cdf", () => (Estimate.Exact(1) - Exceeds(point)).Within(0, 1), point.At));
        points.ForEach(point => answer.Add("exceeds", () => Exceeds(point), point.At));
        return answer.Finish(distribution.Method, ReadOffPaths(context));
    }

    /// <inheritdoc/>
    public override PathQuestion ReadOffPaths(SolverContext context)
    {
        var points = Point.All(context);
        void Read(SamplePath path, Span<double> readings)
        {
            double upBefore = 0;
            for (int index = 0; index < points.Count; index++)
            {
                var (t, level) = points[index];
                for (double stay = path.IsUp ? path.Duration : 0; SamplePath.IsAtOrBefore(path.End, t) && path.Advance(); stay = path.IsUp ? path.Duration : 0)
                {
                    upBefore += stay;
                }

                double fraction = t == 0 ? (path.IsUp ? 1 : 0) : (upBefore + (path.IsUp ? Math.Max(0, t - path.Start) : 0)) / t;
                readings[SamplePath.IsAtOrBefore(fraction, level) ? index : points.Count + index] = 1;
            }
        }

        return new PathMeans(
            [.. points.Select(point => PathMeasure.Fraction("cdf", point.At)), .. points.Select(point => PathMeasure.Fraction("exceeds", point.At))],
            Read,
            points.Select(point => point.Time).DefaultIfEmpty().Max());
    }
}
