namespace PetriRel.Numerics.Planning;

/// <summary>What a method says of a question before it runs: whether it applies, what it would cost, and what kind of error it gives.</summary>
public sealed class Offer<TAnswer>
    where TAnswer : class
{
    /// <summary>An offer to answer.</summary>
    /// <param name="cost">About how many operations of a nanosecond it takes. It may be a guess, since it only orders the offers.</param>
    /// <param name="kind">The kind of error that it gives. Confidence intervals are taken last.</param>
    /// <param name="start">Does the work, or prepares for it. It gives null by <see cref="Planner.Decline"/> or <see cref="Planner.GiveUp"/>.</param>
    public Offer(double cost, ErrorKind kind, Func<TAnswer?> start) => (Cost, Kind, Start) = (cost, kind, start);

    /// <summary>An offer to reduce the question to another. The offers for that one then compete with those for this one.</summary>
    /// <param name="cost">The least that an answer by this reduction costs.</param>
    /// <param name="reduce">Gives the plan for the other question, or null by <see cref="Planner.Decline"/>.</param>
    public Offer(double cost, Func<Plan<TAnswer>?> reduce) => (Cost, Reduce) = (cost, reduce);

    /// <summary>Says why the method does not apply, as a sentence.</summary>
    public Offer(string reason) => Reason = reason;

    /// <summary>The offer is taken only while the best error so far is more than this many times the tolerance.</summary>
    public double Slack { get; init; } = 1;

    /// <summary>A value of this offer that is within this many times the tolerance ends the search, since no later offer is likely to do better.</summary>
    public double Leeway { get; init; } = 1;

    /// <summary>Whether the reduced question is never harder, so that the other offers for this one are dropped once it has an offer itself.</summary>
    public bool Replaces { get; init; }

    internal double Cost { get; }

    internal ErrorKind Kind { get; }

    internal Func<TAnswer?>? Start { get; }

    internal Func<Plan<TAnswer>?>? Reduce { get; }

    internal string? Reason { get; }
}
