using System.Globalization;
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

    private const int LongestChain = 8;

    private static readonly Written NotFailed = Written.Of(new Binary(Operator.Equal, new Symbol("failed"), Constant.Typed(0)));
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
        { Length: <= LongestChain } few => $"({string.Join($" {sign} ", few)})",
        var many => $"({Join(sign, many[..(many.Length / 2)])} {sign} {Join(sign, many[(many.Length / 2)..])})",
    };

    /// <summary>The same as <see cref="Up"/>, parsed. Parsing the texts of a large tree would take longer than solving it.</summary>
    public static Formula IsUp(string name) => new Member(new Symbol(name), "up");

    /// <summary>The same as <see cref="Join"/>, parsed, for one operand or more.</summary>
    public static Formula Chain(Operator sign, Formula[] operands) => operands.Length <= LongestChain
        ? operands.Aggregate((left, right) => new Binary(sign, left, right))
        : new Binary(sign, Chain(sign, operands[..(operands.Length / 2)]), Chain(sign, operands[(operands.Length / 2)..]));

    /// <summary>The expression for 1 minus a chance, parsed if that is a plain number.</summary>
    public static Written Complement(string chance) => new($"1 - {chance}")
    {
        Parsed = double.TryParse(chance, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && char.IsAsciiDigit(chance[0])
            ? new Binary(Operator.Subtract, Constant.Typed(1), Constant.Typed(number))
            : null,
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

    public void AddGate(Written name, string kind, IEnumerable<string> inputs, Written up)
    {
        components.Add(new(name, new() { Up = up with { Position = name.Position } }));
        outline[name.Text] = (kind, [.. inputs]);
    }

    public void AddEvent(Written name, string law, IEnumerable<Named> places, IEnumerable<TransitionDefinition> transitions, Written? up = null)
    {
        // Mistakes in its numbers are then shown at the event's own line.
        Written At(Written written, string key) => written with { Position = name.Position };
        components.Add(new(name, new() { Places = [.. places], Transitions = [.. transitions.Select(own => own.Map(At))], Up = up ?? NotFailed }));
        outline[name.Text] = (law, []);
    }

    public ModelDocument Finish(string? title, string top, double usualTime, int constraints = 0)
    {
        var up = Written.Of(IsUp(top));
        return new(new() { Name = title, Parameters = Parameters, Places = Places, Transitions = Transitions, Components = components, Up = up })
        {
            Warnings = [.. Warnings.Distinct()],
            Tree = new(top, outline, usualTime) { Constraints = constraints },
        };
    }
}
