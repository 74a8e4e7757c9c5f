using PetriRel.Numerics.Planning;
using PetriRel.Renewal.Regeneration;

namespace PetriRel.Planning;

/// <summary>A question about a process. Lumping and phase expansion can put it back to the planner on another process.</summary>
public abstract class ProcessQuestion<TAnswer> : IQuestion<TAnswer>
    where TAnswer : class
{
    private protected ProcessQuestion(ClockedProcess process, double tolerance) => (Process, Tolerance) = (process, tolerance);

    /// <summary>The process.</summary>
    public ClockedProcess Process { get; }

    /// <summary>The error to aim for.</summary>
    public double Tolerance { get; }

    /// <summary>The rough cost of solving the process through its kernel with one inversion. An offer can state its own as a multiple.</summary>
    public double KernelCost => Policy.KernelCost(Process.StateCount);

    internal Workspace Workspace { get; } = new();

    /// <summary>Whether the process has been through that reduction, or was built from one that has.</summary>
    internal bool IsLumped { get; set; }

    /// <inheritdoc cref="IsLumped"/>
    internal bool IsExpanded { get; set; }

    /// <summary>What the question reads in each state, and where it stops following the process; null if lumping would not pay.</summary>
    internal abstract Observation? Observed { get; }

    /// <summary>The most states at which a phase expansion is cheaper than the kernel.</summary>
    internal virtual int FewPhases => Policy.FewPhasesAtTime;

    /// <summary>The least cost of a phase expansion, in units of <see cref="KernelCost"/>; null if it is of no use.</summary>
    internal virtual double? PhaseWeight => Policy.Weight.FewPhases;

    /// <summary>The same question about a process whose states stand for some of this one's.</summary>
    internal abstract ProcessQuestion<TAnswer> On(ClockedProcess process, IReadOnlyList<int> origins);

    internal virtual ProcessQuestion<TAnswer> Expanded(PhaseExpansion phases) => On(phases.Process, phases.Origins);

    /// <summary>The same question without the part of the process that it cannot see.</summary>
    internal virtual ProcessQuestion<TAnswer> Trimmed(CancellationToken cancellation) => this;

    /// <summary>Turns the answer on an expansion into that on the process.</summary>
    internal virtual TAnswer Gathered(TAnswer expanded, PhaseExpansion phases) => expanded;

    /// <summary>The regeneration periods of the part of the process that matters. For a general process the planner's method declines, with null.</summary>
    internal RenewalModel? Renewal(Planner planner) => Workspace.Get(() => Periods(planner.Cancellation))
        ?? planner.Decline<RenewalModel>("Clocks that started at different times run at once, so the process does not regenerate.");

    private protected virtual RenewalModel? Periods(CancellationToken cancellation) => RenewalModel.Of(Process, null, null, cancellation);

    private protected static T[] Lift<T>(IReadOnlyList<T> values, IReadOnlyList<int> origins) => [.. origins.Select(origin => values[origin])];
}

/// <param name="Labels">Values for each state, which lumped states must share.</param>
/// <param name="Stop">The states at which the process is followed no further, if any.</param>
internal sealed record Observation(IEnumerable<IReadOnlyList<double>> Labels, IReadOnlyList<bool>? Stop = null);
