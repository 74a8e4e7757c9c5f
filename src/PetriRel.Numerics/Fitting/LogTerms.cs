using PetriRel.Numerics.Distributions;

namespace PetriRel.Numerics.Fitting;

/// <summary>A record's share of the log-likelihood: the log of the density for a failure, and of the survival for a unit still running.</summary>
internal delegate Jet LogTerm(double time, bool failed);

/// <summary>Those shares for each family. They stay finite far into the tails, where a search passes.</summary>
internal static class LogTerms
{
    private static readonly double LogRoot2Pi = Math.Log(2 * Math.PI) / 2;

    public static LogTerm Exponential(Jet logRate)
    {
        var rate = logRate.Exp();
        return (time, failed) => (failed ? logRate : 0) - (time * rate);
    }

    public static LogTerm Weibull(Jet logShape, Jet logScale, Func<double, Jet> ageAt)
    {
        var shape = logShape.Exp();
        return (time, failed) =>
        {
            if (ageAt(time) is not { Value: > 0 } age)
            {
                return failed ? double.NegativeInfinity : 0;
            }

            Jet logAge = age.Log(), logHazard = shape * (logAge - logScale);
            return (failed ? logShape - logAge + logHazard : 0) - logHazard.Exp();
        };
    }

    public static LogTerm Lognormal(Jet mu, Jet logSigma)
    {
        var precision = (-1 * logSigma).Exp();
        return (time, failed) =>
        {
            var score = precision * (Math.Log(time) - mu);
            return failed ? (-0.5 * (score * score)) - logSigma - (Math.Log(time) + LogRoot2Pi) : LogNormalTail(score);
        };
    }

    public static LogTerm Gamma(Jet shape, Jet logRate)
    {
        Jet rate = logRate.Exp(), logGamma = LogGamma(shape);
        return (time, failed) =>
        {
            Jet x = time * rate, lead = (shape * (logRate + Math.Log(time))) - x - logGamma;
            return !(shape.Value < 1e7) ? double.NaN
                : failed ? lead - Math.Log(time)
                : x.Value < shape.Value + 1 ? (lead.Exp() * Series(shape, x)).LogOfRest()
                : lead - Fraction(shape, x).Log();
        };
    }

    public static LogTerm Hyperexponential(Jet logOdds, Jet logFirst, Jet logSecond)
    {
        var (first, second, total) = (Exponential(logFirst), Exponential(logSecond), (1 + logOdds.Exp()).Log());
        return (time, failed) =>
        {
            Jet a = logOdds + first(time, failed), b = second(time, failed);
            (a, b) = a.Value > b.Value ? (a, b) : (b, a);
            return a + (-1 * (b - a).Exp()).LogOfRest() - total;
        };
    }

    private static Jet LogNormalTail(Jet score)
    {
        double z = score.Value, logDensity = (-z * z / 2) - LogRoot2Pi, excess = 0;
        if (z < 6)
        {
            double log = z < 0 ? -Tails.HazardAt(IncompleteGamma.NormalTail(-z)) : Math.Log(IncompleteGamma.NormalTail(z)), hazard = Math.Exp(logDensity - log);
            return score.Through(log, -hazard, hazard * (z - hazard));
        }

        // Laplace's continued fraction gives the hazard's excess over the score.
        for (int term = 40; term > 0; term--)
        {
            excess = term / (z + excess);
        }

        return score.Through(logDensity - Math.Log(z + excess), -z - excess, -(z + excess) * excess);
    }

    /// <summary>Stirling's series, after the argument is raised to where that has all digits.</summary>
    private static Jet LogGamma(Jet x)
    {
        Jet product = 1;
        for (; x.Value < 20; x += 1)
        {
            product *= x;
        }

        Jet inverse = 1 / x, square = inverse * inverse, series = 0;
        foreach (double coefficient in (ReadOnlySpan<double>)[1.0 / 1188, -1.0 / 1680, 1.0 / 1260, -1.0 / 360, 1.0 / 12])
        {
            series = coefficient + (square * series);
        }

        return ((x - 0.5) * x.Log()) - x + LogRoot2Pi + (inverse * series) - product.Log();
    }

    private static Jet Series(Jet shape, Jet x)
    {
        Jet term = 1 / shape, sum = term;
        for (int k = 1; term.Value > 1e-20 * sum.Value; k++)
        {
            term = term * x / (shape + k);
            sum += term;
        }

        return sum;
    }

    /// <summary>Legendre's fraction, from its end. Its length is fixed beforehand, since for a whole shape the value ends before its derivatives.</summary>
    private static Jet Fraction(Jet shape, Jet x)
    {
        Jet rest = 0, start = x - shape;
        for (int k = (int)(16 + (120 / x.Value) + (8 * Math.Sqrt(shape.Value))); k > 0; k--)
        {
            rest = k * (shape - k) / (start + ((2 * k) + 1) + rest);
        }

        return start + 1 + rest;
    }
}
