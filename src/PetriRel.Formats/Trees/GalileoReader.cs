using System.Globalization;
using System.Text.RegularExpressions;
using PetriRel.Expressions;
using PetriRel.Formats.Json;
using PetriRel.Formats.Xml;
using PetriRel.Nets;
using static PetriRel.Formats.Trees.TreeNet;

namespace PetriRel.Formats.Trees;

/// <summary>
/// A dynamic fault tree as a net, with Storm's semantics (Volk, Junges and Katoen, "Fast dynamic fault tree analysis by model checking techniques").
/// After each failure the gates catch up from the bottom, by the priorities of their immediates, and only then does a dependency pass it on.
/// </summary>
internal sealed class GalileoReader
{
    private readonly GalileoFile file;
    private readonly TreeNet net = new();
    private readonly List<GalileoElement> elements;
    private readonly ILookup<string, GalileoElement> parents;
    private readonly SpareModules modules;
    private readonly List<Mistake> mistakes;
    private int priority;

    private GalileoReader(GalileoFile file, List<Mistake> mistakes)
    {
        (this.file, this.mistakes) = (file, mistakes);
        var undefined = file.Elements.Values.SelectMany(own => own.Inputs).Prepend(file.Top).Where(name => !file.Elements.ContainsKey(name.Text))
            .DistinctBy(name => name.Text);
        if (undefined.Take(100).Select(
            name => new Mistake($"There is no event or gate '{name.Text}'.{Spelling.Suggestion(name.Text, file.Elements.Keys)}", null, name.Position))
            .ToList() is [_, ..] unknown)
        {
            throw new InputException(unknown);
        }

        // A dependency or a restriction under a gate is only drawn there.
        file.Elements.Values.Where(own => own.CanFail).ToList().ForEach(own => own.Inputs.RemoveAll(input => !file.Elements[input.Text].CanFail));
        elements = BottomUp(file.Elements.Keys, name => file.Elements[name].Inputs).ConvertAll(name => file.Elements[name]);
        parents = file.Elements.Values.SelectMany(own => own.Inputs.Select(input => (input.Text, own))).ToLookup(pair => pair.Text, pair => pair.own);
        modules = new(file, parents);
        priority = 3 * (elements.Count + elements.Sum(own => own.Inputs.Count)) + 2;
    }

    public static ModelDocument Read(string text, List<Mistake> mistakes) => new GalileoReader(new(text), mistakes).Read();

    private static bool Is(string? text, double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double own) && own == value;

    private ModelDocument Read()
    {
        foreach (var name in file.Parameters)
        {
            string own = ParameterName(name.Text, file.Elements.ContainsKey);
            net.Parameters.Add(Entry(own));
            mistakes.Add(new($"The parameter '{own}' has no value. Give it one with --set.", $"parameters.{own}", name.Position));
        }

        Refuse(file.Elements[file.Top.Text], !file.Elements[file.Top.Text].CanFail, "cannot be the top event, since it has no output");
        elements.FindAll(own => own is { IsEvent: false, CanFail: true }).ForEach(AddGate);
        foreach (var (place, condition) in modules.Activations)
        {
            Flag(place, condition);
        }

        file.Elements.Values.Where(own => own.IsEvent).ToList().ForEach(AddEvent);
        file.Elements.Values.Where(own => !own.CanFail).ToList().ForEach(AddConstraint);
        return net.Finish(file.Top.Text, file.Top.Text, 1, elements.Count(own => !own.CanFail));
    }

    private void Refuse(GalileoElement element, bool isWrong, string why) =>
        mistakes.AddRange(isWrong ? [new($"'{element.Name.Text}' {why}.", null, element.Name.Position)] : []);

    /// <summary>An immediate that outranks all that are added after it.</summary>
    private TransitionDefinition Immediate(TransitionDefinition transition, string? guard, string weight = "1", bool isRival = false) =>
        transition with { Weight = new(weight), Priority = new($"{(isRival ? priority : --priority)}"), Guard = guard is null ? null : new(guard) };

    /// <summary>A place that gets a token for good once a condition holds.</summary>
    private string Flag(string place, string condition)
    {
        net.Places.Add(Entry(place, "0"));
        net.Transitions.Add(Immediate(Move(place, null, place) with { Inhibitors = [Entry(place)] }, condition));
        return FormulaPrinter.Quote(place);
    }

    private string Number(string text) => file.Parameters.Count == 0 ? $"({text})" : Regex.Replace(
        $"({text})", @"(?<![\w.])[A-Za-z_]\w*", name => file.Parameters.Exists(own => own.Text == name.Value)
            ? FormulaPrinter.Quote(ParameterName(name.Value, file.Elements.ContainsKey))
            : name.Value);

    private void AddGate(GalileoElement gate)
    {
        var (name, inputs) = (gate.Name.Text, gate.Inputs.ConvertAll(input => input.Text));
        Refuse(gate, inputs.Count == 0, "has no input");
        string UpText() => gate.Kind switch
        {
            "vot" => $"{Join("+", inputs.Select(Failed))} < {gate["vot"]}",
            "pand" =>
                Join("||", inputs.Select(Up)
                    .Append($"{Flag($"{name} is safe", Join("||", inputs.Zip(inputs.Skip(1), (a, b) => $"({Up(a)} && {Failed(b)})")))} > 0")),
            "por" => $"{Up(inputs[0])} || {Flag($"{name} is safe", $"{Up(inputs[0])} && {Join("||", inputs.Skip(1).Select(Failed))}")} > 0",
            _ => Spare(gate, inputs),
        };
        var up = inputs.Count == 0 ? new("true")
            : gate.Kind is "and" or "or" ? Written.Of(Chain(gate.Kind == "and" ? Operator.Or : Operator.And, [.. inputs.Select(IsUp)]))
            : new(UpText());
        net.AddGate(gate.Name, gate.Kind == "vot" ? $"{gate["vot"]} of {inputs.Count}" : gate.Kind, inputs, up);
    }

    /// <summary>Its place counts the inputs that it has passed. It claims the next one that works and that no other gate uses.</summary>
    private string Spare(GalileoElement gate, List<string> inputs)
    {
        string place = SpareModules.PlaceOf(gate);
        net.Places.Add(Entry(place, "0"));
        string IsFree(string input) => Join("&&", modules.UsersOf(input).Where(user => user.Gate != gate).Select(user => $"!{user.Uses}").Prepend(Up(input)));
        for (int used = 0; used < inputs.Count; used++)
        {
            var claims = inputs.Index().Skip(used + 1).Select(next => $"if({IsFree(next.Item)}, {next.Index - used}, {inputs.Count - used})");
            string step = $"min({string.Join(", ", claims.Append($"{inputs.Count - used}"))})";
            net.Transitions.Add(Immediate(
                new(new Written($"{gate.Name.Text} loses {inputs[used]}")) { Outputs = [Entry(place, step)] },
                $"{FormulaPrinter.Quote(place)} == {used} && {Failed(inputs[used])}"));
        }

        return $"{FormulaPrinter.Quote(place)} < {inputs.Count}";
    }

    /// <summary>The condition under which the restrictions let an event fail; null if there are none.</summary>
    private string? Allowed(string name) => parents[name].SelectMany(own => own.Kind switch
    {
        "seq" => own.Inputs.TakeWhile(input => input.Text != name).TakeLast(1).Select(input => Failed(input.Text)),
        "mutex" => own.Inputs.Where(input => input.Text != name).Select(input => Up(input.Text)),
        _ => [],
    }).ToList() is [_, ..] conditions ? Join("&&", conditions) : null;

    private bool IsUnder(string name, Func<GalileoElement, bool> test, HashSet<string> seen) =>
        parents[name].Any(parent => seen.Add(parent.Name.Text) && (test(parent) || IsUnder(parent.Name.Text, test, seen)));

    private void AddEvent(GalileoElement own)
    {
        var (name, guard) = (own.Name.Text, Allowed(own.Name.Text));
        string? active = own["dorm"] is null || Is(own["dorm"], 1) ? null : modules.ActiveCondition(name);
        string[] given = [.. own.Values.Keys.Intersect(["lambda", "phases", "prob", "shape", "rate", "mean", "stddev"]).Order(StringComparer.Ordinal)];
        bool isRepaired = own["repair"] is not null && !Is(own["repair"], 0);
        Refuse(own, isRepaired && IsUnder(name, parent => parent.Kind is not ("and" or "or" or "vot"), []),
            "is repaired under a dynamic gate, a dependency or a restriction, and the format does not say what that means");
        Refuse(own, own["repl"] is not null && !Is(own["repl"], 1), "has repl, which cannot be carried over. Write each copy as an event");
        Refuse(own, !given.Contains("lambda")
            && (active ?? guard) is not null, "is dormant or restricted, which can be carried over only for an event with lambda");
        net.Warnings.AddRange(own.Values.Keys.Intersect(["interval", "cov", "res"]).Select(key => $"The attribute {key} has no effect, as in Storm."));

        List<Named> places = [Entry("failed", "0")];
        var fail = Move("fail", null, "failed") with { Inhibitors = [Entry("failed")], Guard = guard is null ? null : new(guard) };
        List<TransitionDefinition> transitions = isRepaired ? [Move("repair", "failed", null) with { Rate = new(Number(own["repair"]!)) }] : [];
        switch (given)
        {
            case ["lambda"] or ["lambda", "phases"]:
                fail =
                    fail with { Rate = new(active is null ? Number(own["lambda"]!) : $"{Number(own["lambda"]!)} * if({active}, 1, {Number(own["dorm"]!)})") };
                int.TryParse(own["phases"] ?? "1", CultureInfo.InvariantCulture, out int phases);
                Refuse(own, phases < 1, "needs a whole number of phases, 1 or more");
                places.AddRange(phases > 1 ? [Entry("stage", "0")] : []);
                transitions.AddRange(phases <= 1 ? [fail] :
                [
                    fail with { Name = new("wear"), Outputs = [Entry("stage")], Inhibitors = [Entry("failed"), Entry("stage", $"{phases - 1}")] },
                    fail with { Inputs = [Entry("stage", $"{phases - 1}")] },
                ]);
                break;
            case ["prob"]:
                places.Add(Entry("new"));
                transitions.Add(Immediate(Move("fail", "new", "failed"), null, Number(own["prob"]!)));
                transitions.Add(Immediate(Move("hold", "new", null), null, $"1 - {Number(own["prob"]!)}", isRival: true));
                break;
            case ["rate", "shape"] or ["mean", "stddev"]:
                transitions.Add(fail with
                {
                    Delay = new(given[0] == "rate"
                        ? $"weibull({Number(own["shape"]!)}, {Number(own["rate"]!)})"
                        : $"lognormal({Number(own["mean"]!)}, {Number(own["stddev"]!)})"),
                });
                break;
            default:
                Refuse(own, true, "needs one law: lambda, with or without phases; prob; shape with rate; or mean with stddev");
                break;
        }

        net.AddEvent(own.Name, string.Join(' ', given.Select(key => $"{key}={own[key]}")), places, transitions);
    }

    private void AddConstraint(GalileoElement own)
    {
        var (name, acted) = (own.Name.Text, own.Inputs.Skip(own.Kind == "mutex" ? 0 : 1).Select(input => input.Text).ToList());
        Refuse(own, own.Inputs.Count < 2 || !file.Elements[own.Inputs[0].Text].CanFail, "needs two or more events or gates");
        Refuse(own, acted.Exists(input => !file.Elements[input].IsEvent), "acts on a gate, and only basic events can be carried over there");
        if (own.Kind != "pdep" || own.Inputs.Count < 2 || mistakes.Exists(mistake => mistake.Item is null))
        {
            return;
        }

        string cause = Failed(own.Inputs[0].Text);
        if (own["pdep"] is { } chance)
        {
            // One draw decides for all its dependent events.
            net.Places.AddRange(Entry($"{name} waits"), Entry($"{name} acts", "0"));
            net.Transitions.Add(Immediate(Move($"{name} acts", $"{name} waits", $"{name} acts"), cause, Number(chance)));
            net.Transitions.Add(Immediate(Move($"{name} passes", $"{name} waits", null), cause, $"1 - {Number(chance)}", isRival: true));
            cause = $"{FormulaPrinter.Quote($"{name} acts")} > 0";
        }

        foreach (string target in acted.Distinct())
        {
            string place = $"{FormulaPrinter.Quote(target)}.failed";
            net.Transitions.Add(
                Immediate(
                    Move($"{name} fails {target}", null, place) with { Inhibitors = [Entry(place)] }, Join(
                        "&&", new[] { cause, Allowed(target) }.OfType<string>())));
        }

        var ordered = file.Elements.Values.Where(other => other.Kind == "pdep").SelectMany(other => other.Inputs.Skip(1))
            .Where(target => IsUnder(target.Text, parent => parent.Kind is "pand" or "por" or "spare" or "mutex", []));
        net.Warnings.AddRange(ordered.Skip(1).Take(1)
            .Select(_ => "Events that dependencies fail at one instant do so in the file's order. Another order could give another result."));
    }
}
