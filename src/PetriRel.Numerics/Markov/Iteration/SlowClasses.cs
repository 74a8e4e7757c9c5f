using PetriRel.Numerics.Markov.Elimination;

namespace PetriRel.Numerics.Markov.Iteration;

/// <summary>
/// Classes of states that only slow moves join. Sweeps shift chance between them far too slowly, so the small chain
/// among the classes is solved by elimination instead.
/// </summary>
internal sealed class SlowClasses
{
    /// <summary>A move is slow if its rate is below such a share of its state's fastest. The first share that leaves a small chain is taken.</summary>
    private static readonly double[] SlowShares = [1e-2, 1e-4, 1e-7];

    private readonly int[] classOf;
    private readonly (int Source, int Link, double Rate)[] crossings;
    private readonly RateMatrix links;
    private readonly EliminationPlan plan;
    private readonly CancellationToken cancellation;
    private readonly double[] shape;
    private Factors? factors;

    private SlowClasses(int[] classOf, (int, int, double)[] crossings, RateMatrix links, EliminationPlan plan, CancellationToken cancellation) =>
        (this.classOf, this.crossings, this.links, this.plan, this.cancellation, shape) =
            (classOf, crossings, links, plan, cancellation, new double[classOf.Length]);

    /// <summary>Null if there is only one class, or too many.</summary>
    public static SlowClasses? Find(RateMatrix moves, CancellationToken cancellation)
    {
        foreach (double share in SlowShares)
        {
            if (Partition(moves, share, cancellation) is not var (classOf, count))
            {
                return null;
            }

            if (count <= moves.Count / 4 && Join(moves, classOf, count, cancellation) is { } classes)
            {
                return classes;
            }
        }

        return null;
    }

    /// <summary>Takes an estimate of the chances as the shape of corrections within each class.</summary>
    public void Reshape(double[] chances)
    {
        double[] masses = new double[links.Count], rates = new double[links.EdgeCount], exits = new double[links.Count];
        for (int state = 0; state < shape.Length; state++)
        {
            masses[classOf[state]] += shape[state] = Math.Abs(chances[state]) + StationaryIteration.Floor;
        }

        for (int state = 0; state < shape.Length; state++)
        {
            shape[state] /= masses[classOf[state]];
        }

        foreach (var (source, link, rate) in crossings)
        {
            rates[link] += rate * shape[source];
        }

        // Sources that sum to 0 can be balanced in many ways. A fast exit from the heaviest class picks the way that leaves it alone.
        var small = links with { Rates = rates };
        int heaviest = Array.IndexOf(masses, masses.Max());
        exits[heaviest] = 1e30 * small.Outflow(heaviest);
        factors = Factors.Of(small, small.Transposed(), exits, plan, double.PositiveInfinity, cancellation);
    }

    /// <summary>Adds to each class the multiple of its shape that balances the flows between the classes.</summary>
    public void Correct(double[] vector, double[]? sources)
    {
        var sums = new CompensatedSum[links.Count];
        for (int state = 0; sources is not null && state < classOf.Length; state++)
        {
            sums[classOf[state]].Add(sources[state]);
        }

        foreach (var (source, link, rate) in crossings)
        {
            sums[classOf[source]].Add(-rate * vector[source]);
            sums[links.Targets[link]].Add(rate * vector[source]);
        }

        double[] shifts = Array.ConvertAll(sums, sum => sum.Value);
        factors!.Solve<double, PlainArithmetic>(shifts);
        for (int state = 0; state < shape.Length; state++)
        {
            vector[state] += shifts[classOf[state]] * shape[state];
        }
    }

    /// <summary>The classes that fast moves never leave; every other state joins one that its fastest move out of its component leads to.</summary>
    private static (int[] ClassOf, int Count)? Partition(RateMatrix moves, double share, CancellationToken cancellation)
    {
        var rates = moves.Rates.Codes is null ? moves.Rates.Table.Take(moves.EdgeCount) : moves.Rates.Table.Where(rate => rate > 0);
        if (rates.Min() >= share * rates.Max() || Connectivity.AllSurelyReachFirst(moves, share))
        {
            return null;
        }

        int[] start = new int[moves.Count + 1], targets = GC.AllocateUninitializedArray<int>(moves.EdgeCount);
        for (int state = 0, slot = 0; state < moves.Count; start[++state] = slot)
        {
            double least = share * moves.Fastest(state);
            for (int edge = moves.RowStart[state]; edge < moves.RowStart[state + 1]; edge++)
            {
                targets[slot] = moves.Targets[edge];
                slot += moves.Rates[edge] >= least ? 1 : 0;
            }
        }

        var components = StrongComponents.Find(start, targets, cancellation);
        if (Enumerable.Range(0, components.Count).Count(components.IsClosed) < 2)
        {
            return null;
        }

        int count = 0;
        int[] classOf = new int[moves.Count];
        for (int component = 0; component < components.Count; component++)
        {
            var (chosen, fastest) = (components.IsClosed(component) ? count++ : 0, 0.0);
            foreach (int state in components.IsClosed(component) ? [] : components.Members(component))
            {
                for (int edge = moves.RowStart[state]; edge < moves.RowStart[state + 1]; edge++)
                {
                    if (components.ComponentOf[moves.Targets[edge]] < component && moves.Rates[edge] > fastest)
                    {
                        (chosen, fastest) = (classOf[moves.Targets[edge]], moves.Rates[edge]);
                    }
                }
            }

            foreach (int state in components.Members(component))
            {
                classOf[state] = chosen;
            }
        }

        return (classOf, count);
    }

    private static SlowClasses? Join(RateMatrix moves, int[] classOf, int count, CancellationToken cancellation)
    {
        List<(int Source, int Link, double Rate)> crossings = [];
        HashSet<(int From, int To)> pairs = [];
        for (int state = 0; state < moves.Count; state++)
        {
            for (int edge = moves.RowStart[state]; edge < moves.RowStart[state + 1]; edge++)
            {
                if (classOf[moves.Targets[edge]] != classOf[state])
                {
                    crossings.Add((state, classOf[moves.Targets[edge]], moves.Rates[edge]));
                    pairs.Add((classOf[state], classOf[moves.Targets[edge]]));
                }
            }
        }

        (int From, int To)[] sorted = [.. pairs.Order()];
        int[] start = new int[count + 1], targets = Array.ConvertAll(sorted, pair => pair.To);
        for (int link = 0; link < sorted.Length; link++)
        {
            start[sorted[link].From + 1] = link + 1;
        }

        var links = new RateMatrix(start, targets, new double[targets.Length]);
        int LinkOf(int from, int to) => Array.BinarySearch(targets, start[from], start[from + 1] - start[from], to);
        return MinimumDegree.Plan(links, links.Transposed(), 1e9 + (100.0 * moves.EdgeCount), 1e6 + moves.EdgeCount, cancellation) is { } plan
            ? new(
                classOf, [.. crossings.Select(crossing => crossing with { Link = LinkOf(classOf[crossing.Source], crossing.Link) })], links, plan, cancellation)
            : null;
    }
}
