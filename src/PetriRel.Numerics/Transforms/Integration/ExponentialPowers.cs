using System.Numerics;
using System.Runtime.InteropServices;
using PetriRel.Numerics.Transforms.Algebra;

namespace PetriRel.Numerics.Transforms.Integration;

/// <summary>
/// Integrates e^(Mt) against the polynomials on halved panels, by scaling and squaring.
/// A Taylor series gives the exponential and its Legendre integrals on a short step, and each squaring doubles the step.
/// So the exponential is exact on each panel, however fast it decays or turns.
/// </summary>
internal sealed class ExponentialPowers<T>
    where T : IOperand<T>
{
    private const double LongestStep = 0.5, Negligible = 1e-20;

    private readonly T[] powers;
    private readonly T zero;
    private readonly Complex[] excess;
    private readonly int top, terms;
    private readonly double step;
    private readonly bool keepsSmall;
    private readonly List<T> exponentials = [];
    private readonly List<T[]> integrals = [];

    /// <param name="exponent">M, which must not grow what it acts on.</param>
    /// <param name="width">The longest step.</param>
    /// <param name="terms">How many Legendre polynomials the panels use.</param>
    /// <param name="keepsSmall">Whether tiny parts of the result need their own digits.</param>
    /// <param name="leastNorm">Shortens the first step, so that long chains of slow moves are not cut off.</param>
    public ExponentialPowers(T exponent, double width, int terms, bool keepsSmall, double leastNorm = 0)
    {
        (this.terms, this.keepsSmall) = (terms, keepsSmall);
        top = (int)Math.Max(0, Math.Ceiling(Math.Log2(Math.Max(exponent.Norm, leastNorm) / LongestStep) + Math.Log2(width)));
        step = Math.ScaleB(width, -top);

        // An entry that takes k moves starts with power k.
        powers = new T[Math.Min(Legendre.MostPowers, keepsSmall ? 19 + exponent.Size : 15 + Math.Min(exponent.Size, 8))];
        (powers[0], powers[1], zero) = (exponent.One, T.Combine([step], [exponent]), T.Combine([0], [exponent]));
        for (int power = 2; power < powers.Length; power++)
        {
            powers[power] = T.Combine([step / power], [exponent]) * powers[power - 1];
        }

        Span<double> ones = stackalloc double[powers.Length - 1];
        ones.Fill(1);
        var change = T.Combine(ones, powers.AsSpan(1));
        excess = new Complex[exponent.Size];
        for (int row = 0; row < excess.Length; row++)
        {
            excess[row] = change.Diagonal(row);
        }

        exponentials.Add(powers[0] + change);
    }

    /// <summary>The exponential over the longest step.</summary>
    public T Whole => Exponential(top);

    /// <summary>The integral of one function of a panel as wide as the longest step, with the time counted from its start.</summary>
    public T Integrate(Panel panel, int function) => Integrate(panel, function, top);

    private T Integrate(Panel panel, int function, int rung)
    {
        if (panel.Mass[function] == 0)
        {
            return zero;
        }

        if (rung == 0)
        {
            return T.Combine(panel.Moments(function).AsSpan(0, powers.Length), powers);
        }

        if (panel.Coefficients is { } polynomials)
        {
            return T.Combine(polynomials[function], Integrals(rung));
        }

        T left = Integrate(panel.Left!, function, rung - 1), across = Exponential(rung - 1);
        return across.IsZero || (!keepsSmall && across.Norm * panel.Right!.Mass[function] <= Negligible * left.Norm)
            ? left
            : left + (across * Integrate(panel.Right!, function, rung - 1));
    }

    private T Exponential(int rung)
    {
        while (exponentials.Count <= rung)
        {
            if (exponentials[^1].IsZero)
            {
                return zero;
            }

            exponentials.Add(exponentials[^1].Squared(excess));
        }

        return CollectionsMarshal.AsSpan(exponentials)[rung];
    }

    private T[] Integrals(int rung)
    {
        while (integrals.Count <= rung)
        {
            var across = integrals.Count == 0 ? zero : Exponential(integrals.Count - 1);
            var next = new T[terms];
            for (int degree = 0; degree < terms; degree++)
            {
                next[degree] = integrals.Count == 0
                    ? T.Combine([step], [T.Combine(Legendre.PowerIntegrals[degree].AsSpan(0, powers.Length), powers)])
                    : T.Combine(Legendre.LeftHalf[degree], integrals[^1]) + (across * T.Combine(Legendre.RightHalf[degree], integrals[^1]));
            }

            integrals.Add(next);
        }

        return integrals[rung];
    }
}
