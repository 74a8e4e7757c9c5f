using PetriRel.Formats.Json;
using PetriRel.Solving;

namespace PetriRel.Hosting;

/// <summary>What the host needs of a solver's declaration.</summary>
internal static class DeclarationRules
{
    /// <summary>What is wrong with it, as a sentence; null if nothing is.</summary>
    public static string? Fault(SolverDeclaration? declaration)
    {
        if (declaration is not { Options: not null, Measures.Count: > 0 } || string.IsNullOrWhiteSpace(declaration.Name))
        {
            return "A declaration needs a name, a list of options and at least one measure.";
        }

        if (declaration.Options.Any(option => option?.Name is null) || declaration.Measures.Any(measure => measure?.Name is null))
        {
            return "One of its options or measures has no name.";
        }

        if (declaration.Options.FirstOrDefault(option => ItemReader.Keyword(option.Name, ["solver", .. CommonOptions.Names]) is not null) is { } reserved)
        {
            return $"It declares the option '{reserved.Name}', which every analysis already has.";
        }

        return (Repeated(declaration.Options.Select(option => option.Name)) ?? Repeated(declaration.Measures.Select(measure => measure.Name))) is { } name
            ? $"It declares '{name}' twice."
            : null;
    }

    private static string? Repeated(IEnumerable<string> names)
    {
        HashSet<string> seen = [];
        return names.FirstOrDefault(name => !seen.Add(name));
    }
}
