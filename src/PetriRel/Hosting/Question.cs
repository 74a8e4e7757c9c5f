using PetriRel.Formats.Json;
using PetriRel.Nets;
using PetriRel.Solving;

namespace PetriRel.Hosting;

/// <summary>An analysis whose options are evaluated and fit its solver's declaration.</summary>
/// <param name="Definition">The analysis as the file gives it.</param>
/// <param name="Solver">The solver that it names.</param>
/// <param name="Options">The solver's own options.</param>
/// <param name="Tolerance">Null for the default.</param>
/// <param name="Measures">Null for all.</param>
internal sealed record Question(AnalysisDefinition Definition, LoadedSolver Solver, SolverOptions Options, double? Tolerance, IReadOnlyList<string>? Measures)
{
    /// <summary>The name of the method that the planner is asked for; null to let it pick.</summary>
    public string? Method { get; init; }

    public string Name => Definition.Name.Text;

    /// <summary>The other analyses that its options name.</summary>
    public IEnumerable<string> Needs => Solver.Declaration.Options.Where(option => Options.Has(option.Name)).SelectMany(option => option.Kind switch
    {
        OptionKind.Analysis => [Options.Text(option.Name)],
        OptionKind.Constraints => Options.Constraints(option.Name).Select(constraint => constraint.Analysis),
        _ => [],
    }).Distinct();

    /// <summary>Null after adding every mistake in the analysis.</summary>
    public static Question? Read(AnalysisDefinition analysis, ModelDocument document, Scope scope, SolverCatalog catalog, List<Mistake> mistakes)
    {
        if (catalog.Find(analysis.Solver.Text) is not { } solver)
        {
            string suggestion = ItemReader.Suggestion(analysis.Solver.Text, [.. catalog.Declarations.Select(declaration => declaration.Name)]);
            mistakes.Add(new($"There is no solver '{analysis.Solver.Text}'. {suggestion}", $"{analysis.Item}.solver", analysis.Solver.Position));
            return null;
        }

        int earlier = mistakes.Count;
        var declared = solver.Declaration;

        // A method of another solver is no mistake in the file: it is refused once it does not apply.
        bool namesMethod = analysis.Options.Any(member => ItemReader.Keyword(member.Key.Text, [CommonOptions.Method.Name]) is not null);
        var options = CommonOptions.With(declared, namesMethod ? catalog.MethodNames(solver) : []);
        var given = new ItemReader(mistakes)
            .Fields(analysis.Options, analysis.Item, [.. options.Select(option => option.Name), CommonOptions.Measures], "option");
        var reader = new OptionReader(document, scope, mistakes);
        Dictionary<string, object> values = [];
        bool complete = true;
        foreach (var option in options)
        {
            if ((given.GetValueOrDefault(option.Name)?.Value ?? DefaultOf(option)) is not { } value)
            {
                if (option.Required)
                {
                    mistakes.Add(new(
                        $"The solver {declared.Name} needs the option '{option.Name}'. {option.Summary}",
                        $"{analysis.Item}.{option.Name}",
                        analysis.Name.Position));
                }
            }
            else if (reader.Read(option, value, $"{analysis.Item}.{option.Name}") is { } read)
            {
                values[option.Name] = read;
            }
            else
            {
                // An option that uses a wrong parameter has no value, and no mistake of its own.
                complete = false;
            }
        }

        var measures = given.TryGetValue(CommonOptions.Measures, out var listed)
            ? reader.Choices(listed.Value, $"{analysis.Item}.measures", "measure", [.. declared.Measures.Select(measure => measure.Name)])
            : null;
        if (document.Net.Up is null && NeedOfUp(declared, measures) is { } need)
        {
            mistakes.Add(new($"{need} needs to know which markings are up. Add 'up' to the model, or pass --up.", analysis.Item, analysis.Name.Position));
        }

        return complete && mistakes.Count == earlier
            ? new(
                analysis, solver, new(
                    declared, values), values.GetValueOrDefault(CommonOptions.Tolerance.Name) as double?, measures)
            {
                Method = TakeMethod(solver, values),
            }
            : null;
    }

    public Mistake MistakeIn(string option, string message) =>
        Definition.Options.FirstOrDefault(member => ItemReader.Keyword(member.Key.Text, [option]) is not null) is { } given
            ? new(message, $"{Definition.Item}.{option}", given.Value.Position)
            : new(message, Definition.Item, Definition.Name.Position);

    /// <summary>Parts the planner's choices of <c>method</c> from the solver's own. The solver sees only its own, or their default.</summary>
    private static string? TakeMethod(LoadedSolver solver, Dictionary<string, object> values)
    {
        var own = CommonOptions.OwnMethod(solver.Declaration);
        if (own is { Kind: not OptionKind.Choice } || values.GetValueOrDefault((own ?? CommonOptions.Method).Name) is not string choice)
        {
            return null;
        }

        if (own?.Choices.Contains(choice) == true)
        {
            return solver.Call(plugin => plugin.Methods.Any(method => method.Name == choice)) ? choice : null;
        }

        if (own is not null)
        {
            values[own.Name] = own.Default ?? own.Choices[0];
        }

        return choice == CommonOptions.Auto ? null : choice;
    }

    private static JsonItem? DefaultOf(OptionDeclaration option) =>
        option.Default is null ? null : option.Kind == OptionKind.Text ? new JsonScalar(option.Default) : OptionText.Parse(option.Default);

    private static string? NeedOfUp(SolverDeclaration solver, List<string>? measures) =>
        solver.Measures.All(measure => measure.NeedsUp) ? $"The solver {solver.Name}"
        : measures is { Count: > 0 } && solver.Measures.All(measure => measure.NeedsUp || !measures.Contains(measure.Name)) ? $"The measure {measures[0]}"
        : null;
}
