namespace PetriRel.Reachability.Graphs;

/// <summary>What the exploration learnt about a marking.</summary>
[Flags]
internal enum MarkingKind : byte
{
    /// <summary>Time passes in it.</summary>
    Tangible = 0,

    /// <summary>An immediate can fire in it.</summary>
    Vanishing = 1,

    /// <summary>Something can fire in it, but the exploration stopped before listing what.</summary>
    Unexplored = 2,
}
