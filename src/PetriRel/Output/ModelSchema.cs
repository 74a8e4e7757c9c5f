using System.Text.Json.Nodes;
using PetriRel.Formats.Json;
using PetriRel.Hosting;
using PetriRel.Solving;

namespace PetriRel.Output;

/// <summary>The JSON Schema (draft 7) of a model file, with an analysis of each of the given solvers.</summary>
internal static class ModelSchema
{
    public static string Write(IReadOnlyList<SolverDeclaration> solvers)
    {
        var schema = Closed(("$schema", Typed("string", "Where code editors find this schema.")), [.. ModelProperties(solvers)]);
        schema.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        schema.Insert(1, "title", "PetriRel model");
        schema["anyOf"] = new JsonArray(new JsonObject { ["required"] = Texts("places") }, new JsonObject { ["required"] = Texts("components") });
        schema["definitions"] = new JsonObject { ["transition"] = Transition(), ["component"] = Component() };
        return JsonText.Write(JsonParser.Parse(schema.ToJsonString()));
    }

    private static (string, JsonObject)[] ModelProperties(IReadOnlyList<SolverDeclaration> solvers) =>
    [
        ("version", new() { ["const"] = JsonModelReader.Version }),
        ("name", Typed("string", "The model's name.")),
        ("description", Typed("string", "Notes for its readers.")),
        ("timeUnit", Typed("string", "The unit of every time, and of 1 / rate.")),
        .. Body(),
        ("templates", MapOf(Closed(("description", Typed("string", "Notes for its readers.")), Body()), "Small models that components are made from.")),
        ("rewards", MapOf(Reward(), "Reward rates, as expressions over the marking.")),
        ("analyses", MapOf(Analysis(solvers), "Named questions: a solver and its options.")),
        ("layout", new() { ["description"] = "The positions of the nodes. It never changes a result." }),
    ];

    private static (string, JsonObject)[] Body() =>
    [
        ("parameters", MapOf(Expression(), "Numbers, or expressions over other parameters.")),
        ("places", MapOf(Expression(), "The initial tokens of each place.")),
        ("transitions", MapOf(new() { ["$ref"] = "#/definitions/transition" }, "Each has one of rate, delay and weight.")),
        ("components", MapOf(new() { ["$ref"] = "#/definitions/component" }, "Small models inside this one.")),
        ("up", Expression("Holds in the markings that are up.")),
    ];

    private static JsonObject Component() => Closed(
        ("description", Typed("string", "Notes for its readers.")),
        [
            ("template", Typed("string", "The template that it is made from.")),
            ("count", Expression("The number of copies. By default 1.")),
            ("bind", MapOf(new() { ["type"] = "string" }, "Names in it that stand for enclosing places.")),
            .. Body(),
        ]);

    private static JsonObject Reward() => new()
    {
        ["anyOf"] = new JsonArray(
            Expression(), Closed(
                ("rate", Expression("The rate in each marking.")), ("impulses", MapOf(Expression(), "The price of each firing, by transition.")))),
    };

    private static JsonObject Transition()
    {
        var transition = Closed(
            ("rate", Expression("The rate of an exponential delay, for one server.")),
            ("delay", Expression("A distribution, such as det(5) or weibull(2, 100).")),
            ("weight", Expression("Makes it an immediate, with this share among its equals.")),
            ("in", Arcs("The places that it takes tokens from.")),
            ("out", Arcs("The places that it puts tokens into.")),
            ("inhibit", Arcs("The places that block it.")),
            ("guard", Expression("It is enabled only where this holds.")),
            ("priority", Expression("Of immediates, the highest fires. By default 1.")),
            ("servers", Expression("With a rate or a delay: a whole number, or infinite. By default 1.")),
            ("memory", new() { ["enum"] = Texts("restart", "resume"), ["description"] = "With a delay: whether its clock is kept while it is disabled." }));
        transition["oneOf"] = new JsonArray([.. ((string[])["rate", "delay", "weight"]).Select(key => new JsonObject { ["required"] = Texts(key) })]);
        return transition;
    }

    private static JsonObject Analysis(IReadOnlyList<SolverDeclaration> solvers) => new()
    {
        ["type"] = "object",
        ["required"] = Texts("solver"),
        ["properties"] = new JsonObject { ["solver"] = new JsonObject { ["enum"] = Texts([.. solvers.Select(solver => solver.Name)]) } },
        ["allOf"] = new JsonArray([.. solvers.Select(solver => new JsonObject
        {
            ["if"] =
                new JsonObject { ["required"] = Texts("solver"), ["properties"] = new JsonObject { ["solver"] = new JsonObject { ["const"] = solver.Name } } },
            ["then"] = Options(solver),
        })]),
    };

    private static JsonObject Options(SolverDeclaration solver)
    {
        var measures = OneOrList(() => new() { ["enum"] = Texts([.. solver.Measures.Select(measure => measure.Name)]) });
        measures["description"] = CommonOptions.MeasuresSummary;
        var options = Closed(
            ("solver", new() { ["description"] = solver.Summary }),
            [.. solver.Options.Select(option => (option.Name, Option(option))), (CommonOptions.Measures, measures)]);
        options["required"] = Texts(["solver", .. solver.Options.Where(option => option.Required && option.Default is null).Select(option => option.Name)]);
        return options;
    }

    private static JsonObject Option(OptionDeclaration option)
    {
        var schema = option.Kind switch
        {
            OptionKind.Number or OptionKind.WholeNumber => Number(option.Range),
            OptionKind.Numbers => OneOrList(() => Number(option.Range), Range(option.Range)),
            OptionKind.Distribution => Expression(),
            OptionKind.Choice => new() { ["enum"] = Texts([.. option.Choices]) },
            OptionKind.Coordinates or OptionKind.ParameterDistributions => MapOf(Expression(), ""),
            OptionKind.ParameterRanges => MapOf(new() { ["type"] = "array", ["items"] = Expression(), ["minItems"] = 2, ["maxItems"] = 2 }, ""),
            OptionKind.Parameters => OneOrList(() => new() { ["type"] = "string" }),
            OptionKind.Constraints => OneOrList(() => Closed(
                ("of", Typed("string", "An analysis.")), ("measure", Typed("string", "One of its measures.")), ("at", MapOf(Expression(), "Its row's keys.")),
                ("min", Expression("The least value allowed.")), ("max", Expression("The greatest value allowed.")))),
            _ => Typed("string", ""),
        };
        schema["description"] = option.Default is null ? option.Summary : $"{option.Summary} By default {option.Default}.";
        return schema;
    }

    private static JsonObject Range(NumberRange range)
    {
        var schema = Closed(
            ("from", Number(range)), ("to", Number(range)), ("points", Number(new(1, OptionReader.MaxPoints))),
            ("scale", new() { ["enum"] = Texts("linear", "log") }));
        schema["required"] = Texts("from", "to", "points");
        return schema;
    }

    private static JsonObject Number(NumberRange range)
    {
        var schema = new JsonObject { ["type"] = Texts("number", "string") };
        if (double.IsFinite(range.Least))
        {
            schema[range.ExcludesLeast ? "exclusiveMinimum" : "minimum"] = range.Least;
        }

        if (double.IsFinite(range.Most))
        {
            schema[range.ExcludesMost ? "exclusiveMaximum" : "maximum"] = range.Most;
        }

        return schema;
    }

    private static JsonObject Arcs(string description)
    {
        var schema = OneOrList(() => new() { ["type"] = "string" }, MapOf(Expression(), "Multiplicities by place."));
        schema["description"] = description;
        return schema;
    }

    private static JsonObject OneOrList(Func<JsonObject> item, params JsonObject[] others) =>
        new() { ["anyOf"] = new JsonArray([new JsonObject { ["type"] = "array", ["items"] = item() }, item(), .. others]) };

    private static JsonObject Expression(string? description = null) => description is null
        ? new() { ["type"] = Texts("number", "string", "boolean") }
        : new() { ["type"] = Texts("number", "string", "boolean"), ["description"] = description };

    private static JsonObject Typed(string type, string description) => new() { ["type"] = type, ["description"] = description };

    private static JsonObject MapOf(JsonObject value, string description) =>
        new() { ["type"] = "object", ["description"] = description, ["additionalProperties"] = value };

    private static JsonObject Closed((string Key, JsonObject Schema) first, params (string Key, JsonObject Schema)[] others) => new()
    {
        ["type"] = "object",
        ["properties"] = new JsonObject(others.Prepend(first).Select(property => KeyValuePair.Create(property.Key, (JsonNode?)property.Schema))),
        ["additionalProperties"] = false,
    };

    private static JsonArray Texts(params string[] texts) => new([.. texts.Select(text => JsonValue.Create(text))]);
}
