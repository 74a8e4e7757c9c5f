using PetriRel.Formats.Json;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Solving;
using PetriRel.Text;

namespace PetriRel;

/// <summary>The answer to one analysis.</summary>
public sealed record AnalysisResult
{
    internal AnalysisResult()
    {
    }

    /// <summary>The analysis's name.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>The solver's name.</summary>
    public string Solver { get; internal init; } = "";

    /// <summary>A phrase that names the method used.</summary>
    public string Method { get; internal init; } = "";

    /// <summary>Each method that was considered, in order, with what became of it. Empty unless <see cref="SolveSettings.Explain"/> is set.</summary>
    public IReadOnlyList<PlanStep> Plan { get; internal init; } = [];

    /// <summary>The numbers, each with its error.</summary>
    public IReadOnlyList<Row> Rows { get; internal init; } = [];

    /// <summary>
    /// For each row, what a simulation made of it, or null if it could not tell. Empty unless <see cref="SolveSettings.Check"/> is set and a simulation ran.
    /// </summary>
    public IReadOnlyList<RowCheck?> Checks { get; internal init; } = [];

    /// <summary>What a reader of the numbers should know, such as a missed tolerance or a measure left out.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>Whether every value that was computed is within the tolerance.</summary>
    public bool MetTolerance { get; internal init; }

    /// <summary>The solver's plain title, if it has one.</summary>
    internal string? Title { get; init; }

    /// <summary>What the measures mean; empty for a result that was read back from a shard.</summary>
    internal IReadOnlyList<MeasureDeclaration> Measures { get; init; } = [];

    /// <summary>One value with its error, as in <c>Get("mean")</c>, <c>Get("cdf", 8)</c> or <c>Get("tokens", "queue", 100)</c>.</summary>
    /// <param name="measure">The measure's name.</param>
    /// <param name="at">The row's keys, names or numbers, in the order in which the solver lists them.</param>
    /// <exception cref="KeyNotFoundException">There is no such row.</exception>
    public Estimate Get(string measure, params IReadOnlyList<object> at) =>
        Rows.FirstOrDefault(row => row.Measure == measure && row.At.Count == at.Count && row.At.Zip(at).All(pair => Matches(pair.First, pair.Second)))?.Estimate
        ?? throw new KeyNotFoundException(
            $"{Name} has no such row of {measure}. "
            + $"{ItemReader.Suggestion(Label(measure, at), [.. Rows.Select(RowText.Label)])} {string.Join(" ", Warnings)}".TrimEnd());

    private static string Label(string measure, IReadOnlyList<object> at) => at.Count == 0 ? measure : $"{measure}({string.Join(", ", at)})";

    private static bool Matches(Coordinate key, object wanted) => wanted is string name
        ? key.Name == name
        : key.Number is { } number
            && Math.Abs(Convert.ToDouble(wanted, System.Globalization.CultureInfo.InvariantCulture) - number) <= Policy.SameInstant * Math.Abs(number);
}

/// <summary>A simulation's opinion of a row.</summary>
/// <param name="Simulated">Its value, with a 99% interval.</param>
/// <param name="Agrees">False if the two values differ beyond chance, allowing for the number of rows.</param>
public sealed record RowCheck(Estimate Simulated, bool Agrees);
