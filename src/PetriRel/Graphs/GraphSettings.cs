namespace PetriRel.Graphs;

/// <summary>How to analyse a reachability graph.</summary>
public sealed record GraphSettings
{
    /// <summary>Conditions on the marking, written as <c>up</c> is, whose markings are to be found.</summary>
    public IReadOnlyList<string> Find { get; init; } = [];

    /// <summary>The most markings to explore before giving up.</summary>
    public int MaxStates
    {
        get;
        init => field = value > 0 ? value : throw new ArgumentOutOfRangeException(nameof(MaxStates), value, "The limit must be above 0.");
    } = new SolveSettings().MaxStates;

    /// <summary>Hears what is being done.</summary>
    public IProgress<SolveProgress>? Progress { get; init; }
}
