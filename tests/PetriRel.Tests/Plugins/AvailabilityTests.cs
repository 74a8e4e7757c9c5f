using MathNet.Numerics;
using PetriRel.Numerics;
using PetriRel.Tests.Cli;

namespace PetriRel.Tests.Plugins;

public class AvailabilityTests
{
    private const string Unit = """
        {"places": {"ok": 1, "down": 0}, "up": "ok > 0", "rewards": {"profit": "3 * ok - 40 * down"}, "transitions": {
          "fail": {"rate": 0.25, "in": ["ok"], "out": ["down"]}, "repair": {"delay": "REPAIR", "in": ["down"], "out": ["ok"]}}}
        """;

    private const string TwoUnits = """
        {"places": {"a": 1, "b": 1, "downA": 0, "downB": 0}, "up": "a + b == 2", "transitions": {
          "failA": {"rate": 0.25, "in": ["a"], "out": ["downA"]}, "repairA": {"delay": "erlang(3, 1.5)", "in": ["downA"], "out": ["a"]},
          "failB": {"rate": 0.5, "in": ["b"], "out": ["downB"]}, "repairB": {"delay": "REPAIR", "in": ["downB"], "out": ["b"]}}}
        """;

    private const string Arrivals = """
        {"places": {"queue": 0}, "up": "queue < 30", "rewards": {"square": "queue ^ 2"}, "transitions": {
          "arrive": {"rate": 2, "out": ["queue"]}, "leave": {"rate": 0.5, "servers": "infinite", "in": ["queue"]}}}
        """;

    [Theory]
    [InlineData("exponential(0.5)")]
    [InlineData("erlang(4, 2)")]
    [InlineData("det(2)")]
    [InlineData("lognormal(mean: 2, cv: 1.5)")]
    public void The_long_run_of_one_unit_depends_on_the_mean_repair_only(string repair)
    {
        var found = Solved.Analysis(With(Unit, repair), "steady-state");
        found.Get("availability").Holds(2.0 / 3);
        found.Get("unavailability").Holds(1.0 / 3);
        found.Get("mut").Holds(4);
        found.Get("mdt").Holds(2);
        found.Get("failure-frequency").Holds(1.0 / 6);
        found.Get("throughput", "repair").Holds(1.0 / 6);
        found.Get("reward", "profit").Holds(2 - (40.0 / 3));
        found.Get("tokens", "down").Holds(1.0 / 3);
        Assert.Empty(found.Warnings);
    }

    [Theory]
    [InlineData("erlang(2, 2)", ErrorKind.Bound)]
    [InlineData("det(1)", ErrorKind.Estimate)]
    public void Repairs_that_overlap_are_expanded_into_phases(string repair, ErrorKind weakest)
    {
        var found = Solved.Analysis(With(TwoUnits, repair), "steady-state", ("method", "phase-expansion"));
        Assert.Contains("phase expansion", found.Method, StringComparison.Ordinal);
        Assert.True(found.Get("availability").Kind <= weakest);
        found.Get("availability").Holds(4.0 / 9);
        found.Get("mut").Holds(4.0 / 3);
        found.Get("throughput", "repairA").Holds(1.0 / 6);
        found.Get("throughput", "repairB").Holds(1.0 / 3);
    }

    [Fact]
    public void Overlapping_fixed_repairs_are_simulated()
    {
        string net = With(TwoUnits, "det(1)").Replace("erlang(3, 1.5)", "det(2)", StringComparison.Ordinal);

        // A guard that always holds ties the two units together.
        net = net.Replace("\"rate\": 0.5,", "\"rate\": 0.5, \"guard\": \"a < 2\",", StringComparison.Ordinal);
        var found = Solved.Analysis(net, "transient", ("times", "0.75"), ("tolerance", 0.005), ("measures", "availability"));
        Assert.Equal(ErrorKind.Confidence, found.Get("availability", 0.75).Kind);
        found.Get("availability", 0.75).Holds(Math.Exp(-0.75 * 0.75), 0.005);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-6)]
    [InlineData(3)]
    [InlineData(8.76e6)]
    public void Two_states_follow_their_closed_form_at_any_time(double t)
    {
        var found = Solved.Analysis(With(Unit, "exponential(0.5)"), "transient", ("times", t));
        double down = Tails.ChanceAt(0.75 * t) / 3, downTime = t < 1e-3 ? t * t / 8 * (1 - (t / 4)) : (t / 3) - (down / 0.75);
        found.Get("unavailability", t).Holds(down, 1e-8 * down);
        found.Get("availability", t).Holds(1 - down);
        found.Get("interval-availability", t).Holds(t == 0 ? 1 : 1 - (downTime / t));
        found.Get("reward", "profit", t).Holds(3 - (43 * down));
        found.Get("accumulated-reward", "profit", t).Holds((3 * t) - (43 * downTime));
        found.Get("tokens", "down", t).Holds(down);
        Assert.Empty(found.Warnings);
    }

    [Fact]
    public void A_fixed_repair_is_exact_at_its_kink()
    {
        var found = Solved.Analysis(With(Unit, "det(2)"), "transient", ("times", "2,3"));
        found.Get("availability", 2).Holds(Math.Exp(-0.5));
        found.Get("availability", 3).Holds(Math.Exp(-0.75) + (0.25 * Math.Exp(-0.25)));
        found.Get("interval-availability", 2).Holds(2 * (1 - Math.Exp(-0.5)));
    }

    [Fact]
    public void Tiny_chances_and_huge_times_keep_their_digits()
    {
        var results = Solved.Model("""
            {"places": {"ok": 5, "down": 0}, "up": "ok > 0", "transitions": {
              "fail": {"rate": 1e-6, "in": ["ok"], "out": ["down"]}, "repair": {"rate": 1, "in": ["down"], "out": ["ok"]}},
             "analyses": {"long": {"solver": "steady-state"}, "first": {"solver": "reliability", "times": [1e20], "quantiles": [1e-10]}}}
            """);
        double mttf = Enumerable.Range(1, 5).Sum(power => (6 - power) * Math.Pow(1e6, power));
        results["long"].Get("unavailability").Holds(1e-30 * (1 - 1e-6), 1e-38);
        results["first"].Get("mttf").Holds(mttf);
        results["first"].Get("unreliability", 1e20).Holds(1e20 / mttf * (1 - (5e19 / mttf)), 1e-18);
        results["first"].Get("quantile", 1e-10).Holds(1e-10 * mttf * (1 + 5e-11));
    }

    [Fact]
    public void A_net_that_never_fails_has_exact_zeros_and_infinite_means()
    {
        string net = With(Unit, "exponential(1)").Replace("ok > 0", "ok + down > 0", StringComparison.Ordinal);
        var longRun = Solved.Analysis(net, "steady-state");
        Assert.Equal(
            [Estimate.Exact(1), Estimate.Exact(0), Estimate.Exact(double.PositiveInfinity)], [longRun.Get("availability"), longRun.Get("unavailability"),
                longRun.Get("mut")]);
        Assert.Contains("mdt is left out", Assert.Single(longRun.Warnings), StringComparison.Ordinal);

        var first = Solved.Analysis(net, "reliability", ("times", 5));
        Assert.Equal([Estimate.Exact(double.PositiveInfinity), Estimate.Exact(0)], [first.Get("mttf"), first.Get("unreliability", 5)]);
    }

    [Fact]
    public void Without_up_the_other_measures_are_given()
    {
        var found = Solved.Analysis(With(Unit, "exponential(0.5)").Replace("\"up\": \"ok > 0\",", "", StringComparison.Ordinal), "transient", ("times", 1));
        Assert.Equal(["reward", "accumulated-reward", "tokens"], found.Rows.Select(row => row.Measure).Distinct());
    }

    [Fact]
    public void An_unbounded_net_is_answered_up_to_a_horizon()
    {
        // With a server for everyone, the length is a Poisson count.
        double mean = 4 * (1 - Math.Exp(-1.5)), full = SpecialFunctions.GammaLowerRegularized(30, mean);
        var found = Solved.Analysis(Arrivals, "transient", ("times", "0,3"));
        found.Get("unavailability", 3).Holds(full, 1e-8 * full, accuracy: 1e-13);
        found.Get("tokens", "queue", 3).Holds(mean);
        found.Get("reward", "square", 3).Holds(mean + (mean * mean));
        Assert.Empty(found.Warnings);

        var first = Solved.Analysis(Arrivals, "reliability", ("times", 3));
        var bounded = Solved.Analysis(
            Arrivals.Replace("\"rate\": 2,", "\"rate\": 2, \"inhibit\": {\"queue\": 30},", StringComparison.Ordinal), "reliability", ("times", 3));
        Assert.Equal(1, first.Get("unreliability", 3).Value / bounded.Get("unreliability", 3).Value, 2e-8);
        Assert.Equal(1, first.Get("mttf").Value / bounded.Get("mttf").Value, 2e-8);
        var unending = Solved.Analysis(
            Arrivals.Replace("queue < 30", "queue != 1000000", StringComparison.Ordinal), "reliability", ("times", 3), ("measures", "mttf, reliability"));
        Assert.Contains("mttf", Assert.Single(unending.Warnings), StringComparison.Ordinal);
        Assert.Contains("queue", Assert.ThrowsAny<UnsolvableException>(() => Solved.Analysis(Arrivals, "steady-state")).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("steady-state")]
    [InlineData("transient")]
    [InlineData("reliability")]
    public void A_simulation_confirms_every_row(string solver)
    {
        var model = Model.Parse(With(Unit, "det(2)"))
            .WithAnalysis("a", solver, solver == "steady-state" ? [("tolerance", 0.02)] : [("tolerance", 0.02), ("times", "0,2,7")]);
        Assert.All(model.Solve(new() { Check = true }, TestContext.Current.CancellationToken)["a"].Checks, check => Assert.True(check?.Agrees));
    }

    [Fact]
    public void The_redundant_pair_follows_Gnedenkos_formula()
    {
        var results = Example("redundant-pair");
        double spared = Integrate.GaussLegendre(time => Math.Exp(-time / 2000) / 16, 4, 20, 16);
        double struck = Integrate.GaussLegendre(time => Tails.ChanceAt(time / 2000) / 16, 4, 20, 16);
        results["first-outage"].Get("mttf").Holds(2000 + (1000 / struck), accuracy: 1e-14);
        results["long-run"].Get("unavailability").Holds((12 - (2000 * struck)) / (12 + (1000 * spared)), 1e-12, accuracy: 1e-12);
        Assert.All(results.Analyses, analysis => Assert.Empty(analysis.Warnings));
    }

    [Fact]
    public void The_RAID_group_follows_its_renewal_equations()
    {
        // A rebuild that starts with one disk failed sees no failure, one (and then a read that may fail), or more.
        const double Rate = 1 / 500000.0;
        static double Chance(double hazard) => Tails.ChanceAt(hazard);
        static double Over(Func<double, double> function) => Integrate.GaussLegendre(function, 0, 24, 16);
        static double OneMore(double t) => 7 * Math.Exp(-6 * Rate * t) * Chance(Rate * t);
        double lost = Over(t => 6 * Rate * OneMore(t)) + (0.05 * OneMore(24));
        double cycle = Over(t => Math.Exp(-7 * Rate * t) + OneMore(t)) + (Math.Exp(-7 * Rate * 24) / (8 * Rate));
        double mttf = (1 / (8 * Rate)) + (cycle / lost);

        var results = Example("raid6");
        results["data-loss"].Get("mttf").Holds(mttf, accuracy: 1e-13);
        results["long-run"].Get("unavailability").Holds(72 / (72 + mttf), 1e-8 * 72 / mttf, accuracy: 1e-13);
    }

    [Fact]
    public void Age_replacement_follows_the_renewal_reward_theorem()
    {
        double upTime = 4000 * Math.Sqrt(Math.PI) * SpecialFunctions.Erf(0.375), survives = Math.Exp(-0.375 * 0.375);
        double stop = (4 * survives) + (36 * (1 - survives));
        var found = Example("age-replacement")["long-run"];
        found.Get("mut").Holds(upTime);
        found.Get("mdt").Holds(stop);
        found.Get("reward", "cost").Holds(((800 * survives) + (32400 * (1 - survives))) / (upTime + stop));
    }

    [Fact]
    public void Rejuvenation_follows_the_renewal_reward_theorem()
    {
        static double Running(double t) => (1.5 * Math.Exp(-t / 720)) - (0.5 * Math.Exp(-t / 240));
        double upTime = Integrate.GaussLegendre(Running, 0, 168, 16), stop = (0.1 * Running(168)) + (4 * (1 - Running(168)));
        var found = Example("rejuvenation")["long-run"];
        found.Get("unavailability").Holds(stop / (upTime + stop), 1e-11, accuracy: 1e-13);
        found.Get("throughput", "rejuvenate").Holds(Running(168) / (upTime + stop), 1e-10, accuracy: 1e-14);
    }

    [Theory]
    [InlineData("kanban", 4600)]
    [InlineData("workstation-cluster", 10132)]
    [InlineData("workstation-cluster-fixed", 820)]
    public void The_benchmark_nets_have_their_published_sizes_and_meet_the_tolerance(string name, int markings)
    {
        var results = Example(name);
        Assert.Equal(markings, results.StateSpace.Tangible);
        Assert.All(results.Analyses, analysis => Assert.True(analysis.MetTolerance));
    }

    internal static Results Example(string name) => Solved.Model(File.ReadAllText(Tool.Example(name)));

    private static string With(string net, string repair) => net.Replace("REPAIR", repair, StringComparison.Ordinal);
}
