using PetriRel.Numerics;
using PetriRel.Tests.CrossChecks;

namespace PetriRel.Tests.Plugins;

/// <summary>Ordinary nets on which two runs of a method would agree and be wrong.</summary>
public class AwkwardNetTests
{
    private const string SlowClock = """
        {"places": {"working": 1, "broken": 0, "loaded": 1, "idle": 0}, "up": "working > 0", "transitions": {
          "wear": {"delay": "weibull(2, 1e9)", "in": ["working"], "out": ["broken"]}, "rebuild": {"delay": 1e8, "in": ["broken"], "out": ["working"]},
          "unload": {"delay": "uniform(0.5, 1.5)", "in": ["loaded"], "out": ["idle"]}, "load": {"delay": "uniform(1, 3)", "in": ["idle"], "out": ["loaded"]}}}
        """;

    [Fact]
    public void Clocks_that_cannot_affect_the_up_time_are_left_out()
    {
        var found = Solved.Analysis(SlowClock, "steady-state", ("measures", "availability"));
        found.Get("availability").Holds(1 / (1 + (0.2 / Math.Sqrt(Math.PI))));
        Assert.Equal(ErrorKind.Estimate, found.Get("availability").Kind);
    }

    [Fact]
    public void A_simulated_long_run_that_a_clock_outlasts_gives_no_value() => Assert.Contains(
        "does not forget its start",
        Assert.ThrowsAny<UnsolvableException>(
            () => Solved.Analysis(SlowClock, "steady-state", ("measures", "tokens"), ("method", "simulation"))).Message);

    [Theory]
    [InlineData(0.5, 0.5, 1)]
    [InlineData(0.3, 0.3, 1)]
    [InlineData(0.3, 0.3001, 100)]
    [InlineData(0.3, 0.2999, 1)]
    public void A_quantile_on_a_flat_stretch_is_its_start(double weak, double level, double quantile)
    {
        var net = new ExactNet(0) { Up = "dead == 0" };
        net.Place("start", 1);
        net.Move("start", "weak", null)["weight"] = weak;
        net.Move("start", "strong", null)["weight"] = 1 - (decimal)weak;
        net.Move("weak", "dead", "det(1)");
        net.Move("strong", "dead", "det(100)");
        Solved.Analysis(net.Json, "reliability", ("quantiles", level)).Get("quantile", level).Holds(quantile);
    }

    [Fact]
    public void An_oscillation_that_begins_late_is_followed()
    {
        var net = new ExactNet(0) { Up = "a > 0" };
        ShiftedGamma stage = new(40.5, 40.5);
        net.Place("stored", 1);
        net.Move("stored", "a", "gamma(40500, 40.5)");
        net.Move("a", "b", stage.ToString());
        net.Move("b", "a", stage.ToString());
        double truth = Enumerable.Range(0, 60).Sum(n => ((1000 + (2 * n)) * stage).Until((1001 + (2 * n)) * stage, 1030.5));
        Solved.Analysis(net.Json, "transient", ("times", 1030.5)).Get("availability", 1030.5).Holds(truth, accuracy: 1e-12);
    }

    [Fact]
    public void A_stiff_chain_that_oscillates_states_a_bound()
    {
        var net = new ExactNet(0);
        ShiftedGamma half = new(150, 2);
        net.Unit(half, half);
        net.Place("on", 1);
        net.Move("on", "off", "exponential(1e5)");
        net.Move("off", "on", "exponential(1e5)");
        net.Up = "working > 0 && on > 0";
        var found = Solved.Analysis(net.Json, "transient", ("times", 1530), ("measures", "availability"), ("method", "implicit-steps"))
            .Get("availability", 1530);
        found.Holds(Enumerable.Range(0, 30).Sum(n => (2 * n * half).Until(((2 * n) + 1) * half, 1530)) / 2, accuracy: 1e-12);
        Assert.Equal(ErrorKind.Bound, found.Kind);
    }

    [Theory]
    [InlineData(1e-30)]
    [InlineData(1e-20)]
    [InlineData(1e-18)]
    [InlineData(1e-12)]
    public void A_very_early_time_is_right_or_left_out(double t)
    {
        var net = new ExactNet(0) { Up = "down == 0" };
        net.Place("new", 1);
        net.Move("new", "worn", "weibull(0.5, 1000)");
        net.Move("worn", "down", "weibull(0.5, 10)");
        var found = Solved.Analysis(net.Json, "transient", ("times", $"{t:R}, 1"), ("measures", "unavailability"), ("method", "numerical"));
        Assert.All(found.Rows.SkipLast(1), row => row.Estimate.Holds(Math.PI / 400 * t, accuracy: Math.Sqrt(t)));
        Assert.Equal(t >= 1e-18 ? 2 : 1, found.Rows.Count);
    }

    [Fact]
    public void Repeated_work_on_a_redundant_pair_has_a_finite_mean()
    {
        const string Pair = """
            {"places": {"w": 2, "b": 0}, "up": "w > 0", "transitions": {
              "fail": {"rate": 0.02, "servers": "infinite", "in": ["w"], "out": ["b"]}, "repair": {"delay": 3, "in": ["b"], "out": ["w"]}}}
            """;
        Estimate Mean(params (string, object)[] more) =>
            Solved.Analysis(Pair, "completion-time", [("work", "gamma(2.5, mean: 30)"), ("policy", "repeat"), ("measures", "mean"), .. more]).Get("mean");
        var simulated = Mean(("method", "simulation"));
        Assert.Equal(simulated.Value, Mean(("method", "numerical")).Value, 2 * simulated.Error);
    }

    [Theory]
    [InlineData("gamma(12, 1)", "exponential(2)", true)]
    [InlineData("gamma(12, 1)", "exponential(0.5)", false)]
    [InlineData("weibull(1.02, 10)", "exponential(2)", false)]
    public void Repeated_work_has_a_mean_if_its_tail_falls_faster_than_the_life(string life, string work, bool isFinite)
    {
        var net = new ExactNet(0);
        net.Unit(life, "det(1)");
        var mean = Solved.Analysis(
            net.Json, "completion-time", ("work", work), ("policy", "repeat"), ("measures", "mean"), ("method", "numerical")).Get("mean");
        Assert.Equal(isFinite, double.IsFinite(mean.Value));
    }

    [Fact]
    public void The_first_failure_of_an_unbounded_queue_needs_only_the_part_before_it()
    {
        const string Queue = """
            {"places": {"q": 0}, "up": "q < 2", "transitions": {"arrive": {"rate": 0.8, "out": ["q"]}, "serve": {"delay": 1, "in": ["q"]}}}
            """;
        var found = Solved.Analysis(Queue, "reliability", ("times", 0.5));
        found.Get("reliability", 0.5).Holds(1.4 * Math.Exp(-0.4));
        found.Get("mttf").Holds((1 / ExactSums.Chance(0.8) / 0.8) + (1 / 0.8));
    }

    [Fact]
    public void A_warning_shows_the_error_that_the_table_shows()
    {
        const string Rare = """{"places": {"w": 1, "b": 0}, "up": "w > 0", "transitions": {"fail": {"rate": 1e-9, "in": ["w"], "out": ["b"]}}}""";
        var results = Model.Parse(Rare).WithAnalysis("it", "steady-state", ("measures", "throughput"), ("method", "simulation"))
            .Solve(null, TestContext.Current.CancellationToken);
        Assert.EndsWith($"its error is {Text.RowText.Supported(results["it"].Rows[0].Estimate).Error}.", results["it"].Warnings[0]);
        Assert.Contains("smaller than its own error", results["it"].Warnings[1]);
    }
}
