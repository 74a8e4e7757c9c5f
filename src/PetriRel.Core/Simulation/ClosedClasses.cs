using System.Runtime.InteropServices;
using PetriRel.Nets;
using PetriRel.Numerics.Markov;

namespace PetriRel.Simulation;

/// <summary>The sets of markings that are never left, for a net small enough to search. They tell a net with several ends from one that mixes slowly.</summary>
internal sealed class ClosedClasses
{
    private const int MostWork = 1_000_000;

    private readonly OrderedDictionary<int[], int> numbers;
    private readonly StrongComponents components;

    private ClosedClasses(OrderedDictionary<int[], int> numbers, StrongComponents components)
    {
        (this.numbers, this.components) = (numbers, components);
        Count = Enumerable.Range(0, components.Count).Count(components.IsClosed);
    }

    public int Count { get; }

    /// <summary>Null for a larger net.</summary>
    public static ClosedClasses? Find(Net net, CancellationToken cancellation)
    {
        MarkingSearch search = new(net, net.InitialMarking);
        List<int> rowStart = [0], targets = [];
        for (int index = 0; index < search.Found.Count; index++)
        {
            if (search.Work > MostWork)
            {
                return null;
            }

            targets.AddRange(search.Successors(index, out _));
            rowStart.Add(targets.Count);
        }

        return new(search.Found, StrongComponents.Find(CollectionsMarshal.AsSpan(rowStart), CollectionsMarshal.AsSpan(targets), cancellation));
    }

    /// <summary>The number of the marking's class; null if it can be left for good.</summary>
    public int? Of(ReadOnlySpan<int> marking) =>
        components.ComponentOf[numbers[marking.ToArray()]] is var component && components.IsClosed(component) ? component : null;
}
