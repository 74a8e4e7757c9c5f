using PetriRel.Numerics.Distributions;
using static PetriRel.Tests.Plugins.TwoStates;

namespace PetriRel.Tests.Plugins;

public class DowntimeConstraintTests
{
    private static readonly string Paper = Net("exponential(0.001)", "exponential(0.1)");
    private static readonly Gamma Wear = new(1.5, 0.1), Repair = new(2.5, 1);

    [Fact]
    public void Resumed_work_fails_on_the_first_long_outage()
    {
        var race = Race(Paper, "resume", "restart", ("work", 1000), ("limit", 30), ("times", "999.9, 1000, 1020"));
        double isShort = 1 - Math.Exp(-3), shortMean = 10 - (40 * Math.Exp(-3));
        race.Get("completion-probability").Holds(Math.Exp(isShort - 1));
        race.Get("failure-probability").Holds(1 - Math.Exp(isShort - 1));
        race.Get("completion-mean").Holds(1000 + shortMean);
        race.Get("completion-cdf", 999.9).Holds(0, tolerance: 0);
        race.Get("completion-cdf", 1000).Holds(Math.Exp(-1), 1e-12);
        race.Get("completion-cdf", 1020).Holds(DownAtMost(new(1, 0.001), new(1, 0.1), 1000, 20), accuracy: 1e-13);
    }

    [Fact]
    public void Restarted_work_and_limit_are_a_geometric_sum()
    {
        var (up, down) = (new Weibull(2, 60), new Lognormal(1, 0.75));
        double again = up.Cdf(50) * down.Cdf(6);
        double round = (Integral(x => x * up.Density(x), 0, 50) / up.Cdf(50)) + (Integral(x => x * down.Density(x), 0, 6) / down.Cdf(6));
        var race = Race(Net($"{up}", $"{down}"), "restart", "restart", ("work", 50), ("limit", 6));
        race.Get("completion-probability").Holds(up.Survival(50) / (1 - again), accuracy: 1e-13);
        race.Get("completion-mean").Holds(50 + (round * again / (1 - again)), accuracy: 1e-12);
    }

    [Fact]
    public void Resumed_work_and_limit_follow_Takacs_and_are_decided_by_their_sum()
    {
        var race = Race(Net($"{Wear}", $"{Repair}"), "resume", "resume", ("work", 50), ("limit", 10), ("times", "54, 70"));
        double completes = DownAtMost(Wear, Repair, 50, 10);
        race.Get("completion-cdf", 54).Holds(DownAtMost(Wear, Repair, 50, 4), accuracy: 1e-13);
        race.Get("failure-cdf", 54).Holds(1 - DownAtMost(Wear, Repair, 44, 10), accuracy: 1e-13);
        race.Get("failure-cdf", 70).Holds(1 - completes, accuracy: 1e-13);
        race.Get("completion-mean").Holds(60 - (Integral(v => DownAtMost(Wear, Repair, 50, v), 0, 10) / completes), accuracy: 1e-12);
    }

    [Fact]
    public void A_tolerance_below_the_rounding_gets_the_numerical_answer() =>
        Race(Net("exponential(0.01)", "det(2)"), "restart", "restart", ("work", 100), ("limit", 1), ("times", "51"), ("tolerance", 1e-15))
            .Get("failure-cdf", 51).Holds(1 - Math.Exp(-0.5), 1e-11);

    [Fact]
    public void A_rare_failure_keeps_the_digits_of_its_mean()
    {
        static double FailsBy(double upTime) =>
            Enumerable.Range(1, 30).Sum(n => MathNet.Numerics.Distributions.Poisson.PMF(0.001 * upTime, n) * new Gamma(n, 1).Survival(30));
        var race = Race(Net("exponential(0.001)", "exponential(1)"), "resume", "resume", ("work", 100), ("limit", 30));
        race.Get("failure-mean").Holds(130 - (Integral(FailsBy, 0, 100) / FailsBy(100)), accuracy: 1e-12);
    }

    [Fact]
    public void Ten_years_of_work_are_resolved_beside_a_limit_of_hours()
    {
        // The run that gets through begins at 0, or at the end of a repair by the time t − work.
        double restarts = Enumerable.Range(1, 20).Sum(n => Integral(down => new Gamma(n, 1).Density(down) * new Gamma(n, 1e-6).Cdf(40_000 - down), 0, 3));
        var race = Race(
            Net("exponential(1e-6)", "exponential(1)"), "restart", "resume", ("work", 87_600), ("limit", 3), ("times", "127600"),
            ("measures", "completion-cdf"));
        race.Get("completion-cdf", 127_600).Holds(Math.Exp(-0.0876) * (1 + restarts), accuracy: 1e-13);
    }

    [Fact]
    public void A_failure_after_the_earliest_completion_counts_only_if_work_is_left()
    {
        // Repairs take 1 or 5, so the nth failure is fatal after n − 1 short ones, and comes at its up time plus n − 1 plus the limit.
        const string Mixed = """
            {"places": {"working": 1, "pick": 0, "quick": 0, "slow": 0}, "up": "working", "transitions": {
              "fail": {"delay": "gamma(1.5, 0.5)", "in": ["working"], "out": ["pick"]},
              "minor": {"weight": 3, "in": ["pick"], "out": ["quick"]}, "major": {"weight": 1, "in": ["pick"], "out": ["slow"]},
              "mend": {"delay": 1, "in": ["quick"], "out": ["working"]}, "rebuild": {"delay": 5, "in": ["slow"], "out": ["working"]}}}
            """;
        double By(double t) => Enumerable.Range(1, 40).Sum(n => Math.Pow(0.75, n - 1) / 4 * new Gamma(1.5 * n, 0.5).Cdf(Math.Min(10, t - n + 1 - 2)));
        var race = Race(Mixed, "resume", "restart", ("work", 10), ("limit", 2), ("times", "11.5, 13.5"), ("measures", "failure-cdf, failure-probability"));
        Assert.All([11.5, 13.5], t => race.Get("failure-cdf", t).Holds(By(t), 1e-7, 1e-13));
        race.Get("failure-probability").Holds(By(1000), accuracy: 1e-13);
    }

    [Theory]
    [InlineData("resume", "resume")]
    [InlineData("resume", "restart")]
    [InlineData("restart", "resume")]
    [InlineData("restart", "restart")]
    public void The_simulator_agrees_where_periods_pass_many_markings(string workPolicy, string downtimePolicy)
    {
        const string Pool = """
            {"places": {"ok": 3, "failed": 0}, "up": "ok >= 2", "transitions": {
              "fail": {"rate": 0.2, "servers": "infinite", "in": ["ok"], "out": ["failed"]}, "mend": {"rate": 1, "in": ["failed"], "out": ["ok"]}}}
            """;
        var model = Model.Parse(Pool).WithAnalysis(
            "race", "downtime-constraint", [("work", 6), ("workPolicy", workPolicy), ("limit", 2), ("downtimePolicy", downtimePolicy), ("times", "6, 7.5")]);
        var race = model.Solve(new() { Check = true }, TestContext.Current.CancellationToken)["race"];
        Assert.All(race.Checks, check => Assert.True(check.Agrees));
        (race.Get("completion-probability") + race.Get("failure-probability")).Holds(1);
    }

    [Fact]
    public void One_side_alone_has_only_its_own_measures()
    {
        var race = Race(Paper, "resume", "restart", ("limit", 30));
        race.Get("failure-mean").Holds((1010 * Math.Exp(3)) - 10);
        Assert.All(race.Rows, row => Assert.StartsWith("failure", row.Measure));
        Race(Paper, "resume", "resume", ("limit", 0)).Get("failure-mean").Holds(1000);
        Race(Paper, "resume", "resume", ("work", 1000), ("limit", 0)).Get("completion-probability").Holds(Math.Exp(-1));
    }

    [Fact]
    public void A_mean_of_what_never_happens_is_left_out()
    {
        var race = Race(Net("exponential(1)", "uniform(1, 2)"), "resume", "restart", ("work", 3), ("limit", 2));
        race.Get("failure-probability").Holds(0, tolerance: 0);
        Assert.Contains("failure never comes first", Assert.Single(race.Warnings));
    }

    [Theory]
    [InlineData("jagerman")]
    [InlineData("jagerman-shifted")]
    [InlineData("erlang")]
    public void An_approximation_states_its_distance_and_improves_with_its_order(string method)
    {
        double truth = DownAtMost(new(1, 0.001), new(1, 0.1), 1000, 100);
        var found = new[] { 4, 40 }.Select(order => Race(Paper, "resume", "resume", ("work", 1000), ("times", 1100), ("method", method), ("order", order))
            .Get("completion-cdf", 1100)).ToList();
        Assert.All(found, estimate => Assert.Equal(Math.Abs(estimate.Value - truth), estimate.Error, 1e-8));
        Assert.True(found[1].Error < found[0].Error);
    }

    [Fact]
    public void Jagermans_terms_are_derivatives_of_the_transform()
    {
        // For 1 − e^(−t), the term of order n at time t is 1 − (1 + t / (n + 1))^−(n + 1).
        static double Term(int n) => 1 - Math.Pow(1 + (2.0 / (n + 1)), -(n + 1));
        var race = Race(Net("exponential(1)", "det(1)"), "resume", "restart", ("limit", 0), ("times", 2), ("method", "jagerman"), ("order", 3));
        Assert.Equal((7 * Term(6) / 3) - (4 * Term(3) / 3), race.Get("failure-cdf", 2).Value, 1e-6);
    }

    [Fact]
    public void Bad_options_are_named()
    {
        Assert.Contains("\"work\", \"limit\" or both", Assert.Throws<InputException>(() => Race(Paper, "resume", "resume")).Message);
        Assert.Contains("work", Assert.Throws<InputException>(() => Race(Paper, "resume", "resume", ("work", -1))).Message);
        Assert.Contains("\"order\"", Assert.Throws<InputException>(() => Race(Paper, "resume", "resume", ("work", 1), ("order", 3))).Message);
    }

    private static AnalysisResult Race(string net, string workPolicy, string downtimePolicy, params (string, object)[] options) =>
        Solved.Analysis(net, "downtime-constraint", [("workPolicy", workPolicy), ("downtimePolicy", downtimePolicy), .. options]);
}
