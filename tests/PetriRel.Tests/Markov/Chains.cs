using PetriRel.Numerics;
using PetriRel.Numerics.Markov;

namespace PetriRel.Tests.Markov;

/// <summary>Chains to test on, and the check that every test makes.</summary>
internal static class Chains
{
    public static MarkovChain Of(int count, Func<int, IEnumerable<(int Target, double Rate)>> movesOf)
    {
        List<int> rowStart = [0], targets = [];
        List<double> rates = [];
        for (int state = 0; state < count; state++)
        {
            foreach (var (target, rate) in movesOf(state).Where(move => move.Rate > 0))
            {
                targets.Add(target);
                rates.Add(rate);
            }

            rowStart.Add(targets.Count);
        }

        return new([.. rowStart], [.. targets], [.. rates]);
    }

    public static MarkovChain Of(double[][] rates) => Of(rates.Length, state => rates[state].Select((rate, target) => (target, rate)));

    /// <summary>Independent queues; a state's digits are their lengths, the first queue's being the lowest.</summary>
    public static MarkovChain Queues(params (int Places, double In, double Out)[] queues)
    {
        IEnumerable<(int, double)> Moves(int state)
        {
            int unit = 1;
            foreach (var (places, arrival, service) in queues)
            {
                int length = state / unit % (places + 1);
                yield return (state + unit, length < places ? arrival : 0);
                yield return (state - unit, length > 0 ? service : 0);
                unit *= places + 1;
            }
        }

        return Of(queues.Aggregate(1, (count, queue) => count * (queue.Places + 1)), Moves);
    }

    /// <summary>The stationary distribution of <see cref="Queues"/>: a product of truncated geometric ones.</summary>
    public static double[] QueueChances(params (int Places, double In, double Out)[] queues) => queues.Aggregate(new[] { 1.0 }, (lower, queue) =>
    {
        double[] powers = [.. Enumerable.Range(0, queue.Places + 1).Select(length => Math.Pow(queue.In / queue.Out, length))];
        double total = powers.Sum();
        return [.. powers.SelectMany(power => lower.Select(chance => chance * power / total))];
    });

    /// <summary>Rates that span some orders of magnitude, with many missing, so that chains of every structure turn up.</summary>
    public static double[][] Random(Random random, int count, int orders, double density) =>
        [.. Enumerable.Range(0, count).Select(_ => Enumerable.Range(0, count)
            .Select(_ => random.NextDouble() < density ? Math.Pow(10, 1 - (orders * random.NextDouble())) : 0).ToArray())];

    public static double[] Start(int count, int state = 0) => [.. Enumerable.Range(0, count).Select(other => other == state ? 1.0 : 0)];

    /// <summary>The error covers the truth, which is itself known to some roundings, and is no larger than allowed.</summary>
    public static void Covers(this Estimate found, double truth, double allowed, double roundings = 4)
    {
        string report = $"{found.Value:R} ± {found.Error:G3}, truth {truth:R}";
        Assert.True(Math.Abs(found.Value - truth) <= found.Error + (roundings * Estimate.RoundingUnit * Math.Abs(truth)), $"The error does not hold: {report}");
        Assert.True(found.Error <= allowed, $"The error is above {allowed:G3}: {report}");
    }
}
