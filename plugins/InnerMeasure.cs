using PetriRel.Numerics;
using PetriRel.Simulation;
using PetriRel.Solving;

namespace PetriRel.Plugins;

/// <summary>One row of another analysis, as a function of the model's parameters.</summary>
internal sealed class InnerMeasure
{
    /// <summary>The option that lists constraints.</summary>
    public const string Constraints = "subjectTo";

    private readonly SolverContext context;
    private readonly string analysis;
    private readonly string measure;
    private readonly IReadOnlyList<Coordinate> at;
    private readonly double? tolerance;

    /// <summary>Solves once, which tells whether the row exists and whether it is simulated.</summary>
    /// <param name="context">The outer analysis.</param>
    /// <param name="tolerance">The aim of later solves, unless they are simulations.</param>
    /// <param name="constraint">Names the row, in place of the analysis's own options.</param>
    /// <param name="start">The values to solve at, in place of the model's own.</param>
    public InnerMeasure(SolverContext context, double tolerance, Constraint? constraint = null, Dictionary<string, double>? start = null)
    {
        (this.context, (analysis, measure, at, _)) = (context, constraint ?? OwnRow(context));
        var solution = context.SolveAnalysis(analysis, start, [measure], warn: warning => context.Warn($"In {analysis}: {warning}"));
        var rows = Matches(solution);
        if (rows is not [var row])
        {
            string[] all =
                [.. solution.Rows.Select(other => string.Join(", ", other.At.Select(key => FormattableString.Invariant($"{key.Key}={key.Name}{key.Number}"))))];
            throw all.Length == 0
                ? new UnsolvableException($"The analysis '{analysis}' gives no value for {measure} on this net.")
                : new InputException(
                    [context.MistakeIn(
                        constraint is null ? "at" : Constraints,
                        $"'at' must pick one row of {measure} in '{analysis}', but picks {rows.Count}. Its rows are at: {string.Join("; ", all.Take(12))}.")]);
        }

        IsSimulated = row.Estimate.Kind == ErrorKind.Confidence;
        IsHeldRelatively = context.DeclarationOf(analysis).Measures.First(declared => declared.Name == measure).HeldRelatively;
        this.tolerance = IsSimulated ? null : Math.Max(tolerance, 1e-14);
        Nominal = !double.IsFinite(row.Estimate.Value) || IsSimulated || row.Estimate.Error <= tolerance * Math.Abs(row.Estimate.Value)
            ? row.Estimate
            : At(start ?? []);
        Method = solution.Method;
    }

    public static IReadOnlyList<OptionDeclaration> Options { get; } =
    [
        new("of", OptionKind.Analysis, "The analysis that gives the measure.") { Required = true },
        new("measure", OptionKind.Text, "One of that analysis's measures.") { Required = true },
        new("at", OptionKind.Coordinates, "The keys of its row, where the measure has several rows."),
    ];

    public Estimate Nominal { get; }

    public bool IsSimulated { get; }

    public bool IsHeldRelatively { get; }

    public string Method { get; }

    public static IEnumerable<Mistake> FindMistakes(SolverContext context, Constraint? constraint = null)
    {
        var (analysis, measure, at, _) = constraint ?? OwnRow(context);
        var inner = context.DeclarationOf(analysis);
        Mistake MistakeIn(string option, string message) => context.MistakeIn(constraint is null ? option : Constraints, message);
        if (inner.Measures.FirstOrDefault(declared => declared.Name == measure) is not { } found)
        {
            return [MistakeIn(
                "measure",
                $"The solver {inner.Name} has no measure '{measure}'. It has {string.Join(", ", inner.Measures.Select(declared => declared.Name))}.")];
        }

        return found.NeedsUp && !context.HasUp
            ? [MistakeIn("measure", $"The measure {measure} needs to know which markings are up. Add 'up' to the model, or pass --up.")]
            : at.Where(key => !found.Keys.Contains(key.Key)).Select(key =>
                MistakeIn(
                    "at", $"The rows of {measure} have no key '{key.Key}'. They have {(found.Keys.Count == 0 ? "none" : string.Join(", ", found.Keys))}."));
    }

    /// <exception cref="InputException">The model cannot have these values.</exception>
    /// <exception cref="UnsolvableException">The measure has no finite value there.</exception>
    public Estimate At(Dictionary<string, double> values)
    {
        string Where() => string.Join(", ", values.Select(pair => FormattableString.Invariant($"{pair.Key} = {pair.Value:G6}")));
        return Matches(context.SolveAnalysis(analysis, values, [measure], tolerance)) is not [var row]
            ? throw new UnsolvableException($"The analysis '{analysis}' lacks that row of {measure} where {Where()}.")
            : double.IsFinite(row.Estimate.Value) ? row.Estimate : throw new UnsolvableException($"The {measure} of '{analysis}' is infinite where {Where()}.");
    }

    /// <summary>The host holds these solvers' rows to the tolerance absolutely, so the stricter demand is reviewed here.</summary>
    public void ReviewRelatively(IEnumerable<Row> rows)
    {
        bool Misses(Estimate estimate) => double.IsFinite(estimate.Error) && estimate.Value != 0
            && estimate.Error > Math.Abs(estimate.Value) * (estimate.Kind == ErrorKind.Confidence ? context.SimulationTolerance : context.Tolerance);
        foreach (var row in rows.Where(row => IsHeldRelatively && context.Wants(row.Measure) && Misses(row.Estimate)))
        {
            context.Warn($"{row.Measure} misses the tolerance relative to its own size, to which {measure} is held.");
        }
    }

    private static Constraint OwnRow(SolverContext context) =>
        new(context.Options.Text("of"), context.Options.Text("measure"), context.Options.Coordinates("at"), NumberRange.Any);

    private static bool IsSame(double a, double b) => SamplePath.IsAtOrBefore(a, b) && SamplePath.IsAtOrBefore(b, a);

    private List<Row> Matches(Solution solution) =>
        [.. solution.Rows.Where(row => row.Measure == measure && at.All(wanted => row.At.Any(key =>
            key.Key == wanted.Key && (key.Number is { } number ? IsSame(number, wanted.Number ?? double.NaN) : key.Name == wanted.Name))))];
}
