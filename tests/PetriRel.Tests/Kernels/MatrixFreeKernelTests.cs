using PetriRel.Kernels;
using PetriRel.Methods.Inversion;
using PetriRel.Methods.Jobs;
using PetriRel.Methods.Passages;
using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Transforms.Inversion;
using PetriRel.Renewal.Regeneration;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Tests.Kernels;

/// <summary>Iteration on the matrix-free kernel against elimination on the stored one, which has other integrals, other contours and exact shifts.</summary>
public class MatrixFreeKernelTests
{
    public static TheoryData<int> Many => RandomProcesses.Seeds(12);

    public static TheoryData<int> Few => RandomProcesses.Seeds(4);

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    private static Aim Aim => new(1e-8, RelativeCdf: false, Planned.Planner());

    [Theory]
    [MemberData(nameof(Many))]
    public void Values_at_a_time_and_their_integrals_hold_their_errors(int seed)
    {
        var (random, process) = Draw(seed);
        var model = RenewalModel.Of(process, null, null, Cancellation);
        double[] weights = [.. model.Origins.Select(_ => random.NextDouble() - 0.3)];
        var question = new RenewalEquation(model, new([.. weights.Select(_ => new RewardRate(1))]), [new(weights), new(weights, IntegralsU: 1)]);

        // Fixed delays may form a cycle, whose every turn needs terms. An iteration affords a few hundred turns.
        Query[] queries = [new(0), new(0.03), new(3), new(3.8), new(40), new(IsSmooth(seed) ? 3000 : 120)];
        Compare(question, queries, (_, value) => 2e-9 * Math.Max(1, Math.Abs(value)), IsSmooth(seed) ? 1e-8 : 0.05);
    }

    /// <summary>This process still has a sawtooth of 5e-9 at t = 40, which is below the noise of a shortened contour's points.</summary>
    [Fact]
    public void A_faint_oscillation_is_part_of_the_error() => Values_at_a_time_and_their_integrals_hold_their_errors(47);

    [Theory]
    [MemberData(nameof(Many))]
    public void The_moments_of_some_work_hold_their_errors(int seed)
    {
        var (transform, _) = DrawJob(1000 + seed);
        var question = new RenewalEquation(
            transform.Model, new([.. transform.Speeds.Select(speed => new RewardRate(speed, Moments: 1))]), [new(transform.Speeds),
                new(transform.Ends, IntegralsU: 1)], Powers: 4);
        Compare(
            question, [new(2.7, BeforeU: true), new(60, BeforeU: true)], (_, value) => 1e-7 * Math.Max(1e-3, Math.Abs(value)), IsSmooth(seed) ? 1e-6 : 0.01);
    }

    [Theory]
    [MemberData(nameof(Few))]
    public void A_crossing_and_its_integral_hold_their_errors(int seed)
    {
        var (transform, random) = DrawJob(2000 + seed);
        RewardRate[] rewardRates = [.. transform.Speeds.Select(speed => new RewardRate(speed / 2, 1 - (speed / 2)))];
        var question = new RenewalEquation(
            transform.Model, new(
                rewardRates), [new([.. rewardRates.Select(rewardRate => rewardRate.U)], IntegralsV: 1 + random.Next(2)) { IsCrossing = true }]);
        Compare(
            question, [new(2.2, 0, BeforeU: true), new(0.7, 9.3, BeforeU: true), new(12.3, 1.4, BeforeU: true)], (_, _) => 1e-6, IsSmooth(seed) ? 4e-6 : 0.01);
    }

    [Theory]
    [MemberData(nameof(Many))]
    public void A_passage_has_the_moments_and_the_steps_of_the_stored_kernel(int seed)
    {
        var (_, process) = Draw(3000 + seed);
        bool[] target = [.. Enumerable.Range(0, process.StateCount).Select(state => state == process.StateCount - 1)];
        var model = RenewalModel.Of(process, target, target, Cancellation);
        var question = new RenewalEquation(
            model, new([.. model.Origins.Select(_ => new RewardRate(1, Moments: 1))]), [new([.. model.Lift(target).Select(arrives => arrives ? 1.0 : 0)])]);
        var expected = Planned.Passage(process, target);

        Goal goal = (_, value) => Aim.Relative(value);
        var series = new MatrixFreeInverter(question with { Powers = 4 }).At(new(double.PositiveInfinity), goal, goal, 1);
        series[0].Meets(expected.Probability);
        series[1].Meets(expected.PartialMean);
        series[2].Meets(expected.Coefficient(2));
        series[3].Meets(expected.Coefficient(3));
        if (question.Readings[0].Weights.Contains(1))
        {
            SameSteps(
                new MatrixFreeInverter(question).Steps(new(6, 0), 1e-10).Select(step => new Atom(step.Shift.U, step.Outputs[0])), expected.Atoms(6), 1e-9);
        }
    }

    [Theory]
    [MemberData(nameof(Many))]
    public void The_steps_of_a_job_are_those_of_the_stored_kernel(int seed)
    {
        const double Work = 2.63, Until = 5;
        var (transform, _) = DrawJob(4000 + seed);
        IEnumerable<Atom> Steps(double speed) =>
            new MatrixFreeInverter(
                new(transform.Model, new([.. transform.Speeds.Select(other => new RewardRate(other, 1))]),
                    [new([.. transform.Speeds.Select(other => other == speed ? speed : 0)])]))
                .ByShift(new(new(speed, 1), new(Work, Until)), new(Work, BeforeU: true), 1e-7)
                .Select(term => new Atom(term.Shift.V + ((Work - term.Shift.U) / speed), term.Outputs[0]));
        SameSteps(
            transform.Speeds.Where(speed => speed > 0).Distinct().SelectMany(Steps).Where(atom => atom.Time <= Until), transform.At(Work).Atoms(Until), 1e-3);
    }

    private static bool IsSmooth(int seed) => seed % 2 == 0;

    private static (Random Random, ClockedProcess Process) Draw(int seed)
    {
        var random = new Random(seed);
        return (random, RandomProcesses.Draw(random, IsSmooth(seed) ? RandomProcesses.PhaseType : RandomProcesses.WithBreaks, resumes: false));
    }

    private static (WorkTransform Transform, Random Random) DrawJob(int seed)
    {
        var (random, process) = Draw(seed);
        double[] speeds = [.. Enumerable.Range(0, process.StateCount).Select(state => state == 0 ? 2.0 : random.Next(3))];
        return (Planned.Transform(process, speeds), random);
    }

    private static void Compare(RenewalEquation question, Query[] queries, Goal goal, double tolerance)
    {
        var (matrixFree, stored) = (new KernelInverter(question, Alone<MatrixFreeMethod>()), new KernelInverter(question, Alone<LaplaceInversion>()));

        // The stored kernel takes a limit at 1e100, which leaves a trace.
        Assert.All(queries, query => Assert.All(
            matrixFree.At(query, goal).Zip(stored.At(query, (output, value) => goal(output, value) / 30)),
            pair => pair.First.Meets(pair.Second.Widened(1e-90), tolerance)));
    }

    /// <summary>A planner that knows one method, so that no other can fill in.</summary>
    private static Planner Alone<T>()
        where T : Method, new() => new(new([new T()]), new(Cancellation), new T().Name);

    private static void SameSteps(IEnumerable<Atom> found, IEnumerable<Atom> expected, double tolerance)
    {
        var (first, second) = (found.ToLookup(atom => Math.Round(atom.Time, 9)), expected.ToLookup(atom => Math.Round(atom.Time, 9)));
        static Estimate Sum(IEnumerable<Atom> atoms) => atoms.Aggregate(new Estimate(0, 1e-50, ErrorKind.Bound), (sum, atom) => sum + atom.Chance);
        Assert.All(first.Concat(second), step => Sum(first[step.Key]).Meets(Sum(second[step.Key]), tolerance));
    }
}
