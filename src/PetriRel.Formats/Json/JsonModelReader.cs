using System.Globalization;
using PetriRel.Nets;

namespace PetriRel.Formats.Json;

/// <summary>Reads our own format. It checks the shape of the file; what the names and expressions mean is the compiler's to check.</summary>
internal sealed class JsonModelReader
{
    public const int Version = 1;

    public static readonly string[] ModelKeys =
        ["$schema", "version", "name", "description", "timeUnit", "parameters", "templates", "components", "places", "transitions", "up", "rewards",
        "analyses", "layout"];

    public static readonly string[] TemplateKeys = ["description", "parameters", "places", "transitions", "components", "up"];

    public static readonly string[] ComponentKeys = ["template", "count", "bind", .. TemplateKeys];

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
        if (Field("places") is null && Field("components") is null)
        {
            reader.Report("The model has no 'places'.", null, root.Position);
        }

        List<Impulse> impulses = [];
        var rewards = reader.Entries(Field("rewards"), "rewards", "an object such as {\"capacity\": \"2 * working\"}");
        var net = ReadBody(fields, "") with
        {
            Name = reader.Text(Field("name"), "name")?.Text,
            TimeUnit = reader.Text(Field("timeUnit"), "timeUnit")?.Text,
            Templates = ReadComponents(Field("templates"), "templates", TemplateKeys),
            Rewards = [.. rewards.Select(reward => ReadReward(reward, impulses))],
            Impulses = impulses,
        };
        return new(net)
        {
            Analyses = [.. reader.Entries(Field("analyses"), "analyses", "an object with a key for each analysis").Select(ReadAnalysis)
                .OfType<AnalysisDefinition>()],
            Layout = Field("layout"),
            Schema = reader.Text(Field("$schema"), "$schema")?.Text,
        };
    }

    /// <summary>What a model, a component and a template have in common.</summary>
    private NetDefinition ReadBody(Dictionary<string, JsonMember> fields, string prefix)
    {
        JsonItem? Field(string key) => fields.GetValueOrDefault(key)?.Value;
        var transitions = reader.Entries(Field("transitions"), $"{prefix}transitions", "an object with a key for each transition");
        return new()
        {
            Description = reader.Text(Field("description"), $"{prefix}description")?.Text,
            Parameters = ReadNamed(Field("parameters"), $"{prefix}parameters", "an object such as {\"lambda\": 0.01}"),
            Places = ReadNamed(Field("places"), $"{prefix}places", "an object of initial tokens, such as {\"working\": 1, \"failed\": 0}"),
            Transitions = [.. transitions.Select(transition => ReadTransition(transition, prefix))],
            Components = ReadComponents(Field("components"), $"{prefix}components", ComponentKeys),
            Up = ReadExpression(Field("up"), $"{prefix}up", "a condition", new("true")),
        };
    }

    private List<ComponentDefinition> ReadComponents(JsonItem? value, string owner, string[] keys) =>
    [
        .. from entry in reader.Entries(value, owner, "an object with a key for each")
           let item = $"{owner}.{entry.Key.Text}"
           let fields = reader.Fields(reader.Map(entry.Value, item, "an object with places and transitions, or a template")?.Members ?? [], item, keys)
           select new ComponentDefinition(entry.Key, ReadBody(fields, $"{item}."))
           {
               Template = reader.Text(fields.GetValueOrDefault("template")?.Value, $"{item}.template", "the name of a template"),
               Count = ReadExpression(fields.GetValueOrDefault("count")?.Value, $"{item}.count"),
               Bindings = ReadNamed(fields.GetValueOrDefault("bind")?.Value, $"{item}.bind", "an object such as {\"crew\": \"fitters\"}"),
           },
    ];

    private Named ReadReward(JsonMember entry, List<Impulse> impulses)
    {
        string item = $"rewards.{entry.Key.Text}";
        if (entry.Value is not JsonMap map)
        {
            return new(entry.Key, ReadExpression(entry.Value, item)!);
        }

        var fields = reader.Fields(map.Members, item, ["rate", "impulses"]);
        impulses.AddRange(ReadNamed(fields.GetValueOrDefault("impulses")?.Value, $"{item}.impulses", "an object of prices, such as {\"repair\": 700}")
            .Select(price => new Impulse(entry.Key.Text, price.Name, price.Value)));
        return new(entry.Key, ReadExpression(fields.GetValueOrDefault("rate")?.Value, $"{item}.rate") ?? new("0"));
    }

    private Written? ReadExpression(JsonItem? value, string item, string expected = "a number or an expression", Written? standIn = null) =>
        value is null ? null : reader.Expression(value, item, expected) ?? standIn ?? StandIn;

    private List<Named> ReadNamed(JsonItem? value, string item, string expected) =>
        [.. reader.Entries(value, item, expected).Select(entry => new Named(entry.Key, ReadExpression(entry.Value, $"{item}.{entry.Key.Text}")!))];

    private TransitionDefinition ReadTransition(JsonMember entry, string prefix)
    {
        string item = $"{prefix}transitions.{entry.Key.Text}";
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
