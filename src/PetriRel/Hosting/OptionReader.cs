using System.Globalization;
using PetriRel.Formats.Json;
using PetriRel.Nets;
using PetriRel.Numerics.Distributions;
using PetriRel.Solving;

namespace PetriRel.Hosting;

/// <summary>Evaluates options as their declarations say. A method that gives null has reported why.</summary>
internal sealed class OptionReader(ModelDocument document, Scope scope, List<Mistake> mistakes)
{
    public const int MaxPoints = 100_000;

    private static readonly NumberRange PointCounts = new(1, MaxPoints);

    private readonly ItemReader reader = new(mistakes);

    private string[] ParameterNames => [.. document.Net.Parameters.Select(parameter => parameter.Name.Text)];

    public object? Read(OptionDeclaration option, JsonItem value, string item) => option.Kind switch
    {
        OptionKind.Number => Number(value, item, option.Range),
        OptionKind.WholeNumber => WholeNumber(value, item, option.Range),
        OptionKind.Numbers => Numbers(value, item, option.Range),
        OptionKind.Distribution => Distribution(value, item),
        OptionKind.Choice => Choice(value, item, "choice", option.Choices),
        OptionKind.Reward => Name(value, item, "reward", [.. document.Net.Rewards.Select(reward => reward.Name.Text)]),
        OptionKind.Analysis => Analysis(value, item),
        OptionKind.Coordinates => Coordinates(value, item),
        OptionKind.ParameterDistributions => ByParameter(value, item, "{\"lambda\": \"uniform(1, 2)\"}", Distribution),
        OptionKind.ParameterRanges => ByParameter(value, item, "{\"age\": [10, 3000]}", Pair),
        OptionKind.Parameters => ItemsOf(value).Select(name => Name(name, item, "parameter", ParameterNames)).OfType<string>().ToList(),
        OptionKind.Constraints => ItemsOf(value).Select(own => Constraint(own, item)).OfType<Constraint>().ToList(),
        _ => reader.Text(value, item)?.Text,
    };

    public List<string> Choices(JsonItem value, string item, string noun, IReadOnlyList<string> choices)
    {
        if (value is JsonList { Items.Count: 0 })
        {
            reader.Report($"The list is empty. Name at least one {noun}, or leave the key out.", item, value.Position);
        }

        return [.. ItemsOf(value).Select(word => Choice(word, item, noun, choices)).OfType<string>()];
    }

    private static IReadOnlyList<JsonItem> ItemsOf(JsonItem value) => value is JsonList list ? list.Items : [value];

    private double? Number(JsonItem value, string item, NumberRange range)
    {
        if (reader.Expression(value, item) is not { } written || scope.Number(written, item, mistakes)?.Value is not { } number)
        {
            return null;
        }

        if (!range.Contains(number))
        {
            reader.Report(FormattableString.Invariant($"The value is {number}, but it must be {range}."), item, value.Position);
            return null;
        }

        return number;
    }

    private double? WholeNumber(JsonItem value, string item, NumberRange range)
    {
        double? number = Number(value, item, range);
        if (number is { } given && !(double.IsInteger(given) && Math.Abs(given) <= int.MaxValue))
        {
            reader.Report(
                FormattableString.Invariant($"The value is {given}, but it must be a whole number, at most {int.MaxValue} in size."), item, value.Position);
            return null;
        }

        return number;
    }

    private List<double>? Numbers(JsonItem value, string item, NumberRange range)
    {
        if (value is JsonList { Items.Count: > MaxPoints })
        {
            reader.Report($"The list is longer than the limit of {MaxPoints} numbers.", item, value.Position);
            return null;
        }

        var numbers = value is JsonMap map ? Range(map, item, range) : [.. ItemsOf(value).Select(number => Number(number, item, range)).OfType<double>()];
        return numbers is null ? null : [.. numbers.Order().Distinct()];
    }

    private double[]? Range(JsonMap map, string item, NumberRange range)
    {
        var fields = reader.Fields(map.Members, item, ["from", "to", "points", "scale"]);
        if (!(fields.TryGetValue("from", out var from) && fields.TryGetValue("to", out var to) && fields.TryGetValue("points", out var points)))
        {
            reader.Report("A range needs 'from', 'to' and 'points'.", item, map.Position);
            return null;
        }

        bool logarithmic = fields.TryGetValue("scale", out var scale) && Choice(scale.Value, $"{item}.scale", "scale", ["linear", "log"]) == "log";
        if ((Number(from.Value, $"{item}.from", range), Number(to.Value, $"{item}.to", range), WholeNumber(points.Value, $"{item}.points", PointCounts))
            is not ({ } first, { } last, { } count))
        {
            return null;
        }

        string? problem = logarithmic && (first <= 0 || last <= 0) ? "A range on a log scale must lie above 0."
            : count == 1 && first != last ? "A range between two different ends needs at least 2 points."
            : null;
        if (problem is not null)
        {
            reader.Report(problem, item, map.Position);
            return null;
        }

        return Grid.Points(first, last, (int)count, logarithmic);
    }

    private Distribution? Distribution(JsonItem value, string item) =>
        reader.Expression(value, item, "a number, or a distribution such as \"exponential(2)\"") is { } written
            ? DistributionReader.Read(scope, written, item, mistakes)
            : null;

    private string? Choice(JsonItem value, string item, string noun, IReadOnlyList<string> choices) =>
        reader.Text(value, item) is { } word ? ItemReader.Keyword(word.Text, choices) ?? Unknown(word, item, noun, choices) : null;

    private string? Name(JsonItem value, string item, string noun, IReadOnlyList<string> names) =>
        reader.Text(value, item, $"the name of a {noun}") is { } name ? names.Contains(name.Text) ? name.Text : Unknown(name, item, noun, names) : null;

    private string? Unknown(Written name, string item, string noun, IReadOnlyList<string> valid)
    {
        reader.Report($"There is no {noun} '{name.Text}'. {ItemReader.Suggestion(name.Text, valid)}", item, name.Position);
        return null;
    }

    private List<Coordinate> Coordinates(JsonItem value, string item)
    {
        var net = document.Net;
        HashSet<string> names = [.. net.Places.Concat(net.Rewards).Select(named => named.Name.Text),
            .. net.Transitions.Select(transition => transition.Name.Text)];
        List<Coordinate> coordinates = [];
        foreach (var (key, given) in reader.Entries(value, item, "an object such as {\"t\": 100}"))
        {
            if (reader.Expression(given, $"{item}.{key.Text}", "a number or a name") is not { } written)
            {
                continue;
            }

            // Only the solver knows which keys hold names, so what is no number is taken for one.
            bool isName = key.Text == "parameter"
                || (names.Contains(written.Text) && (key.Text is "place" or "transition" or "reward" || !IsNumeral(written.Text)));
            coordinates.Add(!isName && scope.Number(written, item, []) is { } number ? new(key.Text, number.Value) : new(key.Text, written.Text));
        }

        return coordinates;

        static bool IsNumeral(string text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _);
    }

    private string? Analysis(JsonItem value, string item) => Name(value, item, "analysis", [.. document.Analyses.Select(analysis => analysis.Name.Text)]);

    private List<KeyValuePair<string, T>> ByParameter<T>(JsonItem value, string item, string example, Func<JsonItem, string, T?> read)
        where T : class
    {
        List<KeyValuePair<string, T>> entries = [];
        foreach (var (name, given) in reader.Entries(value, item, $"an object such as {example}"))
        {
            string place = $"{item}.{name.Text}";
            if (!ParameterNames.Contains(name.Text))
            {
                Unknown(name, place, "parameter", ParameterNames);
            }

            if (read(given, place) is { } own)
            {
                entries.Add(new(name.Text, own));
            }
        }

        return entries;
    }

    private NumberRange? Pair(JsonItem value, string item)
    {
        // The command line's short form leaves the pair as a text.
        if ((value is JsonScalar text ? OptionText.Parse(text.Text) : value) is not JsonList { Items: [var low, var high] })
        {
            reader.Report("Expected the least and the greatest value, as in [10, 3000].", item, value.Position);
            return null;
        }

        return Between(Number(low, item, NumberRange.Any), Number(high, item, NumberRange.Any), item, value.Position);
    }

    private NumberRange? Between(double? low, double? high, string item, SourcePosition? position)
    {
        if (low > high)
        {
            reader.Report(FormattableString.Invariant($"The least value, {low}, is above the greatest, {high}."), item, position);
        }

        return low is { } least && high is { } most ? new(least, most) : null;
    }

    private Constraint? Constraint(JsonItem value, string item)
    {
        const string Example = """{"of": "year", "measure": "unavailability", "max": 0.001}""";
        var fields = reader.Fields(reader.Map(value, item, $"an object such as {Example}")?.Members ?? [], item, ["of", "measure", "at", "min", "max"]);
        if (!(fields.TryGetValue("of", out var of) && fields.TryGetValue("measure", out var measure) && fields.Keys.Intersect(["min", "max"]).Any()))
        {
            mistakes.AddRange(value is JsonMap ? [new($"A constraint needs 'of', 'measure', and 'min' or 'max', as in {Example}.", item, value.Position)] : []);
            return null;
        }

        double? Limit(string key, double none) => fields.TryGetValue(key, out var limit) ? Number(limit.Value, $"{item}.{key}", NumberRange.Any) : none;
        var allowed = Between(Limit("min", double.NegativeInfinity), Limit("max", double.PositiveInfinity), item, value.Position);
        var at = fields.TryGetValue("at", out var keys) ? Coordinates(keys.Value, $"{item}.at") : [];
        return (Analysis(of.Value, $"{item}.of"), reader.Text(measure.Value, $"{item}.measure"), allowed) is ({ } analysis, { } name, not null)
            ? new(analysis, name.Text, at, allowed)
            : null;
    }
}
