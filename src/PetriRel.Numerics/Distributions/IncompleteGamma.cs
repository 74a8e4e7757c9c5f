using MathNet.Numerics;

namespace PetriRel.Numerics.Distributions;

/// <summary>The regularized incomplete gamma functions. MathNet's lose digits at large shapes, and all of them at tiny arguments.</summary>
internal static class IncompleteGamma
{
    /// <summary>P(shape, x) and Q(shape, x), the smaller of them to nearly full relative precision.</summary>
    public static (double Lower, double Upper) Split(double shape, double x)
    {
        if (x <= 0)
        {
            return (0, 1);
        }

        double term = PoissonTerm(shape, x);
        if (x < shape + 1)
        {
            double lower = Math.Min(1, term * Series(shape, x));
            return (lower, 1 - lower);
        }

        double upper = term == 0 ? 0 : term * shape * ContinuedFraction(shape, x);
        return (1 - upper, upper);
    }

    /// <summary>The chance that a standard normal value is above a score. MathNet's Erfc has only ten digits in places.</summary>
    public static double NormalTail(double score)
    {
        double tail = Split(0.5, score * score / 2).Upper / 2;
        return score >= 0 ? tail : 1 - tail;
    }

    /// <summary>x^count e^−x / count!, for any real count. Large counts follow Loader, "Fast and accurate computation of binomial probabilities".</summary>
    public static double PoissonTerm(double count, double x)
    {
        if (double.IsPositiveInfinity(x))
        {
            return 0;
        }

        if (count < 16)
        {
            double factorial = double.IsInteger(count) ? SpecialFunctions.Factorial((int)count) : SpecialFunctions.Gamma(count + 1);
            return (x < 700 ? Math.Pow(x, count) * Math.Exp(-x) : Math.Exp((count * Math.Log(x)) - x)) / factorial;
        }

        double s = 1 / (count * count);
        double stirlingError = ((1.0 / 12) - (s * ((1.0 / 360) - (s * ((1.0 / 1260) - (s * ((1.0 / 1680) - (s / 1188)))))))) / count;
        return Math.Exp(-stirlingError - Deviance(count, x)) / Math.Sqrt(2 * Math.PI * count);
    }

    /// <summary>count log(count / x) + x − count, without cancellation where the two are close.</summary>
    private static double Deviance(double count, double x)
    {
        double ratio = (count - x) / (count + x);
        if (Math.Abs(ratio) >= 0.5)
        {
            return (count * Math.Log(count / x)) + x - count;
        }

        double sum = (count - x) * ratio;
        double power = 2 * count * ratio;
        for (int k = 3; Math.Abs(power) > 1e-18; k += 2)
        {
            power *= ratio * ratio;
            sum += power / k;
        }

        return sum;
    }

    private static double Series(double shape, double x)
    {
        double sum = 1;
        double term = 1;
        for (int k = 1; term > 1e-18 * sum; k++)
        {
            term *= x / (shape + k);
            sum += term;
        }

        return sum;
    }

    /// <summary>Legendre's fraction, by Lentz's method.</summary>
    private static double ContinuedFraction(double shape, double x)
    {
        double b = x - shape + 1;
        double c = double.PositiveInfinity;
        double d = 1 / b;
        double value = d;
        double change = 0;
        for (int k = 1; Math.Abs(change - 1) > 2.3e-16; k++)
        {
            double a = k * (shape - k);
            b += 2;
            d = 1 / (b + (a * d));
            c = b + (a / c);
            change = c * d;
            value *= change;
        }

        return value;
    }
}
