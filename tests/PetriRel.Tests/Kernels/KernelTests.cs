using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Markov;
using PetriRel.Renewal.LongRuns;
using PetriRel.Renewal.Regeneration;
using static MathNet.Numerics.SpecialFunctions;
using static PetriRel.Tests.Kernels.Processes;

namespace PetriRel.Tests.Kernels;

public class KernelTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    [InlineData(5.25)]
    [InlineData(10)]
    [InlineData(333)]
    public void A_fixed_repair_gives_a_sum_of_Poisson_terms(double t)
    {
        double up = Enumerable.Range(0, 1 + (int)(t / 5)).Sum(n => Poisson(n, 2 * (t - (5 * n))));
        KernelOf(Alternating(new Exponential(2), new Deterministic(5))).Transient([new([1, 0])], t)[0].Holds(up, accuracy: 1e-12);
    }

    [Theory]
    [InlineData(0.3, 0)]
    [InlineData(0.2999, 1)]
    [InlineData(30.1, 1)]
    public void Sums_of_delays_land_on_their_steps(double t, double down) =>
        KernelOf(Alternating(new Deterministic(0.1), new Deterministic(0.2))).Transient([new([0, 1], Relative: true)], t)[0].Holds(down);

    [Theory]
    [InlineData(40.3)]
    [InlineData(150.3)]
    [InlineData(1e7)]
    public void An_oscillation_is_followed_for_as_long_as_it_lasts(double t)
    {
        // Up during stages 0 to 299 of every 400.
        double up = t > 1e6 ? 0.75 : Enumerable.Range(0, (int)t + 20).Sum(n => Below(400.0 * n, t) - Below((400.0 * n) + 300, t));
        static double Below(double stages, double t) => stages == 0 ? 1 : new Gamma(stages, 400).Cdf(t);
        KernelOf(Alternating(new Gamma(300, 400), new Gamma(100, 400))).Transient([new([1, 0])], t)[0].Holds(up, accuracy: 1e-10);
    }

    [Fact]
    public void An_oscillation_is_followed_or_gives_no_value()
    {
        static Estimate Up(double downTime, double t) =>
            KernelOf(Alternating(new Deterministic(1), new Deterministic(downTime))).Transient([new([1, 0])], t)[0];
        Up(1, 1e5 + 0.5).Holds(1, accuracy: 1e-8);
        Assert.Throws<OutOfReachException>(() => Up(Math.PI, 1e6 + 0.5));
    }

    [Theory]
    [InlineData(3, 0.1)]
    [InlineData(12, 0.001)]
    [InlineData(40, 0.001)]
    [InlineData(600, 0.9)]
    public void The_MD1K_queue_keeps_the_digits_of_its_rarest_state(int places, double load)
    {
        // Level crossing at departures: p(n+1) a(0) = p(0) A(n) + the sum of p(i) A(n + 1 - i), with A the Poisson tail.
        double Tail(int n) => Enumerable.Range(n + 1, 60).Sum(k => Poisson(k, load));
        double[] tails = [.. Enumerable.Range(0, places + 1).Select(Tail)], seen = new double[places];
        seen[0] = 1;
        for (int n = 0; n + 1 < places; n++)
        {
            seen[n + 1] = (tails[n] + Enumerable.Range(1, n).Sum(i => seen[i] * tails[n + 1 - i])) * Math.Exp(load);
        }

        double lost = seen.Select((chance, n) => chance * Enumerable.Range(places - Math.Max(1, n), 60).Sum(Tail)).Sum();
        double full = lost / (seen.Sum() + lost);
        var found = KernelOf(Queue(places, load, new Deterministic(1))).LongRun().States[places];
        Assert.True(Math.Abs(found.Value - full) <= found.Error + (1e-12 * full) && found.Error <= 1e-8 * full, $"{found} is not {full}.");
    }

    [Theory]
    [InlineData("uniform")]
    [InlineData("lognormal")]
    [InlineData("gamma")]
    public void A_long_queue_has_the_Pollaczek_Khinchine_mean(string name)
    {
        Distribution service = name switch { "uniform" => new Uniform(0, 2), "lognormal" => Lognormal.WithMean(1, 0.5), _ => new Gamma(0.5, 0.5) };
        KernelOf(Queue(200, 0.4, service)).LongRun().States.Dot(length => length).Holds(0.4 + (0.16 * service.Moment(2) / 1.2), accuracy: 1e-12);
    }

    [Fact]
    public void One_cycle_gives_what_the_embedded_chain_gives()
    {
        var model = RenewalModel.Of(Queue(60, 0.3, new Uniform(0.5, 1.5)), null, null, Cancellation);
        var (found, expected) =
            (RegenerationCycle.LongRun(model, 61), new EmbeddedChain(model, SubordinatedSolutions.Of(model)).LongRun(61, 1e-10, Planned.Planner()));
        Assert.All([0, 1, 10, 60], length => found.States[length].Meets(expected.States[length]));
        found.States[0].Holds(0.7);
        found.ClockFirings[0].Sum().Holds(0.3);
    }

    [Fact]
    public void A_long_queue_fills_in_the_time_that_its_phases_give()
    {
        var queue = Queue(150, 1, new Gamma(2, 2));
        bool[] full = [.. Enumerable.Range(0, 151).Select(length => length == 150)];
        var model = RenewalModel.Of(queue, full, full, Cancellation);
        new EmbeddedChain(model, SubordinatedSolutions.Of(model))
            .UntilEnd(model.Lift(full), 1e-9, Planned.Planner()).Mean.Meets(FirstPassage.To(queue, full, 1e-10, Cancellation).Mean);
    }

    [Theory]
    [InlineData(0, 0, 0)]
    [InlineData(3, 2, 1)]
    public void Blocks_of_one_reward_rate_join_to_what_phases_give(double idle, double busy, double crowded)
    {
        var queue = Queue(3, 0.2, new Gamma(2, 1));
        double[] rates = [idle + 1, busy + 1, crowded, 0];
        var phases = queue.ExpandPhases(cancellation: Cancellation);
        var expected = phases.Process.ToMarkovChain().Accumulate(phases.Process.InitialVector(), phases.Lift(rates), 1e-11, Cancellation)
            .Below(20, 0.9 * 20 * rates[0]);
        Planned.Transform(queue, rates, 1e-7).At(0.9 * 20 * rates[0]).Survival(20).Meets(expected, 1e-6);
    }

    [Fact]
    public void A_pair_that_almost_never_fails_keeps_the_digits_of_its_life()
    {
        const double Rate = 1e-11;
        double second = Rate * (1 - (Rate / 2)), life = (1 / Rate / second) + (1 / Rate);
        var passage = FirstPassage.To(Queue(2, Rate, new Deterministic(1)), [false, false, true], cancellation: Cancellation);
        passage.Mean.Holds(life, accuracy: 1e-14);
        passage.Quantile(0.5).Holds(life * Math.Log(2), accuracy: 1e-10);
        var early = passage.Cdf(0.5);
        Assert.True(Math.Abs(early.Value - (Rate * Rate / 8)) <= early.Error + 1e-33 && early.Error <= 1e-8 * early.Value, $"{early}");
    }

    [Fact]
    public void A_clock_that_can_never_win_never_fires()
    {
        var builder = new ProcessBuilder<int>([new("soon", new Uniform(1, 2)), new("late", new Deterministic(2))]);
        builder.Start(0, 1);
        var process = builder.Build(
            state =>
            {
                builder.Add(0, state == 0 ? 1 : 0, 0, [1]);
                builder.Add(1, state == 0 ? 1 : 0, 1);
            },
            cancellation: Cancellation);
        var passage = FirstPassage.To(process, [false, true], cancellation: Cancellation);
        Assert.Equal((0, 0, double.PositiveInfinity), (passage.Probability.Value, passage.Probability.Error, passage.Mean.Value));
        KernelOf(process).LongRun().ClockFirings[0].Sum().Holds(1 / 1.5);
    }

    [Fact]
    public void Delays_of_no_length_pass_at_once_unless_they_never_end()
    {
        var kernel = KernelOf(Alternating(new Deterministic(0), new Uniform(1, 3)));
        kernel.LongRun().ClockFirings[0].Sum().Holds(0.5);
        kernel.Transient([new Quantity([1, 0])], 0)[0].Holds(0);
        Assert.Contains("stands still", Assert.Throws<UnsolvableException>(() => KernelOf(Alternating(new Deterministic(0), new Deterministic(0)))).Message);
    }

    [Theory]
    [InlineData(100, 0.9)]
    [InlineData(100, 0.96)]
    [InlineData(100, 0.97)]
    public void Up_time_between_fixed_repairs_is_Poisson_with_steps(double t, double level)
    {
        // The up time is at most x if the repairs that start by then fill the rest.
        double x = t * level, more = 1 - Enumerable.Range(0, (int)Math.Ceiling(((t - x) / 2) - 1e-9)).Sum(n => Poisson(n, 0.03 * x));
        KernelOf(Alternating(new Exponential(0.03), new Deterministic(2))).RewardCdf([1, 0], t, x).Holds(more, accuracy: 1e-13);
    }

    [Fact]
    public void Up_time_between_fixed_repairs_after_wear_follows_Takacs()
    {
        var process = Alternating(new Gamma(1.5, 0.1), new Deterministic(2));
        KernelOf(process).RewardCdf([1, 0], 50, 44).Holds(new Gamma(4.5, 0.1).Cdf(44));
        KernelOf(process).RewardCdf([1, 0], 50, 43).Holds(new Gamma(6, 0.1).Cdf(43));
    }

    private static double Poisson(int count, double mean) => mean == 0 ? (count == 0 ? 1 : 0) : Math.Exp((count * Math.Log(mean)) - mean - FactorialLn(count));
}
