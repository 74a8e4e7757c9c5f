using PetriRel.Numerics;

namespace PetriRel.Reports;

/// <summary>A computed value with its error.</summary>
internal readonly record struct Dot(double X, double Y, double Error, ErrorKind Kind = ErrorKind.Bound);

/// <summary>One series of a chart.</summary>
/// <param name="Label">What tells it from the others.</param>
/// <param name="Dots">The computed values, from left to right.</param>
/// <param name="Line">The corners of the line that guides the eye; empty for stems.</param>
internal sealed record Curve(string Label, IReadOnlyList<Dot> Dots, IReadOnlyList<(double X, double Y)> Line);

/// <summary>What a plot shows.</summary>
/// <param name="Title">What is plotted, in plain words.</param>
/// <param name="Across">The name of the horizontal axis.</param>
/// <param name="Curves">The series.</param>
internal sealed record Chart(string Title, string Across, IReadOnlyList<Curve> Curves)
{
    /// <summary>The measure's name in rows.</summary>
    public string Measure { get; init; } = Title;

    /// <summary>Whether the values are on a log scale; null to go by their range.</summary>
    public bool? IsLogarithmic { get; init; }

    /// <summary>Whether the heights are cumulative hazards, drawn on log scales and labelled with the share that has failed.</summary>
    public bool IsProbabilityPlot { get; init; }

    /// <summary>A point to mark, with its words.</summary>
    public (double X, double Y, string Text)? Mark { get; init; }

    /// <summary>Whether each curve is one value, drawn as a bar beside its label.</summary>
    public bool IsBars { get; init; }

    /// <summary>Whether it is a small sketch of a density, whose height needs no scale.</summary>
    public bool IsSketch { get; init; }
}
