using System.Globalization;
using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Reachability;
using PetriRel.Tests.Markov;

namespace PetriRel.Tests.CrossChecks;

/// <summary>The promise itself, on random nets of each class. PETRIREL_SEEDS=first:count runs other seeds than the usual few.</summary>
public class CrossCheckTests
{
    private const double Loose = 0.02;

    private static readonly string ChosenSeeds = Environment.GetEnvironmentVariable("PETRIREL_SEEDS");

    private static readonly (string Solver, (string, object)[] Options)[] Questions =
    [
        ("steady-state", []),
        ("transient", [("times", "1, 2.7")]),
        ("reliability", [("times", "1.5, 4"), ("quantiles", "0.37")]),
        ("completion-time", [("work", 1.5), ("times", "1.5, 3.5"), ("measures", "mean, cdf, probability, atom")]),
        ("completion-time",
            [("work", "uniform(0.5, 2)"), ("policy", "restart"), ("reward", "speed"), ("times", "2.2"), ("measures", "mean, cdf, probability")]),
        ("iad-su", [("times", "3"), ("levels", "0.4, 0.5")]),
        ("downtime-constraint", [("work", 2), ("limit", 0.8), ("downtimePolicy", "restart"), ("times", "3.3")]),
        ("disappointment-time", [("demandRate", 0.7), ("holding", 0.6), ("times", "2.9")]),
    ];

    public static TheoryData<int> Seeds => (ChosenSeeds ?? "0:8").Split(':').Select(part => int.Parse(part, CultureInfo.InvariantCulture)).ToArray()
        is [var first, var count] ? [.. Enumerable.Range(first, count)] : throw new FormatException("PETRIREL_SEEDS takes first:count.");

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Every_solver_agrees_with_simulation(int seed)
    {
        var (json, space) = RandomModels.Draw(seed);
        Within(json, Questions.Select((question, index) => (Action)(() =>
        {
            var answer = Ask(json, question.Solver, [.. question.Options, ("tolerance", Loose)], check: true);
            Assert.True(answer.Checks.Any(check => check is not null), $"{question.Solver}: {string.Join(" ", answer.Warnings)}");
            if (answer.Rows.All(row => row.Estimate.Kind != ErrorKind.Confidence))
            {
                AssertAgree(answer, Ask(json, question.Solver, [.. question.Options, ("tolerance", index < 3 ? 1e-8 : JobTolerance(space))]));
            }
        })));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Solvers_that_can_ask_one_question_agree(int seed)
    {
        var (json, space) = RandomModels.Draw(seed);
        (string, object)[] common = [("times", "3.1"), ("tolerance", space.Class == ProcessClass.General ? Loose : 1e-8)];
        (string, object)[] forJobs = [("times", "3.1"), ("tolerance", space.Class == ProcessClass.General ? Loose : JobTolerance(space))];
        Estimate Get(string solver, string measure, params (string, object)[] options) =>
            Ask(json, solver, [.. solver == "reliability" ? common : forJobs, .. options, ("measures", measure)]).Rows.Single().Estimate;
        Action[] checks =
        [
            () => AssertAgree(
                "phases against the kernel",
                Get("reliability", "unreliability"),
                Ask(json.Replace("erlang(2,", "gamma(2.0000000000001,"), "reliability", [.. common, ("measures", "unreliability")]).Rows.Single().Estimate),
            () => AssertAgree("up time", Get("iad-su", "exceeds", ("levels", 1.234 / 3.1)), Get("completion-time", "cdf", ("work", 1.234))),
            () => AssertAgree(
                "down time", Get(
                    "iad-su", "cdf", ("levels", 1 - (0.777 / 3.1))), Get("downtime-constraint", "failure-cdf", ("limit", 0.777), ("downtimePolicy", "resume"))),
            () => AssertAgree(
                "Erlang work", Get("ph-work", "cdf", ("work", "erlang(2, 1.5)")), Get("completion-time", "cdf", ("work", "gamma(2.0000000000001, 1.5)"))),
        ];
        Within(json, checks);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_Markov_net_agrees_with_exact_arithmetic(int seed)
    {
        var (json, space) = RandomModels.Draw(4 * seed);
        var states = Enumerable.Range(0, space.Count).ToList();
        double[] speed = space.Reward("speed");
        bool[] up = space.Up();
        double Exact(double t, Func<int, double> weight, bool accumulated = false, bool absorbing = false) => space.Process.Initial.Sum(start =>
        {
            int[] order = [start.State, .. states.Where(state => state != start.State)];
            double Rate(int from, int to) =>
                absorbing && !up[from] ? 0 : Reachability.Explored.MovesFrom(space, from).Where(move => move.Target == to).Sum(move => move.Weight);
            var (chances, times) = new ExactChain([.. order.Select(from => order.Select(to => Rate(from, to)).ToArray())]).At(t);
            return start.Chance * order.Zip(accumulated ? times : chances, (state, share) => share * weight(state)).Sum();
        });

        // These small chains have long since settled at this time.
        const double Endless = 1e7;
        void Holds(Estimate estimate, double truth) => estimate.Widened(1e-200).Holds(truth, accuracy: 1e-14);
        double Down(int state) => up[state] ? 0 : 1;
        Within(json, [
            () => Holds(Ask(json, "steady-state", []).Get("unavailability"), Exact(Endless, Down)),
            () => Holds(Ask(json, "transient", [("times", 2.5)]).Get("accumulated-reward", "speed", 2.5), Exact(2.5, state => speed[state], accumulated: true)),
            () => Holds(Ask(json, "reliability", [("times", 2.5)]).Get("unreliability", 2.5), Exact(2.5, Down, absorbing: true)),
            () => Holds(
                Ask(json, "reliability", []).Get("mttf"),
                Exact(Endless, state => 1 - Down(state), absorbing: true) > 1e-100
                    ? double.PositiveInfinity
                    : Exact(Endless, state => 1 - Down(state), accumulated: true, absorbing: true)),
        ]);
    }

    /// <summary>Jobs on nets with clocks take double inversions, whose last digits cost seconds each. Chosen seeds ask for them all.</summary>
    private static double JobTolerance(StateSpace space) => ChosenSeeds is not null || space.Class is ProcessClass.Markov or ProcessClass.General ? 1e-8 : 2e-3;

    /// <summary>Runs every check, and shows the net with those that fail.</summary>
    private static void Within(string json, IEnumerable<Action> checks)
    {
        string[] faults = [.. checks.Select(Record.Exception).OfType<Exception>().Select(fault => fault.Message)];
        Assert.True(faults.Length == 0, $"{string.Join("\n", faults)}\n{json}");
    }

    private static AnalysisResult Ask(string json, string solver, (string, object)[] options, bool check = false) =>
        Model.Parse(json).WithAnalysis(solver, solver, options).Solve(new() { Check = check }, TestContext.Current.CancellationToken)[solver];

    private static void AssertAgree(AnalysisResult loose, AnalysisResult tight)
    {
        foreach (var row in loose.Rows)
        {
            if (tight.Rows.FirstOrDefault(other => other.Measure == row.Measure && other.At.SequenceEqual(row.At)) is { } same)
            {
                AssertAgree($"{loose.Solver} {row.Measure} at two tolerances", row.Estimate, same.Estimate);
            }
        }
    }

    private static void AssertAgree(string what, Estimate a, Estimate b)
    {
        // Two 99% intervals are widened, since thousands are compared. The shapes that hide their phases differ in the 13th digit.
        static double Allowance(Estimate estimate) => estimate.Error * (estimate.Kind == ErrorKind.Confidence ? 2 : 1);
        Assert.True(a.Value == b.Value || Math.Abs(a.Value - b.Value) <= Allowance(a) + Allowance(b) + (1e-12 * Math.Abs(a.Value)), $"{what}: {a} against {b}");
    }
}
