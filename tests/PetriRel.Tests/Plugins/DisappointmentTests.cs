using MathNet.Numerics;
using MathNet.Numerics.Integration;
using PetriRel.Numerics;

namespace PetriRel.Tests.Plugins;

public class DisappointmentTests
{
    private const double Demand = 0.4;

    private const string Pair = """
        {"places": {"ok": 2, "down": 0}, "up": "ok > 0", "transitions": {
          "fail": {"rate": 0.3, "in": ["ok"], "out": ["down"], "servers": "infinite"}, "repair": {"delay": "REPAIR", "in": ["down"], "out": ["ok"]}}}
        """;

    [Theory]
    [InlineData("exponential(0.125)", 1)]
    [InlineData("erlang(3, 0.375)", 3)]
    [InlineData("gamma(0.5, 0.0625)", 0.5)]
    public void Gavers_case_follows_Osakis_equations_10_and_13(string failure, double shape)
    {
        const double Release = 0.7;
        double idle = (Release + (Demand * Math.Pow(1 + ((Demand + Release) * 8 / shape), -shape))) / (Demand + Release);
        Ask(Unit(failure), $"exponential({Release})").Get("mean").Holds(OsakisMean(8, idle));
    }

    [Theory]
    [InlineData("uniform(1, 6)", 1, 6)]
    [InlineData("triangular(0, 6, 6)", 0, 6)]
    [InlineData("weibull(3, 4)", 0, 16)]
    public void A_fixed_use_follows_equation_10(string failure, int from, int to)
    {
        double Density(double t) => failure[0] switch { 'u' => 0.2, 't' => t / 18, _ => 3 * t * t / 64 * Math.Exp(-t * t * t / 64) };
        double Mean(Func<double, double> function) =>
            Enumerable.Range(from, to - from).Sum(start => GaussLegendreRule.Integrate(t => function(t) * Density(t), start, start + 1, 20));
        var answer = Ask(Unit(failure), "det(2)", check: true);
        answer.Get("mean").Holds(OsakisMean(Mean(t => t), Mean(IdleAfter)), accuracy: 1e-13);
        Assert.Contains("Osaki", answer.Method);
    }

    [Fact]
    public void A_fixed_life_makes_a_step_that_the_cdf_includes()
    {
        var answer = Ask(Unit("det(5)"), "det(2)");
        answer.Get("mean").Holds(OsakisMean(5, IdleAfter(5)), accuracy: 1e-13);
        answer.Get("cdf", 5).Holds(1 - IdleAfter(5), accuracy: 1e-13);
    }

    [Theory]
    [InlineData("det(2)")]
    [InlineData("uniform(0.5, 3)")]
    [InlineData("lognormal(0, 1)")]
    [InlineData("gamma(0.3, 1)")]
    public void Osakis_method_agrees_with_the_joined_process(string holding)
    {
        // A shape that is all but whole hides the phases.
        AnalysisResult With(string failure) => Ask(Unit(failure), holding, more: ("quantiles", "0.8"));
        var (joined, osaki) = (With("gamma(2, 0.25)"), With("gamma(2.0000000000001, 0.25)"));
        Assert.NotEqual(joined.Method.Split(':')[0], osaki.Method.Split(':')[0]);
        Assert.All(joined.Rows.Zip(osaki.Rows), pair => pair.Second.Estimate.Widened(pair.First.Estimate.Error).Holds(pair.First.Estimate.Value, 1e-6, 1e-12));
    }

    [Fact]
    public void An_up_period_may_end_in_several_ways()
    {
        var answer = Ask(
            """
            {"places": {"ok": 1, "broken": 0, "serviced": 0}, "up": "ok > 0", "transitions": {
              "wear": {"delay": "weibull(2, 6)", "in": ["ok"], "out": ["broken"]}, "shock": {"rate": 0.05, "in": ["ok"], "out": ["broken"]},
              "age": {"delay": 4, "in": ["ok"], "out": ["serviced"]},
              "repair": {"delay": "uniform(1, 2)", "in": ["broken"], "out": ["ok"]}, "service": {"delay": 0.2, "in": ["serviced"], "out": ["ok"]}}}
            """,
            "det(1.5)",
            check: true);
        Assert.Contains("Osaki", answer.Method);
    }

    [Theory]
    [InlineData("exponential(1)", "det(2)", false)]
    [InlineData("det(1)", "erlang(2, 1)", false)]
    [InlineData("erlang(2, 2)", "uniform(1, 3)", false)]
    [InlineData("det(1)", "det(2)", true)]
    public void A_redundant_pair_agrees_with_its_simulation(string repair, string holding, bool simulated) =>
        Assert.Equal(simulated, Ask(Pair.Replace("REPAIR", repair), holding, check: true).Get("mean").Kind == ErrorKind.Confidence);

    [Fact]
    public void A_use_of_no_length_disappoints_only_during_a_repair() =>
        Ask(Unit("weibull(2, 10)"), "0").Get("mean").Holds(OsakisMean(5 * Math.Sqrt(Math.PI), 1));

    [Fact]
    public void Without_demand_nobody_is_disappointed() =>
        Assert.Equal(
            double.PositiveInfinity, Solved.Analysis(Unit("weibull(2, 3)"), "disappointment-time", ("demandRate", 0), ("holding", 1)).Get("mean").Value);

    [Fact]
    public void A_negative_rate_is_refused_by_name() => Assert.Contains(
        "demandRate", Assert.Throws<InputException>(() => Solved.Analysis(Unit("det(1)"), "disappointment-time", ("demandRate", -1), ("holding", 1))).Message);

    /// <summary>With uses of length 2, the user is idle after n of them if exactly n demands fell in the time that is left.</summary>
    private static double IdleAfter(double t) =>
        Enumerable.Range(0, (int)(t / 2) + 1).Sum(n => Math.Exp(-Demand * (t - (2 * n))) * Math.Pow(Demand * (t - (2 * n)), n) / SpecialFunctions.Factorial(n));

    private static double OsakisMean(double life, double idleAtFailure)
    {
        double unnoticed = Math.Exp(-Demand * 1.5);
        return (life + (idleAtFailure * (1 - unnoticed) / Demand)) / (1 - (idleAtFailure * unnoticed));
    }

    private static string Unit(string failure) => $$$"""
        {"places": {"ok": 1, "down": 0}, "up": "ok > 0", "transitions": {
          "fail": {"delay": "{{{failure}}}", "in": ["ok"], "out": ["down"]}, "repair": {"delay": 1.5, "in": ["down"], "out": ["ok"]} }}
        """;

    private static AnalysisResult Ask(string net, string holding, bool check = false, params (string, object)[] more)
    {
        (string, object)[] options = [("demandRate", Demand), ("holding", holding), ("times", "5, 21.3"), .. more];
        AnalysisResult Solve(bool checks, params (string, object)[] own) =>
            Model.Parse(net).WithAnalysis("user", "disappointment-time", [.. options, .. own])
                .Solve(new() { Check = checks }, TestContext.Current.CancellationToken)["user"];
        var loose = check ? Solve(true, ("tolerance", 0.005)) : null;
        Assert.All(loose?.Checks ?? [], opinion => Assert.True(opinion.Agrees));
        return loose?.Get("mean").Kind == ErrorKind.Confidence ? loose : Solve(false);
    }
}
