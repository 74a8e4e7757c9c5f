using PetriRel.Numerics;
using PetriRel.Simulation;
using PetriRel.Solving;

namespace PetriRel.Tests.Simulation;

public class SplittingTests(ITestOutputHelper output)
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [MemberData(nameof(RareNet.Names), MemberType = typeof(RareNet))]
    public void A_rare_failure_gets_its_digits(string name)
    {
        var net = RareNet.Named(name);
        var answer = net.Solve(0.08, new() { Explain = true });
        var found = answer.Rows.Single().Estimate;
        Assert.InRange(net.Truth, found.Value - found.Error, found.Value + found.Error);
        Assert.InRange(found.Error, 0, 0.08 * found.Value);
        Assert.Contains("importance splitting", answer.Method);
        Assert.Contains("A plain pilot saw 0 failures", answer.Plan.Single(step => step.Method == "splitting").Reason);
    }

    /// <summary>With PETRIREL_COVERAGE set to a number of seeds, it prints the table of the manual.</summary>
    [Theory]
    [MemberData(nameof(RareNet.Names), MemberType = typeof(RareNet))]
    public void Intervals_cover_99_times_in_100(string name)
    {
        var net = RareNet.Named(name);
        int seeds = int.TryParse(Environment.GetEnvironmentVariable("PETRIREL_COVERAGE"), out int given) ? given : 3;
        var found = Enumerable.Range(2, seeds).Select(seed => net.Solve(0.15, new() { Seed = seed }).Rows.Single().Estimate).ToList();
        int misses = found.Count(own => Math.Abs(own.Value - net.Truth) > own.Error);
        output.WriteLine($"| {name} | {net.Measure} | {net.Truth:0.0e0} | {seeds - misses} of {seeds} | {found.Average(own => own.Error) / net.Truth:P1} | "
            + $"{(found.Average(own => own.Value) / net.Truth) - 1:P2} |");
        Assert.InRange(misses, 0, 1 + (seeds / 50));
        Assert.All(found, own => Assert.InRange(own.Error, 0, 0.25 * net.Truth));
    }

    [Fact]
    public async Task The_digits_do_not_depend_on_the_threads()
    {
        var single = new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler;
        Estimate Run() => RareNet.Named("ageing units").Solve(0.2, new()).Rows.Single().Estimate;
        Assert.Equal(Run(), await Task.Factory.StartNew(Run, Cancellation, TaskCreationOptions.None, single));
    }

    [Fact]
    public void Each_time_gets_its_digits_however_far_apart_they_are()
    {
        var answer = Solved.Analysis(
            RareNet.Named("short mission").Net, "reliability", ("times", "0,0.01,400,500"), ("measures", "reliability,unreliability"), ("method", "simulation"),
            ("tolerance", 0.1));
        Assert.Equal([.. Enumerable.Repeat("reliability", 4), .. Enumerable.Repeat("unreliability", 4)], answer.Rows.Select(row => row.Measure));
        Assert.Equal((0, 0), (answer.Get("unreliability", 0).Value, answer.Get("unreliability", 0).Error));
        Assert.InRange(35e-24, answer.Get("unreliability", 0.01).Value * 0.9, answer.Get("unreliability", 0.01).Value * 1.1);
        Assert.Empty(answer.Warnings);
    }

    [Fact]
    public void Common_failures_are_left_to_a_plain_simulation_unless_splitting_is_asked_for()
    {
        var net = RareNet.Named("duplex") with { Solver = "steady-state", Measure = "unavailability" };
        net = net with { Net = net.Net.Replace("1e-7", "0.1", StringComparison.Ordinal) };
        double truth = (3 - (10 * Tails.ChanceAt(0.3))) / (3 + (5 * Math.Exp(-0.3)));
        Assert.Contains("not rare", net.Solve(0.05, new() { Explain = true }).Plan.Single(step => step.Method == "splitting").Reason);
        net.Solve(0.02, new(), "splitting").Get("unavailability").Holds(truth, 0.02 * truth);
    }

    [Fact]
    public void A_check_is_a_second_opinion_on_a_small_chance()
    {
        const string Lifetime = """{"places": {"ok": 2}, "up": "ok > 0", "transitions": {"fail": {"rate": 1e-6, "in": ["ok"]}}}""";
        static Results Check(double chance) => PathSolver.Solve(
            Lifetime,
            new(new RandomTime(PathSolver.FirstFailure) { IsFirstFailure = true, Times = [1] }, new Row("cdf", Estimate.Exact(chance), new Coordinate("t", 1))),
            new() { Check = true },
            ("measures", "cdf"));
        Assert.True(Check(5e-13)["paths"].Checks.Single().Agrees);
        Assert.Contains("disagrees", Assert.Throws<PartlySolvedException>(() => Check(6e-13)).Message);
    }

    [Fact]
    public void A_state_that_lasts_too_long_to_follow_gives_no_narrow_interval()
    {
        // The net is down for 1e10 in 1.1e10, in which it fires without pause.
        const string Net = """
            {"places": {"ok": 1, "a": 0, "b": 0}, "up": "ok > 0", "transitions": {
              "fail": {"rate": 1e-9, "in": ["ok"], "out": ["a"]}, "there": {"rate": 1, "in": ["a"], "out": ["b"]},
              "back": {"rate": 1, "in": ["b"], "out": ["a"]}, "fix": {"rate": 2e-10, "in": ["b"], "out": ["ok"]},
              "idle": {"rate": 1, "in": ["ok"], "out": ["ok"]}}}
            """;
        RareNet net = new("", Net, "steady-state", "unavailability", 10.0 / 11);
        var answer = net.Solve(0.1, new() { MaxFirings = 1e7, Explain = true });
        Assert.Contains("too many firings", answer.Plan.Single(step => step.Method == "splitting").Reason);
        answer.Get("unavailability").Holds(net.Truth, 1);
    }

    [Fact]
    public void Shards_merge_to_the_digits_of_one_run()
    {
        using Scratch scratch = new();
        var model = Model.Parse(RareNet.Named("short mission").Net)
            .WithAnalysis("rare", "reliability", ("times", 500), ("measures", "unreliability"), ("method", "simulation"))
            .WithAnalysis("plain", "transient", ("times", 1e8), ("measures", "tokens"), ("method", "simulation"));
        SolveSettings settings = new() { MaxFirings = 6e6, Seed = 5 };
        Assert.InRange(SimulationShards.Solve(model, 1, 2, scratch.Folder, settings, Cancellation), 16, 100);
        Assert.Contains("2/2 is missing", Assert.Throws<InputException>(() => SimulationShards.Merge(scratch.Folder, null, Cancellation)).Message);
        Assert.Throws<InputException>(() => SimulationShards.Solve(model, 1, 2, scratch.Folder, settings with { Seed = 6 }, Cancellation));
        SimulationShards.Solve(model, 2, 2, scratch.Folder, settings, Cancellation);
        Assert.Equal(model.Solve(settings, Cancellation).ToJson(), SimulationShards.Merge(scratch.Folder, null, Cancellation).ToJson());
        Assert.Contains("of a simulation", Assert.Throws<InputException>(() => Sweep.Merge(scratch.Folder)).Message);
    }
}
