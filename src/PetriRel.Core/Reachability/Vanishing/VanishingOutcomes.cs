using System.Runtime.InteropServices;
using PetriRel.Numerics;
using PetriRel.Numerics.Markov;

namespace PetriRel.Reachability.Vanishing;

/// <summary>What follows each node of <see cref="Passages"/>, worked out component by component, the last ones first.</summary>
internal sealed class VanishingOutcomes
{
    private const int MostOutcomes = 400_000_000;

    private readonly List<Outcome> outcomes = [];
    private readonly (int Start, int Count)[] rangeOf;
    private readonly int[] nodeOfMarking;

    /// <exception cref="InputException">There is a timeless trap.</exception>
    public VanishingOutcomes(ReachabilityGraph graph, Passages passages, double[] weightErrors, CancellationToken cancellation)
    {
        var (rowStart, links) = passages.Complete(cancellation);
        rangeOf = new (int, int)[passages.Nodes.Count];
        nodeOfMarking = new int[graph.MarkingCount];
        for (int node = 0; node < rangeOf.Length; node++)
        {
            nodeOfMarking[passages.Nodes[node].Marking] = node;
        }

        RelativeError = new Solver(this, graph, passages, weightErrors, rowStart, links, cancellation).Run();
    }

    /// <summary>How far any outcome may lie from its true value, relative to its size.</summary>
    public double RelativeError { get; }

    public ReadOnlySpan<Outcome> this[int node] => CollectionsMarshal.AsSpan(outcomes).Slice(rangeOf[node].Start, rangeOf[node].Count);

    /// <summary>The expected firings of each immediate from a vanishing marking on. They do not depend on the clocks.</summary>
    public ReadOnlySpan<Outcome> Counts(int marking)
    {
        var row = this[nodeOfMarking[marking]];
        int count = 0;
        while (row[count].IsCount)
        {
            count++;
        }

        return row[..count];
    }

    private sealed class Solver(
        VanishingOutcomes result, ReachabilityGraph graph, Passages passages, double[] weightErrors, int[] rowStart, int[] links,
        CancellationToken cancellation)
    {
        private readonly StrongComponents components = StrongComponents.Find(rowStart, links, cancellation);
        private readonly double[] errorOfNode = new double[passages.Nodes.Count];
        private readonly OutcomeSum sum = new();

        // The errors of the component in hand: the worst of what it leads to, and what its own weights add.
        private double inheritedError;
        private double ownError;

        public double Run()
        {
            double worst = 0;
            for (int component = 0; component < components.Count; component++)
            {
                cancellation.ThrowIfCancellationRequested();
                (inheritedError, ownError) = (0, 0);
                var members = components.Members(component);
                if (members.Length == 1)
                {
                    SolveAlone(members);
                }
                else
                {
                    SolveLoop(members);
                }

                worst = Math.Max(worst, inheritedError + ownError);
                foreach (int node in members)
                {
                    errorOfNode[node] = inheritedError + ownError;
                }

                if (result.outcomes.Count > MostOutcomes)
                {
                    throw new UnsolvableException($"The vanishing markings have more than {MostOutcomes} outcomes, which is the limit.");
                }
            }

            return worst;
        }

        private void SolveAlone(ReadOnlySpan<int> members)
        {
            double leaving = Gather(members, 0, null);
            int start = result.outcomes.Count;
            sum.MoveTo(result.outcomes, leaving > 0 ? leaving : throw passages.Trap(members));
            result.rangeOf[members[0]] = (start, result.outcomes.Count - start);
        }

        private void SolveLoop(ReadOnlySpan<int> members)
        {
            var loop = new VanishingLoop(members.Length);
            bool canLeave = false;
            for (int member = 0; member < members.Length; member++)
            {
                double leaving = Gather(members, member, loop);
                loop.SetOutcomes(member, leaving, sum);
                canLeave |= leaving > 0;
            }

            var solved = canLeave ? loop.Solve(cancellation) : throw passages.Trap(members);
            ownError += loop.RoundingError;
            for (int member = 0; member < members.Length; member++)
            {
                result.rangeOf[members[member]] = (result.outcomes.Count, solved[member].Count);
                result.outcomes.AddRange(solved[member]);
            }
        }

        /// <summary>Adds a member's firings to the sum and its links to the loop, and gives the weight that leaves the component.</summary>
        private double Gather(ReadOnlySpan<int> members, int member, VanishingLoop? loop)
        {
            int node = members[member], link = rowStart[node];
            var (marking, alive) = passages.Nodes[node];
            int first = graph.RowStart[marking], end = graph.RowStart[marking + 1];
            double largest = 0, leaving = 0, weightError = 0;
            for (int edge = first; edge < end; edge++)
            {
                largest = Math.Max(largest, graph.Firings[edge].Intensity);
                weightError = Math.Max(weightError, weightErrors[graph.Firings[edge].Transition]);
            }

            for (int edge = first; edge < end; edge++)
            {
                // Only ratios matter, and scaled weights cannot overflow.
                double weight = Math.Max(graph.Firings[edge].Intensity / largest, double.Epsilon);
                int target = graph.Targets[edge], next = graph.IsVanishing(target) ? links[link++] : -1;
                sum.Add(Outcome.CountOf(graph.Firings[edge].Transition), weight);
                foreach (var (reward, function) in graph.Net.Transitions[graph.Firings[edge].Transition].Impulses)
                {
                    double price = function.FixedValue ?? graph.Net.Price(graph.Firings[edge].Transition, function, graph.Markings.Unpack(marking));
                    sum.Add(Outcome.CountOf(Outcome.PaymentOf(graph.Net, reward, price)), weight * Math.Abs(price));
                }

                if (next < 0)
                {
                    sum.Add(Outcome.SettlingIn(target, passages.Surviving(alive, target)), weight);
                    leaving += weight;
                }
                else if (components.ComponentOf[next] != components.ComponentOf[node])
                {
                    sum.Add(result[next], weight);
                    leaving += weight;
                    inheritedError = Math.Max(inheritedError, errorOfNode[next]);
                }
                else
                {
                    loop?.Link(member, members.BinarySearch(next), weight);
                }
            }

            // A firing without a rival has a chance of exactly 1.
            ownError += end - first == 1 ? Estimate.RoundingUnit : 2 * (weightError + ((end - first + 3) * Estimate.RoundingUnit));
            return leaving;
        }
    }
}
