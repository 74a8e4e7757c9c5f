using MathNet.Numerics;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Solving;

namespace PetriRel.Tests.Planning;

/// <summary>Asks for each method by name, on nets whose answers have closed forms. A method must refuse, or hold its error.</summary>
public class EveryMethodTests
{
    private const double Fails = 0.25, Repairs = 2;

    private static readonly string Markov = Unit("\"rate\": 2"), Fixed = Unit("\"delay\": \"det(0.5)\""), Erlang = Unit("\"delay\": \"erlang(2, 4)\"");

    private const string Transitions = """
        "f#": {"rate": 0.001, "in": ["u#"], "out": ["d#"]}, "r#": {"rate": 2, "in": ["d#"], "out": ["u#"]}
        """;

    // Twelve units make a chain that is large enough for the methods that leave states out.
    private static readonly string Many = $$"""
        {"places": { {{Each("\"u#\": 1, \"d#\": 0")}} }, "up": "u0 > 0",
         "transitions": { {{Each(Transitions)}} } }
        """;

    private static readonly string Arrivals = """{"places": {"n": 0}, "transitions": {"arrive": {"rate": 1, "out": ["n"]}}, "up": "n < 3"}""";

    // Two clocks start together, and the net is down once both have run out.
    private static readonly string Steps = """
        {"places": {"a": 1, "b": 0, "down": 0}, "up": "down == 0",
         "transitions": {"run": {"delay": 1, "in": ["a"], "out": ["b"]},
                         "again": {"weight": 1, "in": ["b"], "out": ["a"]}, "stop": {"weight": 1, "in": ["b"], "out": ["down"]}}}
        """;

    private const string Copies = """
        {"components": {"unit": {"count": 3, "places": {"ok": 1}, "transitions": {"fail": {"rate": 0.25, "in": ["ok"]}}}}, "up": "sum(unit, ok) == 3"}
        """;

    private static readonly string Narrow = Fixed.Replace("\"rate\": \"fails\"", "\"delay\": \"gamma(70.5, 1)\"");

    private static readonly Dictionary<string, Case> Cases = new()
    {
        ["steady, Markov"] = new(Markov, "steady-state", "unavailability", Fails / (Fails + Repairs)),
        ["steady, fixed"] = new(Fixed, "steady-state", "unavailability", 1.0 / 9),
        ["steady, Erlang"] = new(Erlang, "steady-state", "unavailability", 1.0 / 9),
        ["transient, Markov"] = new(Markov, "transient", "unavailability", (1 - Math.Exp(-2.25)) / 9, ("times", 1)),
        ["transient, copies"] = new(Copies, "transient", "availability", Math.Exp(-0.75), ("times", 1)),
        ["transient, wear"] = new(Copies.Replace("\"rate\": 0.25", "\"delay\": \"weibull(2, 2)\""), "transient", "availability", Math.Exp(-0.75), ("times", 1)),
        ["transient, many"] = new(Many, "transient", "unavailability", 0.001 / 2.001 * (1 - Math.Exp(-2.001)), ("times", 1)),
        ["transient, fixed"] = new(Fixed, "transient", "availability", Math.Exp(-0.2) + (0.075 * Math.Exp(-0.075)), ("times", 0.8)),
        ["transient, unbounded"] = new(Arrivals, "transient", "availability", 5 * Math.Exp(-2), ("times", 2)),
        ["life, steps"] = new(Steps, "reliability", "unreliability", 0.875, ("times", 3.5)),
        ["life, tiny"] = new(Narrow, "reliability", "unreliability", CrossChecks.ExactSums.IncompleteGamma(70.5, 20).Lower, ("times", 20)),
        ["mean life, steps"] = new(Steps, "reliability", "mttf", 2),
        ["job mean"] = new(Fixed, "completion-time", "mean", 3 * 1.125, ("work", 3)),
        ["job cdf"] = new(Fixed, "completion-time", "cdf", Math.Exp(-0.75) * 1.75, ("work", 3), ("times", 3.7)),
        ["job cdf, Markov"] = new(Markov, "completion-time", "cdf", UpTimeExceeds(Fails, 3, 4), ("work", 3), ("times", 4)),
        ["job restarts"] = new(Fixed, "completion-time", "mean", 4.5 * (Math.Exp(0.75) - 1), ("work", 3), ("policy", "restart")),
        ["job, empirical"] = new(Fixed, "completion-time", "mean", 3 * 1.125, ("work", "empirical([2, 4])")),
        ["job in phases"] = new(Markov, "ph-work", "cdf", Mixed(x => 2 * (Math.Exp(-x) - Math.Exp(-2 * x))), ("work", "hypoexp([1, 2])"), ("times", 4)),
        ["job, smooth"] = new(
            Markov, "completion-time", "cdf", Mixed(x => MathNet.Numerics.Distributions.Gamma.PDF(30.5, 10, x)), ("work", "gamma(30.5, 10)"), ("times", 4)),
        ["interval"] = new(Markov, "iad-su", "exceeds", UpTimeExceeds(Fails, 3, 4), ("times", 4), ("levels", 0.75)),
        ["interval, many"] = new(Many, "iad-su", "exceeds", UpTimeExceeds(0.001, 0.75, 1), ("times", 1), ("levels", 0.75)),
        ["race"] = new(Markov, "downtime-constraint", "completion-cdf", UpTimeExceeds(Fails, 3, 4), ("work", 3), ("limit", 2), ("times", 4)),

        // A use at rate 1 that lasts for 1 on average: the equations of the three states give this mean.
        ["disappointment"] = new(Markov, "disappointment-time", "mean", 113.0 / 17, ("demandRate", 1), ("holding", "exponential(1)")),
        ["uncertainty"] = new(
            Markov, "uncertainty", "mean", Math.Log(
                2), ("of", "life"), ("measure", "mttf"), ("parameters", new Dictionary<string, object> { ["fails"] = "uniform(1, 2)" })),
        ["uncertainty, empirical"] = new(Markov, "uncertainty", "mean", 0.75, ("of", "life"), ("measure", "mttf"), ("parameters", "fails=empirical([1, 2])")),
        ["optimum"] = new(Markov, "optimize", "optimum", 1, ("of", "life"), ("measure", "mttf"), ("goal", "max"), ("parameters", "fails=[1, 2]")),
    };

    [Fact]
    public void Each_method_holds_its_error_wherever_it_applies_and_applies_somewhere()
    {
        List<string> faults = [];
        var unused = SolverCatalog.Bundled.Declarations.SelectMany(solver => SolverCatalog.Bundled.Methods(solver.Name))
            .Select(method => method.Name).ToHashSet();
        foreach (var (name, (net, solver, measure, truth, options)) in Cases)
        {
            foreach (var method in SolverCatalog.Bundled.Methods(solver))
            {
                (string, object)[] tolerance = method.Name is "simulation" or "splitting" ? [("tolerance", 0.01)] : [];
                var model = Model.Parse(net).WithAnalysis("life", "reliability")
                    .WithAnalysis("it", solver, [.. options, ("measures", measure), ("method", method.Name), .. tolerance]);
                AnalysisResult answer;
                try
                {
                    answer = model.Solve(new() { Analyses = ["it"], Explain = true, MaxFirings = 1e7 }, TestContext.Current.CancellationToken)["it"];
                }
                catch (UnsolvableException refusal) when (refusal.Message.Contains($"{method.Name} does not apply") || solver is "uncertainty" or "optimize")
                {
                    continue;
                }

                // An approximation is as far off as it says. A 99% interval is doubled, since there are many.
                var found = answer.Rows.Single().Estimate;
                double widest = method.Name is "jagerman" or "jagerman-shifted" or "erlang" ? 0.3 : found.Kind == ErrorKind.Confidence ? 0.02 : 1e-5;
                bool holds = Math.Abs(found.Value - truth) <= (found.Error * (found.Kind == ErrorKind.Confidence ? 2 : 1)) + (1e-14 * truth);
                bool isUsed = answer.Plan.Any(step => step.Method == method.Name && step.Outcome == PlanOutcome.Used);
                faults.AddRange(holds && isUsed && found.Error <= widest * Math.Max(1, truth) ? [] : [$"{name} by {method.Name}: {found}, not {truth}"]);
                unused.Remove(method.Name);
            }
        }

        Assert.True(faults.Count + unused.Count == 0, $"{string.Join("\n", faults)}\nNever used: {string.Join(", ", unused)}");
    }

    private static string Unit(string repair) => $$"""
        {"parameters": {"fails": 0.25}, "places": {"up": 1, "down": 0}, "up": "up > 0",
         "transitions": {"fail": {"rate": "fails", "in": ["up"], "out": ["down"]}, "repair": { {{repair}}, "in": ["down"], "out": ["up"]} } }
        """;

    private static string Each(string unit) => string.Join(", ", Enumerable.Range(0, 12).Select(number => unit.Replace("#", $"{number}")));

    /// <summary>Takács: the up time by t passes x if the repairs of the failures within that much up time fit into the rest.</summary>
    private static double UpTimeExceeds(double fails, double x, double t) => Enumerable.Range(0, 40).Sum(failures =>
        Math.Exp(-fails * x) * Math.Pow(fails * x, failures) / SpecialFunctions.Factorial(failures)
        * (failures == 0 ? 1 : SpecialFunctions.GammaLowerRegularized(failures, Repairs * (t - x))));

    /// <summary>The chance that work with a density is done by time 4.</summary>
    private static double Mixed(Func<double, double> density) => Enumerable.Range(0, 8)
        .Sum(panel => Integrate.GaussLegendre(x => density(x) * UpTimeExceeds(Fails, x, 4), panel / 2.0, (panel + 1) / 2.0, 32));

    private sealed record Case(string Net, string Solver, string Measure, double Truth, params (string Key, object Value)[] Options);
}
