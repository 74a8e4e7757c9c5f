using MathNet.Numerics.Integration;
using PetriRel.Numerics.Distributions;

namespace PetriRel.Plugins.DowntimeConstraint;

/// <summary>
/// The approximation that Jagerman's inversion makes ("An inversion technique for the Laplace transform"). Its term of order n, the nth derivative
/// of the transform at (n + 1) / t, equals the function's mean over an Erlang time with n + 1 stages and mean t. That form loses no digits.
/// </summary>
internal static class Jagerman
{
    private const double Tail = 1e-9;

    /// <param name="cdf">The function.</param>
    /// <param name="start">The time before which it is 0, and at which it may have a step.</param>
    /// <param name="origin">The time that is shifted to 0 before the inversion.</param>
    /// <param name="order">The order n.</param>
    /// <param name="t">The time.</param>
    public static double At(Func<double, double> cdf, double start, double origin, int order, double t)
    {
        if (t <= origin)
        {
            return t < origin ? 0 : cdf(t);
        }

        double Term(int n)
        {
            var time = new Gamma(n + 1, (n + 1) / (t - origin));
            double from = Math.Max(start - origin, time.Quantile(Tail)), to = time.Quantile(1 - Tail);
            return from >= to
                ? 0
                : GaussKronrodRule.Integrate(x => time.Density(x) * cdf(origin + x), from, to, out _, out _, targetRelativeError: 1e-6, maximumDepth: 7);
        }

        // Extrapolation from two orders removes the error of order 1/n, and causes the overshoot at a step.
        return ((2 + (1.0 / order)) * Term(2 * order)) - ((1 + (1.0 / order)) * Term(order));
    }
}
