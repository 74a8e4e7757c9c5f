namespace PetriRel.Solving;

/// <summary>A solver's answer.</summary>
/// <param name="Method">A phrase that names the method used.</param>
/// <param name="Rows">The numbers.</param>
public sealed record Solution(string Method, IReadOnlyList<Row> Rows)
{
    /// <summary>Whether a simulation may replace the rows that have no value, or a wider error than it can reach.</summary>
    internal bool AllowsSimulation { get; init; }
}
