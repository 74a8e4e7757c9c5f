using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;

namespace PetriRel.Methods.Jobs;

/// <summary>
/// When the same work is repeated until it gets through, a long draw takes exponentially long, and the moments are finite only
/// if the work's tail falls faster still. No quadrature can see that, so the two rates are compared.
/// </summary>
internal static class RepeatTail
{
    // The logarithm of the mean time, in units of the work, at which its growth is measured; and the least that will do where that is out of reach.
    private const double Far = 80, FarEnough = 8;

    /// <summary>The moments are finite below the first order, and infinite from the second on. Between them it cannot be told.</summary>
    /// <param name="process">The process.</param>
    /// <param name="job">A job whose work has no upper bound.</param>
    /// <param name="meanFor">The mean completion time for a constant amount of work.</param>
    public static (double Finite, double Infinite) Orders(ClockedProcess process, Job job, Func<double, Estimate> meanFor)
    {
        (double, double) unknown = (0, double.PositiveInfinity), allFinite = (double.PositiveInfinity, double.PositiveInfinity);
        double decay = DecayRate(job.Work), below = job.Work.Mean / 1000, above = below, unit = meanFor(below).Value;
        int[] working = [.. Enumerable.Range(0, process.StateCount).Where(state => job.SpeedIn(state) > 0)];
        if (double.IsInfinity(unit)
            || (double.IsFinite(decay) && Enumerable.Range(0, process.Clocks.Count).Any(clock => EndsEveryAttempt(process, job, working, clock))))
        {
            return (0, 0);
        }

        // NaN where the mean is not known well enough.
        double Log(double x)
        {
            try
            {
                return meanFor(x) is var mean && mean.Error <= 1e-7 * mean.Value ? Math.Log(mean.Value / unit) : double.NaN;
            }
            catch (OutOfReachException)
            {
                return double.NaN;
            }
        }

        while (Log(above *= 4) is var log && log < Far)
        {
            // Growth no faster than a power: some stretch of progress may last for ever, or nearly so.
            if ((below = above) > 1e15 * job.Work.Mean)
            {
                return log < Math.Log(above / job.Work.Mean) + 12 ? allFinite : unknown;
            }
        }

        for (int round = 0; round < 4; round++)
        {
            (below, above) = Log((below + above) / 2) < Far ? ((below + above) / 2, above) : (below, (below + above) / 2);
        }

        // The logs fit θx + c ln x + d. Where they bend, θ and the last slope differ, and the truth is taken to lie between them.
        double[] logs = [Log(0.7 * below), Log(0.85 * below), Log(below)];
        double early = (logs[1] - logs[0]) / (0.15 * below), late = (logs[2] - logs[1]) / (0.15 * below);
        double limit = late + ((late - early) * Math.Log(0.85) / (Math.Log(0.7 / 0.85) - Math.Log(0.85)));
        bool Runs(Func<Distribution, bool> isOfKind) => working.SelectMany(process.RunningClocks).Any(clock => isOfKind(process.Clocks[clock].Delay));
        return double.IsPositiveInfinity(Log(above)) ? (0, 0)
            : !(logs[2] - Math.Log(1000 * below / job.Work.Mean) > FarEnough && early > 0) ? unknown
            : late < 0.99 * early && Runs(delay => DecayRate(delay) == 0) ? (decay > 0 ? allFinite : unknown)
            : late > 1.001 * early && Runs(delay => ((delay as Shifted)?.Rest ?? delay) is Weibull { Shape: > 1 } or TruncatedNormal) ? (0, decay / late)
            : limit > 0 ? (decay / Math.Max(late, limit) * (1 - 1e-4), decay / Math.Min(late, limit) * (1 - 1e-9))
            : (decay / late, double.PositiveInfinity);
    }

    /// <summary>Whether a clock whose tail is lighter than any exponential runs through each working period, and ends it when it fires.</summary>
    private static bool EndsEveryAttempt(ClockedProcess process, Job job, int[] working, int clock) =>
        double.IsInfinity(DecayRate(process.Clocks[clock].Delay)) && Array.TrueForAll(working, state =>
        {
            List<Move> moves = [.. process.Moves(state)];
            return process.RunningClocks(state).Contains(clock)
                && moves.TrueForAll(move => job.SpeedIn(move.Target) == 0 || (move.Clock != clock && !process.ClockSet(move.Restarted).Contains(clock)));
        });

    /// <summary>The exponential rate at which the tail falls: 0 for a heavier tail, and infinite for a lighter one.</summary>
    private static double DecayRate(Distribution work)
    {
        switch (work)
        {
            case { SurvivalPieces: not null } or TruncatedNormal:
                return double.PositiveInfinity;
            case Shifted shifted:
                return DecayRate(shifted.Rest);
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
