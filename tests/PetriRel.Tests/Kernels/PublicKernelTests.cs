using System.Numerics;
using PetriRel.Kernels;
using PetriRel.Numerics.Distributions;
using static PetriRel.Tests.Kernels.Processes;

namespace PetriRel.Tests.Kernels;

/// <summary>K(s), L(s), the solve and the inverter, through the public API alone.</summary>
public class PublicKernelTests
{
    private static readonly Complex S = new(0.3, 1.7);

    public static TheoryData<int> Seeds => RandomProcesses.Seeds(8);

    [Fact]
    public void An_alternating_renewal_process_has_the_transforms_of_its_delays()
    {
        var kernel = KernelOf(Alternating(new Gamma(1.5, 2), new Deterministic(3)));
        Complex w = new(0.1, -0.4), life = Complex.Pow(2 / (2 + S + w), 1.5), repair = Complex.Exp(-3 * S), cycles = 1 / (1 - (life * repair));
        var point = kernel.At(state => state == 0 ? S + w : S);

        Assert.Equal([0, 1], kernel.RegenerationStates);
        Assert.Equal([1, 0], kernel.Start);
        Near([0, life, repair, 0], [.. point.GlobalRow(0), .. point.GlobalRow(1)]);
        Near([(1 - life) / (S + w), 0, 0, (1 - repair) / S], [.. point.LocalRow(0), .. point.LocalRow(1)]);
        Near([cycles, repair * cycles], point.Solve([1, 0]));
        Near([cycles * (1 - life) / (S + w), cycles * life * (1 - repair) / S], point.TotalTime());
        Assert.InRange(kernel.RelativeError, 1e-16, 1e-12);
    }

    [Fact]
    public void The_MD12_queue_regenerates_at_departures_and_at_the_first_arrival()
    {
        var kernel = KernelOf(Queue(2, 0.8, new Deterministic(1.5)));
        var point = kernel.At(S);
        Complex served = Complex.Exp(-1.5 * S), alone = Complex.Exp(-1.5 * (S + 0.8)), timeAlone = (1 - alone) / (S + 0.8);

        Assert.Equal([0, 1], kernel.RegenerationStates);
        Near([0, 0.8 / (S + 0.8), alone, served - alone], [.. point.GlobalRow(0), .. point.GlobalRow(1)]);
        Near([0, timeAlone, ((1 - served) / S) - timeAlone], point.LocalRow(1));
        Near([Math.Exp(-1.2), 1 - Math.Exp(-1.2)], kernel.At(0).GlobalRow(1));
    }

    [Fact]
    public void The_pauses_of_a_resuming_clock_lie_inside_a_period()
    {
        var builder = new ProcessBuilder<int>([new("job", new Deterministic(2), Resumes: true)]);
        builder.Start(0, 1);
        var kernel = KernelOf(builder.Build(
            state =>
            {
                builder.Add(1 - state, state == 0 ? 0.5 : 4);
                builder.Add(0, state == 0 ? 1 : 0, clock: 0);
            },
            cancellation: TestContext.Current.CancellationToken));

        // Gaver's completion time: each unit of work is discounted at s + λ (1 − repair(s)).
        Complex exponent = S + (0.5 * (1 - (4 / (4 + S)))), done = Complex.Exp(-2 * exponent), working = (1 - done) / exponent;
        Assert.Equal([0], kernel.RegenerationStates);
        Near([done], kernel.At(S).GlobalRow(0));
        Near([working, working * 0.5 / (4 + S)], kernel.At(S).LocalRow(0));
    }

    [Fact]
    public void An_absorbing_state_gives_the_first_passage_with_all_its_digits()
    {
        const double Rate = 1e-9;
        var kernel = KernelOf(Queue(2, Rate, new Deterministic(1))).WithAbsorbing([false, false, true]);
        double overflow = Rate * (1 - (Rate / 2)), mean = (1 / Rate / overflow) + (1 / Rate);
        var times = kernel.At(state => state == 2 ? 1 : 0).TotalTime();

        Assert.Equal([0, 1, 2], kernel.RegenerationStates);
        Near([0, 0, 0, 0, 0, 1 / S], [.. kernel.At(S).GlobalRow(2), .. kernel.At(S).LocalRow(2)]);
        Near([1, 1], [(times[0] + times[1]) / mean, times[2]]);
        kernel.InverterOf(s => kernel.At(s).TotalTime()[2]).At(mean, new(1e-8)).Holds(1 - Math.Exp(-1), accuracy: 1e-13);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_renewal_equation_gives_what_the_expanded_Markov_chain_gives(int seed)
    {
        var random = new Random(600 + seed);
        var process = RandomProcesses.Draw(random, RandomProcesses.PhaseType);
        var (kernel, phases) = (KernelOf(process), process.ExpandPhases(cancellation: TestContext.Current.CancellationToken));
        double[] weights = [.. Enumerable.Range(0, process.StateCount).Select(_ => random.NextDouble())];
        Complex Transform(Complex s)
        {
            var point = kernel.At(s);
            return Dot(point.Solve([.. kernel.RegenerationStates.Select((_, row) => Dot(point.LocalRow(row), weights))]), kernel.Start);
        }

        var chain = phases.Process.ToMarkovChain();
        var expected = chain.Evolve(phases.Process.InitialVector(), [new(phases.Lift(weights))], 1e-12, TestContext.Current.CancellationToken);
        kernel.InverterOf(Transform).At(3.3, new(1e-8)).Meets(expected.At(3.3)[0]);
        kernel.InverterOf(s => Dot(kernel.At(s).TotalTime(), weights)).At(20, new(1e-8)).Meets(expected.At(20)[0]);
    }

    [Theory]
    [InlineData(0, 1e-8)]
    [InlineData(2.2, 1e-8)]
    [InlineData(5, 1e-3)] // On a kink.
    [InlineData(333, 1e-8)]
    public void The_inverter_follows_the_cycles_of_a_fixed_repair(double t, double tolerance)
    {
        var kernel = KernelOf(Alternating(new Exponential(2), new Deterministic(5)));
        double up = t == 0 ? 1 : Enumerable.Range(0, (int)Math.Ceiling(t / 5)).Sum(n => MathNet.Numerics.Distributions.Poisson.PMF(2 * (t - (5 * n)), n));
        kernel.InverterOf(s => kernel.At(s).TotalTime()[0]).At(t, new(tolerance)).Holds(up, tolerance, accuracy: 1e-12);
    }

    [Fact]
    public void A_negative_discount_and_a_kernel_too_large_to_form_are_refused()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => KernelOf(Queue(2, 1, new Deterministic(1))).At(-0.1));
        var large = KernelOf(Queue(2000, 1, new Deterministic(1)));
        Assert.Equal((double.PositiveInfinity, double.PositiveInfinity), (large.PointCost, large.RelativeError));
        Assert.Throws<OutOfReachException>(() => large.At(1));
        Assert.Throws<OutOfReachException>(() => large.InverterOf(s => 1 / s));
    }

    private static Complex Dot(Complex[] values, IReadOnlyList<double> weights) => values.Zip(weights, (a, b) => a * b).Aggregate(Complex.Add);

    private static void Near(Complex[] expected, Complex[] found) => Assert.Equal(expected, found, (a, b) => (a - b).Magnitude <= 1e-13);
}
