using System.Text.Json.Nodes;
using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;
using PetriRel.Tests.Cli;

namespace PetriRel.Tests.Planning;

/// <summary>What a user can see of the planner, and say to it.</summary>
public class UserPlanTests
{
    private const string Unit = """
        {"places": {"up": 1, "down": 0}, "up": "up > 0",
         "transitions": {"fail": {"rate": 1, "in": ["up"], "out": ["down"]}, "repair": {"rate": 3, "in": ["down"], "out": ["up"]}}}
        """;

    private const string Transitions = """
        "s#": {"rate": 1, "in": ["new#"], "out": ["u#"], "guard": "d0 < 2"},
        "f#": {"delay": 1, "in": ["u#"], "out": ["d#"]}, "r#": {"delay": 5, "in": ["d#"], "out": ["u#"]}
        """;

    // Forty units with a fixed life and a fixed repair, after a random start: 3^40 markings, and no regeneration. The guard ties them together.
    private static readonly string Huge = $$"""
        {"places": { {{Each("\"new#\": 1, \"u#\": 0, \"d#\": 0")}} }, "up": "d0 == 0",
         "transitions": { {{Each(Transitions)}} } }
        """;

    private static readonly string Series = Tool.Example("series-system");

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public void Explain_adds_the_plan_to_the_json_and_to_the_table()
    {
        string[] call = ["solve", Series, "--solver", "steady-state"];
        var plan = JsonNode.Parse(Tool.Run([.. call, "--explain", "--format", "json"]).Succeeded())["analyses"]["steady-state"]["plan"].AsArray()
            .ToDictionary(step => (string)step["method"], step => ((string)step["outcome"], (string)step["reason"]));
        Assert.Equal("used", plan["embedded-chain"].Item1);
        Assert.Equal(("declined", "The net has delays that are not exponential."), plan["markov-chain"]);
        Assert.Matches("embedded-chain +used", Tool.Run([.. call, "--explain"]).Succeeded());
        Assert.DoesNotContain("\"plan\"", Tool.Run([.. call, "--format", "json"]).Succeeded());
    }

    [Theory]
    [InlineData("markov-chain", 3, "does not apply. The net has delays that are not exponential.")]
    [InlineData("work-clock", 3, "work-clock does not apply")]
    [InlineData("embeded-chain", 2, "embedded-chain")]
    public void A_method_that_cannot_be_used_is_refused_with_the_reason(string method, int code, string reason)
    {
        var outcome = Tool.Run("solve", Series, "--solver", "steady-state", "--option", $"method={method}");
        Assert.Equal(code, outcome.Code);
        Assert.Contains(reason, outcome.Error);
    }

    [Fact]
    public void A_simulation_needs_no_graph()
    {
        var model = Model.Parse(
            Huge).WithAnalysis("it", "reliability", ("times", 2), ("measures", "reliability"), ("method", "simulation"), ("tolerance", 0.02));
        var results = model.Solve(null, Cancellation);
        results["it"].Get("reliability", 2).Holds(Math.Exp(-1), 0.02);
        Assert.False(results.StateSpace.IsComplete);
    }

    [Fact]
    public void A_refusal_says_what_was_tried_and_what_to_change()
    {
        const string General = """
            {"places": {"a": 1, "b": 0, "c": 1, "d": 0}, "up": "a + c > 0",
             "transitions": {"ab": {"rate": 1, "in": ["a"], "out": ["b"]}, "ba": {"delay": 1, "in": ["b"], "out": ["a"]},
                             "cd": {"rate": "1 + b", "in": ["c"], "out": ["d"]}, "dc": {"delay": "weibull(2, 1)", "in": ["d"], "out": ["c"]}}}
            """;
        string refusal = Assert.ThrowsAny<UnsolvableException>(() => Solved.Analysis(General, "steady-state", ("method", "numerical"))).Message;
        Assert.All(["embedded-chain", "does not regenerate", "Leave out the option method"], part => Assert.Contains(part, refusal));
    }

    [Fact]
    public void A_time_limit_gives_the_error_reached_and_a_warning()
    {
        var model = Model.Parse(
            Unit).WithAnalysis("it", "transient", ("times", 50), ("measures", "availability"), ("method", "simulation"), ("tolerance", 1e-9));
        var answer = model.Solve(new() { TimeLimit = TimeSpan.FromSeconds(3) }, Cancellation)["it"];
        answer.Get("availability", 50).Widened(answer.Get("availability", 50).Error).Holds(0.75, 0.1);
        Assert.Contains(answer.Warnings, warning => warning.Contains("time limit"));
    }

    [Fact]
    public void A_time_limit_before_any_value_is_a_refusal()
    {
        var settings = new SolveSettings { TimeLimit = TimeSpan.FromMilliseconds(50) };
        var model = Model.Parse(Huge).WithAnalysis("it", "steady-state", ("method", "numerical"));
        Assert.Contains("--time-limit", Assert.ThrowsAny<UnsolvableException>(() => model.Solve(settings, Cancellation)).Message);
    }

    [Fact]
    public void An_interruption_keeps_the_analyses_that_are_done()
    {
        using var stop = new CancellationTokenSource();
        var model = Model.Parse(Unit).WithAnalysis("first", "steady-state").WithAnalysis("second", "reliability");
        var stopped = Assert.Throws<PartlyCancelledException>(() => model.Solve(new() { Progress = new Interrupter("second", stop) }, stop.Token));
        Assert.Single(stopped.Results.Analyses).Get("availability").Holds(0.75);
    }

    [Fact]
    public void A_method_from_outside_is_listed_and_picked()
    {
        var solvers = SolverCatalog.Bundled.WithMethod(new TwoStateBalance());
        var answer = Model.Parse(Unit).Solve(new() { Solvers = solvers }, Cancellation)["steady-state"];
        answer.Get("availability").Holds(0.75);
        Assert.Equal("the balance of two states", answer.Method);
        Assert.Contains(solvers.Methods("steady-state"), method => method.Name == "two-states");
        Assert.DoesNotContain(solvers.Methods("completion-time"), method => method.Name == "two-states");
    }

    [Fact]
    public void A_solver_with_its_own_choices_of_method_takes_the_common_ones_too()
    {
        Estimate By(string method) => Solved.Analysis(Unit, "downtime-constraint", ("work", 1), ("method", method)).Get("completion-mean");
        By("exact").Holds(4.0 / 3);
        Assert.Equal(By("exact"), By("auto"));
        Assert.Equal(ErrorKind.Confidence, By("simulation").Kind);
    }

    private static string Each(string unit) => string.Join(", ", Enumerable.Range(0, 40).Select(number => unit.Replace("#", $"{number}")));

    private sealed class Interrupter(string analysis, CancellationTokenSource stop) : IProgress<SolveProgress>
    {
        public void Report(SolveProgress value)
        {
            if (value.Analysis == analysis)
            {
                stop.Cancel();
            }
        }
    }

    private sealed class TwoStateBalance() : Method<LongRunQuestion, KernelLongRun>("two-states", "the balance of two states", "For a test.")
    {
        protected override IEnumerable<Offer<KernelLongRun>> OffersFor(LongRunQuestion question, Planner planner)
        {
            List<Move> moves = [.. question.Process.Moves(0), .. question.Process.Moves(1)];
            var (there, back) = (moves[0].Weight, moves[1].Weight);
            return [new(1, ErrorKind.Bound, () => new(EstimateVector.Of([back / (there + back), there / (there + back)], 1e-15), []))];
        }
    }
}
