using System.Runtime.CompilerServices;

namespace PetriRel.Simulation.Engine;

/// <summary>Counts a simulation's work, so that its limits are the same on every machine. One unit is about one plain firing.</summary>
internal sealed class WorkMeter(CancellationToken cancellation)
{
    /// <summary>The ticks in a unit. A tick is about one update of a counter, a rate or a clock.</summary>
    public const int Ticks = 16;

    private long ticks, nextCheck, limit = long.MaxValue;

    public long Work => ticks / Ticks;

    /// <summary>Lets <see cref="Spend"/> throw <see cref="HistoryTooLongException"/> after this much more work.</summary>
    public void Allow(long work)
    {
        limit = ticks + (Ticks * work);
        nextCheck = Math.Min(nextCheck, limit);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Spend(long count)
    {
        if ((ticks += count) >= nextCheck)
        {
            Check();
        }
    }

    private void Check()
    {
        cancellation.ThrowIfCancellationRequested();
        nextCheck = ticks < limit ? Math.Min(limit, ticks + (1 << 20)) : throw new HistoryTooLongException();
    }
}

/// <summary>A path has used up its share of the simulation's work.</summary>
internal sealed class HistoryTooLongException() : UnsolvableException("A single simulated history takes too many firings to reach its end.");
