using System.Runtime.InteropServices;
using PetriRel.Numerics;
using PetriRel.Numerics.Markov;

namespace PetriRel.Reachability.Vanishing;

/// <summary>
/// Solves one strongly connected set of vanishing markings by GTH elimination: a pivot is the sum of the ways out, never 1 minus the way back.
/// So a loop that is left once in 1e15 rounds keeps its digits. Each right-hand side is a sparse list of outcomes;
/// the shared elimination would need a dense solve for every one of them.
/// </summary>
internal sealed class VanishingLoop
{
    private const double SmallestPivot = 1e-280;

    private readonly Row[] rows;
    private readonly OutcomeSum sum = new();

    public VanishingLoop(int size) => rows = [.. Enumerable.Range(0, size).Select(_ => new Row())];

    /// <summary>The relative error that <see cref="Solve"/> has added to every outcome.</summary>
    public double RoundingError { get; private set; }

    /// <summary>Adds a way from one member to another. A way to itself changes no outcome.</summary>
    public void Link(int from, int to, double weight)
    {
        if (from != to)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(rows[from].Links, to, out _) += weight;
            rows[to].Sources.Add(from);
        }
    }

    /// <summary>Gives a member's weight out of the loop, and the weighted outcomes of its firings.</summary>
    public void SetOutcomes(int member, double leaving, OutcomeSum outcomes)
    {
        rows[member].Leaving = leaving;
        outcomes.MoveTo(rows[member].Outcomes);
    }

    /// <summary>Each member's outcomes.</summary>
    public List<Outcome>[] Solve(CancellationToken cancellation)
    {
        // Markowitz's order, kept up lazily: a member whose cost has grown goes back into the queue.
        var queue = new PriorityQueue<int, (long Cost, int Member)>(rows.Select((row, member) => (member, (row.Cost, member))));
        Stack<Row> eliminated = [];
        while (queue.TryDequeue(out int member, out var queued))
        {
            cancellation.ThrowIfCancellationRequested();
            if (rows[member].Cost > queued.Cost)
            {
                queue.Enqueue(member, (rows[member].Cost, member));
                continue;
            }

            Eliminate(member);
            eliminated.Push(rows[member]);
        }

        foreach (var row in eliminated)
        {
            cancellation.ThrowIfCancellationRequested();
            sum.Add(CollectionsMarshal.AsSpan(row.Outcomes), 1);
            foreach (var (to, weight) in row.Links)
            {
                sum.Add(CollectionsMarshal.AsSpan(rows[to].Outcomes), weight);
            }

            row.Outcomes.Clear();
            sum.MoveTo(row.Outcomes, row.Pivot);
        }

        return Array.ConvertAll(rows, row => row.Outcomes);
    }

    private void Eliminate(int member)
    {
        var row = rows[member];
        var total = default(CompensatedSum);
        total.Add(row.Leaving);
        foreach (var (to, weight) in row.Links)
        {
            total.Add(weight);
            rows[to].Sources.Remove(member);
        }

        row.Pivot = total.Value >= SmallestPivot
            ? total.Value
            : throw new UnsolvableException(
                $"A loop of immediate transitions is left with a chance below {SmallestPivot:0e0}, which is too small to work with.");
        foreach (int from in row.Sources)
        {
            var source = rows[from];
            source.Links.Remove(member, out double weightIn);
            double share = weightIn / row.Pivot;
            source.Leaving += share * row.Leaving;
            foreach (var (to, weight) in row.Links)
            {
                Link(from, to, share * weight);
            }

            sum.Add(CollectionsMarshal.AsSpan(source.Outcomes), 1);
            sum.Add(CollectionsMarshal.AsSpan(row.Outcomes), share);
            source.Outcomes.Clear();
            sum.MoveTo(source.Outcomes);
        }

        // An outcome is a ratio of sums of products with one factor from each row, so a row's six roundings count twice at most.
        RoundingError += 12 * (row.Sources.Count + 1) * Estimate.RoundingUnit;
    }

    private sealed class Row
    {
        public Dictionary<int, double> Links { get; } = [];

        public HashSet<int> Sources { get; } = [];

        public List<Outcome> Outcomes { get; } = [];

        public double Leaving { get; set; }

        public double Pivot { get; set; }

        public long Cost => (long)Links.Count * Sources.Count;
    }
}
