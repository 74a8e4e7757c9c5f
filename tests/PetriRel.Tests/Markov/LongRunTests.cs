using PetriRel.Numerics;

namespace PetriRel.Tests.Markov;

public class LongRunTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public void Stiff_random_chains_match_exact_fractions()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 60; trial++)
        {
            int count = 2 + (trial % 7);
            double[][] rates = Chains.Random(random, count, orders: 14, density: 0.4);
            for (int state = 0; state < count; state++)
            {
                rates[state][(state + 1) % count] += 1e-9;
            }

            var (chain, exact) = (Chains.Of(rates), new ExactChain(rates));
            var found = chain.LongRun(Chains.Start(count), cancellation: Cancellation);
            Assert.All(exact.Stationary().Index(), truth => found[truth.Index].Covers(truth.Item, 1e-12 * truth.Item));
            var passage = chain.PassageTo(Chains.Start(count), [.. rates.Select((_, state) => state == count - 1)], cancellation: Cancellation);
            passage.Mean.Covers(exact.MeanPassage(), 1e-12 * exact.MeanPassage());
        }
    }

    [Fact]
    public void A_slow_switch_beside_fast_queues_gets_its_share()
    {
        (int, double, double)[] queues = [(40, 96, 128), (40, 160, 128), (1, 3e-9, 1e-9)];
        var chain = Chains.Queues(queues);
        var found = chain.LongRun(Chains.Start(chain.StateCount), cancellation: Cancellation);
        Assert.All(Chains.QueueChances(queues).Index(), truth => found[truth.Index].Covers(truth.Item, 1e-9 * truth.Item, roundings: 100));
    }

    [Fact]
    public void A_queue_whose_chances_span_more_than_a_double_keeps_its_digits()
    {
        var found = Chains.Queues((5000, 4, 1)).LongRun(Chains.Start(5001), cancellation: Cancellation);
        found[5000].Covers(0.75, 1e-10);
        found[4600].Covers(0.75 * Math.Pow(4, -400), 1e-10 * Math.Pow(4, -400));
        Assert.InRange(found[0].Error, double.Epsilon, 1e-300);
    }

    [Fact]
    public void Closed_classes_are_weighted_by_the_chance_of_entering_them()
    {
        var chain = Chains.Of([[0, 3, 0, 1], [0, 0, 1, 0], [0, 4, 0, 0], [0, 0, 0, 7]]);
        var found = chain.LongRun(Chains.Start(4), cancellation: Cancellation);
        Assert.Equal(Estimate.Exact(0), found[0]);
        found[1].Covers(0.6, 1e-13);
        found[2].Covers(0.15, 1e-13);
        found[3].Covers(0.25, 1e-13);
    }

    [Fact]
    public void A_passage_that_may_never_end_has_an_infinite_mean()
    {
        var passage = Chains.Of([[0, 3, 1], [0, 0, 0], [0, 0, 0]]).PassageTo(Chains.Start(3), [false, true, false], cancellation: Cancellation);
        Assert.Equal(Estimate.Exact(double.PositiveInfinity), passage.Mean);
        passage.Probability.Covers(0.75, 1e-14);
        passage.Cdf(0.5).Covers(0.75 * (1 - Math.Exp(-2)), 1e-9);
    }

    [Fact]
    public void The_moments_of_an_Erlang_passage_are_rising_factorials()
    {
        var passage = Chains.Queues((5, 2, 0)).PassageTo(Chains.Start(6), [false, false, false, false, false, true], cancellation: Cancellation);
        passage.Moment(2).Covers(5 * 6 / 4.0, 1e-12);
        passage.Moment(3).Covers(5 * 6 * 7 / 8.0, 1e-12);
    }
}
