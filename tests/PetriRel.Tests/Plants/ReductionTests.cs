using System.Text.RegularExpressions;
using PetriRel.Numerics;
using PetriRel.Solving;
using PetriRel.Tests.CrossChecks;
using PetriRel.Tests.Kernels;

namespace PetriRel.Tests.Plants;

/// <summary>Each reduction against the flat net, and against closed forms where that is out of reach.</summary>
public partial class ReductionTests
{
    private static readonly (string Solver, (string, object)[] Options)[] Questions =
    [
        ("steady-state", []),
        ("transient", [("times", "0.9, 3.3"), ("measures", "unavailability, interval-unavailability, failures, reward, accumulated-reward, tokens, firings")]),
        ("reliability", [("times", 2.3)]),
        ("completion-time", [("work", 1.3), ("measures", "mean")]),
    ];

    public static TheoryData<int> Seeds => RandomProcesses.Seeds(12);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Counting_copies_agrees_with_the_flat_net(int seed) => Compare(RandomPlants.Draw(seed, shares: true), "symmetry", Questions);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Independent_parts_agree_with_the_flat_net(int seed) => Compare(RandomPlants.Draw(seed, shares: false), "independent-parts", Questions[..2]);

    [Fact]
    public void Units_that_are_never_repaired_have_the_life_of_their_order_statistic()
    {
        const string Cells = """
            {"components": {"cell": {"count": 60, "places": {"ok": 1}, "transitions": {"fail": {"delay": "weibull(2, 10)", "in": ["ok"]}}}},
             "up": "sum(cell, ok) >= 59"}
            """;
        var found = Solved.Analysis(Cells, "reliability", ("times", 0.001));
        found.Get("mttf").Holds(5 * Math.Sqrt(Math.PI) * ((60 / Math.Sqrt(59)) - (59 / Math.Sqrt(60))), accuracy: 1e-13);
        double failed = ExactSums.Chance(1e-8), twice = Enumerable.Range(2, 4).Sum(k => MathNet.Numerics.Distributions.Binomial.PMF(failed, 60, k));
        found.Get("unreliability", 0.001).Holds(twice, 1e-8 * twice, accuracy: 1e-12);
    }

    [Fact]
    public void A_narrow_outage_is_not_missed_between_the_nodes()
    {
        const string Rare = """
            {"components": {"unit": {"count": 2, "places": {"ok": 1, "off": 0, "done": 0}, "transitions": {
              "stop": {"delay": "gamma(1e6 + 0.5, mean: 370 * index)", "in": ["ok"], "out": ["off"]}, "go": {"rate": 1, "in": ["off"], "out": ["done"]}}}},
             "up": "sum(unit, off) == 0"}
            """;
        Solved.Analysis(Rare, "transient", ("times", 1000), ("measures", "interval-unavailability"), ("tolerance", 1e-5), ("method", "independent-parts"))
            .Get("interval-unavailability", 1000).Holds(0.002, 1e-6);
    }

    [Theory]
    [InlineData("\"rate\": \"index\"", "its copies read their index")]
    [InlineData("\"delay\": 2, \"guard\": \"crews > 0\"", "'unit.fail' has a delay that is not exponential")]
    public void The_plan_says_what_stopped_a_reduction(string failure, string reason)
    {
        string net = $$$"""
            {"places": {"crews": 1}, "up": "crews > 0", "components": {"unit": {"count": 2, "places": {"ok": 1, "busy": 0}, "transitions": {
              "fail": { {{{failure}}}, "in": ["ok", "crews"], "out": ["busy"]}, "repair": {"rate": 1, "in": ["busy"], "out": ["ok", "crews"]} } } } }
            """;
        var plan = Solved.Model(net, new() { Explain = true })["steady-state"].Plan;
        Assert.Contains(reason, plan.Single(step => step.Method == "symmetry").Reason);
        Assert.Contains("'unit.fail' joins", plan.Single(step => step.Method == "independent-parts").Reason);
    }

    private static void Compare(string json, string method, (string Solver, (string, object)[] Options)[] questions)
    {
        var model = Model.Parse(json);
        var flat = new Model(model.Document with { Net = model.CompileNet().Definition with { Totals = null } }, []).ToJson();
        foreach (var (solver, options) in questions)
        {
            (string, object)[] loose = [.. options, ("tolerance", 1e-6)];
            var found = Solved.Analysis(json, solver, [.. loose, ("method", method)]);

            // A measure of single markings keeps every reduction away.
            string measures = solver == "steady-state" ? "availability, unavailability, mut, mdt, failure-frequency, reward, throughput, tokens"
                : options.LastOrDefault(option => option.Item1 == "measures").Item2 as string;
            var whole = Solved.Analysis(flat, solver, solver is "steady-state" or "transient"
                ? [.. loose.Where(option => option.Item1 != "measures"), ("measures", $"{measures}, probability")]
                : loose);
            Assert.DoesNotContain("independent", whole.Method);
            var totals = whole.Rows.GroupBy(Key).ToDictionary(same => same.Key, same => same.Aggregate(Estimate.Exact(0), (sum, row) => sum + row.Estimate));
            Assert.Equal(totals.Keys.Where(key => !key.StartsWith("probability", StringComparison.Ordinal)).Order(), found.Rows.Select(Key).Order());
            Assert.All(found.Rows, row => row.Estimate.Meets(totals[Key(row)], 1e-4));
        }
    }

    private static string Key(Row row) => Index().Replace(Text.RowText.Label(row), "");

    [GeneratedRegex(@"\[\d+\]")]
    private static partial Regex Index();
}
