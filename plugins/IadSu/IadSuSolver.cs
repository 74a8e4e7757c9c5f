using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;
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
            new("cdf", "The chance that the up fraction of the time up to t is at most the level.", "t", "level")
            {
                Title = "Chance of availability at most {level:%} up to {t}",
                Unit = MeasureUnit.Probability,
                NeedsUp = true,
            },
            new("exceeds", "The chance that it is above the level.", "t", "level")
            {
                Title = "Chance of availability above {level:%} up to {t}",
                Unit = MeasureUnit.Probability,
                IsHeadline = true,
                NeedsUp = true,
            },
        ])
    {
        Title = "Chance of meeting an availability target",
    };

    /// <inheritdoc/>
    public override IReadOnlyList<Type> Questions { get; } = [typeof(RewardQuestion)];

    /// <inheritdoc/>
    public override IReadOnlyList<Method> Methods { get; } = [new ScalarRecursionMethod()];

    /// <inheritdoc/>
    public override Solution Solve(SolverContext context)
    {
        var points = PointsOf(context);
        var explored = context.Explore(points.Select(point => point.Time).DefaultIfEmpty().Max());
        var (process, up) = (explored.Space.Process, explored.Space.Up());
        Tolerance tolerance = new(context.Tolerance / 2);
        var open = points.FindAll(point => point is { Level: < 1, Time: > 0 });
        var plan = context.Planner.Plan(new RewardQuestion(process, Array.ConvertAll(up, isUp => isUp ? 1.0 : 0), open, tolerance.Value));

        // Over no time, the fraction is its limit: 1 if the net starts up.
        double startError = process.Initial.Count == 1 ? 0 : process.WeightError + (process.Initial.Count * Estimate.RoundingUnit);
        Estimate startsUp = new(process.Initial.Where(start => up[start.State]).Sum(start => start.Chance), startError, ErrorKind.Bound);
        var found = points.Except(open).ToDictionary(point => point, point => point.Level == 1 ? Estimate.Exact(0) : startsUp);
        try
        {
            // The longest time goes first, since its work serves the others.
            foreach (var (index, point) in open.OrderByDescending(point => point.Time).Index())
            {
                context.ReportProgress("interval availability", (double)index / open.Count);
                found[point] = plan.Best(tail => tail(point), tolerance).Widened(explored.Missed);
            }
        }
        catch (OperationCanceledException) when (context.Planner.Budget.IsOutOfTime)
        {
            // The points so far stand.
        }

        IEnumerable<Row> Rows(string measure, Func<Estimate, Estimate> of) => points.Select(point =>
            new Row(measure, found.TryGetValue(point, out var above) && above.Error < 1 ? of(above).Within(0, 1) : Estimate.Unknown, KeysOf(point)));
        return new SolutionBuilder(context).AddRange([.. Rows("cdf", above => Estimate.Exact(1) - above), .. Rows("exceeds", above => above)]).Build();
    }

    /// <inheritdoc/>
    public override PathQuestion ReadOffPaths(SolverContext context)
    {
        var points = PointsOf(context);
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
            [.. points.Select(point => PathMeasure.Fraction("cdf", KeysOf(point))), .. points.Select(point => PathMeasure.Fraction("exceeds", KeysOf(point)))],
            Read,
            points.Select(point => point.Time).DefaultIfEmpty().Max());
    }

    private static List<RewardPoint> PointsOf(SolverContext context) =>
        [.. context.Options.Numbers("times").SelectMany(t => context.Options.Numbers("levels").Select(level => new RewardPoint(t, level)))];

    private static Coordinate[] KeysOf(RewardPoint point) => [new("t", point.Time), new("level", point.Level)];
}
