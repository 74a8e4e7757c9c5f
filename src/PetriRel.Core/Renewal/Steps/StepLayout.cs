using PetriRel.Numerics;
using PetriRel.Numerics.Markov;
using PetriRel.Renewal.MatrixFree;
using PetriRel.Renewal.Regeneration;

namespace PetriRel.Renewal.Steps;

/// <summary>The nodes in which a fixed delay of some whole steps runs.</summary>
/// <param name="First">The first of them; the others follow.</param>
/// <param name="Count">Their number.</param>
/// <param name="Steps">The length of the delay.</param>
/// <param name="Rate">The greatest total rate of a node's exponential moves.</param>
/// <param name="Moves">The chance of each number of moves at that rate within the delay.</param>
internal sealed record DelayedNodes(int First, int Count, int Steps, double Rate, PoissonWeights Moves);

/// <summary>A process with only fixed delays, as the matrices of its forward equations. Each matrix has a row for what flows into each node.</summary>
internal sealed class StepLayout
{
    /// <summary>The chance that a Poisson series leaves out.</summary>
    public const double Tail = Estimate.RoundingUnit / 8;

    // Each makes a step or a delay far dearer than any method may be.
    private const double MostMoves = 1e6, MostSteps = 1e8;

    /// <exception cref="OutOfReachException">The process is too stiff for its delays.</exception>
    public StepLayout(RenewalModel model, double step)
    {
        var (top, chains) = (model.Top, model.Top.Chains.OrderBy(chain => chain.Race?.End ?? double.PositiveInfinity).ToList());
        int[] placeOf = [.. Enumerable.Range(0, top.NodeCount)];
        foreach (var (place, node) in chains.SelectMany(chain => Enumerable.Range(chain.First, chain.Size)).Index())
        {
            placeOf[node] = place;
        }

        States = [.. chains.SelectMany(chain => chain.States).Concat(top.EndStates).Select(state => model.Origins[state])];
        Clocks = [.. chains.Where(chain => chain.Race is not null).SelectMany(chain => Enumerable.Repeat(chain.Clocks[chain.Race!.FixedWinner], chain.Size))];
        (Step, Start, Outflows) = (step, new double[States.Length], new double[States.Length]);
        Array.ForEach(model.Start, start => Start[placeOf[start.State]] += start.Chance);
        List<Link> Placed(Func<SubordinatedChain, IEnumerable<Link>> links) =>
            [.. chains.SelectMany(chain => links(chain).Select(link => new Link(placeOf[chain.First + link.From], placeOf[link.To], link.Weight)))];
        List<Link> inside = Placed(chain => chain.Inside.Select(link => link with { To = chain.First + link.To })), exits = Placed(chain => chain.Exits[0]);
        var firings = Placed(chain => chain.Race is null ? [] : chain.Exits[chain.Race.FixedWinner + 1]);
        inside.Concat(exits).ToList().ForEach(link => Outflows[link.From] += link.Weight);
        (Inside, Exits, Firings) = (SparseRows.Transposed(Count, inside), SparseRows.Transposed(Count, exits), SparseRows.Transposed(Count, firings));

        Rate = Math.Max(Outflows.Max(), Tail / step);
        Moves = Poisson(Rate * step);
        Delayed = [.. chains.Where(chain => chain.Race is not null).GroupBy(chain => Math.Round(chain.Race!.End / step)).Select(same =>
        {
            int first = placeOf[same.First().First], count = same.Sum(chain => chain.Size);
            double rate = Outflows[first..(first + count)].Max();
            return same.Key <= MostSteps
                ? new DelayedNodes(first, count, (int)same.Key, rate, Poisson(rate * same.Key * step))
                : throw OutOfReachException.TooCostly();
        })];

        // A sum loses a rounding for each term, and a rate that is off moves chance from one node to another.
        static int MostAt(IEnumerable<Link> links, Func<Link, int> node) => links.CountBy(node).Select(count => count.Value).DefaultIfEmpty().Max();
        int roundings = MostAt(inside.Concat(exits).Concat(firings), link => link.To) + MostAt(inside.Concat(exits), link => link.From) + 8;
        MoveError = (roundings * Estimate.RoundingUnit) + (2 * model.Process.WeightError);
    }

    public double Step { get; }

    public int Count => States.Length;

    /// <summary>Each node's state in the process that the model was made from.</summary>
    public int[] States { get; }

    /// <summary>The clock that will fire in each of the first nodes. The later ones have none.</summary>
    public int[] Clocks { get; }

    public DelayedNodes[] Delayed { get; }

    public double[] Start { get; }

    /// <summary>The total rate of each node's exponential moves.</summary>
    public double[] Outflows { get; }

    /// <summary>The exponential moves that a clock outlives.</summary>
    public SparseRows Inside { get; }

    /// <summary>The other exponential moves.</summary>
    public SparseRows Exits { get; }

    /// <summary>The chances of each node after a clock has run out.</summary>
    public SparseRows Firings { get; }

    /// <summary>No node is left faster by exponential moves.</summary>
    public double Rate { get; }

    /// <summary>The chance of each number of moves at that rate within a step.</summary>
    public PoissonWeights Moves { get; }

    /// <summary>The error of one move, as a share of the chance that makes it.</summary>
    public double MoveError { get; }

    /// <summary>The terms of the series for a step. With one more number for what happens at its very start, they fill whole vectors of four.</summary>
    public int Terms => (Moves.Last + 1) | 3;

    /// <summary>The numbers that must be remembered.</summary>
    public double Memory => (Terms + 1.0) * Delayed.Sum(nodes => (nodes.Steps + 1.0) * (nodes.Count + 1));

    /// <summary>About how many nanoseconds a step takes.</summary>
    public double Cost => (Terms * (60.0 + (5 * Count) + Inside.Columns.Length + Exits.Columns.Length + Firings.Columns.Length))
        + ((Terms + 1) / 4 * Delayed.Sum(nodes =>
            (nodes.Moves.Last + 1.0) * (20 + nodes.Count + (0.6 * (Inside.Start[nodes.First + nodes.Count] - Inside.Start[nodes.First])))));

    private static PoissonWeights Poisson(double mean) => mean <= MostMoves ? PoissonWeights.Of(mean, Tail) : throw OutOfReachException.TooCostly();
}
