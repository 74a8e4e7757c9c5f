using MathNet.Numerics.RootFinding;

namespace PetriRel.Numerics.Distributions;

/// <summary>H(t) = −log P(X &gt; t) of a delay with a density, and its inverse.</summary>
internal static class CumulativeHazard
{
    /// <summary>It stands for the infinite hazard past a delay's last value.</summary>
    private const double Most = 700;

    public static double At(Distribution delay, double age) =>
        delay.Cdf(age) is < 0.5 and var chance ? Tails.HazardAt(chance) : Math.Min(Most, -Math.Log(delay.Survival(age)));

    /// <summary>The age within a range at which the hazard has done a share of its rise from one value to another.</summary>
    public static double Inverse(Distribution delay, (double Age, double Hazard) from, (double Age, double Hazard) to, double share)
    {
        double Missing(double part) => part <= 0 ? -share : part >= 1 ? 1 - share
            : ((At(delay, from.Age + (part * (to.Age - from.Age))) - from.Hazard) / (to.Hazard - from.Hazard)) - share;

        // Over a range so short that rounding spoils the hazard's rise, that rise is a straight line.
        bool isLong = to.Hazard - from.Hazard > 1e-7 * to.Hazard;
        return isLong && delay.TimeAtHazard(from.Hazard + (share * (to.Hazard - from.Hazard))) is { } known
            ? Math.Clamp(known, from.Age, to.Age)
            : from.Age + ((to.Age - from.Age) * (isLong && Brent.TryFindRoot(Missing, 0, 1, 1e-8, 100, out double root) ? root : share));
    }

    /// <summary>The age at which the hazard has risen by some amount since another age.</summary>
    public static double AgeAfter(Distribution delay, double age, double rise)
    {
        var from = (Age: age, Hazard: At(delay, age));
        double wanted = Math.Min(Most, from.Hazard + rise);
        if (delay.TimeAtHazard(wanted) is { } known)
        {
            return Math.Max(age, known);
        }

        for (double step = Math.Max(age / 4, double.Epsilon) + (double.IsFinite(delay.Mean) ? delay.Mean / 4 : 1); from.Hazard < wanted; step *= 2)
        {
            var to = (Age: from.Age + step, Hazard: At(delay, from.Age + step));
            if (to.Hazard >= wanted)
            {
                return Inverse(delay, from, to, (wanted - from.Hazard) / (to.Hazard - from.Hazard));
            }

            from = to;
        }

        return age;
    }

    /// <summary>A random delay, given that it has lasted some time.</summary>
    public static double SampleBeyond(Distribution delay, double age, Random random)
    {
        // A plain draw costs far less than the inverse, and is as good whenever it lasts long enough.
        for (int attempt = 0; attempt < 4; attempt++)
        {
            if (delay.Sample(random) is var drawn && drawn >= age)
            {
                return drawn;
            }
        }

        return AgeAfter(delay, age, Exponential.SampleUnit(random));
    }
}
