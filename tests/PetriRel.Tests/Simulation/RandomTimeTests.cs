using PetriRel.Numerics;
using PetriRel.Simulation;
using PetriRel.Solving;

namespace PetriRel.Tests.Simulation;

public class RandomTimeTests
{
    private const string Lifetime = """{"places": {"ok": 1}, "transitions": {"fail": {"rate": 0.5, "in": ["ok"]}}, "up": "ok > 0"}""";

    private static readonly RandomTime Failure = new(
        PathSolver.FirstFailure)
    {
        Times = [1, 3],
        Quantiles = [0.2, 0.9],
        Survival = "survival",
        FiniteMean = "finite-mean",
    };

    [Fact]
    public void Every_measure_of_an_exponential_time_is_covered()
    {
        var answer = PathSolver.Run(Lifetime, Failure, 0.02);
        answer.Get("mean").Holds(2, 0.02);
        answer.Get("moment", 3).Holds(48, 0.021);
        answer.Get("cdf", 3).Holds(1 - Math.Exp(-1.5), 0.02);
        answer.Get("survival", 1).Holds(Math.Exp(-0.5), 0.02);
        answer.Get("quantile", 0.9).Holds(2 * Math.Log(10), 0.02);
        answer.Get("probability").Holds(1, 0.02);
        Assert.DoesNotContain(answer.Rows, row => row.Measure == "atom");
        Assert.All(answer.Rows, row => Assert.Equal(ErrorKind.Confidence, row.Estimate.Kind));
    }

    [Fact]
    public void Intervals_cover_99_times_in_100()
    {
        var answers = Enumerable.Range(0, 300).Select(seed => PathSolver.Run(Lifetime, Failure, 0.1, seed, ["mean", "cdf", "quantile"])).ToList();
        int Misses(double truth, string measure, params object[] at) =>
            answers.Count(answer => Math.Abs(answer.Get(measure, at).Value - truth) > answer.Get(measure, at).Error);
        Assert.InRange(Misses(2, "mean") + Misses(1 - Math.Exp(-0.5), "cdf", 1) + Misses(2 * Math.Log(10), "quantile", 0.9), 0, 12);
    }

    [Fact]
    public async Task The_seed_alone_decides_the_result()
    {
        var single = new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler;
        Estimate[] Run(int seed) => [.. PathSolver.Run(Lifetime, Failure, 0.05, seed).Rows.Select(row => row.Estimate)];
        var alone = await Task.Factory.StartNew(() => Run(7), TestContext.Current.CancellationToken, TaskCreationOptions.None, single);
        Assert.Equal(Run(7), alone);
        Assert.NotEqual(Run(8), alone);
    }

    [Fact]
    public void A_net_that_may_cycle_for_ever_has_an_infinite_mean()
    {
        var answer = PathSolver.Run(
            """
            {"places": {"new": 1, "a": 0, "b": 0, "dead": 0}, "up": "dead == 0", "transitions": {
              "die": {"rate": 1, "in": ["new"], "out": ["dead"]}, "settle": {"rate": 3, "in": ["new"], "out": ["a"]},
              "there": {"rate": 1, "in": ["a"], "out": ["b"]}, "back": {"delay": 1, "in": ["b"], "out": ["a"]}}}
            """,
            Failure);
        Assert.Equal(double.PositiveInfinity, answer.Get("mean").Value);
        Assert.Equal(double.PositiveInfinity, answer.Get("quantile", 0.9).Value);
        answer.Get("finite-mean").Holds(0.25, 0.01);
        answer.Get("probability").Holds(0.25, 0.01);
    }

    [Fact]
    public void An_escape_too_rare_to_see_still_makes_the_mean_infinite() => Assert.Equal(double.PositiveInfinity, PathSolver.Run(
        """
        {"places": {"ok": 1, "safe": 0}, "up": "ok + safe > 0", "transitions": {
          "fail": {"delay": 1, "in": ["ok"]}, "escape": {"rate": 1e-15, "in": ["ok"], "out": ["safe"]}, "tick": {"rate": 1}}}
        """,
        Failure).Get("mean").Value);

    [Fact]
    public void A_failure_too_rare_to_see_gets_a_bound_and_no_mean()
    {
        var answer = PathSolver.Run(
            """{"places": {"ok": 1}, "up": "ok > 0", "transitions": {"tick": {"delay": 1}, "fail": {"rate": 1e-15, "in": ["ok"]}}}""", Failure);
        Assert.Equal(answer.Get("cdf", 3).Error, answer.Get("cdf", 3).Value);
        Assert.InRange(answer.Get("cdf", 3).Error, 3e-15, 0.01);
        Assert.DoesNotContain(answer.Rows, row => row.Measure == "mean");
    }

    [Theory]
    [InlineData("resume", 0.1)]
    [InlineData("restart", 0.0)]
    public void A_clock_is_interrupted_even_by_a_vanishing_marking(string memory, double kept)
    {
        var answer = PathSolver.Run(
            $$$"""
            {"places": {"ok": 1, "once": 1, "away": 0}, "up": "ok + away > 0", "transitions": {
              "fail": {"delay": 0.9, "in": ["ok"], "memory": "{{{memory}}}"},
              "leave": {"delay": 0.1, "in": ["ok", "once"], "out": ["away"]}, "return": {"weight": 1, "in": ["away"], "out": ["ok"]} }}
            """,
            Failure);
        answer.Get("atom", 1 - kept).Holds(1, 0.01);
        answer.Get("cdf", 1).Holds(1, 0.01);
    }

    [Theory]
    [InlineData("\"fail\": {\"delay\": 0.3, \"in\": [\"ok\"]}, ", "", 1)]
    [InlineData("", ", \"fail\": {\"delay\": 0.3, \"in\": [\"ok\"]}", 0)]
    public void Delays_that_end_together_but_for_rounding_fire_in_the_files_order(string before, string after, double failing)
    {
        string net = $$$"""
            {"places": {"ok": 1, "a": 1, "b": 0, "safe": 0}, "up": "ok + safe > 0", "transitions": { {{{before}}}
              "first": {"delay": 0.1, "in": ["a"], "out": ["b"]}, "second": {"delay": 0.2, "in": ["b", "ok"], "out": ["safe"]} {{{after}}} }}
            """;
        PathSolver.Run(net, Failure, measures: ["probability"]).Get("probability").Holds(failing, 0.01);
    }

    [Fact]
    public void A_mean_leaves_out_the_paths_read_as_NaN()
    {
        PathMeans question = new([new("mean"), PathMeasure.Fraction("probability")], (path, readings) =>
            (readings[0], readings[1]) = path.End > 2 ? (path.End, 1) : (double.NaN, 0));
        var answer = PathSolver.Run(Lifetime, question);
        answer.Get("mean").Holds(4, 0.011);
        answer.Get("probability").Holds(Math.Exp(-1), 0.01);
    }

    [Fact]
    public void A_check_shows_both_values_and_fails_on_a_wrong_one()
    {
        static Results Check(double mean) =>
            PathSolver.Solve(Lifetime, new(Failure, new Row("mean", Estimate.Exact(mean))), new() { Check = true }, ("tolerance", 0.01), ("measures", "mean"));

        Assert.True(Check(2)["paths"].Checks.Single().Agrees);
        Assert.Contains("simulated", Check(2).ToTable());
        var refuted = Assert.Throws<PartlySolvedException>(() => Check(2.1));
        Assert.Contains("mean is 2.1", refuted.Message);
        Assert.Contains("\"agrees\": false", refuted.Results.ToJson());
        Assert.EndsWith(",false\n", refuted.Results.ToCsv());
    }
}
