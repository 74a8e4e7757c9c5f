using PetriRel.Numerics.Markov;

namespace PetriRel.Numerics.Transforms.Integration;

/// <summary>The number of Poisson events that come before a race ends: the weights with which a chain is uniformized under general delays.</summary>
internal sealed class MixedPoisson
{
    private const double PoissonTail = 1e-290;

    /// <param name="race">The race.</param>
    /// <param name="rate">The rate of the events.</param>
    /// <param name="count">How many counts are told apart.</param>
    public MixedPoisson(Race race, double rate, int count)
    {
        Count = count;
        Weights = [.. Enumerable.Range(0, race.Delays.Count + 1).Select(_ => new double[count])];
        Remainders = [.. Weights.Select(_ => new double[count + 1])];

        // Past this mean, no count that is told apart has a chance.
        double far = (count + 700 + (40 * Math.Sqrt(count))) / rate, excess = 0;
        void Add(double time, double[] wins)
        {
            var poisson = time < far ? PoissonWeights.Of(rate * time, PoissonTail) : null;
            for (int function = 1; function < wins.Length; function++)
            {
                Remainders[function][count] += wins[function] * (poisson?.Above(count - 1) ?? 1);
                excess += poisson is null ? wins[function] * ((rate * time) - count) : 0;
                for (int events = poisson?.First ?? 0; events <= poisson?.Last && wins[function] != 0; events++)
                {
                    if (events < count)
                    {
                        Weights[function][events] += wins[function] * poisson[events];
                    }
                    else
                    {
                        excess += wins[function] * poisson[events] * (events - count);
                    }
                }
            }
        }

        foreach (var part in race.Parts(Splitting.None).Parts)
        {
            // A node must resolve both the Poisson bell and the high powers of time that reach far into the tail.
            for (double from = 0, to = Math.Min(1 / rate, race.Scale) / 16; from < far; (from, to) = (to, Math.Min(far, 2 * to)))
            {
                part.ForEachNode(from, to, time => Math.Min(3 * Math.Sqrt(1 + (rate * time)) / rate, to / 24), Add);
            }

            part.ForEachNode(far, double.PositiveInfinity, _ => double.PositiveInfinity, Add);
        }

        if (race.FixedWinner >= 0)
        {
            Add(race.End, [.. Weights.Select((_, function) => function == race.FixedWinner + 1 ? race.FixedChance : 0)]);
        }

        // The time spent after n events is the chance of a further one, over the rate.
        Remainders[0][count] = excess / rate;
        for (int events = count - 1; events >= 0; events--)
        {
            for (int function = Weights.Length - 1; function >= 0; function--)
            {
                Weights[0][events] += function > 0 ? Remainders[function][events + 1] / rate : 0;
                Remainders[function][events] = Remainders[function][events + 1] + Weights[function][events];
            }
        }
    }

    public int Count { get; }

    /// <summary>Row 0: the expected time with exactly n events so far. Row k + 1: the chance that delay k wins after exactly n.</summary>
    public double[][] Weights { get; }

    /// <summary>The sum of each row from n on, without end.</summary>
    public double[][] Remainders { get; }
}
