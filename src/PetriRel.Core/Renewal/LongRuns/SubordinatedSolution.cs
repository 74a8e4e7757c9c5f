using System.Numerics;
using PetriRel.Renewal.Regeneration;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Renewal.LongRuns;

/// <summary>Receives the time in a state, or, given a clock, its firings there.</summary>
internal delegate void Visit(int state, int clock, double amount);

/// <summary>The transient solution of a subordinated chain over one regeneration period, without discount.</summary>
internal abstract class SubordinatedSolution
{
    /// <summary>The relative error of what it has given so far.</summary>
    public abstract double RelativeError { get; }

    /// <summary>Follows arrivals at the chain's nodes until they leave it.</summary>
    /// <param name="arrivals">The arrivals, by the chain's own node numbers.</param>
    /// <param name="visit">Receives the times and firings.</param>
    /// <param name="leave">Receives the flow to each node of the regeneration graph, perhaps in parts.</param>
    public abstract void Follow(ReadOnlySpan<StateChance> arrivals, Visit visit, Action<int, double> leave);

    /// <summary>Lower bounds on the chances of some exits from one entry. It returns a bound on the mean length of the period.</summary>
    public virtual double QuickWaysOut(int node, Action<int, double> leave)
    {
        double time = 0;
        Follow([new(node, 1)], (_, clock, amount) => time += clock == Move.Exponential ? amount : 0, leave);
        return time;
    }
}

/// <summary>The transient solution of a small subordinated chain, or of one with a pause, from its matrices.</summary>
internal sealed class DenseSolution(SubordinatedChain chain, ChainIntegrals flow, double weightError) : SubordinatedSolution
{
    public override double RelativeError { get; } = KernelAppraisal.ErrorOf(chain, weightError)
        + (chain.Pause?.RegenerationGraph.Chains.Sum(inner => KernelAppraisal.ErrorOf(inner, weightError) + (4 * inner.Size * weightError)) ?? 0);

    public override void Follow(ReadOnlySpan<StateChance> arrivals, Visit visit, Action<int, double> leave)
    {
        var vector = new Complex[chain.Size];
        foreach (var (node, amount) in arrivals)
        {
            vector[node] += amount;
            for (int function = 0; function < chain.Exits.Length; function++)
            {
                foreach (var link in chain.Exits[function])
                {
                    leave(link.To, amount * flow.Integrals[function].At(0, node, link.From).Real * link.Weight);
                }
            }
        }

        KernelMatrix.Spread(chain, flow, vector, chain.Size, withFirings: true, (_, state, clock, amount) => visit(state, clock, amount.Real));
    }
}

/// <summary>The transient solution of a state in which no clock runs. One that is never left counts as entered anew after each unit of time.</summary>
internal sealed class ExponentialSolution(SubordinatedChain chain) : SubordinatedSolution
{
    public override double RelativeError => 0;

    public override void Follow(ReadOnlySpan<StateChance> arrivals, Visit visit, Action<int, double> leave)
    {
        Link[] exits = chain.Exits[0].Length > 0 ? chain.Exits[0] : [new(0, chain.First, 1)];
        double rate = 0;
        Array.ForEach(exits, link => rate += link.Weight);
        foreach (var (_, amount) in arrivals)
        {
            visit(chain.States[0], Move.Exponential, amount / rate);
            Array.ForEach(exits, link => leave(link.To, amount * link.Weight / rate));
        }
    }
}
