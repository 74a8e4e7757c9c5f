using System.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Transforms.Inversion;

namespace PetriRel.Numerics;

/// <summary>
/// Finds a real function f(t) from its Laplace transform F(s) = ∫ e^(−st) f(t) dt, by the Fourier series of the damped function.
/// Values of F are kept, and shared by the times of one octave. An instance serves one thread.
/// </summary>
/// <remarks>
/// The error is of the kind <see cref="ErrorKind.Estimate"/>. It covers the end of the series, aliasing and rounding, and it assumes that:
/// <list type="bullet">
/// <item>F is analytic for Re s &gt; 0, and f grows no faster than a low power of t;</item>
/// <item>each value of F is right to a few roundings, so F is not a difference of nearly equal terms;</item>
/// <item>f has no oscillation with a period below both t / 8 and the shortest period that was declared, and no pulse as narrow.
/// The series would look converged without them.</item>
/// </list>
/// Steps and kinks need no declaration. The error grows near one, and at a step it covers both one-sided limits.
/// </remarks>
public sealed class LaplaceInverter
{
    // A closed form takes about a microsecond.
    private const double ClosedFormCost = 1000;

    private const double LargeS = 1e50;

    private readonly Inverter inverter;

    /// <summary>Prepares the inversion of a transform.</summary>
    /// <param name="transform">F. It is called with Re s &gt; 0 only, and may be called from several threads at once.</param>
    /// <param name="shortestPeriod">The shortest period with which f may oscillate. The error is infinite at times too late to resolve it.</param>
    /// <param name="cancellation">Stops the work.</param>
    public LaplaceInverter(Func<Complex, Complex> transform, double shortestPeriod = double.PositiveInfinity, CancellationToken cancellation = default)
        : this(transform, _ => 2 * Math.PI / shortestPeriod, ClosedFormCost, 8 * Estimate.RoundingUnit, cancellation) =>
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(shortestPeriod, 0);

    internal LaplaceInverter(Func<Complex, Complex> transform, Func<Band, double> bandwidth, double cost, double relativeError, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(transform);
        inverter = new(new FunctionTransform((s, _) => transform(s), bandwidth, cost, relativeError), isDouble: false, cancellation);
    }

    /// <summary>f(t). Where the tolerance cannot be met, the error says so; it is infinite if F gave no number.</summary>
    /// <param name="t">A finite time. At 0 the result is the limit of s F(s), taken at s = 1e100 and checked at 1e50.</param>
    /// <param name="tolerance">The error to aim for.</param>
    public Estimate At(double t, Tolerance tolerance)
    {
        if (!(t >= 0 && double.IsFinite(t)))
        {
            throw new ArgumentOutOfRangeException(nameof(t), t, "The time must be finite and not negative.");
        }

        var found = inverter.At(new(t), (_, value) => tolerance.Allowed(value) / 2, Policy.PublicInversionEffort)[0];
        if (t > 0 || !found.HasValue)
        {
            return found;
        }

        // A function such as t^0.05 nears its limit slowly, which a second point shows.
        double change = ((LargeS * inverter.Transform.At(LargeS, 0)[0]) - found.Value).Magnitude;
        return double.IsFinite(change) ? found.Widened(change) with { Kind = ErrorKind.Estimate } : Estimate.Unknown;
    }
}
