namespace PetriRel.Numerics.Planning;

/// <summary>What the methods may spend on a question.</summary>
public sealed class Budget
{
    private readonly CancellationToken interruption;

    /// <param name="interruption">Signals that the user wants the work to stop.</param>
    /// <param name="limited">Signals that too, and also the time limit.</param>
    /// <param name="maxStates">The most states of any one process.</param>
    internal Budget(CancellationToken interruption, CancellationToken? limited = null, int maxStates = Policy.MaxStates) =>
        (this.interruption, Cancellation, MaxStates) = (interruption, limited ?? interruption, maxStates);

    /// <summary>Signals that the work must stop, at the user's wish or at the time limit.</summary>
    public CancellationToken Cancellation { get; }

    /// <summary>The most states that any one process may have.</summary>
    public int MaxStates { get; }

    /// <summary>Whether the time limit has stopped the work. A method that holds a value with its error should then give that.</summary>
    public bool IsOutOfTime => Cancellation.IsCancellationRequested && !interruption.IsCancellationRequested;
}
