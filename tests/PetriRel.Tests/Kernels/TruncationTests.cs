using PetriRel.Kernels;
using PetriRel.Methods.Inversion;
using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;
using PetriRel.Planning;
using PetriRel.Renewal.Regeneration;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Tests.Kernels;

/// <summary>Processes too large to eliminate, against Markov chains on their expanded phases and against closed forms.</summary>
public class TruncationTests
{
    private const int Units = 40, MostWear = 2000;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public void Up_time_and_completion_hold_their_errors()
    {
        var (process, failed) = TwoGroups(new Gamma(4, 4), new Gamma(3, 2));
        double[] up = [.. failed.Select(count => count < 3 ? 1.0 : 0)];
        var phases = process.ExpandPhases(cancellation: Cancellation);
        var upTime = phases.Process.ToMarkovChain().Accumulate(phases.Process.InitialVector(), phases.Lift(up), 1e-11, Cancellation);

        Kernel.Of(process, Cancellation).RewardCdf(up, 30, 29, 1e-6).Meets(upTime.AtMost(30, 29), 1e-6);
        var job = FirstPassage.ToCompletion(process, new(up, new Deterministic(20)), 1e-6, Cancellation);
        job.Cdf(21.5).Meets(Estimate.Exact(1) - upTime.Below(21.5, 20), 1e-6);
        job.Cdf(20).Meets(Estimate.Exact(1) - upTime.Below(20, 20), 1e-6);
        Assert.Single(job.Atoms(25)).Chance.Meets(Estimate.Exact(1) - upTime.Below(20, 20), 1e-6);
        Assert.Contains("finite state projection", job.Method);
    }

    [Fact]
    public void A_rare_failure_keeps_its_digits()
    {
        var (process, failed) = TwoGroups(new Gamma(4, 4), new Gamma(3, 2));
        bool[] down = [.. failed.Select(count => count >= 12)];
        var phases = process.ExpandPhases(cancellation: Cancellation);
        var expected = phases.Process.ToMarkovChain().PassageTo(phases.Process.InitialVector(), phases.Lift(down), 1e-11, Cancellation).Cdf(50);
        var model = RenewalModel.Of(process, down, down, Cancellation);
        var question = new RenewalEquation(
            model, new([.. model.Origins.Select(_ => new RewardRate(1))]), [new([.. model.Lift(down).Select(ends => ends ? 1.0 : 0)], IntegralsU: 1)]);

        var found = new KernelInverter(question, Planned.Planner("matrix-free")).At(new(50), (_, value) => 2e-9 * value)[0];
        found.Meets(expected);
        Assert.InRange(found.Error, 0, 1e-8 * expected.Value);
        Assert.InRange(expected.Value, 0, 1e-9);
    }

    /// <summary>One job comes at each whole time and stays for an exponential time, so each is still there with a chance of its own.</summary>
    [Theory]
    [InlineData(8.5)]
    [InlineData(12.5)]
    public void States_just_beyond_the_horizon_are_left_out(double time)
    {
        const int Jobs = 100;
        const double Leaving = 0.3;
        var builder = new ProcessBuilder<(int Come, int There)>([new("arrival", new Deterministic(1))]);
        builder.Start((0, 0), 1);
        var process = builder.Build(
            state =>
            {
                builder.Add((state.Come + 1, state.There + 1), state.Come < Jobs ? 1 : 0, 0);
                builder.Add((state.Come, state.There - 1), Leaving * state.There);
            },
            cancellation: Cancellation);
        var model = RenewalModel.Of(process, null, null, Cancellation);
        double[] isEmpty = model.Lift([.. builder.States.Select(state => state.There == 0 ? 1.0 : 0)]);
        var question = new RenewalEquation(model, new([.. isEmpty.Select(_ => new RewardRate(1))]), [new(isEmpty)]);

        var part = new Renewal.MatrixFree.Truncations(question).Find(new(time), 1, (_, _) => 1e-9, double.PositiveInfinity)!.TruncatedKernel;
        var found = new KernelInverter(question, Planned.Planner("matrix-free")).At(new(time), (_, _) => 1e-7)[0];

        Assert.InRange(part.Origins.Where((_, state) => !part.IsEscape[state]).Max(state => builder.States[state].Come), time - 1, 2 * time);
        found.Meets(Estimate.Exact(Enumerable.Range(1, (int)time).Aggregate(1.0, (chance, job) => chance * (1 - Math.Exp(-Leaving * (time - job))))), 1e-6);
    }

    [Fact]
    public void Random_work_has_the_moments_of_its_Markov_chain()
    {
        var (process, failed) = TwoGroups(new Gamma(4, 4), new Gamma(3, 2));
        var job = new Job([.. failed.Select(count => count < 3 ? 3.0 - count : 0)], new Exponential(0.02));
        var phases = process.ExpandPhases(cancellation: Cancellation);
        var found = FirstPassage.ToCompletion(process, job, 1e-8, Cancellation);
        var expected = FirstPassage.ToCompletion(phases.Process, job with { Speeds = phases.Lift(job.Speeds) }, 1e-10, Cancellation);

        Assert.All([1, 2, 3], order => found.Moment(order).Meets(expected.Moment(order)));
        found.Cdf(30).Meets(expected.Cdf(30));
        Assert.Contains("finite state projection", found.Method);
        Assert.DoesNotContain("Laplace", expected.Method);
    }

    /// <summary>The outage is far less likely than the states that are left out, and still makes up most of the second moment.</summary>
    [Fact]
    public void An_unlikely_outage_that_lasts_for_ages_counts_in_the_moments()
    {
        const double Work = 6, Rate = 1e-15, Outage = 1e9;
        var builder = new ProcessBuilder<(int Queue, bool IsUp)>([new("outage", new Deterministic(Outage))]);
        builder.Start((0, true), 1);
        var process = builder.Build(
            state =>
            {
                builder.Add((state.Queue + 1, true), state.IsUp && state.Queue < 2000 ? 1 : 0);
                builder.Add((state.Queue - 1, true), state.IsUp && state.Queue > 0 ? 1 : 0);
                builder.Add((state.Queue, !state.IsUp), state.IsUp ? Rate : 1, state.IsUp ? Move.Exponential : 0);
            },
            cancellation: Cancellation);
        var model = RenewalModel.Of(process, null, null, Cancellation);
        double[] speeds = [.. model.Lift(builder.States).Select(state => state.IsUp ? 1.0 : 0)];
        var question = new RenewalEquation(model, new([.. speeds.Select(speed => new RewardRate(speed, Moments: 1))]), [new(speeds)], Powers: 3);

        var found = new KernelInverter(question, Planned.Planner("matrix-free")).At(new(Work, BeforeU: true), (_, value) => 2e-9 * value);
        double mean = Work * (1 + (Rate * Outage));
        found[1].Meets(Estimate.Exact(mean));
        found[2].Meets(Estimate.Exact(((mean * mean) + (Work * Rate * Outage * Outage)) / 2));
    }

    /// <summary>The job ends after its work and one repair for each failure, and a Markov chain counts those.</summary>
    [Theory]
    [InlineData(0, 0)]
    [InlineData(2, 0)]
    [InlineData(2, 1.999)]
    public void A_cdf_of_steps_is_exact_on_them_and_beside_them(int failures, double later)
    {
        var (process, speeds) = Wearing();
        var job = FirstPassage.Of(new JobQuestion(process, new(speeds, new Deterministic(5)), 1e-8), Planned.Planner("staircase"));
        job.Cdf(5 + (2 * failures) + later).Meets(AtMostFailures(failures, 5));
    }

    [Theory]
    [InlineData(5)]
    [InlineData(6.9)]
    public void Work_that_restarts_is_first_done_by_a_run_without_failure(double t)
    {
        var (process, speeds) = Wearing();
        JobQuestion question = new(process, new(speeds, new Deterministic(5)) { Policy = WorkPolicy.Restart }, 1e-8);
        foreach (var (method, title) in ((string, string)[])[("markov-renewal", "iteration"), ("method-of-steps", "the method of steps")])
        {
            var job = FirstPassage.Of(question, Planned.Planner(method));
            job.Cdf(t).Meets(AtMostFailures(0, 5));
            Assert.Contains(title, job.Method);
        }
    }

    /// <summary>The bound on what is left out needs the mean time to drain the whole queue. The short one is hardly ever full.</summary>
    [Fact]
    public void A_long_queue_has_the_moments_of_a_short_one()
    {
        FirstPassage JobBeside(int room)
        {
            var builder = new ProcessBuilder<int>([new("service", new Deterministic(1))]);
            builder.Start(0, 1);
            var process = builder.Build(
                queue =>
                {
                    builder.Add(queue + 1, queue < room ? 0.2 : 0);
                    builder.Add(queue - 1, queue > 0 ? 1 : 0, 0);
                },
                cancellation: Cancellation);
            return FirstPassage.ToCompletion(
                process, new([.. builder.States.Select(queue => queue < 2 ? 1.0 : 0)], new Deterministic(10.5)), 1e-8, Cancellation);
        }

        var (found, expected) = (JobBeside(5000), JobBeside(14));
        Assert.All([1, 2, 3], order => found.Moment(order).Meets(expected.Moment(order).Widened(1e-13 * expected.Moment(order).Value)));
        Assert.Contains("finite state projection", found.Method);
        Assert.DoesNotContain("iteration", expected.Method);
    }

    [Fact]
    public async Task The_digits_do_not_depend_on_the_number_of_threads()
    {
        var (process, failed) = TwoGroups(new Deterministic(1), new Uniform(1, 2));
        Estimate Solve() => Kernel.Of(process, Cancellation).RewardCdf([.. failed.Select(count => count < 3 ? 1.0 : 0)], 30, 29.5, 1e-5);
        var alone = await Task.Factory.StartNew(Solve, Cancellation, TaskCreationOptions.None, new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler);
        Assert.Equal(alone, Solve());
        Assert.InRange(alone.Error, 0, 1e-5);
    }

    /// <summary>A unit that wears while it works, and fails the sooner for it. A repair takes exactly 2.</summary>
    private static (ClockedProcess Process, double[] Speeds) Wearing()
    {
        var builder = new ProcessBuilder<(int Wear, bool IsUp)>([new("repair", new Deterministic(2))]);
        builder.Start((0, true), 1);
        var process = builder.Build(
            state =>
            {
                builder.Add((state.Wear + 1, true), state.IsUp && state.Wear < MostWear ? 1 : 0);
                builder.Add((state.Wear, !state.IsUp), state.IsUp ? FailureRate(state.Wear) : 1, state.IsUp ? Move.Exponential : 0);
            },
            cancellation: Cancellation);
        return (process, [.. builder.States.Select(state => state.IsUp ? 1.0 : 0)]);
    }

    private static double FailureRate(int wear) => 0.1 * Math.Sqrt(1 + wear);

    private static Estimate AtMostFailures(int most, double work)
    {
        var builder = new ProcessBuilder<(int Wear, int Failures)>([]);
        builder.Start((0, 0), 1);
        var process = builder.Build(
            state =>
            {
                builder.Add((state.Wear + 1, state.Failures), state.Wear < MostWear ? 1 : 0);
                builder.Add((state.Wear, state.Failures + 1), state.Failures <= most ? FailureRate(state.Wear) : 0);
            },
            cancellation: Cancellation);
        return FirstPassage.To(process, [.. builder.States.Select(state => state.Failures > most)], 1e-11, Cancellation).Survival(work);
    }

    /// <summary>Two unlike groups of units share a repairer, who finishes a repair before turning to the first group that waits.</summary>
    private static (ClockedProcess Process, int[] Failed) TwoGroups(Distribution first, Distribution second)
    {
        const int Idle = -1;
        var builder = new ProcessBuilder<(int First, int Second, int Mending)>([new("first", first), new("second", second)]);
        static (int, int, int) Next(int a, int b, int mending) => (a, b, mending != Idle ? mending : a > 0 ? 0 : b > 0 ? 1 : Idle);
        builder.Start((0, 0, Idle), 1);
        var process = builder.Build(
            state =>
            {
                builder.Add(Next(state.First + 1, state.Second, state.Mending), 0.001 * (Units - state.First));
                builder.Add(Next(state.First, state.Second + 1, state.Mending), 0.0007 * (Units - state.Second));
                builder.Add(Next(state.First - (1 - state.Mending), state.Second - state.Mending, Idle), state.Mending == Idle ? 0 : 1, state.Mending);
            },
            cancellation: Cancellation);
        return (process, [.. builder.States.Select(state => state.First + state.Second)]);
    }
}
