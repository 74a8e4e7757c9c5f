using System.Numerics;
using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Renewal.Regeneration;

namespace PetriRel.Renewal.Transforms;

/// <summary>
/// A subordinated chain that never returns to a reward rate that it has left, as when units only fail during a repair. Its generator is block triangular.
/// Each diagonal block of an integral is then that of a smaller chain, which often depends on one variable only.
/// The other blocks follow because the integral commutes with the generator, as in Parlett's recurrence.
/// </summary>
internal sealed class ParlettBlocks
{
    private readonly SubordinatedChain chain;
    private readonly int[] blockOf;
    private readonly (int[] Nodes, SubordinatedChain SubordinatedChain)[] blocks;
    private readonly double[] outflow;

    // Pairs of nodes in different blocks, the first of which leads to the second, nearest first.
    private readonly (int From, int To)[] pairs;
    private readonly Link[][] linksFrom, linksTo;
    private readonly double leastGap;

    private ParlettBlocks(SubordinatedChain chain, int[] blockOf, RateMatrix inside)
    {
        (this.chain, this.blockOf, outflow) = (chain, blockOf, inside.Outflows());
        Array.ForEach(chain.Exits[0], link => outflow[link.From] += link.Weight);
        var nodes = Enumerable.Range(0, chain.Size);
        blocks = [.. nodes.GroupBy(node => blockOf[node]).Select(members => (members.ToArray(), Block([.. members])))];
        pairs = [.. nodes.SelectMany(from => inside.Reach([from]).Index().Select(to => (Rank: to.Index, From: from, To: to.Item)))
            .Where(pair => blockOf[pair.From] != blockOf[pair.To]).OrderBy(pair => pair.Rank).Select(pair => (pair.From, pair.To))];
        linksFrom = [.. nodes.Select(node => Array.FindAll(chain.Inside, link => link.From == node))];
        linksTo = [.. nodes.Select(node => Array.FindAll(chain.Inside, link => link.To == node))];

        // Closer discounts would make the iteration slow, or the differences lose digits.
        leastGap = Math.Max(3 * (outflow.Max() + linksTo.Max(links => links.Sum(link => link.Weight))), 0.02 / chain.Race!.Scale);
    }

    /// <summary>Null if the chain has one reward rate, a pause, or a way back to a reward rate.</summary>
    public static ParlettBlocks? Of(SubordinatedChain chain, RewardRate[] rewardRates)
    {
        List<RewardRate> own = [.. chain.States.Select(state => rewardRates[state]).Distinct()];
        if (own.Count == 1 || chain.Pause is not null || chain.Size > 200)
        {
            return null;
        }

        int[] blockOf = Array.ConvertAll(chain.States, state => own.IndexOf(rewardRates[state]));
        var between = Rows(
            own.Count, [.. chain.Inside.Select(link => link with { From = blockOf[link.From], To = blockOf[link.To] }).OrderBy(link => link.From)]);
        return StrongComponents.Find(between.RowStart, between.Targets).Count == own.Count ? new(chain, blockOf, Rows(chain.Size, chain.Inside)) : null;
    }

    /// <summary>The subordinated chain's integrals without shifts or moments; null where two discounts lie too close.</summary>
    public SeriesMatrix[]? Integrate(Complex[] discounts, Monomials monomials, Func<SubordinatedChain, ChainIntegrals> integralsOf)
    {
        var inverseGaps = new Complex[pairs.Length];
        foreach (var (index, (from, to)) in pairs.Index())
        {
            if (Scalar.Size1(discounts[from] - discounts[to]) < 1.5 * leastGap)
            {
                return null;
            }

            inverseGaps[index] = 1 / (discounts[from] - discounts[to] + (outflow[from] - outflow[to]));
        }

        var flows = Array.ConvertAll(blocks, block => integralsOf(block.SubordinatedChain));
        var integrals = new SeriesMatrix[chain.Exits.Length];
        for (int function = 0; function < integrals.Length; function++)
        {
            var entries = (integrals[function] = new(monomials, chain.Size, chain.Size)).Writable(0);
            for (int block = 0; block < blocks.Length; block++)
            {
                int[] nodes = blocks[block].Nodes;
                for (int index = 0; index < nodes.Length * nodes.Length; index++)
                {
                    var (row, column) = Math.DivRem(index, nodes.Length);
                    entries[(nodes[row] * chain.Size) + nodes[column]] = flows[block].Integrals[function].At(0, row, column);
                }
            }

            // The gaps make each sweep shrink the error at least threefold.
            for (int sweep = 0; sweep < 40 + chain.Size && Sweep(entries, inverseGaps); sweep++)
            {
            }
        }

        return integrals;
    }

    private static RateMatrix Rows(int count, Link[] links) => new(
        RateMatrix.RowStartOf(count, links.Select(link => link.From)),
        Array.ConvertAll(links, link => link.To),
        Array.ConvertAll(links, link => link.Weight));

    private SubordinatedChain Block(int[] nodes) => new()
    {
        First = 0,
        States = Array.ConvertAll(nodes, node => chain.States[node]),
        IsEntry = [],
        Clocks = chain.Clocks,
        Race = chain.Race,
        Inside = [.. chain.Inside.Where(link => nodes.Contains(link.From) && nodes.Contains(link.To))
            .Select(link => new Link(Array.IndexOf(nodes, link.From), Array.IndexOf(nodes, link.To), link.Weight))],
        Exits =
        [
            .. chain.Exits.Select((links, function) => links.Concat(function > 0 ? [] : chain.Inside.Where(link => blockOf[link.From] != blockOf[link.To]))
                .Where(link => nodes.Contains(link.From)).Select(link => link with { From = Array.IndexOf(nodes, link.From) }).ToArray()),
        ],
    };

    /// <summary>False once nothing changes.</summary>
    private bool Sweep(Span<Complex> entries, Complex[] inverseGaps)
    {
        bool changed = false;
        for (int index = 0; index < pairs.Length; index++)
        {
            var (from, to) = pairs[index];
            Complex sum = 0;
            foreach (var link in linksFrom[from])
            {
                sum += link.Weight * entries[(link.To * chain.Size) + to];
            }

            foreach (var link in linksTo[to])
            {
                sum -= link.Weight * entries[(from * chain.Size) + link.From];
            }

            sum *= inverseGaps[index];
            changed |= Scalar.Size1(sum - entries[(from * chain.Size) + to]) > 4e-16 * Scalar.Size1(sum);
            entries[(from * chain.Size) + to] = sum;
        }

        return changed;
    }
}
