using PetriRel.Numerics;

namespace PetriRel.Tests.Simulation;

/// <summary>Nets with rare failures whose answers are known in closed form.</summary>
internal sealed record RareNet(string Name, string Net, string Solver, string Measure, double Truth, double? Time = null)
{
    public static IReadOnlyList<RareNet> All { get; } =
    [
        // Independent units: the unavailability is binomial, whatever the shapes of the delays.
        new("ageing units", Units(5, "\"delay\": \"weibull(2, 1000)\"", "lognormal(mean: 0.5, cv: 1)", 3), "steady-state", "unavailability",
            AtLeast(4, 5, 0.5 / (0.5 + (500 * Math.Sqrt(Math.PI))))),

        // The same for the chance of being down at a time, since a repair of 2 cannot end before it.
        new("early outage", Units(6, "\"rate\": 1e-4", "det(2)", 2), "transient", "unavailability", AtLeast(3, 6, Tails.ChanceAt(1.5e-4)), 1.5),
        new("short mission", Units(7, "\"delay\": \"weibull(0.6, 1e8)\"", "det(1000)", 3), "reliability", "unreliability",
            AtLeast(4, 7, Tails.ChanceAt(Math.Pow(5e-6, 0.6))), 500),

        // Gnedenko's pair, with a repair time that is fixed.
        new("duplex", """
            {"places": {"ok": 2, "bad": 0}, "up": "ok > 0", "transitions": {
              "fail": {"rate": 1e-7, "servers": "infinite", "in": ["ok"], "out": ["bad"]}, "fix": {"delay": 3, "servers": 1, "in": ["bad"], "out": ["ok"]}}}
            """, "reliability", "mttf", 1e7 + (5e6 / Tails.ChanceAt(3e-7))),

        // A timeout of 10 against a recovery in two stages of rate 3, by renewal reward.
        new("timeout", """
            {"places": {"on": 1, "a": 0, "b": 0, "go": 1, "stop": 0}, "up": "go > 0", "transitions": {
              "lose": {"rate": 1, "in": ["on"], "out": ["a"]}, "first": {"rate": 3, "in": ["a"], "out": ["b"]},
              "second": {"rate": 3, "in": ["b"], "out": ["on"]},
              "timeout": {"delay": 10, "in": ["go"], "out": ["stop"], "inhibit": ["on"]}, "resume": {"weight": 1, "in": ["stop", "on"], "out": ["go", "on"]}}}
            """, "steady-state", "failure-frequency", 31 * Math.Exp(-30) / (1 + (2.0 / 3))),

        // A fault that is missed once in a billion times, and then lasts long.
        new("missed fault", """
            {"places": {"ok": 1, "fault": 0, "seen": 0, "missed": 0}, "up": "missed == 0", "transitions": {
              "fail": {"delay": "uniform(1, 3)", "in": ["ok"], "out": ["fault"]}, "see": {"weight": 1, "in": ["fault"], "out": ["seen"]},
              "miss": {"weight": 1e-9, "in": ["fault"], "out": ["missed"]}, "fix": {"delay": 1, "in": ["seen"], "out": ["ok"]},
              "find": {"delay": "gamma(0.5, mean: 400)", "in": ["missed"], "out": ["ok"]}}}
            """, "steady-state", "unavailability", 4e-7 / (3 + 2e-9 + 4e-7)),
    ];

    public static TheoryData<string> Names => [.. All.Select(net => net.Name)];

    public static RareNet Named(string name) => All.Single(net => net.Name == name);

    public AnalysisResult Solve(double tolerance, SolveSettings settings, string method = "simulation") => Model.Parse(Net)
        .WithAnalysis(
            "it", Solver, [("measures", Measure), ("method", method), ("tolerance", tolerance),
                .. Time is { } t ? [("times", t)] : Array.Empty<(string, object)>()])
        .Solve(settings, TestContext.Current.CancellationToken)["it"];

    private static string Units(int count, string life, string repair, int spare) => $$"""
        {"up": "count(unit, !up) <= {{spare}}", "components": {"unit": {"count": {{count}}, "places": {"ok": 1, "bad": 0}, "up": "ok > 0", "transitions": {
          "fail": { {{life}}, "in": ["ok"], "out": ["bad"]}, "fix": {"delay": "{{repair}}", "in": ["bad"], "out": ["ok"]} } } } }
        """;

    private static double AtLeast(int least, int count, double each) =>
        Enumerable.Range(least, count - least + 1).Sum(down => MathNet.Numerics.Distributions.Binomial.PMF(each, count, down));
}
