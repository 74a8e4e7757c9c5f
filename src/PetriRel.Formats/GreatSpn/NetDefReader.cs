using PetriRel.Expressions;
using PetriRel.Formats.Json;
using PetriRel.Formats.Printing;
using PetriRel.Formats.Xml;
using PetriRel.Nets;

namespace PetriRel.Formats.GreatSpn;

/// <summary>Reads the pair of files that GreatSPN's solvers take: a <c>.net</c> with the graph, and its <c>.def</c>.</summary>
internal sealed class NetDefReader
{
    // The format's stand-ins: a template's value, a rate that is in the .def, a general delay's group, and an arc's first marking parameter.
    private const double Unbound = -7134, InDefFile = -510;
    private const int GeneralGroup = 127, FirstArcParameter = 20000;

    private const double PixelsPerInch = 6 * GreatSpnReader.PixelsPerUnit;

    private readonly ImportedNet net;
    private readonly NetLines lines;
    private readonly DefFile definitions;
    private readonly GreatSpnExpressions expressions;
    private readonly HashSet<string> realNames = [];
    private readonly List<string> markingParameters = [], rateParameters = [];
    private readonly List<int> priorities = [];
    private readonly List<Written> templates = [];

    private NetDefReader(string text, DefFile definitions, List<Mistake> mistakes) =>
        (net, lines, this.definitions, expressions) = (new(mistakes), new(text), definitions, new(realNames));

    public static bool Matches(string text) => text.AsSpan().TrimStart('\uFEFF').TrimStart().StartsWith("|0|", StringComparison.Ordinal);

    public static ModelDocument Read(string text, string? definitions, List<Mistake> mistakes)
    {
        var reader = new NetDefReader(
            text,
            new(definitions ?? throw new InputException(
                "This is a GreatSPN .net file, and its .def is not at hand. Keep the two side by side under one name and give the .net to 'petrirel convert', "
                + "or save the net as .PNPRO in GreatSPN.")),
            mistakes);
        reader.ReadNet();
        return reader.net.ToDocument(new(new()));
    }

    private void ReadNet()
    {
        // A comment of any length comes first.
        lines.Next();
        string heading;
        do
        {
            heading = lines.Next().Rest;
        }
        while (heading[0] != '|');

        if (lines.Next().Word() != "f")
        {
            throw lines.Damaged("the line of counts must start with f");
        }

        Action[] sections = [() => ReadParameter(markingParameters), ReadPlace, () => ReadParameter(rateParameters), ReadGroup, ReadTransition];
        int[] counts = [lines.Count(), lines.Count(), lines.Count(), lines.Count(), lines.Count()];

        // Groups are counted after the transitions, but stand before them.
        (counts[3], counts[4]) = (counts[4], counts[3]);
        foreach (var (read, count) in sections.Zip(counts))
        {
            for (int i = 0; i < count; i++)
            {
                lines.Next();
                read();
            }
        }

        GreatSpnReader.Finish(net, templates.Where(template => expressions.Used.Contains(template.Text)));
        if (definitions.Measures.Count > 0)
        {
            net.Warnings.Add($"The measures of the .def file are not read: {ImportedNet.Listed(definitions.Measures)}.");
        }
    }

    // Tags for composition follow a name after a bar.
    private Written Name() => new(lines.Word().Split('|')[0], lines.Position);

    private (double X, double Y) Point() => (lines.Number() * PixelsPerInch, lines.Number() * PixelsPerInch);

    private void ReadParameter(List<string> names)
    {
        var name = Name();
        double value = lines.Number();
        names.Add(name.Text);
        realNames.UnionWith(names == rateParameters ? [name.Text] : []);
        templates.AddRange(value == Unbound ? [name] : []);
        net.Parameters.Add(new(name, net.Print(value == Unbound ? Formulas.One : new Constant(value), name.Position)));
    }

    private void ReadPlace()
    {
        var (name, tokens, position) = (Name(), lines.Whole(), Point());
        if (lines.Label(2) is { } domain)
        {
            throw ImportedNet.Coloured($"the place '{name.Text}' has the colour domain {domain}", name.Position);
        }

        net.AddPlace($"p{net.Places.Count}", name, net.Print(NumberOrParameter(tokens, markingParameters), name.Position), position);
    }

    private void ReadGroup()
    {
        _ = (Name(), Point());
        priorities.Add(lines.Count());
    }

    private Formula NumberOrParameter(double value, List<string> names) =>
        value >= 0 ? new Constant(value) : Parameter(names, double.IsInteger(value) ? -1 - value : names.Count);

    private Symbol Parameter(List<string> names, double index)
    {
        string name = index < names.Count ? names[(int)index] : throw lines.Damaged("it refers to a parameter that it does not have");
        expressions.Used.Add(name);
        return new(name);
    }

    private Formula Translate(string text, Written name, Func<string, Formula> translate) =>
        net.Translate(name with { Text = text }, $"transitions.{name.Text}", source => translate(DefFile.Modern(source)));

    private void ReadTransition()
    {
        var (name, delay, servers, group, inputs, _, position) = (Name(), lines.Word(), lines.Whole(), lines.Count(), lines.Count(), lines.Whole(), Point());
        string? guard = lines.Label(4);
        var transition = net.AddTransition($"t{net.Transitions.Count}", ReadTiming(name, delay, servers, group), position);
        transition.Guard = guard is null ? null : Translate(guard is ['[', .. var inner, ']'] ? inner : guard, name, expressions.Real);

        // A negative number of servers counts the rates of a table, with one for each enabling degree.
        double[] rates = servers < 0 && group == 0 ? [lines.Parse(delay), .. lines.Column(-servers - 1)] : [];
        ReadArcs(transition, ArcKind.Input, inputs);
        if (rates.Length > 0)
        {
            transition.Timing = transition.Timing with { Rate = net.Print(RateByDegree(transition, rates, 0, rates.Length - 1), name.Position) };
        }

        ReadArcs(transition, ArcKind.Output, lines.Next().Count());
        ReadArcs(transition, ArcKind.Inhibitor, lines.Next().Count());
    }

    // Halving the table keeps the expression shallow.
    private Formula RateByDegree(ImportedTransition transition, double[] rates, int first, int last)
    {
        if (first == last)
        {
            return NumberOrParameter(rates[first], rateParameters);
        }

        int upper = (first + last + 1) / 2;
        var reached = transition[ArcKind.Input]
            .Select(arc => (Formula)new Binary(Operator.GreaterOrEqual, new Symbol(arc.Key), Formulas.Times(new Constant(upper + 1), arc.Value)))
            .Aggregate((Formula)new Truth(true), Formulas.And);
        return Formulas.Call("if", reached, RateByDegree(transition, rates, upper, last), RateByDegree(transition, rates, first, upper - 1));
    }

    private TransitionDefinition ReadTiming(Written name, string delay, int servers, int group)
    {
        string? expression = delay == "*" ? lines.Next().Rest
            : lines.Parse(delay) != InDefFile ? null
            : definitions.Rate(net.Transitions.Count + 1) ?? throw lines.Damaged($"its .def file lacks the expression of '{name.Text}'");
        bool isGeneral = group == GeneralGroup && (servers == 0 || priorities.Count < GeneralGroup);
        var value = net.Print(
            expression is not null ? Translate(expression, name, isGeneral ? expressions.Delay : expressions.Real)
                : NumberOrParameter(lines.Parse(delay), rateParameters) is var plain && isGeneral ? Formulas.Call("det", plain)
                : plain,
            name.Position);

        // An expression is the whole rate, whatever the servers.
        return isGeneral ? new(name) { Delay = value }
            : group > priorities.Count ? throw lines.Damaged($"'{name.Text}' is in a priority group that it does not have")
            : group > 0 ? new(name) { Weight = value, Priority = new($"{priorities[group - 1]}", name.Position) }
            : new(name) { Rate = value, Servers = expression is not null || servers is 1 or < 0 ? null : new(servers == 0 ? "infinite" : $"{servers}") };
    }

    private void ReadArcs(ImportedTransition transition, ArcKind kind, int count)
    {
        for (int arc = 0; arc < count; arc++)
        {
            // A minus sign only says that the arc is drawn broken.
            var (given, index, bends, label) = (Math.Abs(lines.Next().Whole()), lines.Count(), lines.Count(), lines.Label(0));
            string place = index >= 1 && index <= net.Places.Count ? net.Places[index - 1].Name.Text : throw lines.Damaged($"there is no place {index}");
            var multiplicity = label is not null ? Translate(label, new(transition.Name, lines.Position), expressions.Whole)
                : given - FirstArcParameter is >= 0 and var parameter && parameter < markingParameters.Count ? Parameter(markingParameters, parameter)
                : new Constant(given);
            transition.AddStrict(kind, place, multiplicity);
            for (int bend = 0; bend < bends; bend++)
            {
                lines.Next();
            }
        }
    }
}
