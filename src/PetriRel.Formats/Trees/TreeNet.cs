using PetriRel.Expressions;
using PetriRel.Formats.Json;
using PetriRel.Formats.Xml;
using PetriRel.Nets;

namespace PetriRel.Formats.Trees;

/// <summary>
/// Collects the model that a fault tree stands for. Each basic event is a component with a place <c>failed</c>, and each gate a component
/// with only an <c>up</c>. The system is up while the top event does not hold.
/// </summary>
internal sealed class TreeNet
{
    /// <summary>The most gates on a way from the top event down.</summary>
    public const int MostLevels = 150;

    private static readonly string[] OwnNames = ["failed", "ok", "new", "stage", "due", "seen", "up", "index", "deadlock"];

    private readonly List<ComponentDefinition> components = [];
    private readonly Dictionary<string, (string, IReadOnlyList<string>)> outline = [];

    public List<Named> Parameters { get; } = [];

    /// <summary>The places and transitions outside the components: the memory of dynamic gates.</summary>
    public List<Named> Places { get; } = [];

    public List<TransitionDefinition> Transitions { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>The expression for an event's or a gate's not having occurred.</summary>
    public static string Up(string name) => $"{FormulaPrinter.Quote(name)}.up";

    public static string Failed(string name) => $"!{Up(name)}";

    /// <summary>Operands in balanced brackets, so that no number of them passes the limit on a chain.</summary>
    public static string Join(string sign, IEnumerable<string> operands, string ifNone = "0") => operands.ToArray() switch
    {
        [] => ifNone,
        [var only] => only,
        { Length: <= 8 } few => $"({string.Join($" {sign} ", few)})",
        var many => $"({Join(sign, many[..(many.Length / 2)])} {sign} {Join(sign, many[(many.Length / 2)..])})",
    };

    /// <summary>A parameter's name, changed if an event has it too, or if an event's own names would hide it.</summary>
    public static string ParameterName(string name, Func<string, bool> isEvent) => isEvent(name) || OwnNames.Contains(name) ? $"{name} parameter" : name;

    public static Named Entry(string name, string value = "1") => new(new(name), new(value));

    /// <summary>A transition that moves a token between two places, either of which may be null.</summary>
    public static TransitionDefinition Move(string name, string? from, string? to) =>
        new(new Written(name)) { Inputs = from is null ? [] : [Entry(from)], Outputs = to is null ? [] : [Entry(to)] };

    /// <summary>The gates from the bottom up. A cycle, or too deep a tree, is refused.</summary>
    public static List<string> BottomUp(IEnumerable<string> roots, Func<string, IEnumerable<Written>> inputsOf)
    {
        List<string> order = [], path = [];
        Dictionary<string, int> heights = [];
        int Visit(string name, SourcePosition? at)
        {
            if (heights.TryGetValue(name, out int height) && path.Count + height <= MostLevels)
            {
                return height;
            }

            if (path.Contains(name) || path.Count + height >= MostLevels)
            {
                throw new InputException(
                    path.Contains(name)
                        ? $"The gates form a cycle: {string.Join(" -> ", path.SkipWhile(step => step != name).Append(name))}."
                        : $"The tree is more than {MostLevels} gates deep, which is the limit.",
                    position: at);
            }

            path.Add(name);
            heights[name] = height = 1 + inputsOf(name).Select(input => Visit(input.Text, input.Position)).DefaultIfEmpty().Max();
            path.RemoveAt(path.Count - 1);
            order.Add(name);
            return height;
        }

        roots.ToList().ForEach(root => Visit(root, null));
        return order;
    }

    public void AddGate(Written name, string kind, IEnumerable<string> inputs, string up)
    {
        components.Add(new(name, new() { Up = new(up, name.Position) }));
        outline[name.Text] = (kind, [.. inputs]);
    }

    public void AddEvent(Written name, string law, IEnumerable<Named> places, IEnumerable<TransitionDefinition> transitions, string up = "failed == 0")
    {
        // Mistakes in its numbers are then shown at the event's own line.
        Written At(Written written, string key) => written with { Position = name.Position };
        components.Add(new(name, new() { Places = [.. places], Transitions = [.. transitions.Select(own => own.Map(At))], Up = new(up) }));
        outline[name.Text] = (law, []);
    }

    public ModelDocument Finish(string? title, string top, double usualTime, int constraints = 0) =>
        new(new() { Name = title, Parameters = Parameters, Places = Places, Transitions = Transitions, Components = components, Up = new(Up(top)) })
        {
            Warnings = [.. Warnings.Distinct()],
            Tree = new(top, outline, usualTime) { Constraints = constraints },
        };
}
