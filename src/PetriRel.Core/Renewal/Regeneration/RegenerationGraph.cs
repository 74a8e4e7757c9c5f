using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;

namespace PetriRel.Renewal.Regeneration;

/// <summary>A move out of a node of a subordinated chain, which counts from the chain's first node.</summary>
internal readonly record struct Link(int From, int To, double Weight);

/// <summary>States among which the process moves while the same clocks run on. In a semi-Markov process each is a single state.</summary>
internal sealed class SubordinatedChain
{
    /// <summary>Its first node in its regeneration graph; the others follow.</summary>
    public required int First { get; init; }

    public required int[] States { get; init; }

    /// <summary>Whether the process can enter each node with new clocks.</summary>
    public required bool[] IsEntry { get; init; }

    public required int[] Clocks { get; init; }

    /// <summary>The race between its clocks; null if it has none.</summary>
    public required Race? Race { get; init; }

    /// <summary>The exponential moves that the clocks outlive.</summary>
    public required Link[] Inside { get; init; }

    /// <summary>
    /// The moves to nodes of its regeneration graph: first the exponential ones, then those of each clock, and last, with a pause, the ways on which
    /// the pause ends without the clock. Those come from the pause's losses, not from nodes.
    /// </summary>
    public required Link[][] Exits { get; init; }

    /// <summary>What happens while its one clock stands still, if it ever does.</summary>
    public Pause? Pause { get; init; }

    public int Size => States.Length;

    /// <summary>The greatest total rate of a node's exponential moves.</summary>
    public double FastestRate => IsSingle
        ? Exits[0].Sum(link => link.Weight)
        : Inside.Concat(Exits[0]).Concat(Pause?.Freezes ?? []).GroupBy(link => link.From).Select(links => links.Sum(link => link.Weight))
            .DefaultIfEmpty().Max();

    /// <summary>Whether its one way out is a fixed delay.</summary>
    public bool EndsOnlyOnTime => Race is { Delays.Count: 1, FixedWinner: 0 } && Exits[0].Length == 0 && (Pause is null || Exits[^1].Length == 0);

    public bool IsSingle => Size == 1 && Pause is null;
}

/// <summary>The states that are passed while a clock stands still. They regenerate in their own right.</summary>
/// <param name="RegenerationGraph">Those states, followed by one end for each way back.</param>
/// <param name="Freezes">The moves from the chain into them.</param>
/// <param name="ResumesIn">For each node, the chain's node at which the clock goes on, or -1.</param>
/// <param name="LossOf">For each node, its number among the ends at which the clock is lost, or -1.</param>
internal sealed record Pause(RegenerationGraph RegenerationGraph, Link[] Freezes, int[] ResumesIn, int[] LossOf);

/// <summary>Subordinated chains that lead to each other. Its nodes are theirs, and then the ends, where the process is no longer followed.</summary>
internal sealed class RegenerationGraph
{
    private readonly Lazy<RenewalPattern?> pattern;

    public RegenerationGraph(SubordinatedChain[] chains, int[] endStates, CancellationToken cancellation)
    {
        (Chains, EndStates) = (chains, endStates);
        ChainOf = [.. chains.SelectMany((chain, index) => Enumerable.Repeat(index, chain.Size))];
        pattern = new(() => FindPattern(cancellation));
    }

    public SubordinatedChain[] Chains { get; }

    public int[] EndStates { get; }

    /// <summary>The subordinated chain of each node that is no end.</summary>
    public int[] ChainOf { get; }

    public int NodeCount => ChainOf.Length + EndStates.Length;

    /// <summary>Null if the regeneration graph is too large to eliminate.</summary>
    public RenewalPattern? Pattern => pattern.Value;

    /// <summary>Its subordinated chains and those of their pauses.</summary>
    public IEnumerable<SubordinatedChain> AllChains => Chains.SelectMany(chain => chain.Pause?.RegenerationGraph.Chains.Append(chain) ?? [chain]);

    private RenewalPattern? FindPattern(CancellationToken cancellation)
    {
        if (Chains.Sum(chain => (double)chain.Size * chain.Exits.Sum(links => links.Length)) > 5e7)
        {
            return null;
        }

        List<int> rowStart = [0], targets = [];
        foreach (var chain in Chains)
        {
            int[] reached = [.. chain.Exits.SelectMany(links => links).Select(link => link.To).Distinct()];
            foreach (bool isEntry in chain.IsEntry)
            {
                targets.AddRange(isEntry ? reached : []);
                rowStart.Add(targets.Count);
            }
        }

        return RenewalPattern.Of([.. rowStart, .. EndStates.Select(_ => targets.Count)], [.. targets], cancellation);
    }
}
