using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Renewal.MatrixFree;

/// <summary>Which firings of fixed delays are kept as shifts.</summary>
internal abstract record Shifting
{
    private const int MostShifts = 400;
    private const double MostStored = 4e6;

    /// <summary>The reward rates at which a kind's whole fixed delay is a shift.</summary>
    public abstract IEnumerable<RewardRate> Shifted(ChainKind kind);

    /// <summary>The sums of those delays; null if they are too many.</summary>
    public abstract Shifts? ShiftsOn(KernelLayout layout);

    protected static Shifts? Sums(IEnumerable<Shift> delays, Shift horizon, KernelLayout layout) =>
        Shifts.Generate(delays, horizon, (int)Math.Clamp(MostStored / (layout.NodeCount + 1), 1, MostShifts));
}

/// <summary>For a function of one variable: the delays that pass at one reward rate, and are so long against a horizon that their steps stay sharp.</summary>
internal sealed record LongDelays(double Horizon) : Shifting
{
    private const int MostRepeats = 20;

    public override IEnumerable<RewardRate> Shifted(ChainKind kind) =>
        kind is { Sample.Race: { FixedWinner: >= 0 } race, RewardRates: [var rewardRate] } && MostRepeats * rewardRate.U * race.End >= Horizon
            ? kind.RewardRates
            : [];

    /// <summary>Null also if there are none.</summary>
    public override Shifts? ShiftsOn(KernelLayout layout) =>
        Sums(layout.Kinds.SelectMany(kind => Shifted(kind).Select(rewardRate => rewardRate.Over(kind.Sample.Race!.End)))
            .Distinct(), new(Horizon, 0), layout) is { Count: > 1 } shifts ? shifts : null;
}
