using System.Collections.Concurrent;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Renewal.Regeneration;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Renewal.MatrixFree;

/// <summary>Subordinated chains whose integrals have the same coefficients.</summary>
/// <param name="Sample">One of them.</param>
/// <param name="Rate">The rate at which a single state is left; for larger subordinated chains, one that no state exceeds.</param>
/// <param name="RewardRates">The reward rates of their states.</param>
internal sealed record ChainKind(SubordinatedChain Sample, double Rate, RewardRate[] RewardRates);

/// <summary>
/// Where a subordinated chain's numbers lie. It has one slot for each node and group of exits: the time in each node, then each clock's firings there.
/// </summary>
internal readonly record struct Unit(int FirstNode, int FirstSlot, int Size, int Functions, int Kind);

/// <summary>
/// A kernel as the product of two sparse factors: each subordinated chain's integrals from its nodes to its slots, which
/// are a series in its generator, and the exits from the slots to the nodes.
/// </summary>
internal sealed class KernelLayout
{
    private const int RatesPerOctave = 4, LargeChain = 64;

    private readonly List<ChainKind> kinds = [];
    private readonly List<Link> exits = [], inside = [], toEnds = [];
    private readonly Lazy<(SparseRows, SparseRows)> backward, forward;
    private readonly Lazy<Dictionary<Race, RewardRate[]>> ratesUnder;
    private readonly ConcurrentDictionary<int, Lazy<DecayBound>> decayBounds = [];

    public KernelLayout(RenewalModel model, RewardStructure rewards)
    {
        (Model, RewardStructure, NodeCount) = (model, rewards, model.Top.ChainOf.Length);
        (Units, RewardRateOfNode, Outflows) = (new Unit[model.Top.Chains.Length], new int[NodeCount], new double[NodeCount]);
        Dictionary<(Race?, double, RewardRate, string?), int> numbers = [];
        foreach (var (index, chain) in model.Top.Chains.Index())
        {
            ListLinks(chain);
            var kind = KindOf(chain);
            var key = (chain.Race, kind.Rate, kind.RewardRates[0], chain.IsSingle ? null : string.Join(';', kind.RewardRates));
            if (numbers.TryAdd(key, kinds.Count))
            {
                kinds.Add(kind);
            }

            Units[index] = new(chain.First, SlotCount, chain.Size, chain.Exits.Length, numbers[key]);
            SlotCount += chain.Size * chain.Exits.Length;
        }

        // A sweep goes through the nodes and back, so that values travel along paths in both directions. Large chains cost too much to visit twice.
        SweepOrder = [.. Units, .. Units.Reverse().Skip(1).Where(unit => unit.Size < LargeChain)];
        ratesUnder = new(() => kinds.Where(kind => kind.Sample.Race is not null).GroupBy(kind => kind.Sample.Race!)
            .ToDictionary(group => group.Key, group => group.SelectMany(kind => kind.RewardRates).Distinct().ToArray()));
        backward = new(() => (SparseRows.Of(SlotCount, exits), SparseRows.Of(NodeCount, inside)));
        forward = new(() => (SparseRows.Transposed(NodeCount, exits), SparseRows.Transposed(NodeCount, inside)));
    }

    public RenewalModel Model { get; }

    public RewardStructure RewardStructure { get; }

    public int NodeCount { get; }

    public int SlotCount { get; }

    public Unit[] Units { get; }

    public Unit[] SweepOrder { get; }

    public IReadOnlyList<ChainKind> Kinds => kinds;

    /// <summary>The index of each node's reward rate in its kind.</summary>
    public int[] RewardRateOfNode { get; }

    /// <summary>The total rate of each node's exponential moves.</summary>
    public double[] Outflows { get; }

    /// <summary>
    /// Whether a model can be solved matrix-free. A pause would need a solve inside each step, and the moments need one rate of time within each chain.
    /// </summary>
    public static bool Suits(RenewalModel model, RewardStructure rewards) => model.Top.Chains.All(chain => chain.Pause is null
        && (chain.IsSingle
            || (chain.Race is { End: > 0 }
                && Array.TrueForAll(chain.States, state => rewards.OfState[state].Moments == rewards.OfState[chain.States[0]].Moments))));

    /// <summary>The next rate on a fixed geometric grid, so that nearby rates share their weights.</summary>
    public static double RoundedUp(double rate) => Math.Max(rate, Math.Pow(2, Math.Ceiling(Math.Log2(rate) * RatesPerOctave) / RatesPerOctave));

    /// <summary>The exits, and the generators of the larger subordinated chains, as the rows that gather into each entry.</summary>
    public (SparseRows Exits, SparseRows Inside) Rows(bool isForward) => (isForward ? forward : backward).Value;

    /// <summary>What a unit in each slot adds to a reading, with some weight on the time in each state and on the arrivals at each end.</summary>
    public (double[] OfTime, double[] OfEnds) Yields(double[] weights)
    {
        double[] ofTime = new double[SlotCount], ofEnds = new double[SlotCount];
        toEnds.ForEach(link => ofEnds[link.From] += link.Weight * weights[link.To]);
        foreach (var (chain, unit) in Model.Top.Chains.Zip(Units))
        {
            for (int node = 0; node < unit.Size; node++)
            {
                ofTime[unit.FirstSlot + node] = weights[chain.States[node]];
            }
        }

        return (ofTime, ofEnds);
    }

    /// <summary>What a start in an end adds to a reading.</summary>
    public double AtOnce(double[] weights) =>
        Model.Start.Where(start => start.State >= NodeCount).Sum(start => start.Chance * weights[Model.Top.EndStates[start.State - NodeCount]]);

    /// <summary>The chance of starting in each node.</summary>
    public ComplexVector4[] Start()
    {
        var start = new ComplexVector4[NodeCount];
        foreach (var (node, chance) in Model.Start.Where(first => first.State < NodeCount))
        {
            start[node] += ComplexVector4.Of(chance);
        }

        return start;
    }

    /// <summary>Weights that turn the value in each slot into a rough number of events. A real discount counts as one event.</summary>
    public double[] Intensities(Point point)
    {
        double[] intensities = [.. Enumerable.Repeat(1.0, SlotCount)];
        foreach (var (chain, unit) in Model.Top.Chains.Zip(Units))
        {
            double shared =
                (chain.Race is { End: > 0 } race ? 1 / race.Scale : 0) + kinds[unit.Kind].RewardRates.Min(rewardRate => point.Discount(rewardRate).Real);
            for (int node = 0; node < unit.Size; node++)
            {
                intensities[unit.FirstSlot + node] = Outflows[unit.FirstNode + node] + shared;
            }
        }

        return intensities;
    }

    /// <summary>How long a race must be followed for a reach. Cutting it off leaves a kink, which is harmless well past the reach.</summary>
    public double LongestStay(Race race, Reach reach) => reach.U + (reach.V ?? 0) is > 0 and var total
        ? 2.5 * total / RewardRatesUnder(race).Min(rewardRate => rewardRate.U + (reach.V is null ? 0 : rewardRate.V))
        : double.PositiveInfinity;

    public IEnumerable<RewardRate> RewardRatesUnder(Race race) => ratesUnder.Value[race];

    public DecayBound DecayBoundOf(int kind) => decayBounds.GetOrAdd(kind, _ => new(() => new(this, kind))).Value;

    private void ListLinks(SubordinatedChain chain)
    {
        for (int function = 0; function < chain.Exits.Length; function++)
        {
            foreach (var link in chain.Exits[function])
            {
                // Without a clock to restart, a move to the same state changes nothing.
                if (chain.Race is null && link.To == chain.First)
                {
                    continue;
                }

                int slot = SlotCount + (function * chain.Size) + link.From;
                Outflows[chain.First + link.From] += function == 0 ? link.Weight : 0;
                (link.To < NodeCount ? exits : toEnds).Add(new(slot, link.To < NodeCount ? link.To : Model.Top.EndStates[link.To - NodeCount], link.Weight));
            }
        }

        foreach (var link in chain.Inside)
        {
            Outflows[chain.First + link.From] += link.Weight;
            inside.Add(new(chain.First + link.From, chain.First + link.To, link.Weight));
        }
    }

    private ChainKind KindOf(SubordinatedChain chain)
    {
        if (chain.IsSingle)
        {
            return new(chain, Outflows[chain.First], [RewardStructure.OfState[chain.States[0]]]);
        }

        RewardRate[] rewardRates = [.. chain.States.Select(state => RewardStructure.OfState[state]).Distinct()
            .OrderBy(rewardRate => (rewardRate.V, rewardRate.U))];
        var numbers = rewardRates.Index().ToDictionary(rewardRate => rewardRate.Item, rewardRate => rewardRate.Index);
        for (int node = 0; node < chain.Size; node++)
        {
            RewardRateOfNode[chain.First + node] = numbers[RewardStructure.OfState[chain.States[node]]];
        }

        return new(chain, RoundedUp(Outflows[chain.First..(chain.First + chain.Size)].Max()), rewardRates);
    }
}
