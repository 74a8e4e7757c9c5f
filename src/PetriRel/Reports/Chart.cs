namespace PetriRel.Reports;

/// <summary>A computed value with its error.</summary>
internal readonly record struct Dot(double X, double Y, double Error);

/// <summary>One series of a chart.</summary>
/// <param name="Label">What tells it from the others.</param>
/// <param name="Dots">The computed values, from left to right.</param>
/// <param name="Line">The corners of the line that guides the eye; empty for stems.</param>
internal sealed record Curve(string Label, IReadOnlyList<Dot> Dots, IReadOnlyList<(double X, double Y)> Line);

/// <summary>What a plot shows.</summary>
/// <param name="Title">The measure.</param>
/// <param name="Across">The name of the horizontal axis.</param>
/// <param name="Curves">The series.</param>
internal sealed record Chart(string Title, string Across, IReadOnlyList<Curve> Curves)
{
    /// <summary>Whether each curve is one value, drawn as a bar beside its label.</summary>
    public bool IsBars { get; init; }

    /// <summary>Whether it is a small sketch of a density, whose height needs no scale.</summary>
    public bool IsSketch { get; init; }
}
