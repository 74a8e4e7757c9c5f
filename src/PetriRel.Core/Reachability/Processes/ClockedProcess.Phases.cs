namespace PetriRel.Kernels;

public sealed partial class ClockedProcess
{
    /// <summary>Whether every clock that runs is phase-type.</summary>
    internal bool IsPhaseType => (clockOfMove ?? []).Distinct().All(clock => clock == Move.Exponential || Clocks[clock].Delay.Phases is not null);

    /// <summary>The same process as a Markov one, with the phase of each clock as part of the state.</summary>
    /// <returns>Null unless every clock that runs is phase-type, or if there would be more than <paramref name="maxStates"/> states.</returns>
    public PhaseExpansion? ExpandPhases(int maxStates = 1_000_000, CancellationToken cancellation = default) =>
        IsPhaseType ? ExpandPhasesWherePossible(maxStates, cancellation) : null;

    /// <summary>Expands the phase-type clocks and keeps the others, under their numbers. A general process can so become a regenerative one.</summary>
    /// <returns>Null if there would be more than <paramref name="maxStates"/> states.</returns>
    public PhaseExpansion? ExpandPhasesWherePossible(int maxStates = 1_000_000, CancellationToken cancellation = default) =>
        new PhaseExpander(this, maxStates).Expand(cancellation);
}
