using PetriRel.Sweeping;

namespace PetriRel;

/// <summary>What came of one point of a sweep.</summary>
/// <param name="Values">The varied parameters' values.</param>
/// <param name="Results">The analyses that were answered; null if none was.</param>
/// <param name="Failure">Why some or all were not; null if all went well.</param>
public sealed record SweepPoint(IReadOnlyList<double> Values, Results? Results, string? Failure);

/// <summary>The answers of a <see cref="Sweep"/>.</summary>
public sealed class SweepResults
{
    internal SweepResults(IReadOnlyList<string> parameters, IReadOnlyList<SweepPoint> points) => (Parameters, Points) = (parameters, points);

    /// <summary>The varied parameters.</summary>
    public IReadOnlyList<string> Parameters { get; }

    /// <summary>The points, in the grid's order.</summary>
    public IReadOnlyList<SweepPoint> Points { get; }

    /// <summary>The results as text for a person, with only the digits that each error supports.</summary>
    public string ToTable() => new SweepOutput(this).Table();

    /// <summary>One line for each row of each point, and one for each failure, with every digit.</summary>
    public string ToCsv() => new SweepOutput(this).Csv();

    /// <summary>The lines of <see cref="ToCsv"/> as a JSON list of flat records.</summary>
    public string ToJson() => new SweepOutput(this).Json();
}
