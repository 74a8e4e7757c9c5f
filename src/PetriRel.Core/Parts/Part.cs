using System.Runtime.CompilerServices;
using PetriRel.Nets;
using PetriRel.Reachability;

namespace PetriRel.Parts;

/// <summary>Some of a net's transitions with the places that they read. No other transition changes any of those.</summary>
/// <param name="Net">The part as a net of its own.</param>
/// <param name="Places">Its places' numbers in the whole net.</param>
/// <param name="Space">Its states.</param>
/// <param name="Solution">Its solution, which like parts share.</param>
internal sealed record Part(Net Net, int[] Places, StateSpace Space, PartSolution Solution)
{
    public bool Equals(Part? other) => ReferenceEquals(this, other);

    public override int GetHashCode() => RuntimeHelpers.GetHashCode(this);
}
