using System.Diagnostics;

namespace PetriRel.Numerics.Planning;

/// <summary>What the methods may spend on a question.</summary>
public sealed class Budget
{
    internal const string TimeWarning = "The time limit was reached, so a value may be missing, or less exact than it could be.";

    private readonly CancellationToken interruption;
    private readonly long start = Stopwatch.GetTimestamp();
    private readonly TimeSpan? time;

    /// <param name="interruption">Signals that the user wants the work to stop.</param>
    /// <param name="maxStates">The most states of any one process.</param>
    /// <param name="time">The time from now that the work may take; null for no limit.</param>
    internal Budget(CancellationToken interruption, int maxStates = Policy.MaxStates, TimeSpan? time = null)
    {
        (this.interruption, Cancellation, MaxStates, this.time) = (interruption, interruption, maxStates, time);
        if (time is { } allowed)
        {
            // The source is never disposed: it must outlive the budget's users, and its timer ends by itself.
            var limit = CancellationTokenSource.CreateLinkedTokenSource(interruption);
            limit.CancelAfter(TimeSpan.FromMilliseconds(Math.Clamp(allowed.TotalMilliseconds, 0, int.MaxValue)));
            Cancellation = limit.Token;
        }
    }

    /// <summary>Signals that the work must stop, at the user's wish or at the time limit.</summary>
    public CancellationToken Cancellation { get; }

    /// <summary>The most states that any one process may have.</summary>
    public int MaxStates { get; }

    /// <summary>Whether the time limit has stopped the work. A method that holds a value with its error should then give that.</summary>
    public bool IsOutOfTime => Cancellation.IsCancellationRequested && !interruption.IsCancellationRequested;

    internal bool HasTimeLimit => time is not null;

    /// <summary>A budget with a fraction of the time that is left.</summary>
    internal Budget Share(double fraction) =>
        time is { } allowed && fraction < 1 ? new(interruption, MaxStates, fraction * (allowed - Stopwatch.GetElapsedTime(start))) : this;
}
