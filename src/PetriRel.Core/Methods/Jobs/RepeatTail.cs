using PetriRel.Numerics.Distributions;

namespace PetriRel.Methods.Jobs;

/// <summary>
/// When the same work is repeated until it gets through, a long draw takes exponentially long, and the moments are finite only
/// if the work's tail falls faster still. No quadrature can see that, so the two rates are compared.
/// </summary>
internal static class RepeatTail
{
    // The logarithm of the mean time, in units of the work, at which its growth is measured.
    private const double Far = 80;

    /// <summary>The order below which the moments are finite; null if the two tails are too alike to tell.</summary>
    /// <param name="work">Work without an upper bound.</param>
    /// <param name="meanFor">The mean completion time for a constant amount of work.</param>
    public static double? FiniteOrders(Distribution work, Func<double, double> meanFor)
    {
        double unit = meanFor(work.Mean / 1000);
        double Log(double x)
        {
            try
            {
                return Math.Log(meanFor(x) / unit);
            }
            catch (OutOfReachException)
            {
                return double.MaxValue;
            }
        }

        double below = work.Mean / 1000, above = below;
        while (Log(above *= 4) is var log && !(log >= Far))
        {
            // Growth no faster than a power: some stretch of progress may last for ever, or nearly so.
            if ((below = above) > 1e15 * work.Mean)
            {
                return double.IsInfinity(unit) ? 0 : log < Math.Log(above / work.Mean) + 12 ? double.PositiveInfinity : null;
            }
        }

        for (int round = 0; round < 12; round++)
        {
            (below, above) = Log((below + above) / 2) >= Far ? (below, (below + above) / 2) : ((below + above) / 2, above);
        }

        double[] logs = [Log(above), Log(1.2 * above), Log(1.4 * above)];
        double growth = (logs[2] - logs[1]) / (0.2 * above), bend = (logs[2] - logs[1]) / (logs[1] - logs[0]), decay = DecayRate(work);
        return logs.Contains(double.PositiveInfinity) ? 0
            : logs.Contains(double.MaxValue) || bend > 1.01 ? (double.IsFinite(decay) ? 0 : null)
            : bend < 0.99 ? (decay > 0 ? double.PositiveInfinity : null)
            : decay / growth * (1 - 1e-9);
    }

    /// <summary>The exponential rate at which the tail falls: 0 for a heavier tail, and infinite for a lighter one.</summary>
    private static double DecayRate(Distribution work)
    {
        switch (work)
        {
            case Gamma gamma:
                return gamma.Rate;
            case Weibull { Shape: not 1 } weibull:
                return weibull.Shape > 1 ? double.PositiveInfinity : 0;
            case { Phases: not null }:
                double far = work.Mean;
                while (work.Survival(1.3 * far) > 1e-250)
                {
                    far *= 1.05;
                }

                return Math.Log(work.Survival(far) / work.Survival(1.1 * far)) / (0.1 * far);
            default:
                return 0;
        }
    }
}
