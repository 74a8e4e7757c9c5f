using System.Globalization;
using System.Xml.Linq;
using PetriRel.Expressions;
using PetriRel.Formats.Xml;

namespace PetriRel.Formats.Trees;

/// <summary>Open-PSA's expressions as ours, where they do not read the mission time. A random deviate stands for its mean.</summary>
internal sealed class OpenPsaExpressions(OpenPsaNames names, TreeNet net)
{
    private static readonly Dictionary<string, string> Signs = new()
    {
        ["add"] = "+",
        ["sub"] = "-",
        ["mul"] = "*",
        ["div"] = "/",
        ["and"] = "&&",
        ["or"] = "||",
        ["eq"] = "==",
        ["df"] = "!=",
        ["lt"] = "<",
        ["gt"] = ">",
        ["leq"] = "<=",
        ["geq"] = ">=",
    };

    private readonly Dictionary<XElement, string> parameters = [];
    private int depth;

    /// <summary>An expression, or the one that its parameter stands for in the end.</summary>
    public XElement Resolved(XElement expression)
    {
        for (int steps = 0; expression.Name.LocalName == "parameter" && steps < TreeNet.MostLevels; steps++)
        {
            expression = OpenPsaNames.Only(names.Find(expression));
        }

        return expression;
    }

    public string Text(XElement expression)
    {
        string kind = expression.Name.LocalName;
        string[] all = kind is "histogram" or "switch" ? [] : [.. OpenPsaNames.Content(expression).Select(Text)];
        net.Warnings.AddRange(kind.EndsWith("-deviate", StringComparison.Ordinal) || kind == "histogram" ? ["Each random deviate stands for its mean."] : []);
        return (kind, all) switch
        {
            ("float" or "int", []) when double.TryParse(expression.Text("value"), NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
                && double.IsFinite(number) =>
                number < 0 ? $"({new Constant(number)})" : $"{new Constant(number)}",
            ("bool" or "constant", []) when expression.Text("value")?.Trim() is "true" or "false" or "1" or "0" => expression.Text("value")!.Trim(),
            ("parameter", []) => FormulaPrinter.Quote(Parameter(names.Find(expression))),
            ("pi", []) => $"{new Constant(Math.PI)}",
            ("neg", [var a]) => $"(-{a})",
            ("not", [var a]) => $"(!{a})",
            (_, [_, ..]) when Signs.TryGetValue(kind, out string? sign) => $"({string.Join($" {sign} ", all)})",
            ("abs" or "exp" or "log" or "sqrt" or "ceil" or "floor", [_]) or ("min" or "max", [_, ..]) => $"{kind}({string.Join(", ", all)})",
            ("log10", [var a]) => $"(log({a}) / log(10))",
            ("pow", [var a, var b]) => $"({a} ^ {b})",
            ("mod", [var a, var b]) => $"({a} - {b} * floor({a} / {b}))",
            ("mean", [_, ..]) or ("uniform-deviate", [_, _]) => $"(({string.Join(" + ", all)}) / {all.Length})",
            ("ite", [var a, var b, var c]) => $"if({a}, {b}, {c})",
            ("switch", _) when OpenPsaNames.Content(expression) is [.. var cases, var last] && cases.TrueForAll(own => OpenPsaNames.Content(own).Count == 2) =>
                Enumerable.Reverse(cases).Aggregate(Text(last), (rest, own) => $"if({string.Join(", ", OpenPsaNames.Content(own).Select(Text))}, {rest})"),
            ("normal-deviate", [var mean, _]) => mean,
            ("lognormal-deviate", [var mean, _, _]) => mean,
            ("lognormal-deviate", [var mu, var sigma]) => $"exp({mu} + {sigma} ^ 2 / 2)",
            ("gamma-deviate", [var shape, var scale]) => $"({shape} * {scale})",
            ("beta-deviate", [var a, var b]) => $"({a} / ({a} + {b}))",
            ("histogram", _) when OpenPsaNames.Content(expression) is [var first, .. var bins] && bins.Count > 0
                && bins.TrueForAll(bin => OpenPsaNames.Content(bin).Count == 2) =>
                Histogram(Text(first), bins.ConvertAll(bin => OpenPsaNames.Content(bin).ConvertAll(Text))),
            ("exponential", [var rate, var t]) => $"(1 - exp(-{rate} * {t}))",
            ("GLM", [var gamma, var rate, var mu, var t]) =>
                $"(({rate} - ({rate} - {gamma} * ({rate} + {mu})) * exp(-({rate} + {mu}) * {t})) / ({rate} + {mu}))",
            ("Weibull", [var scale, var shape, var shift, var t]) => $"(1 - exp(-((max(0, {t} - {shift}) / {scale}) ^ {shape})))",
            _ => throw new InputException(
                kind == "system-mission-time"
                    ? "The mission time can be carried over only as the time of an event's exponential, GLM, Weibull or periodic-test."
                    : $"This <{kind}> with {all.Length} arguments"
                        + $"{(expression.Text("value") is { } value ? $" and the value '{value}'" : "")} cannot be carried over.",
                position: expression.Position()),
        };
    }

    private static string Histogram(string first, List<List<string>> bins) =>
        $"({TreeNet.Join("+", bins.Select((bin, index) => $"({(index == 0 ? first : bins[index - 1][0])} + {bin[0]}) * {bin[1]}"))} "
        + $"/ (2 * {TreeNet.Join("+", bins.Select(bin => bin[1]))}))";

    /// <summary>A parameter joins the model at its first use, so that <c>--set</c> and sweeps can change it.</summary>
    private string Parameter(XElement definition)
    {
        if (parameters.TryAdd(definition, TreeNet.ParameterName(names[definition], names.IsEvent)))
        {
            string value = ++depth < TreeNet.MostLevels
                ? Text(OpenPsaNames.Only(definition))
                : throw new InputException(
                    $"The parameters depend on each other more than {TreeNet.MostLevels} deep, which is the limit.", position: definition.Position());
            net.Parameters.Add(new(new(parameters[definition], definition.Position()), new(value, definition.Position())));
            depth--;
        }

        return parameters[definition];
    }
}
