using MathNet.Numerics.Distributions;
using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Markov;
using PetriRel.Planning;
using PetriRel.Renewal.Steps;

namespace PetriRel.Tests.Kernels;

/// <summary>The method of steps against closed forms, and against the inversion of the kernel with its exact shifts.</summary>
public class MethodOfStepsTests
{
    private static readonly (string, object) BySteps = ("method", "method-of-steps");

    public static TheoryData<int> Seeds => RandomProcesses.Seeds(20);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Values_integrals_and_firings_meet_the_kernel(int seed)
    {
        Random random = new(seed);
        var process = RandomProcesses.Draw(random, own => new Deterministic(0.3 * own.Next(1, 7)), resumes: false);
        double[] Weights() => [.. Enumerable.Range(0, process.StateCount).Select(_ => random.NextDouble() - 0.3)];
        Quantity plain = new(Weights()), priced = new(Weights()) { PerFiring = [Weights(), null, Weights()] };
        var kernel = Planned.Planner("markov-renewal").Plan(new TransientQuestion(process, [plain], [plain, priced], 1e-9)).First();
        SteppedSolution steps = new(process, 0.3, [plain, priced], TestContext.Current.CancellationToken);
        foreach (double t in (double[])[4.1, 0, 0.01, 0.9, 1.8, 7.75])
        {
            steps.At(t, 0, accumulated: false, _ => 1e9).Meets(kernel(t, false)[0], 1e-10);
            steps.At(t, 0, accumulated: true, _ => 1e9).Meets(kernel(t, true)[0], 1e-10);
            steps.At(t, 1, accumulated: true, _ => 1e9).Meets(kernel(t, true)[1], 1e-9);
        }
    }

    /// <summary>The unit is up after n repairs if n failures fall into the time that those leave.</summary>
    [Theory]
    [InlineData(0.25, 0.5, 0.8)]
    [InlineData(2, 5, 33)]
    [InlineData(40, 1, 500.02)]
    [InlineData(1e-5, 8, 87_600)]
    public void A_unit_with_a_fixed_repair_has_the_availability_of_its_renewal_sum(double rate, double repair, double t)
    {
        string net = FormattableString.Invariant($$"""
            {"places": {"ok": 1, "down": 0}, "up": "ok > 0", "transitions": {
              "fail": {"rate": {{rate}}, "in": ["ok"], "out": ["down"]}, "mend": {"delay": {{repair}}, "in": ["down"], "out": ["ok"]} } }
            """);
        var found = Solved.Analysis(net, "transient", ("times", t), ("measures", "availability"), BySteps).Get("availability", t);
        double truth = Enumerable.Range(0, (int)Math.Ceiling(t / repair)).Sum(repairs => Poisson.PMF(rate * (t - (repairs * repair)), repairs));
        found.Holds(truth, accuracy: 1e-11);
        Assert.Equal(ErrorKind.Bound, found.Kind);
    }

    /// <summary>A timeout of 1 starts anew with each event of a Poisson stream. This is the classical chance of no gap that long.</summary>
    [Theory]
    [InlineData(0.5)]
    [InlineData(1)]
    [InlineData(6.5)]
    public void A_clock_that_is_restarted_gives_the_chance_of_no_gap(double t)
    {
        const double Rate = 2;
        const string Net = """
            {"places": {"waiting": 1, "heard": 0, "late": 0}, "up": "late == 0", "transitions": {
              "hear": {"rate": 2, "in": ["waiting"], "out": ["heard"]}, "again": {"weight": 1, "in": ["heard"], "out": ["waiting"]},
              "timeout": {"delay": 1, "in": ["waiting"], "out": ["late"]}}}
            """;
        static double Term(int gaps, double left) =>
            left < 0 ? 0 : Math.Pow(-Rate * Math.Exp(-Rate) * left, gaps) / MathNet.Numerics.SpecialFunctions.Factorial(gaps);
        double truth = Enumerable.Range(0, 8).Sum(gaps => Term(gaps, t - gaps) - (Math.Exp(-Rate) * Term(gaps, t - gaps - 1)));
        Solved.Analysis(Net, "reliability", ("times", t), ("measures", "reliability"), BySteps).Get("reliability", t).Holds(truth, 1e-11);
    }

    /// <summary>One job comes at each whole time and stays for an exponential time. The first likely states do not last until the second time.</summary>
    [Fact]
    public void A_large_net_is_followed_on_as_many_states_as_the_time_needs()
    {
        const string Net = """
            {"places": {"coming": 150, "there": 0}, "up": "there == 0", "transitions": {
              "come": {"delay": 1, "servers": 1, "in": ["coming"], "out": ["there"]}, "go": {"rate": 0.3, "servers": "infinite", "in": ["there"]}}}
            """;
        double[] times = [8.5, 90.5];
        var found = Solved.Analysis(Net, "transient", ("times", times), ("measures", "availability"), BySteps);
        Assert.All(times, t => found.Get("availability", t)
            .Holds(Enumerable.Range(1, (int)t).Aggregate(1.0, (chance, job) => chance * (1 - Math.Exp(-0.3 * (t - job)))), 1e-9));
    }

    [Theory]
    [InlineData(0.1, 0.3, 0.1 + 0.2, 0.7)]
    [InlineData(1.0 / 6, 1.0 / 3, 0.5, 8)]
    [InlineData(null, 1, Math.PI, 2)]
    public void The_step_divides_all_delays(double? step, double first, double second, double third) =>
        Assert.Equal(step ?? -1, DelayGrid.StepOf([first, second, third]) ?? -1, 1e-15);
}
