namespace PetriRel.Reachability;

/// <summary>The whole reachability graph cannot be built. A question with a finite horizon may still be answered on a part of it.</summary>
public sealed class TooManyMarkingsException(string message, bool isUnbounded) : UnsolvableException(message)
{
    /// <summary>True if the net is proved unbounded; false if it only passed a limit.</summary>
    public bool IsUnbounded { get; } = isUnbounded;

    /// <summary>Whether it is the size of the graph that stands in the way, and not a low limit that the user has set.</summary>
    internal bool IsOutOfReach { get; init; }
}
