using System.Globalization;
using PetriRel.Nets;

namespace PetriRel.Formats.Json;

/// <summary>Reads our own format. It checks the shape of the file; what the names and expressions mean is the compiler's to check.</summary>
internal sealed class JsonModelReader
{
    public const int Version = 1;

    public static readonly string[] ModelKeys =
        ["$schema", "version", "name", "description", "timeUnit", "parameters", "places", "transitions", "up", "rewards", "analyses", "layout"];

    public static readonly string[] TransitionKeys = ["rate", "delay", "weight", "in", "out", "inhibit", "guard", "priority", "servers", "memory"];

    // Stands in for a value that was reported, so that its name still counts as defined and causes no further mistakes.
    private static readonly Written StandIn = new("1");

    private readonly ItemReader reader;

    private JsonModelReader(ItemReader reader) => this.reader = reader;

    public static ModelDocument Read(JsonItem root, List<Mistake> mistakes, bool keepsDecimalCommas = false) => root is JsonMap map
        ? new JsonModelReader(new(mistakes) { KeepsDecimalCommas = keepsDecimalCommas }).ReadModel(map)
        : throw new InputException($"A model is a JSON object with places and transitions, but the file holds {root.Description}.", position: root.Position);

    // Nothing else is reported of a later version, whose keys may well be right.
    private static void CheckVersion(JsonMap root)
    {
        var given = root.Members.FirstOrDefault(member => ItemReader.Keyword(member.Key.Text, ["version"]) is not null)?.Value;
        if (given is null or JsonNull)
        {
            return;
        }

        double version = given is JsonScalar scalar && double.TryParse(scalar.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number
            : 0;
        if (version != Version)
        {
            string message = version > Version
                ? $"The file has format version {((JsonScalar)given).Text}, but this PetriRel reads only version {Version}. A newer PetriRel may read it."
                : $"The format version must be {Version}.";
            throw new InputException(message, "version", given.Position);
        }
    }

    private ModelDocument ReadModel(JsonMap root)
    {
        CheckVersion(root);
        var fields = reader.Fields(root.Members, null, ModelKeys);
        JsonItem? Field(string key) => fields.GetValueOrDefault(key)?.Value;
        if (Field("places") is null)
        {
            reader.Report("The model has no 'places'.", null, root.Position);
        }

        var net = new NetDefinition
        {
            Name = reader.Text(Field("name"), "name")?.Text,
            Description = reader.Text(Field("description"), "description")?.Text,
            TimeUnit = reader.Text(Field("timeUnit"), "timeUnit")?.Text,
            Parameters = ReadNamed(Field("parameters"), "parameters", "an object such as {\"lambda\": 0.01}"),
            Places = ReadNamed(Field("places"), "places", "an object of initial tokens, such as {\"working\": 1, \"failed\": 0}"),
            Transitions = [.. reader.Entries(Field("transitions"), "transitions", "an object with a key for each transition").Select(ReadTransition)],
            Up = ReadExpression(Field("up"), "up", "a condition", new("true")),
            Rewards = ReadNamed(Field("rewards"), "rewards", "an object such as {\"capacity\": \"2 * working\"}"),
        };
        return new(net)
        {
            Analyses = [.. reader.Entries(Field("analyses"), "analyses", "an object with a key for each analysis").Select(ReadAnalysis)
                .OfType<AnalysisDefinition>()],
            Layout = Field("layout"),
            Schema = reader.Text(Field("$schema"), "$schema")?.Text,
        };
    }

    private Written? ReadExpression(JsonItem? value, string item, string expected = "a number or an expression", Written? standIn = null) =>
        value is null ? null : reader.Expression(value, item, expected) ?? standIn ?? StandIn;

    private List<Named> ReadNamed(JsonItem? value, string item, string expected) =>
        [.. reader.Entries(value, item, expected).Select(entry => new Named(entry.Key, ReadExpression(entry.Value, $"{item}.{entry.Key.Text}")!))];

    private TransitionDefinition ReadTransition(JsonMember entry)
    {
        string item = $"transitions.{entry.Key.Text}";
        if (reader.Map(entry.Value, item, "an object with a rate, a delay or a weight") is not { } map)
        {
            return new(entry.Key) { Rate = StandIn };
        }

        var fields = reader.Fields(map.Members, item, TransitionKeys);
        JsonItem? Field(string key) => fields.GetValueOrDefault(key)?.Value;
        return new(entry.Key)
        {
            Rate = ReadExpression(Field("rate"), $"{item}.rate"),
            Delay = ReadExpression(Field("delay"), $"{item}.delay", "a distribution such as \"det(5)\""),
            Weight = ReadExpression(Field("weight"), $"{item}.weight"),
            Inputs = ReadArcs(Field("in"), $"{item}.in"),
            Outputs = ReadArcs(Field("out"), $"{item}.out"),
            Inhibitors = ReadArcs(Field("inhibit"), $"{item}.inhibit"),
            Guard = reader.Expression(Field("guard"), $"{item}.guard", "a condition"),
            Priority = reader.Expression(Field("priority"), $"{item}.priority"),
            Servers = AsKeyword(reader.Expression(Field("servers"), $"{item}.servers", "a number or \"infinite\""), "infinite"),
            Memory = AsKeyword(reader.Text(Field("memory"), $"{item}.memory", "\"restart\" or \"resume\""), "restart", "resume"),
        };

        static Written? AsKeyword(Written? word, params string[] keywords) =>
            word is not null && ItemReader.Keyword(word.Text, keywords) is { } keyword ? word with { Text = keyword } : word;
    }

    private List<Named> ReadArcs(JsonItem? value, string item)
    {
        const string Expected = "a list of places, or an object of multiplicities";
        IReadOnlyList<JsonItem>? places = value switch
        {
            JsonList list => list.Items,
            JsonScalar { IsQuoted: true } => [value],
            _ => null,
        };
        return places is null
            ? ReadNamed(value, item, Expected)
            : [.. places.Select(place => reader.Text(place, item, "the name of a place")).OfType<Written>()
                .Select(name => new Named(name, name with { Text = "1" }))];
    }

    private AnalysisDefinition? ReadAnalysis(JsonMember entry)
    {
        string item = $"analyses.{entry.Key.Text}";
        if (reader.Map(entry.Value, item, "an object with a solver and its options") is not { } map)
        {
            return null;
        }

        var namesSolver = map.Members.ToLookup(member => ItemReader.Keyword(member.Key.Text, ["solver"]) is not null);
        if (reader.Fields([.. namesSolver[true]], item, ["solver"]).GetValueOrDefault("solver") is not { } member)
        {
            string? misspelt = Expressions.Spelling.Nearest("solver", map.Members.Select(other => other.Key.Text));
            reader.Report(
                $"The analysis names no 'solver'.{(misspelt is null or "solver" ? "" : $" Is '{misspelt}' meant to be it?")}", item, entry.Key.Position);
            return null;
        }

        return reader.Text(member.Value, $"{item}.solver", "the name of a solver") is { } solver ? new(entry.Key, solver, [.. namesSolver[false]]) : null;
    }
}
