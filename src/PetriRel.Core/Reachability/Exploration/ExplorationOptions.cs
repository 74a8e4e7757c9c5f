namespace PetriRel.Reachability.Exploration;

/// <summary>How far to explore.</summary>
/// <param name="MaxMarkings">The most markings to accept, vanishing ones included.</param>
internal sealed record ExplorationOptions(int MaxMarkings)
{
    /// <summary>If given, a tangible marking that was found by this many timed firings is left unexplored.</summary>
    public int? Depth { get; init; }

    /// <summary>If given, an unbounded net is not refused, but explored to about this many markings.</summary>
    public int? SampleOfUnbounded { get; init; }

    /// <summary>Whether a net with too many markings is not refused, but explored to about the limit.</summary>
    public bool StopsAtLimit { get; init; }

    /// <summary>The most threads to use; the result does not depend on it.</summary>
    public int Threads { get; init; } = Numerics.OrderedParallel.Threads;

    /// <summary>Hears the number of markings found so far.</summary>
    public Action<int>? Progress { get; init; }

    public CancellationToken Cancellation { get; init; }
}
