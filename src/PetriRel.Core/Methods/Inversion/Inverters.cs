using System.Collections.Concurrent;
using System.Numerics;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Numerics.Transforms.Inversion;
using PetriRel.Renewal.Regeneration;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Methods.Inversion;

internal static class Inverters
{
    /// <summary>Whether elimination costs so much at each point that iteration should be tried first.</summary>
    public static bool IsDear(this RenewalEquation q, bool isDouble) => q.Model.Process.StateCount > RenewalEquation.ManyStates || !(q.Expand(Splitting.None, default, 1)?.Cost <= (isDouble ? 5e5 : 1e7));

    public static KernelInverter Inverter(this RenewalEquation q) => new(q);

    public static ExpandingInverter StoredInverter(this RenewalEquation q, Func<RenewalTransform, ITransform>? derive = null)
    {
        var races = q.Model.Top.AllChains.Where(chain => chain.Race is not null && q.RewardStructure.SplittingOf(chain.States, Splitting.All) != Splitting.None).Select(chain => chain.Race!).Distinct().ToList();
        bool AddsShifts(Splitting splitting) =>
            splitting == Splitting.None || races.Exists(race => race.Delays.Any(delay => Race.IsSplit(delay, splitting) && !Race.IsSplit(delay, splitting - 1)));
        return new(
            (splitting, horizon, mostShifts, onlyLong) =>
                (onlyLong ? q.WithLongSteps(horizon) : q)?.Expand(splitting, horizon, mostShifts) is { } transform ? derive?.Invoke(transform) ?? transform : null,
            [.. Enum.GetValues<Splitting>().Where(AddsShifts)],
            q.Model.Cancellation);
    }

    /// <summary>The breaks of a short delay soon blur, while a long one beside it leaves a sharp edge. Null unless there are both.</summary>
    private static RenewalEquation? WithLongSteps(this RenewalEquation q, Shift horizon)
    {
        const int MostRepeats = 20;
        bool IsShort(SubordinatedChain chain) => q.RewardStructure.Least(chain.States).Over(MostRepeats * chain.Race!.End) is var span && span.U <= horizon.U && span.V <= horizon.V;
        var chains = q.Model.Top.AllChains.Where(chain => chain.Race?.FixedWinner >= 0 && q.RewardStructure.SplittingOf(chain.States, Splitting.Steps) != Splitting.None).ToLookup(IsShort);
        return chains.Count < 2 ? null : q with { RewardStructure = q.RewardStructure with { Unsplit = chains[true].SelectMany(chain => chain.States).ToHashSet() } };
    }
}
