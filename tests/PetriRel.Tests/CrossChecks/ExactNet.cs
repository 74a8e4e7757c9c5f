using System.Text.Json.Nodes;

namespace PetriRel.Tests.CrossChecks;

/// <summary>One row whose value is known, to within an accuracy.</summary>
internal sealed record Known(string Solver, string Measure, double Value, double Accuracy, (string Key, object Value)[] Options);

/// <summary>A net under construction, its known values, and the random numbers that both are drawn from.</summary>
internal sealed class ExactNet(int seed)
{
    private readonly Random random = new(seed);
    private readonly JsonObject places = [], transitions = [];

    public JsonObject Parameters { get; } = [];

    public JsonObject Analyses { get; } = [];

    public string Up { get; set; } = "";

    public List<Known> Values { get; } = [];

    public string Json => new JsonObject
    {
        ["parameters"] = Parameters.DeepClone(),
        ["places"] = places.DeepClone(),
        ["transitions"] = transitions.DeepClone(),
        ["up"] = Up,
        ["analyses"] = Analyses.DeepClone(),
    }.ToJsonString();

    /// <summary>A number as a user would write it.</summary>
    public static double Short(double value, int digits = 3) =>
        double.Parse(value.ToString($"G{digits}", System.Globalization.CultureInfo.InvariantCulture), System.Globalization.CultureInfo.InvariantCulture);

    /// <summary>Uniform on a logarithmic scale.</summary>
    public double Between(double low, double high, int digits = 3) => Short(low * Math.Pow(high / low, random.NextDouble()), digits);

    /// <summary>A value with so many digits that it does not land on a step.</summary>
    public double Odd(double low, double high) => Between(low, high, 9);

    public int Count(int least, int most) => random.Next(least, most + 1);

    public bool Chance(double chance) => random.NextDouble() < chance;

    public void Place(string name, int tokens) => places[name] = tokens;

    public JsonObject Move(string from, string to, string delay)
    {
        places.TryAdd(from, 0);
        places.TryAdd(to, 0);
        JsonObject transition = new() { ["in"] = new JsonArray(from), ["out"] = new JsonArray(to) };
        transition[delay is null ? "weight" : "delay"] = delay ?? "1";
        transitions[$"t{transitions.Count}"] = transition;
        return transition;
    }

    /// <summary>A unit that is up while it has a token in "working".</summary>
    public void Unit(object life, object repair)
    {
        Place("working", 1);
        Move("working", "broken", life.ToString());
        Move("broken", "working", repair.ToString());
        Up = "working > 0";
    }

    /// <summary>A value whose formula keeps its relative accuracy.</summary>
    public void Has(string solver, string measure, double value, params (string, object)[] options) =>
        Values.Add(new(solver, measure, value, (2e-12 * Math.Abs(value)) + 1e-280, options));

    /// <summary>A chance whose formula subtracts.</summary>
    public void HasAbout(string solver, string measure, double value, params (string, object)[] options) =>
        Values.Add(new(solver, measure, value, 2e-12, options));
}
