using PetriRel.Kernels;
using PetriRel.Methods.Jobs;
using PetriRel.Methods.Passages;
using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Numerics.Transforms.Inversion;
using PetriRel.Renewal.Regeneration;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Tests.Kernels;

/// <summary>The kernel against methods that share nothing with it: Markov chains on expanded phases, and sample paths.</summary>
public class KernelPropertyTests
{
    public static TheoryData<int> Many => RandomProcesses.Seeds(12);

    public static TheoryData<int> Few => RandomProcesses.Seeds(3);

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    private static Aim Aim => new(1e-8, RelativeCdf: false, Planned.Planner());

    [Theory]
    [MemberData(nameof(Many))]
    public void Phase_type_clocks_give_what_their_Markov_chain_gives(int seed)
    {
        var random = new Random(seed);
        var process = RandomProcesses.Draw(random, RandomProcesses.PhaseType);
        var (kernel, phases) = (Kernel.Of(process, Cancellation), process.ExpandPhases(cancellation: Cancellation));
        var (chain, start) = (phases.Process.ToMarkovChain(), phases.Process.InitialVector());
        double[] weights = [.. Enumerable.Range(0, process.StateCount).Select(_ => random.NextDouble() - 0.3)];

        var (longRun, expected) = (kernel.LongRun(), chain.LongRun(start, cancellation: Cancellation));
        longRun.States.Dot(state => weights[state]).Meets(expected.Dot(state => weights[phases.Origins[state]]));
        Assert.All([0, 1, 2], clock => longRun.ClockFirings[clock].Sum().Meets(expected.Dot(state => phases.FiringRate(state, clock))));

        var evolution = chain.Evolve(start, [new(phases.Lift(weights))], 1e-12, Cancellation);
        kernel.Transient([new(weights)], 3.3)[0].Meets(evolution.At(3.3)[0]);
        kernel.Accumulated([new(weights)], 40)[0].Meets(evolution.Accumulated(40)[0]);

        bool[] target = [.. weights.Select((_, state) => state == process.StateCount - 1)];
        var passage = Planned.Passage(process, target);
        var time = chain.PassageTo(start, phases.Lift(target), 1e-12, Cancellation);
        passage.Probability.Meets(time.Probability);
        passage.Moment(3).Meets(time.Moment(3));
        passage.Cdf(2).Meets(time.Cdf(2));
    }

    [Theory]
    [MemberData(nameof(Few))]
    public void The_double_transform_gives_what_uniformization_gives(int seed)
    {
        var random = new Random(100 + seed);
        var process = RandomProcesses.Draw(random, RandomProcesses.PhaseType);
        var phases = process.ExpandPhases(cancellation: Cancellation);
        double[] speeds = [.. Enumerable.Range(0, process.StateCount).Select(state => state == 0 ? 2.0 : random.Next(3))];
        var job = new Job(speeds, new Deterministic(3));
        var found = Planned.Transform(process, speeds).At(3);
        var expected = FirstPassage.ToCompletion(phases.Process, job with { Speeds = phases.Lift(speeds) }, 1e-10, Cancellation);

        found.Cdf(5.5).Meets(expected.Cdf(5.5), 1e-5);
        found.Probability.Meets(expected.Probability);
        found.Moment(2).Meets(expected.Moment(2));
        found.Atoms(4).Total().Meets(expected.Atoms(4).Total().Widened(1e-13));
    }

    [Theory]
    [MemberData(nameof(Many))]
    public void Attempts_renew_to_what_the_work_as_a_clock_gives(int seed)
    {
        var random = new Random(400 + seed);
        while (true)
        {
            var process = RandomProcesses.Draw(random, RandomProcesses.PhaseType, resumes: false);
            double[] speeds = [.. Enumerable.Range(0, process.StateCount).Select(_ => (double)random.Next(3))];
            var job = new Job(speeds, seed % 4 == 0 ? new Uniform(1, 2) : new Deterministic(1.5), WorkPolicy.Restart);
            if (speeds.Contains(0) && speeds.Max() > 0 && AttemptsPassage.For(process, job, toRivals: false, Aim) is { } found)
            {
                var phases = process.ExpandPhases(cancellation: Cancellation);
                var expected = FirstPassage.ToCompletion(phases.Process, job with { Speeds = phases.Lift(speeds) }, 1e-10, Cancellation);
                found.Probability.Meets(expected.Probability);
                found.Moment(3).Meets(expected.Moment(3), 1e-7);
                return;
            }
        }
    }

    [Theory]
    [MemberData(nameof(Many))]
    public void Every_splitting_holds_its_error_on_and_near_the_breaks(int seed)
    {
        var random = new Random(200 + seed);
        var process = RandomProcesses.Draw(random, RandomProcesses.WithBreaks);
        var model = RenewalModel.Of(process, null, null, Cancellation);
        double[] weights = [.. model.Origins.Select(_ => random.NextDouble())];
        var question = new RenewalEquation(model, new([.. weights.Select(_ => new RewardRate(1))]), [new(weights)]);
        var inverters = Enum.GetValues<Splitting>()
            .Select(splitting => new Inverter(question.Expand(splitting, new(4, 0), 1000), false, Cancellation)).ToList();
        foreach (double t in new[] { 2.5, 3, 3.01, 3.8 })
        {
            var found = inverters.ConvertAll(inverter => inverter.At(new(t), (_, _) => 1e-9, 3e7)[0]);

            // With every break split off the value is precise. With fewer it is rough near them, but its error must still cover the truth.
            Assert.InRange(found[^1].Error, 0, 1e-5);
            Assert.All(found[..^1], rough => rough.Meets(found[^1], 0.5));
        }
    }

    [Theory]
    [MemberData(nameof(Few))]
    public void Fixed_and_uniform_delays_give_what_sample_paths_give(int seed)
    {
        const int Paths = 20_000;
        const double Horizon = 4, Work = 2.5;
        var random = new Random(300 + seed);
        var process = RandomProcesses.Draw(random, RandomProcesses.WithBreaks);
        double[] speeds = [.. Enumerable.Range(0, process.StateCount).Select(state => state == 0 ? 1.0 : random.Next(3))];
        double[] last = [.. speeds.Select((_, state) => state == speeds.Length - 1 ? 1.0 : 0)];
        double inLast = 0, reached = 0, atMost = 0;
        List<double> completions = [];
        for (int count = 0; count < Paths; count++)
        {
            var stays = RandomProcesses.Path(process, Horizon, random).ToList();
            inLast += last[stays[^1].State];
            reached += stays.Max(stay => last[stay.State]);
            double done = 0;
            foreach (var (state, start, end) in stays)
            {
                double more = speeds[state] * (Math.Min(end, Horizon) - start);
                completions.AddRange(done < Work - 1e-9 && done + more >= Work - 1e-9 ? [start + ((Work - done) / speeds[state])] : []);
                done += more;
            }

            atMost += done <= Work + 1e-9 ? 1 : 0;
        }

        static Estimate Seen(double count) => new(count / Paths, 4.5 * Math.Sqrt((count + 4) * (Paths - count + 4) / Paths) / Paths, ErrorKind.Confidence);
        var kernel = Kernel.Of(process, Cancellation);
        var job = FirstPassage.ToCompletion(process, new(speeds, new Deterministic(Work)), 5e-4, Cancellation);
        kernel.Transient([new(last)], Horizon)[0].Meets(Seen(inLast), 1e-6);
        FirstPassage.To(process, Array.ConvertAll(last, weight => weight > 0), 1e-8, Cancellation).Cdf(Horizon).Meets(Seen(reached), 1e-6);
        kernel.RewardCdf(speeds, Horizon, Work, 5e-4).Meets(Seen(atMost), 0.1);
        job.Cdf(Horizon).Meets(Seen(completions.Count), 0.1);

        var steps = job.Atoms(Horizon);
        Assert.All(steps, atom => atom.Chance.Meets(Seen(completions.Count(time => Math.Abs(time - atom.Time) < 1e-8)), 1e-3));
        Assert.All(completions.CountBy(time => Math.Round(time, 8)).Where(time => time.Value > 3), time =>
            Assert.Contains(steps, atom => Math.Abs(atom.Time - time.Key) < 1e-7));
    }
}
