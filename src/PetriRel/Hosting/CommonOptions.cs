using PetriRel.Solving;

namespace PetriRel.Hosting;

/// <summary>The options that every analysis takes.</summary>
internal static class CommonOptions
{
    public const string Measures = "measures";

    public const string MeasuresSummary = "The measures to compute; by default all.";

    public const double DefaultTolerance = 1e-8;

    public const double DefaultSimulationTolerance = 1e-3;

    public static readonly OptionDeclaration Tolerance =
        new("tolerance", OptionKind.Number, "The error to aim for: 1e-8 unless given, and 1e-3 for a simulation.") { Range = new(1e-15) };

    public static readonly string[] Names = [Tolerance.Name, Measures];
}
