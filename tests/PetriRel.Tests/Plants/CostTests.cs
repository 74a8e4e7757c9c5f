using PetriRel.Tests.CrossChecks;

namespace PetriRel.Tests.Plants;

/// <summary>Impulses, counts, present values, and delays with several servers.</summary>
public class CostTests
{
    private static string Renewals(string delay) => $$$"""
        {"places": {"on": 0, "due": 1}, "up": "true", "rewards": {"cost": {"rate": 1, "impulses": {"wear": 10, "renew": "-3 * due"} } }, "transitions": {
          "wear": {"delay": "{{{delay}}}", "in": ["on"], "out": ["due"]}, "renew": {"weight": 1, "in": ["due"], "out": ["on"]} } }
        """;

    [Theory]
    [InlineData(1, 0, "auto")]
    [InlineData(3, 0, "auto")]
    [InlineData(2.5, 0, "auto")]
    [InlineData(0, 0.8, "auto")]
    [InlineData(2.5, 0, "simulation")]
    public void Impulses_follow_the_renewal_function(double shape, double length, string method)
    {
        ShiftedGamma life = new(shape, 2, length);
        double renewals = Enumerable.Range(1, 100).Sum(n => (n * life).Cdf(5)), tolerance = method == "auto" ? 1e-8 : 0.01;
        (string, object)[] common = [("method", method), ("tolerance", tolerance)];
        var found = Solved.Analysis(Renewals($"{life}"), "transient", [("times", 5), ("measures", "accumulated-reward, reward, firings"), .. common]);
        found.Get("firings", "renew", 5).Holds(renewals + 1, tolerance, 1e-13);
        found.Get("reward", "cost", 5).Holds(1, tolerance);
        found.Get("accumulated-reward", "cost", 5).Holds(2 + (7 * renewals), tolerance, 1e-13);
        Solved.Analysis(Renewals($"{life}"), "steady-state", common).Get("reward", "cost").Holds(1 + (7 / life.Mean), tolerance);
    }

    [Theory]
    [InlineData("auto", 1e-8)]
    [InlineData("simulation", 0.01)]
    public void A_present_value_discounts_rates_and_impulses(string method, double tolerance)
    {
        double each = Math.Pow(2 / 2.5, 2.5);
        Solved.Analysis(Renewals("gamma(2.5, 2)"), "transient", ("times", 80), ("discount", 0.5), ("method", method), ("tolerance", tolerance))
            .Get("accumulated-reward", "cost", 80).Holds(2 - 3 + (7 * each / (1 - each)), tolerance, 1e-13);
    }

    [Theory]
    [InlineData("auto", 1e-8)]
    [InlineData("simulation", 0.01)]
    public void An_accumulated_reward_has_a_cdf(string method, double tolerance)
    {
        const string Once = """{"places": {"on": 1}, "rewards": {"gain": "3 * on"}, "transitions": {"stop": {"rate": 0.5, "in": ["on"]}}}""";
        var found = Solved.Analysis(Once, "transient", ("times", 2), ("levels", "1.5, 6"), ("method", method), ("tolerance", tolerance));
        found.Get("cdf", "gain", 2, 1.5).Holds(1 - Math.Exp(-0.25), tolerance);
        found.Get("cdf", "gain", 2, 6).Holds(1, tolerance);
    }

    [Fact]
    public void Single_markings_are_given_only_on_request()
    {
        var net = new ExactNet(0);
        net.Unit("exponential(1)", "det(3)");
        Assert.DoesNotContain(Solved.Analysis(net.Json, "steady-state").Rows, row => row.Measure == "probability");
        Solved.Analysis(net.Json, "steady-state", ("measures", "probability")).Get("probability", "{broken: 1}").Holds(0.75);
        Solved.Analysis(net.Json, "transient", ("times", 2), ("measures", "probability")).Get("probability", "{working: 1}", 2).Holds(Math.Exp(-2));
    }

    /// <summary>Erlang's loss formula holds for any law of service.</summary>
    [Theory]
    [InlineData("erlang(2, 2)", "3", 1e-8)]
    [InlineData("det(1)", "\"infinite\"", 0.01)]
    public void Servers_run_their_clocks_side_by_side(string service, string servers, double tolerance)
    {
        string net = $$$"""
            {"places": {"free": 3, "busy": 0}, "up": "free > 0", "transitions": {"arrive": {"rate": 2, "in": ["free"], "out": ["busy"]},
              "serve": {"delay": "{{{service}}}", "servers": {{{servers}}}, "in": ["busy"], "out": ["free"]} } }
            """;
        var found = Solved.Analysis(net, "steady-state", ("tolerance", tolerance));
        found.Get("unavailability").Holds(4.0 / 19, tolerance);
        found.Get("throughput", "serve").Holds(30.0 / 19, tolerance);
        Assert.Equal(2, found.Rows.Count(row => row.Measure == "tokens"));
    }

    [Fact]
    public void The_youngest_clock_goes_with_a_token_that_is_taken()
    {
        const string Net = """
            {"places": {"work": 1, "late": 1, "thief": 1, "done": 0}, "up": "done == 0", "transitions": {
              "add": {"delay": 1, "in": ["late"], "out": ["work"]}, "take": {"delay": 2, "in": {"thief": 1, "work": 1}},
              "serve": {"delay": 5, "servers": 2, "in": ["work"], "out": ["done"]}}}
            """;
        Solved.Analysis(Net, "reliability").Get("mttf").Holds(5);
    }

    [Theory]
    [InlineData("", 1)]
    [InlineData("\"servers\": 1,", 0)]
    public void A_delay_with_a_queue_is_warned_of_unless_it_says_its_servers(string servers, int warnings)
    {
        string net = $$"""{"places": {"work": 2}, "up": "work > 0", "transitions": {"serve": { {{servers}} "delay": 5, "in": ["work"]} } }""";
        var found = Solved.Analysis(net, "reliability");
        found.Get("mttf").Holds(10);
        Assert.Equal(warnings, found.Warnings.Count(warning => warning.Contains("'serve' can be enabled twice over")));
    }

    [Fact]
    public void A_wide_net_has_the_long_run_of_its_ring()
    {
        var builder = new ModelBuilder().Place("gate", 1).Up("p0 == 0");
        for (int place = 0; place < 900; place++)
        {
            var step = builder.Place($"p{place}", place == 0 ? 1 : 0).Exponential($"t{place}", 1 + (place % 2));
            (place % 3 == 0 ? step.In("gate").Out("gate") : step).In($"p{place}").Out($"p{(place + 1) % 900}");
        }

        var found = builder.Build().Solve(null, TestContext.Current.CancellationToken)["steady-state"];
        found.Get("unavailability").Holds(1.0 / 675);
        found.Get("tokens", "p899").Holds(0.5 / 675);
    }

    [Fact]
    public void More_clocks_than_a_graph_can_hold_are_simulated()
    {
        var found = Model.Parse("""
            {"places": {"ok": 200, "worn": 0}, "up": "worn < 50",
             "transitions": {"wear": {"delay": "weibull(2, 1)", "servers": "infinite", "in": ["ok"], "out": ["worn"]}},
             "analyses": {"q": {"solver": "transient", "times": [0.5], "measures": ["availability"], "tolerance": 0.02}}}
            """).Solve(cancellation: TestContext.Current.CancellationToken)["q"].Get("availability", 0.5);
        Assert.Equal(MathNet.Numerics.Distributions.Binomial.CDF(1 - Math.Exp(-0.25), 200, 49), found.Value, found.Error);
        Assert.InRange(found.Error, 0, 0.02);
    }
}
