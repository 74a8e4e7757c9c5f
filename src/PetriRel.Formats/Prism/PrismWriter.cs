using System.Globalization;
using System.Text;
using PetriRel.Formats.Json;
using PetriRel.Formats.Xml;
using PetriRel.Nets;
using PetriRel.Reachability;
using static PetriRel.Formats.Printing.TypedPrinter;

namespace PetriRel.Formats.Prism;

/// <summary>Writes a Markov net as a continuous-time chain in PRISM's language.</summary>
internal sealed class PrismWriter(Net net, List<string> notes, CancellationToken cancellation)
{
    public const int MaxMarkings = 1_000_000;

    private readonly StringBuilder text = new();
    private readonly PrismNames names = new();

    public static string Write(ModelDocument document, Net net, List<string> notes, CancellationToken cancellation)
    {
        List<Mistake> general = [.. net.Transitions.Where(transition => transition.Timing == Timing.General).Select(transition => new Mistake(
            $"PRISM's chains have exponential delays only, and '{transition.Name}' has {transition.Definition.Delay!.Text}.",
            $"transitions.{transition.Name}.delay", transition.Definition.Delay.Position))];
        if (general.Count > 0)
        {
            throw new InputException(general);
        }

        if (document.Analyses.Count > 0)
        {
            notes.Add("A PRISM model holds no analyses: ask them there as properties.");
        }

        return new PrismWriter(net, notes, cancellation).Write();
    }

    private static string Number(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    private static string Comment(string remark) => $"// {string.Concat(remark.Select(letter => char.IsControl(letter) ? ' ' : letter))}";

    private string Write()
    {
        if (net.Definition.Name is { } title)
        {
            Line(Comment(title));
        }

        Line("ctmc\n");
        if (net.Transitions.Any(transition => transition.Timing == Timing.Immediate) || net.PlaceNames.Count == 0)
        {
            WriteMarkings();
        }
        else
        {
            WriteNet(new(net, names));
        }

        foreach (var (name, given) in names.Changed)
        {
            Line(Comment($"{given} stands for {name}"));
        }

        if (names.Changed.Any())
        {
            notes.Add(
                $"Names that PRISM does not allow are changed, as the file's last lines say: "
                + $"{ImportedNet.Listed([.. names.Changed.Select(pair => pair.Name)])}.");
        }

        return text.ToString();
    }

    private void Line(string line) => text.Append(line).Append('\n');

    /// <summary>A variable for each place, and a command for each transition.</summary>
    private void WriteNet(PrismPrinter printer)
    {
        var definition = net.Definition;
        foreach (var (name, value) in definition.Parameters)
        {
            bool whole = printer.WholeParameters.Contains(name.Text);
            Line(
                $"const {(whole ? "int" : "double")} {names.Of("value", name.Text)} = {(whole ? printer.Whole(Parse(value)) : printer.Number(Parse(value)))};");
        }

        var space = SpaceIfSmall();
        Line("\nmodule net");
        foreach (var (place, (name, tokens)) in definition.Places.Index())
        {
            string range = space is null ? "int" : $"[0..{Number(Math.Max(1, space.Read(marking => marking[place]).Max()))}]";
            Line($"  {names.Of("value", name.Text)} : {range} init {printer.Whole(Parse(tokens))};");
        }

        foreach (var transition in net.Transitions)
        {
            Line(
                $"  [{names.Of("transition", transition.Name)}] {printer.Enabled(transition)} -> "
                + $"{printer.Number(WholeRate(transition))} : {Updates(transition.Definition, printer)};");
        }

        Line("endmodule");
        WriteObservations(
            () => printer.Condition(Parse(definition.Up!)),
            definition.Rewards.Select(
                reward => (names.Of("reward", reward.Name.Text), definition.Impulses.Where(impulse => impulse.Reward == reward.Name.Text)
                    .Select(impulse => $"[{names.Of("transition", impulse.Transition.Text)}] true : {printer.Number(Parse(impulse.Price))}")
                    .Prepend($"true : {printer.Number(Parse(reward.Value))}"))));
    }

    private string Updates(TransitionDefinition transition, PrismPrinter printer)
    {
        var changes = transition.Inputs.Select(arc => (arc, Sign: "-")).Concat(transition.Outputs.Select(arc => (arc, Sign: "+")))
            .GroupBy(change => names.Of("value", change.arc.Name.Text), change => $" {change.Sign} {printer.Whole(Parse(change.arc.Value))}");
        return string.Join(" & ", changes.Select(place => $"({place.Key}' = {place.Key}{string.Concat(place)})").DefaultIfEmpty("true"));
    }

    private StateSpace? SpaceIfSmall()
    {
        try
        {
            return StateSpace.Build(net, MaxMarkings, cancellation: cancellation);
        }
        catch (TooManyMarkingsException)
        {
            notes.Add(
                $"The net has more than {MaxMarkings} markings, so its places are written without bounds. "
                + "Only PRISM's simulator and explicit engine take those.");
            return null;
        }
    }

    /// <summary>PRISM has no immediates, so such a net is written as the chain of its tangible markings.</summary>
    private void WriteMarkings()
    {
        if (net.Definition.Impulses is [var impulse, ..])
        {
            throw new InputException(
                $"The reward '{impulse.Reward}' pays for firings of '{impulse.Transition.Text}', but a net with immediates is written for PRISM "
                + "as a list of markings, which names no firings.", $"rewards.{impulse.Reward}", impulse.Transition.Position);
        }

        var space = StateSpace.Build(net, MaxMarkings, cancellation: cancellation);
        if (space.Process.Initial is not [var start])
        {
            throw new InputException("Immediates choose at random where this net starts, but a PRISM chain starts in one state.");
        }

        notes.Add("PRISM has no immediates, so the file lists the tangible markings one by one, for the present values of the parameters.");
        Line($"module net\n  marking : [0..{Math.Max(1, space.Count - 1)}] init {start.State};");
        for (int state = 0; state < space.Count; state++)
        {
            List<string> moves = [];
            foreach (var move in space.Process.Moves(state))
            {
                moves.Add($"{Number(move.Weight)} : (marking' = {move.Target})");
            }

            Line($"  [] marking = {state} -> {string.Join(" + ", moves.DefaultIfEmpty($"1 : (marking' = {state})"))}; {Comment(space.Describe(state))}");
        }

        Line("endmodule");
        static IEnumerable<string> ByState(double[] rates) =>
            rates.Index().Where(rate => rate.Item != 0).Select(rate => $"marking = {rate.Index} : {Number(rate.Item)}").DefaultIfEmpty("true : 0");
        WriteObservations(
            () => Ranges(space.Up()),
            [.. net.RewardNames.Select(name => (names.Of("reward", name), ByState(space.Reward(name)))),
                .. net.PlaceNames.Select(name => (names.Of("value", name), ByState(space.Tokens(name))))]);
    }

    private static string Ranges(bool[] members)
    {
        var starts = Enumerable.Range(0, members.Length).Where(state => members[state] && (state == 0 || !members[state - 1]));
        var ends = Enumerable.Range(0, members.Length).Where(state => members[state] && (state == members.Length - 1 || !members[state + 1]));
        return string.Join(" | ", starts.Zip(ends, (first, last) => first == last ? $"marking = {first}" : $"(marking >= {first} & marking <= {last})")
            .DefaultIfEmpty("false"));
    }

    private void WriteObservations(Func<string> up, IEnumerable<(string Name, IEnumerable<string> Items)> rewards)
    {
        if (net.Up is not null)
        {
            Line($"\nlabel \"up\" = {up()};");
        }

        foreach (var (name, items) in rewards)
        {
            Line($"\nrewards \"{name}\"\n{string.Concat(items.Select(item => $"  {item};\n"))}endrewards");
        }
    }
}
