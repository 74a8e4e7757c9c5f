using PetriRel.Numerics;
using PetriRel.Renewal.Regeneration;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Planning;

/// <summary>The time until a process first enters a set of states. Its cdf keeps its digits where it is tiny.</summary>
public sealed class PassageQuestion : ProcessQuestion<PassageSolution>, IPassageQuestion
{
    private readonly bool[] target;

    /// <param name="process">The process.</param>
    /// <param name="target">Whether each state ends the passage.</param>
    /// <param name="tolerance">The error to aim for.</param>
    public PassageQuestion(ClockedProcess process, IReadOnlyList<bool> target, double tolerance)
        : base(process, tolerance)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(target.Count, process.StateCount);
        this.target = [.. target];
    }

    /// <summary>Whether each state ends the passage.</summary>
    public IReadOnlyList<bool> Target => target;

    /// <inheritdoc/>
    public Tolerance CdfTolerance => new(Tolerance, RelativeCdf);

    internal bool RelativeCdf { get; init; } = true;

    /// <summary>The time in each state, where it is not the process's own. Only the kernel can follow that, so no reduction applies.</summary>
    internal Timing? Timing { get; init; }

    internal override Observation? Observed => Process.IsMarkov || Timing is not null ? null : new([], target);

    internal override double? PhaseWeight => Timing is null ? base.PhaseWeight : null;

    internal override ProcessQuestion<PassageSolution> On(ClockedProcess process, IReadOnlyList<int> origins) =>
        new PassageQuestion(process, Lift(target, origins), Tolerance) { RelativeCdf = RelativeCdf };

    // What happens after the passage may be of a harder class than what happens before.
    internal override ProcessQuestion<PassageSolution> Trimmed(CancellationToken cancellation) => Process.IsMarkov ? this : Workspace.Get(() =>
    {
        var before = ProcessPart.Whole(Process).EndingAt(target, target, cancellation);
        return On(before.Process, before.Origins);
    });

    private protected override RenewalModel? Periods(CancellationToken cancellation) => RenewalModel.Of(Process, target, target, cancellation);
}

/// <summary>How the time of a passage follows from a process's own.</summary>
/// <param name="RewardRates">
/// For each state: the time per unit, as <see cref="RewardRate.Moments"/>, and the part of it that is not in the offset, as <see cref="RewardRate.U"/>.
/// </param>
/// <param name="Offset">A time that every path to the target is known to spend. Leaving it out shortens the horizon, and so needs fewer shifts.</param>
internal sealed record Timing(RewardRate[] RewardRates, double Offset = 0);
