namespace PetriRel.Reachability;

/// <summary>What can be observed of a net.</summary>
public enum ObservableKind
{
    /// <summary>Whether it is up.</summary>
    Up,

    /// <summary>Whether it is down.</summary>
    Down,

    /// <summary>Its moves from up to down.</summary>
    Failures,

    /// <summary>A reward. Over a span of time that includes its impulses.</summary>
    Reward,

    /// <summary>The tokens in a place.</summary>
    Tokens,

    /// <summary>The firings of a transition.</summary>
    Firings,
}

/// <summary>Something to observe of a net.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="Index">The number of the reward, place or transition in its list of names.</param>
public readonly record struct Observable(ObservableKind Kind, int Index = 0);
