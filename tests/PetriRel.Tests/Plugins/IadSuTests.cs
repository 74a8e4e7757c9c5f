using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using PetriRel.Numerics;
using PetriRel.Tests.Cli;

namespace PetriRel.Tests.Plugins;

public class IadSuTests
{
    [Theory]
    [InlineData(7, 60, 0.97)]
    [InlineData(10, 100, 0.92)]
    public void The_critical_system_gives_the_papers_figures(int components, double t, double printed)
    {
        var found = Model.Load(Tool.Example("critical-system")).WithParameter("n", components)
            .Solve(cancellation: TestContext.Current.CancellationToken)["sla"];
        Assert.Equal(printed, found.Get("exceeds", t, 0.9).Value, 0.005);
        Assert.Equal("Sericola's scalar recursion (IAD-SU)", found.Method);
    }

    [Fact]
    public void The_unbounded_queue_gives_the_papers_figure()
    {
        // Lemma 5.1 in closed form: k busy periods end within d steps of a fair walk if it has fallen by k, which reflection counts.
        static double Ends(int periods, int steps) =>
            Binomial.CDF(0.5, steps, Math.Floor((steps - periods) / 2.0)) + Binomial.CDF(0.5, steps, Math.Floor((steps - periods - 1) / 2.0));
        double idle = Enumerable.Range(0, 40)
            .Sum(periods => Poisson.PMF(5, periods) * Enumerable.Range(80, 240).Sum(steps => Poisson.PMF(190, steps) * Ends(periods, steps)));
        var found = AvailabilityTests.Example("busy-server")["workload"].Get("cdf", 100, 0.05);
        found.Holds(1 - idle, accuracy: 1e-11);
        Assert.Equal(0.28, found.Value, 0.005);
    }

    [Theory]
    [InlineData("exponential(0.5)", 1, 720, 0.98, "scalar recursion")]
    [InlineData("erlang(3, 1.5)", 3, 8760, 0.98, "scalar recursion")]
    [InlineData("erlang(3, 1.5)", 3, 8.76e6, 0.9804, "")]
    [InlineData("gamma(2.5, 1.25)", 2.5, 720, 0.98, "Takács")]
    public void One_unit_follows_Takacs(string repair, double shape, double t, double level, string method)
    {
        var found = Ask(Unit(repair), t, level);
        double truth = Compound(0.01 * level * t, repairs => SpecialFunctions.GammaLowerRegularized(repairs * shape, shape / 2 * (1 - level) * t));
        found.Get("exceeds", t, level).Holds(truth, accuracy: t > 1e6 ? 2e-9 : 1e-12);
        found.Get("cdf", t, level).Holds(1 - truth, accuracy: t > 1e6 ? 2e-9 : 1e-12);
        Assert.Contains(method, found.Method, StringComparison.Ordinal);
    }

    [Fact]
    public void A_fixed_repair_that_lands_on_the_level_does_not_exceed_it()
    {
        // Two whole repairs take exactly 40% of the time, so only one is allowed.
        Ask(Unit("det(2)"), 10, 0.6).Get("exceeds", 10, 0.6).Holds(Math.Exp(-0.06) * 1.06);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.6)]
    public void A_start_while_down_and_a_total_loss_are_covered(double level)
    {
        // Each repair succeeds with chance 0.9.
        const string Net = """
            {"places": {"ok": 0, "down": 1}, "up": "ok > 0", "transitions": {
              "fail": {"rate": 0.2, "in": ["ok"], "out": ["down"]}, "repair": {"rate": 0.9, "in": ["down"], "out": ["ok"]},
                  "scrap": {"rate": 0.1, "in": ["down"]}}}
            """;
        double Back(int repairs) => Math.Pow(0.9, repairs) * SpecialFunctions.GammaLowerRegularized(repairs, 10 * (1 - level));
        double truth = level == 0 ? Back(1) : Enumerable.Range(0, 40).Sum(failures => Poisson.PMF(2 * level, failures) * Back(failures + 1));
        Ask(Net, 10, level).Get("exceeds", 10, level).Holds(truth, accuracy: 1e-13);
    }

    [Fact]
    public void Several_up_states_that_fail_alike_act_as_one()
    {
        const string Net = """
            {"places": {"ok": 1, "down": 0, "day": 1, "night": 0}, "up": "ok > 0", "transitions": {
              "fail": {"rate": 0.01, "in": ["ok"], "out": ["down"]}, "repair": {"rate": 0.5, "in": ["down"], "out": ["ok"]},
              "dusk": {"delay": "erlang(2, 1)", "in": ["day"], "out": ["night"]}, "dawn": {"rate": 3, "in": ["night"], "out": ["day"]}}}
            """;
        Ask(Net, 8760, 0.98).Get("exceeds", 8760, 0.98)
            .Holds(Compound(85.848, repairs => SpecialFunctions.GammaLowerRegularized(repairs, 87.6)), accuracy: 1e-12);
    }

    [Theory]
    [InlineData("exponential(1)")]
    [InlineData("uniform(1, 2)")]
    public void The_ends_of_the_ranges_are_exact(string repair)
    {
        var found = Solved.Analysis(Unit(repair), "iad-su", ("times", "0,5"), ("levels", "0,1"));
        Assert.Equal(
            [Estimate.Exact(1), Estimate.Exact(0), Estimate.Exact(0)], [found.Get("exceeds", 0, 0), found.Get("exceeds", 0, 1), found.Get("exceeds", 5, 1)]);
        found.Get("exceeds", 5, 0).Holds(1);
    }

    [Fact]
    public void A_simulation_confirms_every_row()
    {
        var model = Model.Parse(Unit("det(2)")).WithAnalysis("a", "iad-su", ("times", "0,5,10"), ("levels", "0,0.8,1"), ("tolerance", 0.01));
        Assert.All(model.Solve(new() { Check = true }, TestContext.Current.CancellationToken)["a"].Checks, check => Assert.True(check?.Agrees));
    }

    [Fact]
    public void A_level_above_1_is_refused_by_name() =>
        Assert.Contains("levels", Assert.Throws<InputException>(() => Ask(Unit("det(2)"), 5, 99.9)).Message, StringComparison.Ordinal);

    private static AnalysisResult Ask(string net, double t, double level) => Solved.Analysis(net, "iad-su", ("times", t), ("levels", level));

    private static double Compound(double failures, Func<int, double> repairsFit)
    {
        int least = (int)Math.Max(0, failures - (9 * Math.Sqrt(failures)));
        return Enumerable.Range(least, (int)(18 * Math.Sqrt(failures)) + 30).Sum(count => Poisson.PMF(failures, count) * (count == 0 ? 1 : repairsFit(count)));
    }

    private static string Unit(string repair) => $$"""
        {"places": {"ok": 1, "down": 0}, "up": "ok > 0", "transitions": {
          "fail": {"rate": 0.01, "in": ["ok"], "out": ["down"]}, "repair": {"delay": "{{repair}}", "in": ["down"], "out": ["ok"]} } }
        """;
}
