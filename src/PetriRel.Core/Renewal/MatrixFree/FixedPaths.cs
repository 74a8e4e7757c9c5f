using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Renewal.MatrixFree;

/// <summary>The paths that give a cdf its steps: they keep one reward rate, apart from whole fixed delays at other rates.</summary>
/// <param name="Only">That reward rate.</param>
/// <param name="Horizon">How far the shifts from those delays are wanted.</param>
internal sealed record FixedPaths(RewardRate Only, Shift Horizon) : Shifting
{
    public override IEnumerable<RewardRate> Shifted(ChainKind kind) =>
        kind.Sample.Race is { FixedWinner: >= 0, End: > 0 } ? kind.RewardRates.Where(rewardRate => rewardRate != Only && !rewardRate.IsZero) : [];

    /// <summary>Only the delays that such paths can reach count.</summary>
    public override Shifts? ShiftsOn(KernelLayout layout)
    {
        var (top, (exits, inside)) = (layout.Model.Top, layout.Rows(isForward: false));
        RewardRate RewardRateOf(int node) => layout.Kinds[layout.Units[top.ChainOf[node]].Kind].RewardRates[layout.RewardRateOfNode[node]];
        bool IsFree(int node) => RewardRateOf(node) == Only || RewardRateOf(node).IsZero || top.Chains[top.ChainOf[node]].Race is { End: 0 };
        HashSet<int> seen = [.. layout.Model.Start.Select(start => start.State).Where(node => node < layout.NodeCount)];
        HashSet<Shift> delays = [];
        for (Stack<int> open = new(seen); open.TryPop(out int node);)
        {
            var (unit, race) = (layout.Units[top.ChainOf[node]], top.Chains[top.ChainOf[node]].Race);
            if (!IsFree(node) && race is not { FixedWinner: >= 0 })
            {
                continue;
            }

            delays.UnionWith(IsFree(node) ? [] : [RewardRateOf(node).Over(race!.End)]);
            var onward = Enumerable.Range(0, unit.Functions).Where(function => IsFree(node) || function == race!.FixedWinner + 1)
                .SelectMany(function => exits.ColumnsOf(unit.FirstSlot + (function * unit.Size) + node - unit.FirstNode))
                .Concat(inside.ColumnsOf(node).Where(other => RewardRateOf(other) == RewardRateOf(node) || (IsFree(node) && IsFree(other))));
            foreach (int next in onward.Where(seen.Add))
            {
                open.Push(next);
            }
        }

        return Sums(delays, Horizon, layout);
    }
}
