using System.Runtime.InteropServices;
using PetriRel.Nets;
using PetriRel.Numerics.Markov;

namespace PetriRel.Simulation;

/// <summary>The sets of markings that are never left, for a net small enough to search. They tell a net with several ends from one that mixes slowly.</summary>
internal sealed class ClosedClasses
{
    private const int MostWork = 2_000_000;

    private readonly Dictionary<int[], int> numbers;
    private readonly StrongComponents components;

    private ClosedClasses(Dictionary<int[], int> numbers, StrongComponents components)
    {
        (this.numbers, this.components) = (numbers, components);
        Count = Enumerable.Range(0, components.Count).Count(components.IsClosed);
    }

    public int Count { get; }

    /// <summary>Null for a larger net.</summary>
    public static ClosedClasses? Find(Net net, CancellationToken cancellation)
    {
        MarkingGraph graph = new(net);
        Queue<Marking> pending = new([graph.Initial]);
        Dictionary<int[], int> numbers = new(Marking.ByTokens) { [graph.Initial.Tokens] = 0 };
        List<int> rowStart = [0], targets = [];
        while (pending.TryDequeue(out var marking))
        {
            if (graph.Work > MostWork)
            {
                return null;
            }

            for (int exit = 0; exit < marking.Exits.Length; exit++)
            {
                var next = graph.Next(marking, exit);
                if (numbers.TryAdd(next.Tokens, numbers.Count))
                {
                    pending.Enqueue(next);
                }

                targets.Add(numbers[next.Tokens]);
            }

            rowStart.Add(targets.Count);
        }

        return new(numbers, StrongComponents.Find(CollectionsMarshal.AsSpan(rowStart), CollectionsMarshal.AsSpan(targets), cancellation));
    }

    /// <summary>The number of the marking's class; null if it can be left for good.</summary>
    public int? Of(Marking marking) => components.ComponentOf[numbers[marking.Tokens]] is var component && components.IsClosed(component) ? component : null;
}
