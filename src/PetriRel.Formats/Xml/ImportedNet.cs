using PetriRel.Expressions;
using PetriRel.Formats.Json;
using PetriRel.Formats.Printing;
using PetriRel.Nets;

namespace PetriRel.Formats.Xml;

/// <summary>The net of another tool's file, while it is gathered. What cannot be carried over exactly is refused here, by name.</summary>
internal sealed class ImportedNet(List<Mistake> mistakes)
{
    public const int MaxFormulaNodes = Formulas.MaxNodes;

    private readonly Dictionary<string, (string Name, ImportedTransition? Transition)> nodes = [];

    public List<Named> Parameters { get; } = [];

    public List<Named> Places { get; } = [];

    public List<ImportedTransition> Transitions { get; } = [];

    public NodePositions Positions { get; } = new();

    public List<string> Warnings { get; } = [];

    /// <summary>The first few of some names, for a message.</summary>
    public static string Listed(IReadOnlyCollection<string> names) =>
        string.Join(", ", names.Take(5)) + (names.Count > 5 ? $" and {names.Count - 5} more" : "");

    public static InputException Coloured(string sign, SourcePosition? position) =>
        new($"This is a coloured net: {sign}. PetriRel has tokens of one kind only. Unfold the net in its own tool first.", position: position);

    public void Refuse(string message, string? item, SourcePosition? position) => mistakes.Add(new(message, item, position));

    public void AddPlace(string id, Written name, Written tokens, (double X, double Y)? position)
    {
        Register(id, name, null, position, Positions.Places);
        Places.Add(new(name, tokens));
    }

    public ImportedTransition AddTransition(string id, TransitionDefinition timing, (double X, double Y)? position)
    {
        var transition = new ImportedTransition(timing);
        Register(id, timing.Name, transition, position, Positions.Transitions);
        Transitions.Add(transition);
        return transition;
    }

    /// <summary>The two ends of an arc, and whether it leads to the transition; null after refusing it.</summary>
    public (string Place, ImportedTransition Transition, bool IsInward)? Ends(string? source, string? target, SourcePosition? position)
    {
        if (!nodes.TryGetValue(source ?? "", out var from) | !nodes.TryGetValue(target ?? "", out var to))
        {
            string? missing = from.Name is null ? source : target;
            Refuse(missing is null ? "An arc has a loose end." : $"An arc ends at '{missing}', which is no place or transition.", null, position);
            return null;
        }

        if ((from.Transition is null) == (to.Transition is null))
        {
            Refuse($"An arc joins '{from.Name}' to '{to.Name}', which are both {(to.Transition is null ? "places" : "transitions")}.", null, position);
            return null;
        }

        return to.Transition is null ? (to.Name, from.Transition!, false) : (from.Name, to.Transition, true);
    }

    /// <summary>An expression in our language. One that is refused gives 1, which causes no further mistakes.</summary>
    public Formula Translate(Written source, string item, Func<string, Formula> translate)
    {
        try
        {
            return translate(source.Text);
        }
        catch (FormatException problem)
        {
            Refuse($"\"{source.Text[..Math.Min(source.Text.Length, 80)]}\" cannot be carried over. {problem.Message}", item, source.Position);
            return Formulas.One;
        }
    }

    public Written Print(Formula formula, SourcePosition? position)
    {
        if (formula.Nodes().Skip(MaxFormulaNodes).Any())
        {
            Refuse($"An expression grows past the limit of {MaxFormulaNodes} terms.", null, position);
            formula = Formulas.One;
        }

        return new(formula.ToString(), position);
    }

    /// <summary>A name that no place, parameter or transition has yet.</summary>
    public string FreeName(string name)
    {
        while (Places.Concat(Parameters).Any(named => named.Name.Text == name) || Transitions.Exists(transition => transition.Name == name))
        {
            name += "_";
        }

        return name;
    }

    public void WarnOfUntimed(IReadOnlyCollection<string> untimed)
    {
        if (untimed.Count > 0)
        {
            string which = untimed.Count == Transitions.Count ? "so every transition is given rate 1" : $"for {Listed(untimed)}, so rate 1 is assumed";
            Warnings.Add($"The file has no timing{(untimed.Count == Transitions.Count ? "," : "")} {which}. Times and probabilities rest on that.");
        }
    }

    /// <summary>The net, together with whatever else the model has.</summary>
    public ModelDocument ToDocument(ModelDocument rest) => rest with
    {
        Net = rest.Net with { Parameters = [.. rest.Net.Parameters, .. Parameters], Places = Places, Transitions = [.. Transitions.Select(Definition)] },
        Layout = rest.Layout ?? Positions.ToLayout(),
        Warnings = Warnings,
    };

    /// <summary>The net so far; null if it has a mistake.</summary>
    public Net? TryCompile() => mistakes.Count == 0 ? Net.Compile(ToDocument(new(new())).Net, null, []) : null;

    private TransitionDefinition Definition(ImportedTransition transition)
    {
        var position = transition.Timing.Name.Position;
        Named[] Arcs(ArcKind kind) => [.. transition[kind].Select(arc => new Named(new(arc.Key, position), Print(arc.Value, position)))];
        return transition.Timing with
        {
            Inputs = Arcs(ArcKind.Input),
            Outputs = Arcs(ArcKind.Output),
            Inhibitors = Arcs(ArcKind.Inhibitor),
            Guard = transition.Guard is null or Truth { Value: true } ? transition.Timing.Guard : Print(transition.Guard, position),
        };
    }

    private void Register(
        string id, Written name, ImportedTransition? transition, (double X, double Y)? position, Dictionary<string, (double X, double Y)> positions)
    {
        if (!nodes.TryAdd(id, (name.Text, transition)))
        {
            Refuse($"Two nodes are both called '{id}', so arcs cannot tell them apart.", null, name.Position);
        }

        if (position is { } point)
        {
            positions[name.Text] = point;
        }
    }
}
