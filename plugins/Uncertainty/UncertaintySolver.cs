using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Solving;

namespace PetriRel.Plugins.Uncertainty;

/// <summary>Marie's question, for any parameters and any measure: what does not knowing them do to it?</summary>
public sealed class UncertaintySolver : Solver
{
    /// <inheritdoc/>
    public override SolverDeclaration Declaration { get; } = new(
        "uncertainty",
        "The distribution of a measure of another analysis when some parameters are uncertain.",
        [
            .. InnerMeasure.Options,
            new("parameters", OptionKind.ParameterDistributions, "The uncertain parameters, each with its distribution. They are independent.") { Required =
                true },
            new("thresholds", OptionKind.Numbers, "Values of the measure at which to give its cdf and the chance of exceeding them."),
            new("quantiles", OptionKind.Numbers, "The levels of the quantiles to give.") { Range = NumberRange.OpenFraction },
        ],
        [
            new("nominal", "The measure at the model's own values.") { Title = "Nominal {measure}", Unit = MeasureUnit.Inherited, IsHeadline = true },
            new("mean", "Its mean.") { Title = "Expected {measure}", Unit = MeasureUnit.Inherited, IsHeadline = true },
            new("std-dev", "Its standard deviation.") { Title = "Standard deviation of {measure}", Unit = MeasureUnit.Inherited },
            new("cdf", "The chance that it is at most x.", "x") { Title = "Chance of {measure} at most {x}", Unit = MeasureUnit.Probability },
            new("exceeds", "The chance that it is above x.", "x")
            {
                Title = "Chance of {measure} above {x}",
                Unit = MeasureUnit.Probability,
                IsHeadline = true,
            },
            new("quantile", "The least value that it stays within with chance p.", "p")
            {
                Title = "{p:%} quantile of {measure}",
                Unit = MeasureUnit.Inherited,
                IsHeadline = true,
            },
            new("sobol", "The share of its variance that one parameter explains by itself.", "parameter")
            {
                Title = "Share of the variance due to {parameter}",
                Unit = MeasureUnit.Probability,
            },
        ])
    {
        Title = "Uncertain parameters",
    };

    /// <inheritdoc/>
    public override IEnumerable<Mistake> FindMistakes(SolverContext context) => context.Options.ParameterDistributions("parameters").Count == 0
        ? [context.MistakeIn("parameters", "'parameters' must give at least one parameter a distribution.")]
        : InnerMeasure.FindMistakes(context);

    /// <inheritdoc/>
    public override IReadOnlyList<Type> Questions { get; } = [typeof(SpreadQuestion)];

    /// <inheritdoc/>
    public override IReadOnlyList<Method> Methods { get; } = [new ChebyshevInterpolation(), new SparseGridMethod(), new Enumeration()];

    /// <inheritdoc/>
    public override Solution Solve(SolverContext context)
    {
        InnerMeasure measure = new(context, context.Tolerance / 100);
        List<Row> rows = [new("nominal", measure.Nominal)];
        if (!Declaration.Measures.Skip(1).Any(declared => context.Wants(declared.Name)))
        {
            return new(measure.Method, rows);
        }

        var given = context.Options.ParameterDistributions("parameters");
        UncertainParameter[] varying = [.. given.Where(pair => pair.Value.FixedValue is null)
            .Select(pair => new UncertainParameter(pair.Key, pair.Value))];
        var spread = SpreadOf(context, measure, varying);
        var thresholds = context.Wants("cdf") || context.Wants("exceeds") ? context.Options.Numbers("thresholds") : [];
        foreach (double x in thresholds)
        {
            (spread as SingleSpread)?.SharpenAt(x);
        }

        List<Row> quantiles = [.. (context.Wants("quantile") ? context.Options.Numbers("quantiles") : [])
            .Select(p => new Row("quantile", spread.Quantile(p), new Coordinate("p", p)))];
        List<Row> cdf = [.. thresholds.Select(x => new Row("cdf", spread.Cdf(x), new Coordinate("x", x)))];
        rows.AddRange([new("mean", spread.Mean), new("std-dev", spread.StandardDeviation()), .. cdf]);
        rows.AddRange([.. cdf.Select(row => new Row("exceeds", (Estimate.Exact(1) - row.Estimate).Within(0, 1), row.At)), .. quantiles]);
        rows.AddRange((context.Wants("sobol") ? given : []).Select(pair => new Row(
            "sobol",
            Array.FindIndex(varying, parameter => parameter.Name == pair.Key) is >= 0 and var index ? spread.SobolIndex(index) : Estimate.Exact(0),
            new Coordinate("parameter", pair.Key))));
        if (rows.Exists(row => row.Measure is "mean" or "std-dev" && context.Wants(row.Measure) && !double.IsFinite(row.Estimate.Error)))
        {
            context.Warn("The measure grows so fast towards one end of a parameter's range that its mean or its variance may be infinite.");
        }

        measure.ReviewRelatively(rows.Where(row => row.Measure is "mean" or "quantile"));
        return new(context.Planner.Phrase, rows);
    }

    private static Spread SpreadOf(SolverContext context, InnerMeasure measure, UncertainParameter[] varying)
    {
        var given = context.Options.ParameterDistributions("parameters");
        var medians = given.ToDictionary(pair => pair.Key, pair => pair.Value.Quantile(0.5));
        int solutions = 0;
        Estimate At(double[] values)
        {
            Dictionary<string, double> point = new(medians);
            foreach (var (parameter, value) in varying.Zip(values))
            {
                point[parameter.Name] = value;
            }

            try
            {
                context.ReportProgress($"solving at point {Interlocked.Increment(ref solutions)}");
                return measure.At(point);
            }
            catch (InputException problem)
            {
                var moved = given.Where(pair => point[pair.Key] != medians[pair.Key]).ToList();
                string culprits = string.Join(" and ", (moved.Count > 0 ? moved : given).Select(pair => $"'{pair.Key}', {pair.Value},"));
                throw new InputException([context.MistakeIn(
                    "parameters", $"The distribution of {culprits} reaches values that the model cannot have. {problem.Message.Split('\n')[0].Trim()}")]);
            }
        }

        return context.Planner.Plan(new SpreadQuestion(varying, At, context.Tolerance, measure.IsSimulated, context.Seed)).First()
            ?? throw new OutOfReachException("The measure could not be found at every point.");
    }
}
