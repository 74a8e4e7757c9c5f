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

    /// <summary>Where the work is saved, so that only the part since then is repeated. It needs the policy <see cref="WorkPolicy.Repeat"/>.</summary>
    public Checkpoints? Checkpoints { get; init; }

    internal bool IsRival(int state) => Rivals?[state] == true;

    internal double SpeedIn(int state) => IsRival(state) ? 0 : Speeds[state];

    internal void Check(ClockedProcess process)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(Speeds.Count, process.StateCount);
        ArgumentOutOfRangeException.ThrowIfNotEqual(Rivals?.Count ?? process.StateCount, process.StateCount);
        if (Checkpoints is not null && (Policy != WorkPolicy.Repeat || Checkpoints is not { Interval: > 0, Cost: >= 0 }))
        {
            throw new ArgumentOutOfRangeException(nameof(process), "Checkpoints need the policy Repeat, an interval above 0 and a cost of 0 or more.");
        }

        if (!Speeds.All(speed => speed is >= 0 and < double.PositiveInfinity))
        {
            throw new ArgumentOutOfRangeException(nameof(process), "Every speed of a job must be finite and not negative.");
        }
    }
}

/// <summary>A job saves its work at even steps, though not at its end. A checkpoint that is interrupted saves nothing.</summary>
/// <param name="Interval">The work between two checkpoints.</param>
/// <param name="Cost">The work that writing one takes.</param>
public sealed record Checkpoints(double Interval, double Cost)
{
    /// <summary>The number of checkpoints in some work, and the work after the last of them.</summary>
    public (double Count, double Remainder) In(double work)
    {
        double count = Math.Max(0, Math.Ceiling(work / Interval * (1 - Numerics.Planning.Policy.SameInstant)) - 1);
        return (count, work - (count * Interval));
    }
}
