namespace PetriRel.Kernels;

/// <summary>A process whose phase-type clocks have become part of its states.</summary>
public sealed class PhaseExpansion
{
    private readonly int[] origins;
    private readonly Func<int, int, double> firingRate;

    internal PhaseExpansion(ClockedProcess process, int[] origins, Func<int, int, double> firingRate) =>
        (Process, this.origins, this.firingRate) = (process, origins, firingRate);

    /// <summary>The expanded process; a Markov one unless some clocks were kept.</summary>
    public ClockedProcess Process { get; }

    /// <summary>For each state, the state of the original process that it is part of.</summary>
    public IReadOnlyList<int> Origins => origins;

    /// <summary>The rate at which an expanded clock runs out in a state; 0 where it does not run, and for a clock that was kept.</summary>
    public double FiringRate(int state, int clock) => firingRate(state, clock);

    /// <summary>Copies a value for each original state, such as up or a reward, to the states that it became.</summary>
    public T[] Lift<T>(IReadOnlyList<T> values) => Array.ConvertAll(origins, origin => values[origin]);
}
