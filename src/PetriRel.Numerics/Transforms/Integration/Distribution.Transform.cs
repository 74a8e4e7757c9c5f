using System.Numerics;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;

namespace PetriRel.Numerics.Distributions;

public abstract partial class Distribution
{
    private Race? alone;

    /// <summary>The Laplace–Stieltjes transform E[e^(−sX)], for an s whose real part is not negative.</summary>
    public Complex Transform(Complex s) => this is Empirical ? Transform(s, double.MaxValue) : Winning(alone ??= new([this]), s);

    /// <summary>The transform cut off at a time: E[e^(−sX); X ≤ cutoff].</summary>
    public Complex Transform(Complex s, double cutoff) => this is Empirical own
        ? own.Values.Zip(own.Chances, (value, chance) => chance * new Deterministic(value).Transform(s, cutoff)).Aggregate(Complex.Add)
        : Winning(new([this, new Deterministic(cutoff)]), s);

    private static Complex Winning(Race race, Complex s)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(s.Real, 0, nameof(s));

        // Without any discount, the rounding of e^(−sx) would grow without end along a long tail.
        s = new(Math.Max(s.Real, 1e-15 * Math.Abs(s.Imaginary)), s.Imaginary);
        var sum = race.FixedWinner == 0 ? race.FixedChance * Complex.Exp(-s * race.End) : 0;
        return race.Parts(Splitting.None).Parts.Aggregate(sum, (total, part) => total + part.Integrate(new Scalar(-s), keepsSmall: true)[1].Value);
    }
}
