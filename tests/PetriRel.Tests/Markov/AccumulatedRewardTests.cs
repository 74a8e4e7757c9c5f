using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using PetriRel.Numerics;
using PetriRel.Numerics.Rewards;
using PetriRel.Numerics.Solving;

namespace PetriRel.Tests.Markov;

public class AccumulatedRewardTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(0.3, 2, 10, 0.8)]
    [InlineData(0.01, 1, 8760, 0.99)]
    [InlineData(5, 5, 2000, 0.505)]
    [InlineData(1e-5, 3600, 87600, 0.999999997)]
    public void The_up_time_of_two_states_follows_Takacs(double failure, double repair, double t, double level)
    {
        double down = t - (level * t);
        var reward = Chains.Queues((1, failure, repair)).Accumulate([1, 0], [1, 0], 1e-8, Cancellation);
        reward.AtMost(t, level * t).Widened(1e-11).Covers(1 - MoreUpThan(failure * level * t, repair * down), 1e-8);
    }

    [Theory]
    [InlineData(1, 100)]
    [InlineData(0.5, 87600)]
    [InlineData(100, 8760)]
    [InlineData(3600, 87600)]
    public void Fast_moves_within_the_up_set_change_nothing(double fast, double t)
    {
        var reward = Chains.Queues((3, fast, 2 * fast), (1, 0.001, 0.5)).Accumulate(Chains.Start(8), [0, 0, 0, 0, 1, 1, 1, 1], 1e-8, Cancellation);
        reward.AtMost(t, 0.002 * t).Widened(1e-12).Covers(MoreUpThan(0.001 * 0.998 * t, 0.5 * 0.002 * t), 1e-8);
    }

    [Fact]
    public void The_four_methods_agree_on_random_chains()
    {
        var random = new Random(3);
        for (int trial = 0; trial < 60; trial++)
        {
            int count = 2 + (trial % 6);
            double[] initial = [.. Enumerable.Repeat(1.0 / count, count)], rates = [.. Enumerable.Range(0, count).Select(state => state % 2 == 0 ? 1.0 : 0)];
            var problem = new RewardProblem(
                Chains.Of(Chains.Random(random, count, orders: 3, density: 0.6)).Moves, 2e-16, initial, rates, new(
                    1e-10, MarkovMethods.Catalog.NewPlanner(Cancellation)));
            if (problem.Outflows.Max() == 0)
            {
                continue;
            }

            double t = 10 * random.NextDouble(), x = t * random.NextDouble();
            var (split, reference) = (new SplitChain(problem, 1), new ManyRates(problem).Exceeds(t, x)!.Value);
            var allowance = problem.Poisson(split.OtherRate * (t - x));
            double slack = reference.Error + allowance.Tail + allowance.RelativeError;
            new VisitWalk(split).Wins(split.MainRate * x, allowance, 1e9).Value.Widened(slack).Covers(reference.Value, 2e-10);
            new VisitSquaring(split, allowance, 1e9).Wins(split.MainRate * x).Value.Widened(slack).Covers(reference.Value, 2e-10);
            new SojournTransform(split, x, t - x).Wins(1e9).Value.Widened(reference.Error).Covers(reference.Value, 1e-9);
        }
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(2)]
    [InlineData(4.5)]
    public void A_degrading_system_with_three_rates_matches_quadrature(double x)
    {
        // Rate 3 for an exponential time u, then 1 for another, then 0.
        const double T = 2, First = 0.7, Second = 1.3;
        double early = Math.Clamp((x - T) / 2, 0, T);
        double truth = 1 - Math.Exp(-First * early)
            + Integrate.GaussLegendre(u => First * Math.Exp(-First * u) * (1 - Math.Exp(-Second * (x - (3 * u)))), early, x / 3, 32);
        var reward = Chains.Of([[0, First, 0], [0, 0, Second], [0, 0, 0]]).Accumulate([1, 0, 0], [3, 1, 0], 1e-10, Cancellation);
        reward.AtMost(T, x).Covers(truth, 1e-10, roundings: 1000);
    }

    [Fact]
    public void With_many_rates_of_either_sign_the_distribution_has_the_exact_mean()
    {
        var random = new Random(6);
        for (int trial = 0; trial < 10; trial++)
        {
            double[][] moves = Chains.Random(random, 6, orders: 2, density: 0.6);
            double[] rates = [.. moves.Select(_ => (double)random.Next(-4, 9))], ends = [.. rates.Distinct().Order()];
            var reward = Chains.Of(moves).Accumulate(Chains.Start(6), rates, 1e-11, Cancellation);
            double mean = ends[^1] - ends.Zip(ends.Skip(1), (low, high) => Integrate.GaussLegendre(x => reward.AtMost(1, x).Value, low, high, 32)).Sum();
            Assert.Equal(new ExactChain(moves).At(1).Times.Zip(rates, (time, rate) => time * rate).Sum(), mean, 1e-9);
        }
    }

    [Fact]
    public void Each_rate_that_can_be_kept_from_the_start_makes_a_step()
    {
        var reward = Chains.Of([[0, 1, 1], [2, 0, 1], [2, 2, 0]]).Accumulate([0.25, 0.5, 0.25], [-1, 0.1, 2], 1e-10, Cancellation);
        Assert.Equal(Estimate.Exact(0), reward.Below(3, -3));
        reward.AtMost(3, -3).Covers(0.25 * Math.Exp(-6), 1e-10);
        (reward.AtMost(3, 0.3) - reward.Below(3, 0.3)).Covers(0.5 * Math.Exp(-9), 3e-10);
        Assert.Equal(reward.AtMost(3, 0.3 - 1e-11).Value, reward.Below(3, 0.3).Value, 1e-9);
        reward.Below(3, 6).Covers(1 - (0.25 * Math.Exp(-12)), 1e-10);
        Assert.Equal(Estimate.Exact(1), reward.AtMost(3, 6));
        Assert.Equal((0, 1), (reward.Below(0, 0).Value, reward.AtMost(0, 0).Value));
    }

    [Fact]
    public void A_large_chain_is_cut_to_its_likely_states()
    {
        var chain = Chains.Queues((1, 0.02, 1), (200, 0.1, 1), (200, 0.2, 1));
        double[] up = [.. Enumerable.Range(0, chain.StateCount).Select(state => 1.0 - (state % 2))];
        var reward = chain.Accumulate(Chains.Start(chain.StateCount), up, 1e-8, Cancellation);
        reward.AtMost(100, 97).Covers(1 - MoreUpThan(0.02 * 97, 3), 1e-8, roundings: 1000);
    }

    /// <summary>The chance that the repairs that fit into the down time are at least as many as the failures in the up time.</summary>
    private static double MoreUpThan(double failures, double repairs) => Enumerable.Range(0, (int)(failures + (12 * Math.Sqrt(failures)) + 40))
        .Sum(count => Poisson.PMF(failures, count) * (count == 0 ? 1 : SpecialFunctions.GammaLowerRegularized(count, repairs)));
}
