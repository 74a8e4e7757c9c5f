using System.Numerics;
using PetriRel.Methods.Inversion;
using PetriRel.Methods.Passages;
using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Numerics.Transforms.Inversion;
using PetriRel.Planning;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Methods.Jobs;

/// <summary>
/// Work with a smooth, bell-like density, such as an Erlang of high order. Pfening and Telek's Theorem 1 sums residues of the double transform
/// at the work's eigenvalues, which cancel when those lie close. This takes the same contour integral along a line instead, where nothing cancels.
/// </summary>
internal sealed class SmoothWorkPassage : PassageSolution
{
    // The weights have a rounding noise of about 1e-13, so a lower cut would never be reached.
    private const double Damping = 30, Tail = 1e-30, Cut = 1e-12;
    private const int MostPoints = 400;

    private readonly KernelInverter inverter;
    private readonly Aim aim;

    private SmoothWorkPassage(WorkTransform transform, List<(Complex Point, Complex Weight)> line, Aim aim)
    {
        var rewards = new RewardStructure(Array.ConvertAll(transform.Speeds, speed => new RewardRate(1, speed)), ShiftsV: false);
        (inverter, this.aim) =
            (new(new(transform.Model, rewards, [new(transform.Speeds, IntegralsU: 1)]), aim.Planner, inner => new Averaged(inner, line)), aim);
    }

    /// <summary>Null if the work's transform falls too slowly along the line.</summary>
    public static SmoothWorkPassage? For(WorkTransform transform, Distribution work, Aim aim)
    {
        double period = 4 * work.Quantile(0.99);
        while (work.Survival(period) > Tail && period < 100 * work.Mean)
        {
            period *= 1.1;
        }

        if (work.Corners.Any() || work.Survival(period) > Tail)
        {
            return null;
        }

        var weights = new Complex[MostPoints];
        new Race([work]).Parts(Splitting.None).Parts[0].ForEachNode(0, period, _ => period / MostPoints, (x, density) =>
        {
            for (int index = 0; index < weights.Length && density[1] > Tail * 1e-6; index++)
            {
                weights[index] += density[1] / period * Complex.Exp(new Complex(Damping, 2 * Math.PI * index) * (x / period));
            }
        });

        // The transform that they multiply is at most 1 / Re w.
        int count = Array.FindLastIndex(weights, weight => weight.Magnitude * period / Damping > Cut) + 1;
        return count > 0.8 * MostPoints ? null : new(transform, [.. Enumerable.Range(1 - count, (2 * count) - 1).Select(index =>
            (new Complex(Damping, 2 * Math.PI * index) / period, index < 0 ? Complex.Conjugate(weights[-index]) : weights[index]))], aim);
    }

    public override Estimate? Cdf(double t) =>
        inverter.At(new(t), (_, value) => aim.ForCdf(value))[0].Widened(Math.Exp(1 - Damping) + (2 * MostPoints * Cut));

    public override IReadOnlyList<Atom> Atoms(double until) => [];

    private sealed class Averaged(ITransform inner, List<(Complex Point, Complex Weight)> line) : DerivedTransform(inner)
    {
        public override double Cost => Inner.Cost * line.Count;

        public override Complex[] At(Complex s, Complex w)
        {
            var sum = new Complex[Outputs * Shifts.Count];
            line.ForEach(node => Numerics.Transforms.Algebra.SeriesMatrix.AddMultiple(node.Weight, Inner.At(s, node.Point), sum));
            return sum;
        }
    }
}
