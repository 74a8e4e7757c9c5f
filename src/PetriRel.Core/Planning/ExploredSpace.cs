using PetriRel.Reachability;

namespace PetriRel.Planning;

/// <summary>The whole state space, or as much of an unbounded net as matters up to a time.</summary>
public sealed class ExploredSpace
{
    internal ExploredSpace(StateSpace space, double missed) => (Space, Missed) = (space, missed);

    /// <summary>The states.</summary>
    public StateSpace Space { get; }

    /// <summary>A bound on the chance of leaving them by that time. It belongs in the error of every chance that is found on them.</summary>
    public double Missed { get; }

    /// <summary>Whether no path leaves them before it ends, however long it takes.</summary>
    internal bool HoldsEveryPath { get; init; }
}
