using PetriRel.Numerics;

namespace PetriRel.Kernels;

/// <summary>A step of a distribution.</summary>
public readonly record struct Atom(double Time, Estimate Chance);

internal static class AtomSums
{
    public static Estimate Total(this IEnumerable<Atom> atoms) => atoms.Aggregate(Estimate.Exact(0), (sum, atom) => sum + atom.Chance);
}
