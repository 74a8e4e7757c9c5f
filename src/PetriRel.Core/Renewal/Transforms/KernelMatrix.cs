using System.Numerics;
using System.Runtime.InteropServices;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Renewal.Regeneration;

namespace PetriRel.Renewal.Transforms;

/// <summary>Receives one coefficient of the time in a state, or, given a clock, of its firings there.</summary>
internal delegate void Tally(int term, int state, int clock, Complex amount);

/// <summary>
/// The kernel K of a regeneration graph at one point: the discount with which each entry leads to the next. It solves the Markov renewal equation
/// x = b + xK term by term: the constant part is eliminated once, and the other parts pass each term on to later ones.
/// Vectors hold all nodes of one term, then all of the next.
/// </summary>
internal sealed class KernelMatrix
{
    private readonly RegenerationGraph graph;
    private readonly Monomials monomials;
    private readonly ChainIntegrals[] flows;
    private readonly RenewalPattern.Factors factors;

    // What single states pass on, by the term that it is multiplied with. Phases make many of them, and most pass on nothing.
    private readonly Dictionary<int, List<(int From, int To, Complex Amount)>> transfers = [];
    private readonly List<int> largerChains = [];

    public KernelMatrix(RegenerationGraph graph, Setting setting, Func<SubordinatedChain, ChainIntegrals> integralsOf)
    {
        (this.graph, monomials, Deficits) = (graph, setting.Monomials, new Complex[graph.NodeCount]);
        flows = Array.ConvertAll(graph.Chains, chain => integralsOf(chain));
        factors = (graph.Pattern ?? throw OutOfReachException.TooCostly()).Factor(WriteRow);
        for (int index = 0; index < flows.Length && monomials.Count > 1; index++)
        {
            if (graph.Chains[index].IsSingle)
            {
                ListTransfers(graph.Chains[index], flows[index]);
            }
            else
            {
                largerChains.Add(index);
            }
        }
    }

    /// <summary>For each node, what the constant part of its row lacks from 1.</summary>
    public Complex[] Deficits { get; }

    /// <summary>Tallies what follows from some arrivals in a subordinated chain, until it is left.</summary>
    /// <param name="chain">The subordinated chain.</param>
    /// <param name="flow">Its integrals.</param>
    /// <param name="arrivals">The arrivals, term by term, from the chain's first node on.</param>
    /// <param name="stride">The distance from one term to the next.</param>
    /// <param name="withFirings">Whether the clocks' firings are tallied too.</param>
    /// <param name="tally">Receives the results.</param>
    public static void Spread(SubordinatedChain chain, ChainIntegrals flow, ReadOnlySpan<Complex> arrivals, int stride, bool withFirings, Tally tally)
    {
        for (int function = 0; function <= (withFirings ? chain.Clocks.Length : 0); function++)
        {
            var amounts = Times(arrivals, stride, flow.Integrals[function]);
            for (int index = 0; index < amounts.Length; index++)
            {
                if (amounts[index] != Complex.Zero)
                {
                    tally(index / chain.Size, chain.States[index % chain.Size], function == 0 ? Move.Exponential : chain.Clocks[function - 1], amounts[index]);
                }
            }

            if (function == 0)
            {
                flow.PauseKernel?.Spread(Times(amounts, chain.Size, flow.PauseArrivals!), withFirings, tally);
            }
        }
    }

    /// <summary>The discounted number of times that each node is entered.</summary>
    public Complex[] Arrivals(IEnumerable<StateChance> start)
    {
        int nodes = graph.NodeCount;
        var arrivals = new Complex[monomials.Count * nodes];
        foreach (var (node, chance) in start)
        {
            arrivals[node] += chance;
        }

        for (int term = 0; term < monomials.Count; term++)
        {
            var own = arrivals.AsSpan(term * nodes, nodes);
            if (own.ContainsAnyExcept(Complex.Zero))
            {
                factors.Solve(own);
                Transfer(term, arrivals);
                foreach (int index in largerChains)
                {
                    PassOn(graph.Chains[index], flows[index], term, arrivals);
                }
            }
        }

        return arrivals;
    }

    public void Spread(Complex[] arrivals, bool withFirings, Tally tally)
    {
        for (int index = 0; index < flows.Length; index++)
        {
            Spread(graph.Chains[index], flows[index], arrivals.AsSpan(graph.Chains[index].First), graph.NodeCount, withFirings, tally);
        }
    }

    /// <summary>Replaces b by the x with x = b + Kx, for the constant part of K.</summary>
    public void SolveBackward(Complex[] values) => factors.SolveBackward(values);

    /// <summary>Adds the constant part of a regeneration node's row of K to a vector.</summary>
    public void AddRow(int node, Complex[] entries)
    {
        var (chain, flow) = (graph.Chains[graph.ChainOf[node]], flows[graph.ChainOf[node]]);
        for (int function = 0; function < chain.Exits.Length; function++)
        {
            foreach (var link in chain.Exits[function])
            {
                entries[link.To] += flow.Integrals[function].At(0, node - chain.First, link.From) * link.Weight;
            }
        }
    }

    private static Complex[] Times(ReadOnlySpan<Complex> vector, int stride, SeriesMatrix matrix)
    {
        var product = new Complex[matrix.Monomials.Count * matrix.Columns];
        for (int term = 0; term < matrix.Monomials.Count; term++)
        {
            for (int row = 0; row < matrix.Size; row++)
            {
                var amount = vector[(term * stride) + row];
                for (int slot = 0; slot < matrix.TermCount && amount != Complex.Zero; slot++)
                {
                    if (matrix.Monomials.Product(term, matrix.Term(slot)) is var later and not Shifts.Beyond)
                    {
                        SeriesMatrix.AddMultiple(amount, matrix.Row(slot, row), product.AsSpan(later * matrix.Columns, matrix.Columns));
                    }
                }
            }
        }

        return product;
    }

    private void ListTransfers(SubordinatedChain chain, ChainIntegrals flow)
    {
        for (int function = 0; function < chain.Exits.Length; function++)
        {
            var integral = flow.Integrals[function];
            for (int slot = 0; slot < integral.TermCount; slot++)
            {
                foreach (var link in integral.Term(slot) == 0 ? [] : chain.Exits[function])
                {
                    (CollectionsMarshal.GetValueRefOrAddDefault(transfers, integral.Term(slot), out _) ??= [])
                        .Add((chain.First, link.To, integral.Row(slot, 0)[0] * link.Weight));
                }
            }
        }
    }

    private void Transfer(int term, Complex[] arrivals)
    {
        foreach (var (factor, list) in transfers)
        {
            if (monomials.Product(term, factor) is var later and not Shifts.Beyond)
            {
                Span<Complex> sources = arrivals.AsSpan(term * graph.NodeCount), targets = arrivals.AsSpan(later * graph.NodeCount);
                foreach (var (from, to, amount) in CollectionsMarshal.AsSpan(list))
                {
                    if (Scalar.Size1(sources[from]) > Scalar.Tiny)
                    {
                        targets[to] += sources[from] * amount;
                    }
                }
            }
        }
    }

    private void PassOn(SubordinatedChain chain, ChainIntegrals flow, int term, Complex[] arrivals)
    {
        for (int row = 0; row < chain.Size; row++)
        {
            var amount = arrivals[(term * graph.NodeCount) + chain.First + row];
            for (int function = 0; function < chain.Exits.Length && Scalar.Size1(amount) > Scalar.Tiny; function++)
            {
                var integral = flow.Integrals[function];
                for (int slot = 0; slot < integral.TermCount; slot++)
                {
                    if (integral.Term(slot) != 0 && monomials.Product(term, integral.Term(slot)) is var later and not Shifts.Beyond)
                    {
                        var entries = integral.Row(slot, row);
                        foreach (var link in chain.Exits[function])
                        {
                            arrivals[(later * graph.NodeCount) + link.To] += amount * entries[link.From] * link.Weight;
                        }
                    }
                }
            }
        }
    }

    private Complex WriteRow(int node, Complex[] entries)
    {
        if (node >= graph.ChainOf.Length || graph.Chains[graph.ChainOf[node]] is var chain && !chain.IsEntry[node - chain.First])
        {
            return 1;
        }

        AddRow(node, entries);
        var flow = flows[graph.ChainOf[node]];
        for (int column = 0; column < chain.Size; column++)
        {
            Deficits[node] += flow.Integrals[0].At(0, node - chain.First, column) * flow.Leaks[column];
        }

        return Deficits[node];
    }
}
