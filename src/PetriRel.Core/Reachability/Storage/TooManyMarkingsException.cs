namespace PetriRel.Reachability;

/// <summary>The whole reachability graph cannot be built. A question with a finite horizon may still be answered on a part of it.</summary>
public sealed class TooManyMarkingsException(string message, bool isUnbounded) : UnsolvableException(message)
{
    /// <summary>True if the net is proved unbounded; false if it only passed a limit.</summary>
    public bool IsUnbounded { get; } = isUnbounded;
}
