using System.Globalization;
using System.Xml.Linq;
using PetriRel.Expressions;
using PetriRel.Formats.Xml;
using PetriRel.Nets;
using static PetriRel.Formats.Printing.Formulas;

namespace PetriRel.Formats.Pnml;

/// <summary>The timing that ProM and pm4py put into PNML. They share its keys, but mean different things by a distribution's numbers.</summary>
internal sealed class MinedTiming
{
    private readonly ImportedNet net;
    private readonly XElement? settings;
    private readonly string policy;
    private readonly Writer writer;
    private readonly List<string> fixedDelays = [];
    private bool hasDelays;

    public MinedTiming(ImportedNet net, XElement source)
    {
        (this.net, settings) = (net, PartOf(source));
        policy = Property(settings, "executionPolicy")?.Text.ToUpperInvariant() ?? "";

        // Only ProM writes settings for the net, training data, version 0.1 or the type ptnet. pm4py always writes the core model's type.
        string type = source.Text("type") ?? "";
        writer = settings is not null || type.EndsWith("ptnet", StringComparison.OrdinalIgnoreCase)
            || source.Descendants().Any(part => part.Text("key") == "trainingData" || PartOf(part).Text("version") == "0.1") ? Writer.ProM
            : type.EndsWith("/pnmlcoremodel", StringComparison.Ordinal) ? Writer.Pm4py
            : Writer.Unknown;
    }

    private enum Writer
    {
        Unknown,
        ProM,
        Pm4py,
    }

    public string? TimeUnit => Property(settings, "timeUnit")?.Text is { } unit and not "unspecified" ? unit : null;

    /// <summary>Null if the transition has no such timing. The weight is that of an immediate.</summary>
    public (TransitionDefinition Timing, Formula? Weight)? Read(XElement transition, Written name)
    {
        var part = PartOf(transition);
        if (Property(part, "distributionType") is not { } type)
        {
            return null;
        }

        string kind = type.Text.ToUpperInvariant(), item = $"transitions.{name.Text}";
        try
        {
            double[] numbers = kind is "EXPONENTIAL" or "DETERMINISTIC" or "UNIFORM" or "LOGNORMAL" or "GAMMA"
                ? [.. Property(part, "distributionParameters")?.Text.Split(';', StringSplitOptions.RemoveEmptyEntries).Select(Number) ?? []]
                : [];
            if ((kind, numbers) is ("IMMEDIATE", _) or ("DETERMINISTIC", [0]))
            {
                // A delay of 0 is timed in ProM, so every true immediate outranks it.
                var weight = new Constant(Number(Property(part, "weight")?.Text ?? "1"));
                var priority = new Constant(kind == "IMMEDIATE" ? Number(Property(part, "priority")?.Text ?? "1") : 0);
                return (new(name) { Weight = net.Print(weight, type.Position), Priority = net.Print(priority, type.Position) }, weight);
            }

            hasDelays = true;
            var delay = Distribution(kind, numbers);
            fixedDelays.AddRange(delay.Name == "det" ? [name.Text] : []);
            return (delay is { Name: "exponential", Arguments: [var rate] }
                ? new(name) { Rate = net.Print(rate, type.Position) }
                : new(name) { Delay = net.Print(delay, type.Position), Memory = Memory() }, null);
        }
        catch (FormatException problem)
        {
            net.Refuse($"The {type.Text} timing of '{name.Text}' cannot be carried over. {problem.Message}", item, type.Position);
            return (new(name) { Rate = new("1") }, null);
        }
    }

    /// <summary>Says what was assumed, once every transition is read.</summary>
    public void Finish()
    {
        if (!hasDelays)
        {
            return;
        }

        if (policy.Length > 0 && !policy.StartsWith("RACE", StringComparison.Ordinal))
        {
            var given = Property(settings, "executionPolicy")!;
            net.Refuse($"The execution policy '{given.Text}' cannot be carried over, since delays race in PetriRel.", null, given.Position);
        }

        if (settings is null && writer != Writer.Unknown)
        {
            net.Warnings.Add(
                $"The timing is read as {(writer == Writer.ProM ? "ProM" : "pm4py")} writes it: an exponential delay is given by its "
                + $"{(writer == Writer.ProM ? "mean" : "rate")}. Delays race, so the weights of timed transitions play no part.");
        }

        if (fixedDelays.Count > 1)
        {
            net.Warnings.Add($"Where the fixed delays of {ImportedNet.Listed(fixedDelays)} end at the same instant, they fire in that order, not by weight.");
        }
    }

    private static XElement? PartOf(XElement node) =>
        node.Children("toolspecific").FirstOrDefault(part => part.Text("tool") is "StochasticPetriNet" or "StochasticPetriNets");

    private static Written? Property(XElement? part, string key) =>
        part.Children("property").FirstOrDefault(property => property.Text("key") == key) is { } found && !string.IsNullOrWhiteSpace(found.Value)
            ? new(found.Value.Trim(), found.Position())
            : null;

    private static double Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? number
            : throw new FormatException($"'{text}' is not a number.");

    private static Formula Of(double number) => number < 0 ? new Unary(Operator.Negate, new Constant(-number)) : new Constant(number);

    // pm4py gives SciPy's shape, location and scale, and ProM the arguments of Commons Math.
    private FunctionCall Distribution(string kind, double[] numbers) => (kind, numbers, writer) switch
    {
        ("DETERMINISTIC", [var delay], _) => Call("det", Of(delay)),
        ("EXPONENTIAL", [var mean], Writer.ProM) => Call("exponential", Over(One, Of(mean))),
        ("EXPONENTIAL", [var rate], Writer.Pm4py) => Call("exponential", Of(rate)),
        ("UNIFORM", [var least, var most], _) when writer == Writer.ProM || least == 0 => Call("uniform", Of(least), Of(most)),
        ("UNIFORM", [var least, var width], Writer.Pm4py) => Call("uniform", Of(least), new Binary(Operator.Add, Of(least), Of(width))),
        ("EXPONENTIAL", [_], _) or ("UNIFORM", [_, _], _) => throw new FormatException(
            "ProM and pm4py mean different things by its numbers, and the net's type does not tell which wrote it. Save it again with that tool."),
        ("LOGNORMAL", [var mu, var sigma], _) => Call("lognormal", Of(mu), Of(sigma)),
        ("LOGNORMAL", [var sigma, 0, var scale], _) => Call("lognormal", Call("log", Of(scale)), Of(sigma)),
        ("GAMMA", [_, _] or [_, 0, _], _) => Call("gamma", Of(numbers[0]), Over(One, Of(numbers[^1]))),
        ("LOGNORMAL" or "GAMMA", [_, _, _], _) => throw new FormatException("It is shifted by a location other than 0."),
        ("DETERMINISTIC" or "EXPONENTIAL" or "UNIFORM" or "LOGNORMAL" or "GAMMA", _, _) =>
            throw new FormatException($"It has {numbers.Length} parameter(s), which is not as many as it needs."),
        _ => throw new FormatException("Only immediate, deterministic, exponential, uniform, lognormal and gamma timings have a counterpart in PetriRel."),
    };

    private Written? Memory() => policy.Contains("RESAMPLING", StringComparison.Ordinal)
        ? throw new FormatException("The net's execution policy draws it anew at every firing.")
        : policy.Contains("AGE", StringComparison.Ordinal) ? new("resume") : null;
}
