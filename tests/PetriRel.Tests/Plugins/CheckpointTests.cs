using PetriRel.Tests.Cli;

namespace PetriRel.Tests.Plugins;

/// <summary>Against Daly, "A higher order estimate of the optimum checkpoint interval for restart dumps".</summary>
public class CheckpointTests
{
    private const double Mttf = 24, Restart = 0.5, Cost = 0.25, Work = 100;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(4, 24, 4)]
    [InlineData(3, 33, 1)]
    [InlineData(0.1, 999, 0.1)]
    [InlineData(500, 0, 100)]
    public void The_mean_is_dalys_for_each_segment(double interval, int checkpoints, double last) =>
        Job(("checkpointInterval", interval), ("measures", "mean")).Get("mean").Holds((checkpoints * Daly(interval + Cost)) + Daly(last), accuracy: 1e-12);

    [Fact]
    public void The_distribution_starts_with_the_run_that_never_fails_and_agrees_with_a_simulation()
    {
        (string, object)[] options = [("checkpointInterval", 20), ("times", "100.9, 101, 150"), ("measures", "cdf, mean")];
        var (exact, simulated) = (Job(options), Job([.. options, ("method", "simulation"), ("tolerance", 0.005)]));
        exact.Get("cdf", 100.9).Holds(0);
        exact.Get("cdf", 101).Holds(Math.Exp(-101 / Mttf));
        Assert.All(exact.Rows.Zip(simulated.Rows.OrderBy(row => row.Measure != "mean")), pair =>
            Assert.Equal(pair.First.Estimate.Value, pair.Second.Estimate.Value, (2 * pair.Second.Estimate.Error) + pair.First.Estimate.Error));
    }

    [Fact]
    public void The_example_finds_the_best_interval_which_is_near_dalys()
    {
        var best = Model.Load(Tool.Example("checkpoints")).Solve(new() { Analyses = ["best"] }, Cancellation)["best"];
        var (time, segments) = Enumerable.Range(1, 200).Min(count => (((count - 1) * Daly((Work / count) + Cost)) + Daly(Work / count), count));
        best.Get("optimum").Holds(time, accuracy: 1e-13);
        best.Get("argument", "segments").Holds(segments, 0);
        double ratio = Cost / (2 * Mttf), dalys = (Math.Sqrt(2 * Cost * Mttf) * (1 + (Math.Sqrt(ratio) / 3) + (ratio / 9))) - Cost;
        Assert.Equal(Work / dalys, segments, 1.0);
    }

    [Theory]
    [InlineData("policy", "repeat", "no other policy")]
    [InlineData("checkpointInterval", 0, "above 0")]
    public void Options_that_do_not_fit_are_refused(string option, object value, string cause) => Assert.Contains(
        cause, Assert.Throws<InputException>(
            () => Job([(option, value), .. option == "policy" ? [("checkpointInterval", 1)] : Array.Empty<(string, object)>()])).Message);

    private static double Daly(double segment) => Mttf * Math.Exp(Restart / Mttf) * (Math.Exp(segment / Mttf) - 1);

    private static AnalysisResult Job(params (string, object)[] options) => Model.Load(Tool.Example("checkpoints"))
        .WithAnalysis("it", "completion-time", [("work", Work), ("checkpointCost", Cost), .. options]).Solve(new() { Analyses = ["it"] }, Cancellation)["it"];
}
