using PetriRel.Numerics.Distributions;
using static PetriRel.Tests.Plugins.TwoStates;

namespace PetriRel.Tests.Plugins;

public class CompletionTimeTests
{
    private static readonly Gamma Wear = new(1.5, 0.5), Repair = new(2.5, 2);

    [Fact]
    public void The_series_system_has_the_moments_of_Pfening_and_Telek_and_exact_steps()
    {
        double[] times = [2.999, 3, 7.999, 8, 33, 35.5, 60];
        var job = Job(Net("exponential(2)", "det(5)"), ("work", 3), ("times", times), ("quantiles", "0.5, 0.95"));
        job.Get("mean").Holds(33);
        job.Get("moment", 2).Holds(1239);
        job.Get("moment", 3).Holds(51537);
        Assert.All(times, t => job.Get("cdf", t).Holds(Enumerable.Range(0, 20).Where(n => 3 + (5 * n) <= t).Sum(n => Poisson(n, 6)), 1e-10, 1e-14));
        Assert.Equal(Enumerable.Range(0, 12).Select(n => 3.0 + (5 * n)), job.Rows.Where(row => row.Measure == "atom").Select(row => row.At[0].Number.Value));
        job.Get("atom", 33).Holds(Poisson(6, 6), 1e-12, 1e-14);
        Assert.Equal((33, 53), (job.Get("quantile", 0.5).Value, job.Get("quantile", 0.95).Value));
        double[] cdf = [.. times.Select(t => job.Get("cdf", t).Value)];
        Assert.Equal(cdf.Order(), cdf);
    }

    [Theory]
    [InlineData(2, 300, 3300)]
    [InlineData(2, 300, 3402)]
    [InlineData(0.002, 9000, 9092)]
    public void Steps_that_begin_late_are_not_smoothed_away(double rate, double work, double t) =>
        Job(Net($"exponential({rate})", "det(5)"), ("work", work), ("times", t), ("measures", "cdf"))
            .Get("cdf", t).Holds(Enumerable.Range(0, 1 + (int)((t - work) / 5)).Sum(n => Poisson(n, rate * work)), accuracy: 1e-11);

    [Fact]
    public void Steps_fall_on_sums_of_decimal_delays()
    {
        var job = Job(Net("exponential(1)", "det(0.1)"), ("work", 0.8), ("reward", "fast"), ("times", "0.3, 0.5"));
        job.Get("atom", 0.3).Holds(Poisson(1, 0.2));
        job.Get("cdf", 0.5).Holds(Enumerable.Range(0, 4).Sum(n => Poisson(n, 0.2)));
    }

    [Theory]
    [InlineData("restart", "uniform(0.5, 1.5)")]
    [InlineData("repeat", "uniform(0.5, 1.5)")]
    [InlineData("restart", "exponential(3)")]
    [InlineData("repeat", "exponential(3)")]
    public void Lost_work_has_its_closed_form(string policy, string work)
    {
        Func<double, double> transform = work[0] == 'u' ? s => (Math.Exp(-0.5 * s) - Math.Exp(-1.5 * s)) / s : s => 3 / (3 + s);
        double attempts = policy == "restart" ? 1 / transform(2) : transform(-2);
        Job(Net("exponential(2)", "lognormal(mean: 5, cv: 1)"), ("work", work), ("policy", policy), ("measures", "mean")).Get("mean")
            .Holds((attempts - 1) * 5.5, accuracy: 1e-14);
    }

    [Theory]
    [InlineData("exponential(3)", 2)]
    [InlineData("exponential(2)", 1)]
    [InlineData("gamma(0.5, 6)", 3)]
    [InlineData("lognormal(-3, 0.2)", 1)]
    public void Repeated_work_with_too_long_a_tail_has_infinite_moments(string work, int firstInfinite)
    {
        var job = Job(Net("exponential(2)", "det(5)"), ("work", work), ("policy", "repeat"));
        Assert.All([1, 2, 3], order => Assert.Equal(order >= firstInfinite, double.IsInfinity(job.Get("moment", order).Value)));
        job.Get("probability").Holds(1);
    }

    [Fact]
    public void Repeated_work_has_the_cdf_of_its_first_two_tries()
    {
        // By time 7.5 there is room for one repair, and the failure before it must come early enough.
        double By(double x) => Math.Exp(-2 * x) * (2 - Math.Exp(-2 * Math.Min(x, 2.5 - x)));
        Job(Net("exponential(2)", "det(5)"), ("work", "uniform(0.5, 1.5)"), ("policy", "repeat"), ("times", 7.5), ("measures", "cdf"))
            .Get("cdf", 7.5).Holds(Integral(By, 0.5, 1.25) + Integral(By, 1.25, 1.5), accuracy: 1e-12);
    }

    [Fact]
    public void A_job_that_may_never_finish_has_an_infinite_mean()
    {
        var job = Job(
            """{"places": {"ok": 1}, "transitions": {"die": {"delay": "weibull(2, 4)", "in": ["ok"]}}, "up": "ok"}""", ("work", 3), ("quantiles", "0.5, 0.6"));
        job.Get("probability").Holds(Math.Exp(-9.0 / 16));
        job.Get("quantile", 0.5).Holds(3);
        Assert.All([job.Get("mean"), job.Get("quantile", 0.6)], time => Assert.Equal(double.PositiveInfinity, time.Value));
    }

    [Theory]
    [InlineData("resume", 6, 7)]
    [InlineData("resume", 6.5, 8.5)]
    [InlineData("restart", 3, 3)]
    [InlineData("restart", 3.01, double.PositiveInfinity)]
    [InlineData("resume", 0, 0)]
    public void Work_that_ends_with_an_up_period_is_done(string policy, double work, double time)
    {
        var job = Job(Net("det(3)", "det(1)"), ("work", work), ("policy", policy), ("times", "7, 8.4"), ("quantiles", 0.5));
        job.Get("mean").Holds(time);
        job.Get("quantile", 0.5).Holds(time);
        Assert.All([7, 8.4], t => job.Get("cdf", t).Holds(time <= t ? 1 : 0));
    }

    [Fact]
    public void Gamma_periods_follow_Takacs_at_one_speed_and_at_two()
    {
        var job = Job(Net($"{Wear}", $"{Repair}"), ("work", 6), ("times", "6, 9"));
        job.Get("cdf", 9).Holds(DownAtMost(Wear, Repair, 6, 3), accuracy: 1e-13);
        job.Get("atom", 6).Holds(Wear.Survival(6));
        job.Get("mean").Holds(6 + (Repair.Mean * Enumerable.Range(1, 60).Sum(n => new Gamma(1.5 * n, 0.5).Cdf(6))), accuracy: 1e-13);

        // At speeds 2 and 1, work 10 is done by time 7 if the up time by then is at least 3.
        Job(Net($"{Wear}", $"{Repair}"), ("work", 10), ("reward", "limping"), ("times", 7), ("measures", "cdf")).Get("cdf", 7)
            .Holds(DownAtMost(Wear, Repair, 3, 4), accuracy: 1e-13);
    }

    [Theory]
    [InlineData("uniform")]
    [InlineData("erlang")]
    public void Random_work_averages_over_constant_work(string name)
    {
        Distribution work = name == "uniform" ? new Uniform(4, 6) : new Gamma(60, 12);
        var (from, to) = name == "uniform" ? (4, 6) : (1, 12);
        var job = Job(Net($"{Wear}", $"{Repair}"), ("work", $"{work}"), ("times", 12), ("measures", "cdf, mean"), ("tolerance", 1e-7));
        job.Get("cdf", 12).Holds(Integral(x => work.Density(x) * DownAtMost(Wear, Repair, x, 12 - x), from, to), 1e-7, 1e-11);
        job.Get("mean").Holds(
            5 + (Repair.Mean * Integral(x => work.Density(x) * Enumerable.Range(1, 60).Sum(n => new Gamma(1.5 * n, 0.5).Cdf(x)), from, to)), 1e-7, 1e-11);
    }

    [Fact]
    public void An_unbounded_net_gives_the_cdf_and_says_what_it_leaves_out()
    {
        var job = Job(
            """
            {"places": {"ok": 1, "out": 0, "scrap": 0}, "up": "ok", "transitions": {
              "fail": {"rate": 0.5, "in": ["ok"], "out": ["out", "scrap"]}, "swap": {"rate": 2, "in": ["out"], "out": ["ok"]}}}
            """,
            ("work", 6),
            ("times", 9));
        job.Get("cdf", 9).Holds(DownAtMost(new(1, 0.5), new(1, 2), 6, 3), accuracy: 1e-13);
        Assert.Contains(job.Warnings, warning => warning.Contains("unbounded") && warning.Contains("mean"));
    }

    [Fact]
    public void A_large_net_gives_the_moments_of_the_part_that_matters()
    {
        var job = Job(
            """
            {"places": {"ok": 1, "free": 4000, "queue": 0}, "up": "ok", "transitions": {
              "fail": {"rate": 0.5, "in": ["ok"]}, "mend": {"rate": 2, "inhibit": ["ok"], "out": ["ok"]},
              "arrive": {"rate": 0.1, "in": ["free"], "out": ["queue"]}, "serve": {"rate": 1, "in": ["queue"], "out": ["free"]}}}
            """,
            ("work", 6),
            ("measures", "moment"));
        job.Get("moment", 2).Holds((7.5 * 7.5) + 1.5);
        Assert.DoesNotContain("simulation", job.Method);
    }

    [Fact]
    public void A_net_that_no_kernel_covers_is_simulated()
    {
        var job = Job(
            """
            {"places": {"a": 1, "b": 1}, "up": "true", "rewards": {"speed": "1 + a + b"}, "transitions": {
              "stopA": {"delay": "det(1)", "in": ["a"]}, "stopB": {"delay": "uniform(2, 4)", "in": ["b"]}}}
            """,
            ("work", 12),
            ("reward", "speed"),
            ("measures", "mean"));
        job.Get("mean").Holds(8, 1e-3);
        Assert.Contains("simulation", job.Method);
    }

    [Theory]
    [InlineData("resume")]
    [InlineData("restart")]
    [InlineData("repeat")]
    public void The_simulator_agrees(string policy)
    {
        var model = Model.Parse(Net("weibull(1.5, 4)", "det(1)"))
            .WithAnalysis("job", "completion-time", [("work", "uniform(1, 3)"), ("policy", policy), ("measures", "mean, probability")]);
        Assert.All(model.Solve(new() { Check = true }, TestContext.Current.CancellationToken)["job"].Checks, check => Assert.True(check.Agrees));
    }

    [Fact]
    public void A_speed_must_exist_and_not_be_negative()
    {
        const string Bare = """{"places": {"p": 1}, "transitions": {"t": {"rate": 1, "in": ["p"]}}, "rewards": {"r": "p - 1"}}""";
        Assert.Contains("needs a speed", Assert.Throws<InputException>(() => Job(Bare, ("work", 1))).Message);
        Assert.Contains("cannot be negative", Assert.Throws<InputException>(() => Job(Bare, ("work", 1), ("reward", "r"))).Message);
    }

    private static AnalysisResult Job(string net, params (string, object)[] options) => Solved.Analysis(net, "completion-time", options);
}
