using PetriRel.Numerics.Distributions;

namespace PetriRel.Kernels;

/// <summary>What a period without progress does to a job.</summary>
public enum WorkPolicy
{
    /// <summary>The work done is kept.</summary>
    Resume,

    /// <summary>The work done is lost, and the work needed is drawn anew.</summary>
    Restart,

    /// <summary>The work done is lost, and the same amount is needed again.</summary>
    Repeat,
}

/// <summary>Work that a process gets through. If it is done at the very instant at which a delay ends, it is done first.</summary>
/// <param name="Speeds">The work done per unit time in each state; finite, and not negative.</param>
/// <param name="Work">The work needed.</param>
/// <param name="Policy">What a stay in the states of speed 0 does.</param>
public sealed record Job(IReadOnlyList<double> Speeds, Distribution Work, WorkPolicy Policy = WorkPolicy.Resume)
{
    /// <summary>The states that end the job undone, if any.</summary>
    public IReadOnlyList<bool>? Rivals { get; init; }

    internal bool IsRival(int state) => Rivals?[state] == true;

    internal double SpeedIn(int state) => IsRival(state) ? 0 : Speeds[state];

    internal void Check(ClockedProcess process)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(Speeds.Count, process.StateCount);
        ArgumentOutOfRangeException.ThrowIfNotEqual(Rivals?.Count ?? process.StateCount, process.StateCount);
        if (!Speeds.All(speed => speed is >= 0 and < double.PositiveInfinity))
        {
            throw new ArgumentOutOfRangeException(nameof(process), "Every speed of a job must be finite and not negative.");
        }
    }
}
