using PetriRel.Simulation;

namespace PetriRel.Tests.Simulation;

public class LongRunTests
{
    private static readonly LongRunMeasures Averages = new(mean =>
        [new("up", mean.Up), new("down", mean.Down), new("failures", mean.Failures), new("tokens", mean.Tokens(0)), new("throughput", mean.Throughput(0))]);

    [Fact]
    public void Independent_units_give_the_product_of_their_availabilities()
    {
        var answer = PathSolver.Run(
            """
            {"places": {"a": 1, "b": 1}, "up": "a + b == 2", "transitions": {
              "failA": {"delay": "weibull(2, 10)", "in": ["a"]}, "fixA": {"delay": 2, "out": ["a"], "inhibit": ["a"]},
              "failB": {"rate": 0.1, "in": ["b"]}, "fixB": {"delay": "uniform(1, 4)", "out": ["b"], "inhibit": ["b"]}}}
            """,
            Averages,
            5e-4);
        double life = 5 * Math.Sqrt(Math.PI), a = life / (life + 2);
        answer.Get("up").Holds(a * 0.8, 5e-4);
        answer.Get("tokens").Holds(a, 5e-4);
        answer.Get("throughput").Holds(a / life, 5e-4);
        answer.Get("failures").Holds(a * 0.8 * (0.1 + (1 / life)), 5e-4);
    }

    [Fact]
    public void A_periodic_net_is_averaged_over_its_period() => PathSolver.Run(
        """{"places": {"a": 1}, "up": "a > 0", "transitions": {"off": {"delay": 0.7, "in": ["a"]}, "on": {"delay": 0.3, "out": ["a"], "inhibit": ["a"]}}}""",
        Averages,
        1e-4).Get("up").Holds(0.7, 1e-4);

    [Fact]
    public void Several_ends_count_by_their_chances_and_not_by_their_firings()
    {
        var answer = PathSolver.Run(
            """
            {"places": {"busy": 0, "new": 1}, "up": "busy > 0", "transitions": {
              "spin": {"rate": 100, "guard": "busy > 0"}, "start": {"rate": 1, "in": ["new"], "out": ["busy"]}, "die": {"rate": 3, "in": ["new"]}}}
            """,
            Averages,
            0.03,
            measures: ["up"]);
        answer.Get("up").Holds(0.25, 0.03);
    }

    [Fact]
    public void A_rare_end_is_where_the_net_ends() => PathSolver.Run(
        """{"places": {"a": 1}, "up": "a > 0", "transitions": {"spin": {"rate": 1, "guard": "a > 0"}, "die": {"rate": 1e-12, "in": ["a"]}}}""",
        Averages,
        0.03).Get("up").Holds(0, 0.03);

    [Fact]
    public void A_rare_outage_is_never_0()
    {
        var down = PathSolver.Run(
            """
            {"places": {"a": 1}, "up": "a > 0", "transitions": {
              "spin": {"rate": 1}, "fail": {"rate": 1e-9, "in": ["a"]}, "fix": {"delay": 20, "out": ["a"], "inhibit": ["a"]}}}
            """,
            Averages).Get("down");
        Assert.InRange(down.Value, 1e-8, 1e-3);
        down.Holds(20 / (20 + 1e9), 1e-3);
    }

    [Fact]
    public void A_net_that_mixes_too_slowly_gets_no_value()
    {
        var problem = Assert.Throws<UnsolvableException>(() => PathSolver.Run(
            """
            {"places": {"a": 1}, "up": "a > 0", "transitions": {
              "spin": {"rate": 1}, "fail": {"rate": 1e-12, "in": ["a"]}, "fix": {"rate": 1e-13, "out": ["a"], "inhibit": ["a"]}}}
            """,
            Averages,
            measures: ["up"]));
        Assert.Contains("does not forget its start", problem.Message);
    }
}
