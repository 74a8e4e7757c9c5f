using MathNet.Numerics;
using MathNet.Numerics.Integration;

namespace PetriRel.Tests.CrossChecks;

/// <summary>A gamma time of some shape and rate, plus a fixed one. Sums of these with one rate are of the same kind, which makes renewal sums exact.</summary>
internal readonly record struct ShiftedGamma(double Shape, double Rate, double Shift = 0)
{
    public double Mean => (Shape / Rate) + Shift;

    public static ShiftedGamma operator +(ShiftedGamma a, ShiftedGamma b) => new(a.Shape + b.Shape, a.Rate, a.Shift + b.Shift);

    public static ShiftedGamma operator *(double count, ShiftedGamma each) => new(count * each.Shape, each.Rate, count * each.Shift);

    public double Cdf(double t) => Split(t).Lower;

    public double Survival(double t) => Split(t).Upper;

    /// <summary>E[(t − X)⁺].</summary>
    public double IntegratedCdf(double t) => t <= Shift ? 0 : ((t - Shift) * Cdf(t)) - (Shape / Rate * (this with { Shape = Shape + 1 }).Cdf(t));

    /// <summary>P(this ≤ t &lt; later), where the later time is this one and more.</summary>
    public double Until(ShiftedGamma later, double t) => Cdf(t) < 0.5 ? Cdf(t) - later.Cdf(t) : later.Survival(t) - Survival(t);

    public override string ToString() => Shape == 0 ? FormattableString.Invariant($"det({Shift})")
        : Shape == 1 ? FormattableString.Invariant($"exponential({Rate})")
        : FormattableString.Invariant($"gamma({Shape}, {Rate})");

    private (double Lower, double Upper) Split(double t) =>
        t < Shift ? (0, 1) : Shape == 0 ? (1, 0) : t == Shift ? (0, 1) : ExactSums.IncompleteGamma(Shape, Rate * (t - Shift));
}

/// <summary>Formulas that share no code with the product.</summary>
internal static class ExactSums
{
    private static readonly GaussLegendreRule Rule = new(0, 1, 32);

    /// <summary>1 − e^(−x).</summary>
    public static double Chance(double x) => x < 1 ? 2 * Math.Exp(-x / 2) * Math.Sinh(x / 2) : 1 - Math.Exp(-x);

    /// <summary>The smaller tail by a series or a continued fraction. Math.NET's loses digits at large shapes.</summary>
    public static (double Lower, double Upper) IncompleteGamma(double a, double x)
    {
        double v = (x - a) / (x + a), series = Enumerable.Range(1, 30).Sum(j => Math.Pow(v, (2 * j) + 1) / ((2 * j) + 1));
        double deviance = Math.Abs(v) < 0.5 ? ((x - a) * v) - (2 * a * series) : x - a - (a * Math.Log(x / a));
        double stirling = ((1 / 12.0) - (((1 / 360.0) - (((1 / 1260.0) - (1 / (1680 * a * a))) / (a * a))) / (a * a))) / a;
        double front = a < 25 ? Math.Exp((a * Math.Log(x)) - x - SpecialFunctions.GammaLn(a + 1)) : Math.Exp(-deviance - stirling) / Math.Sqrt(2 * Math.PI * a);
        if (x < a + 1)
        {
            double sum = 0;
            for (double term = front, k = a; term > 1e-18 * sum; term *= x / ++k)
            {
                sum += term;
            }

            return (sum, 1 - sum);
        }

        double fraction = 0;
        for (int k = front == 0 ? 0 : 200 + (int)(8 * Math.Sqrt(a)); k > 0; k--)
        {
            fraction = k * (k - a) / (x + (2 * k) + 1 - a - fraction);
        }

        double upper = front * a / (x + 1 - a - fraction);
        return (1 - upper, upper);
    }

    /// <summary>The sum over n from 0 of terms that vanish once n cycles are far longer than t.</summary>
    public static double OverCycles(ShiftedGamma cycle, double t, Func<int, double> term) =>
        Enumerable.Range(0, int.MaxValue).TakeWhile(n => n < 3 || ((n - 2) * cycle).Cdf(t) > 1e-40).Sum(term);

    /// <summary>The chance of at most x of down time by t (Takács, "On certain sojourn time problems in the theory of stochastic processes").</summary>
    public static double DownTimeCdf(ShiftedGamma up, ShiftedGamma down, double t, double x) =>
        OverCycles(up, t - x, n => (n * down).Cdf(x) * (n * up).Until((n + 1) * up, t - x));

    /// <summary>The same for a unit that fails at some rate and is renewed at each test. Each failed period adds a tilted uniform time.</summary>
    public static double DownTimeUnderTests(double rate, double period, double t, double x)
    {
        int periods = (int)(t / period);
        double last = t - (periods * period), total = 0;
        double InLast(double allowed) => Math.Exp(-rate * Math.Max(0, last - allowed));
        double[] edges = [.. Enumerable.Range(0, (int)(x / period) + 1).Select(k => k * period).Append(x).Append(Math.Max(0, x - last)).Distinct().Order()];
        foreach (var (from, to) in edges.Zip(edges.Skip(1)))
        {
            for (int node = 0; node < Rule.Order; node++)
            {
                // Cox and de Boor's recurrence gives the density of a sum of k uniform times, at y, y − 1 and so on.
                double y = (from + ((to - from) * Rule.GetAbscissa(node))) / period;
                double[] spline = [.. Enumerable.Range(0, (int)y + 2).Select(j => j == (int)y ? 1.0 : 0)];
                double factor = Math.Exp(rate * period * (y - periods)) * InLast(x - (y * period)) * Rule.GetWeight(node) * (to - from) / period;
                for (int k = 1; k <= periods; k++)
                {
                    total += (factor *= rate * period * (periods - k + 1) / k) * spline[0];
                    for (int j = 0; j <= (int)y; j++)
                    {
                        spline[j] = (((y - j) * spline[j]) + ((k + 1 - y + j) * spline[j + 1])) / k;
                    }
                }
            }
        }

        return total + (Math.Exp(-rate * period * periods) * InLast(x));
    }
}
