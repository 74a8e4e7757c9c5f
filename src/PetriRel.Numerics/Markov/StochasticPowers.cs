namespace PetriRel.Numerics.Markov;

/// <summary>The powers P, P², P⁴, … of a dense stochastic matrix. They take no subtraction, so a tiny entry keeps its digits.</summary>
internal sealed class StochasticPowers
{
    /// <summary>Smaller chances count as 0, which keeps slow subnormal numbers out of the products.</summary>
    public const double Negligible = 1e-150;

    private readonly List<(double[][] Rows, Drift Drift)> powers;
    private readonly CancellationToken cancellation;

    /// <param name="rows">The rows. They are scaled in place to sum to 1.</param>
    /// <param name="drift">Their error.</param>
    /// <param name="cancellation">Stops the work.</param>
    public StochasticPowers(double[][] rows, Drift drift, CancellationToken cancellation) =>
        (powers, this.cancellation) = ([(Array.ConvertAll(rows, Scaled), drift.Scaled())], cancellation);

    /// <summary>P to the power 2^level.</summary>
    public (double[][] Rows, Drift Drift) this[int level]
    {
        get
        {
            while (powers.Count <= level)
            {
                var (rows, drift) = powers[^1];
                double[] Square(double[] row)
                {
                    cancellation.ThrowIfCancellationRequested();
                    return Scaled(Times(row, rows));
                }

                powers.Add((rows.Length < 100 ? Array.ConvertAll(rows, Square) : OrderedParallel.Map(rows, Square), ((2 * drift) + ProductError).Scaled()));
            }

            return powers[level];
        }
    }

    private Drift ProductError => new((powers[0].Rows.Length + 2) * Estimate.RoundingUnit);

    /// <summary>v P^count, and v (I + P + … + P^(count − 1)), with an error that covers both.</summary>
    public (double[] End, double[] Visits, Drift Drift) Apply(double[] start, long count)
    {
        // At each level, block is the sum over the first 2^level powers. All powers commute, so the order of the bits does not matter.
        var (end, visits, block, drift) = (start, new double[start.Length], start.ToArray(), default(Drift));
        for (int level = 0; count >> level > 0; level++)
        {
            var (rows, own) = this[level];
            if (((count >> level) & 1) == 1)
            {
                (end, visits) = (Times(end, rows), Times(visits, rows));
                VectorMath.AddScaled(visits, 1, block);
                drift += own + ProductError;
            }

            VectorMath.AddScaled(block, 1, Times(block, rows));
            drift += own + ProductError;
        }

        return (end, visits, drift);
    }

    private static double[] Times(double[] vector, double[][] rows)
    {
        double[] product = new double[vector.Length];
        for (int row = 0; row < vector.Length; row++)
        {
            if (vector[row] > Negligible)
            {
                VectorMath.AddScaled(product, vector[row], rows[row]);
            }
        }

        return product;
    }

    private static double[] Scaled(double[] row)
    {
        double total = VectorMath.Sum(row);
        foreach (ref double chance in row.AsSpan())
        {
            chance = chance > Negligible ? chance / total : 0;
        }

        return row;
    }
}
