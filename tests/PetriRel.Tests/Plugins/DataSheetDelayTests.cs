using PetriRel.Nets;
using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;

namespace PetriRel.Tests.Plugins;

/// <summary>Shifted, normal and empirical delays, against closed forms and against nets that spell them out.</summary>
public class DataSheetDelayTests
{
    public static TheoryData<string, string, string> Questions { get; } = new()
    {
        { "steady-state", "mut", "tolerance=1e-9" },
        { "transient", "availability", "times=0.9,1,1.01,1.7,2.5,4,30" },
        { "transient", "failures", "times=4" },
        { "iad-su", "cdf", "times=5;levels=0.7" },
        { "completion-time", "mean", "work=1.8;policy=restart" },
        { "disappointment-time", "mean", "demandRate=0.5;holding=exponential(2)" },
    };

    [Fact]
    public void The_named_forms_mean_what_data_sheets_do()
    {
        Assert.Equal(7, Read("weibull(2, mean: 7)").Mean, 1e-13);
        Assert.Equal(6, Read("lognormal(median: 2, errorFactor: 3)").Quantile(0.95), 1e-12);
        Assert.Equal(Math.Sqrt(2 / Math.PI), Read("normal(0, 1)").Mean, 1e-15);
        Assert.Equal(1e-20 * Math.Sqrt(2 / Math.PI), Read("normal(0, 1)").Cdf(1e-20), 1e-34);
        Assert.Equal(TwoStates.Integral(Read("normal(1, 2)").Density, 0, 1.2), Read("normal(1, 2)").Cdf(1.2), 1e-13);
        Assert.Equal(4 + (2 * 2 * 0.5) + 0.5, Read("shift(2, exponential(2))").Moment(2), 1e-14);
        Assert.Equal("uniform(3, 4)", $"{Read("shift(1, shift(1, uniform(1, 2)))")}");
        Assert.Equal("empirical([1, 4], [0.25, 0.75])", $"{Read("empirical([4, 1, 4, 9], [2, 1, 1, 0])")}");
    }

    [Theory]
    [InlineData("shift(-1, exponential(1))", "must not be negative")]
    [InlineData("shift(1, wiebull(2, 3))", "Did you mean 'weibull'?")]
    [InlineData("empirical([1, 2], [1])", "as many weights")]
    [InlineData("lognormal(median: 2, errorFactor: 1)", "above 1")]
    [InlineData("normal(5, -1)", "positive")]
    public void A_wrong_argument_is_named(string delay, string cause) => Assert.Contains(cause, Model.Parse(TwoStates.Net(delay, "1")).Validate()[0].Message);

    [Theory]
    [MemberData(nameof(Questions))]
    public void A_shift_is_a_fixed_delay_before_the_rest(string solver, string measure, string options)
    {
        string Staged(string rest) => $$$"""
            {"places": {"young": 1, "old": 0, "broken": 0}, "up": "broken == 0",
             "transitions": {"age": {"delay": 1, "in": ["young"], "out": ["old"]}, "fail": {"delay": "{{{rest}}}", "in": ["old"], "out": ["broken"]},
                             "repair": {"rate": 2, "in": ["broken"], "out": ["young"]}} }
            """;
        foreach (string rest in (string[])["exponential(0.7)", "weibull(0.6, 1.5)"])
        {
            AssertAgree(Ask(Staged(rest), solver, measure, options), Ask(TwoStates.Net($"shift(1, {rest})", "exponential(2)"), solver, measure, options));
        }
    }

    [Theory]
    [MemberData(nameof(Questions))]
    public void An_empirical_delay_is_a_choice_among_fixed_ones(string solver, string measure, string options) => AssertAgree(
        Ask("""
            {"places": {"working": 1, "broken": 0, "a": 0, "b": 0}, "up": "working > 0",
             "transitions": {"fail": {"rate": 0.7, "in": ["working"], "out": ["broken"]},
                             "short": {"weight": 3, "in": ["broken"], "out": ["a"]}, "long": {"weight": 1, "in": ["broken"], "out": ["b"]},
                             "endA": {"delay": 0.5, "in": ["a"], "out": ["working"]}, "endB": {"delay": 1.25, "in": ["b"], "out": ["working"]}}}
            """, solver, measure, options),
        Ask(TwoStates.Net("exponential(0.7)", "empirical([0.5, 1.25], [3, 1])"), solver, measure, options));

    [Theory]
    [InlineData("shift(300, weibull(2.5, 700))", "det(800)")]
    [InlineData("shift(300, weibull(0.5, 700))", "shift(100, gamma(2.5, 0.005))")]
    [InlineData("normal(600, 400)", "uniform(200, 900)")]
    [InlineData("empirical([200, 500, 900])", "shift(400, exponential(0.002))")]
    public void A_race_is_won_as_often_as_its_integral_says(string first, string second)
    {
        string net = $$$"""
            {"places": {"on": 1, "a": 0, "b": 0},
             "transitions": {"first": {"delay": "{{{first}}}", "in": ["on"], "out": ["a"]}, "second": {"delay": "{{{second}}}", "in": ["on"], "out": ["b"]},
                             "backA": {"weight": 1, "in": ["a"], "out": ["on"]}, "backB": {"delay": 50, "in": ["b"], "out": ["on"]}} }
            """;
        var (a, b) = (Read(first), Read(second));
        double[] edges = [0, 100, 200, 300, 400, 500, 800, 900, 3000, 30_000];
        double Sum(Func<double, double> function) => edges.Zip(edges.Skip(1), (from, to) => TwoStates.Integral(function, from, to)).Sum();
        double lost = b.FixedValue is { } time ? a.Survival(time) : Sum(t => b.Density(t) * a.Survival(t));
        double truth = lost / (Sum(t => a.Survival(t) * b.Survival(t)) + (50 * lost));
        Solved.Analysis(net, "steady-state").Get("throughput", "second").Holds(truth, accuracy: 1e-10);
        var simulated = Solved.Analysis(net, "steady-state", ("method", "simulation"), ("tolerance", 0.02), ("measures", "throughput"))
            .Get("throughput", "second");
        Assert.Equal(truth, simulated.Value, 2 * simulated.Error);
    }

    [Fact]
    public void Several_servers_draw_their_own_values_and_a_clock_that_resumes_keeps_its_own()
    {
        // With a server each, the units are independent, and only the mean of a repair counts.
        Solved.Analysis("""
            {"places": {"on": 2, "off": 0}, "up": "on > 0", "transitions": {"fail": {"rate": 0.5, "servers": 2, "in": ["on"], "out": ["off"]},
             "mend": {"delay": "empirical([1, 3])", "servers": 2, "in": ["off"], "out": ["on"]}}}
            """, "transient", ("times", 0.75), ("measures", "unavailability"), ("tolerance", 0.01)).Get("unavailability", 0.75)
            .Holds(Math.Pow(1 - Math.Exp(-0.375), 2), 0.01);
        Solved.Analysis("""
            {"places": {"on": 1, "off": 0}, "transitions": {"stop": {"rate": 1, "in": ["on"], "out": ["off"]}, "go": {"rate": 3, "in": ["off"], "out": ["on"]},
             "job": {"delay": "empirical([1, 3])", "memory": "resume", "in": ["on"], "out": ["on"]}}}
            """, "steady-state").Get("throughput", "job").Holds(0.75 / 2);
    }

    [Theory]
    [InlineData("resume")]
    [InlineData("repeat")]
    [InlineData("restart")]
    public void Empirical_work_follows_its_policy(string policy)
    {
        double[] passes = [Math.Exp(-0.5), Math.Exp(-1.5)];
        double truth = policy == "resume" ? 2 * 1.5 : 3 * (policy == "repeat" ? passes.Average(chance => (1 / chance) - 1) : (1 / passes.Average()) - 1);
        Ask(TwoStates.Net("exponential(0.5)", "det(1)"), "completion-time", "mean", $"work=empirical([1, 3]);policy={policy}")[0].Holds(truth);
    }

    [Fact]
    public void They_serve_as_work_as_uses_and_as_uncertain_parameters()
    {
        string net = TwoStates.Net("exponential(0.5)", "det(1)");
        Ask(net, "completion-time", "mean", "work=shift(2, weibull(2, mean: 1));reward=fast")[0].Holds(0.75 * 1.5);
        Ask(net, "completion-time", "cdf", "work=shift(2, exponential(1));times=2.5")[0].Holds(Math.Exp(-1) * (1 - Math.Exp(-0.75)) / 1.5);
        var exact = Ask(net, "disappointment-time", "mean", "demandRate=1;holding=empirical([0, 0.5, 2]);method=numerical")[0];
        var simulated = Ask(net, "disappointment-time", "mean", "demandRate=1;holding=empirical([0, 0.5, 2]);method=simulation;tolerance=0.01")[0];
        Assert.Equal(exact.Value, simulated.Value, 2 * simulated.Error);

        AnalysisResult Spread(string parameters) => Solved.Analysis("""
            {"parameters": {"a": 1, "b": 1}, "places": {"p": 1}, "transitions": {}, "rewards": {"r": "a * b"}, "analyses": {"s": {"solver": "steady-state"}}}
            """, "uncertainty", ("of", "s"), ("measure", "reward"), ("parameters", parameters), ("thresholds", 3));
        Spread("a=normal(0, 1)").Get("mean").Holds(Math.Sqrt(2 / Math.PI));
        Spread("a=shift(2, exponential(1))").Get("exceeds", 3).Holds(Math.Exp(-1));
        var mixed = Spread("a=empirical([0, 0, 2]),b=uniform(1, 2)");
        mixed.Get("exceeds", 3).Holds(1.0 / 6);
        mixed.Get("sobol", "a").Holds(2 / ((28.0 / 9) - 1), 1e-7);
    }

    private static Distribution Read(string text) => DistributionReader.Read(new(new(), null, []), new(text), "", []);

    private static Estimate[] Ask(string net, string solver, string measure, string options) => [.. Solved.Analysis(
        net, solver, [("measures", measure), .. options.Split(';').Select(option => option.Split('=')).Select(pair => (pair[0], (object)pair[1]))])
        .Rows.Select(row => row.Estimate)];

    private static void AssertAgree(Estimate[] spelled, Estimate[] direct)
    {
        Assert.Equal(spelled.Length, direct.Length);
        Assert.All(spelled.Zip(direct), pair => Assert.Equal(pair.First.Value, pair.Second.Value, pair.First.Error + pair.Second.Error + 1e-15));
        Assert.All(direct, own => Assert.True(own.Error < 1e-6 && own.Kind != ErrorKind.Confidence, $"{own}"));
    }
}
