using PetriRel.Formats.Json;
using PetriRel.Solving;

namespace PetriRel.Hosting;

/// <summary>The options that every analysis takes.</summary>
internal static class CommonOptions
{
    public const string Measures = "measures", Auto = "auto";

    public const string MeasuresSummary = "The measures to compute; by default all.";

    public const double DefaultTolerance = 1e-8;

    public const double DefaultSimulationTolerance = 1e-3;

    public static readonly OptionDeclaration Tolerance =
        new("tolerance", OptionKind.Number, "The error to aim for: 1e-8 unless given, and 1e-3 for a simulation.") { Range = new(1e-15) };

    public static readonly string[] Names = [Tolerance.Name, Measures];

    public static readonly OptionDeclaration Method =
        new("method", OptionKind.Choice, "auto lets the planner pick; numerical never simulates; simulation, or a method's name, asks for that one.")
        {
            Choices = [Auto, NumericalMethod.MethodName, SimulationMethod.MethodName],
            Default = Auto,
        };

    /// <summary>A solver's own option of that name, which one from before the planner may have.</summary>
    public static OptionDeclaration? OwnMethod(SolverDeclaration solver) =>
        solver.Options.FirstOrDefault(option => ItemReader.Keyword(option.Name, [Method.Name]) is not null);

    /// <summary>All options of a solver but <c>measures</c>. Its own choices of <c>method</c>, if any, stand beside the planner's.</summary>
    public static List<OptionDeclaration> With(SolverDeclaration solver, IEnumerable<string> methods)
    {
        var own = OwnMethod(solver);
        var method = own is { Kind: not OptionKind.Choice }
            ? own
            : (own ?? Method) with { Choices = [.. (own?.Choices ?? []).Union(Method.Choices).Union(methods)] };
        return [.. solver.Options.Where(option => option != own), method, Tolerance];
    }
}
