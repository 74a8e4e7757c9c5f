using PetriRel.Numerics;
using PetriRel.Numerics.Markov;

namespace PetriRel.Tests.Markov;

public class EvolutionTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public void Random_chains_of_any_structure_match_the_exact_exponential_at_every_horizon()
    {
        var random = new Random(2);
        for (int trial = 0; trial < 40; trial++)
        {
            int count = 2 + (trial % 4);
            double[][] rates = Chains.Random(random, count, orders: 1 + (trial % 9), density: 0.55);
            Quantity[] states = [.. Enumerable.Range(0, count).Select(state => new Quantity(Chains.Start(count, state), Relative: true))];
            var evolution = Chains.Of(rates).Evolve(Chains.Start(count), states, 1e-8, Cancellation);
            foreach (double t in new[] { 1e-7, 3, 700, 8.76e6 })
            {
                var (chances, times) = new ExactChain(rates).At(t);
                for (int state = 0; state < count; state++)
                {
                    evolution.At(t)[state].Widened(1e-150).Covers(chances[state], 1e-8 * Math.Max(chances[state], 1e-100));
                }

                Assert.All(times.Index(), time => evolution.Accumulated(t)[time.Index].Covers(time.Item, 1e-8 * time.Item));
            }
        }
    }

    [Theory]
    [InlineData(30, 1e-7, 5e6)]
    [InlineData(30, 1e-3, 400)]
    [InlineData(30, 1e-12, 1e3)]
    [InlineData(30, 1, 1e7)]
    public void A_switch_beside_fast_queues_follows_its_closed_form(int places, double rate, double t)
    {
        var chain = Chains.Queues((places, 50, 100), (places, 60, 100), (1, 3 * rate, rate));
        double[] switched = [.. Enumerable.Range(0, chain.StateCount).Select(state => state < chain.StateCount / 2 ? 0.0 : 1)];
        var evolution = chain.Evolve(Chains.Start(chain.StateCount), [new(switched, Relative: true)], 1e-8, Cancellation);
        double truth = 0.75 * Tails.ChanceAt(4 * rate * t);
        evolution.At(t)[0].Covers(truth, 1e-8 * truth);

        var passage = chain.PassageTo(Chains.Start(chain.StateCount), Array.ConvertAll(switched, weight => weight > 0), 1e-8, Cancellation);
        truth = Tails.ChanceAt(3 * rate * t);
        passage.Cdf(t).Covers(truth, 1e-8 * truth);
    }

    [Theory]
    [InlineData(1e-9, 300)]
    [InlineData(1e-3, 600)]
    [InlineData(0.05, 400)]
    public void A_steady_decay_is_followed_by_its_ratios_without_any_equations(double rate, double t)
    {
        var chain = Chains.Queues((20, 20, 100), (20, 30, 100), (2, 1, 1), (1, rate, 0));
        double[] switched = [.. Enumerable.Range(0, chain.StateCount).Select(state => state < chain.StateCount / 2 ? 0.0 : 1)];
        var passage = chain.PassageTo(Chains.Start(chain.StateCount), Array.ConvertAll(switched, weight => weight > 0), 1e-8, Cancellation);
        passage.Cdf(t).Covers(Tails.ChanceAt(rate * t), 1e-8 * Tails.ChanceAt(rate * t));
        passage.Survival(t).Covers(Math.Exp(-rate * t), 1e-8, roundings: 100);
        Assert.Equal("uniformization", passage.Method);

        // Without an end, the ratios close in on 1.
        var queue = Chains.Queues((30, 20, 100), (30, 30, 100));
        var empty = queue.Evolve(Chains.Start(queue.StateCount), [new(Chains.Start(queue.StateCount))], 1e-8, Cancellation);
        empty.At(t)[0].Covers(0.8 * 0.7, 1e-8);
    }

    [Fact]
    public void A_large_chain_is_cut_to_the_states_that_matter_at_each_time()
    {
        // The first queue only fills, so its length is a Poisson count.
        var chain = Chains.Queues((300, 1, 0), (300, 0.1, 1));
        Quantity Observe(Func<int, double> weight, bool relative) =>
            new([.. Enumerable.Range(0, chain.StateCount).Select(state => weight(state % 301))], relative);
        var evolution = chain.Evolve(
            Chains.Start(chain.StateCount), [Observe(length => length, false), Observe(length => length == 60 ? 1 : 0, true)], 1e-8, Cancellation);
        foreach (double t in new[] { 5.0, 100, 0.5 })
        {
            double chance = Enumerable.Range(1, 60).Aggregate(Math.Exp(-t), (product, count) => product * t / count);
            evolution.At(t)[1].Covers(chance, 1e-8 * Math.Max(chance, 1e-100), roundings: 200);
            evolution.Accumulated(t)[0].Covers(t * t / 2, 1e-8 * Math.Max(1, t * t / 2));
        }

        Assert.Contains("finite state projection", evolution.Method, StringComparison.Ordinal);
    }

    [Fact]
    public void At_time_0_a_certain_start_is_exact()
    {
        var evolution = Chains.Queues((1, 1, 1)).Evolve([1, 0], [new([3, -40]), new([0, 1], Relative: true)], cancellation: Cancellation);
        Assert.Equal([new(3, 0, default), new(0, 0, default)], evolution.At(0));
    }
}
