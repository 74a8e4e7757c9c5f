using PetriRel.Nets;
using PetriRel.Simulation.Engine;

namespace PetriRel.Simulation;

/// <summary>A small breadth-first search of the token game, for what no number of random histories can tell.</summary>
internal sealed class MarkingSearch(Net net, ReadOnlySpan<int> start)
{
    private readonly Firing[] buffer = new Firing[net.Transitions.Count];

    /// <summary>The markings found so far, in the order in which they were.</summary>
    public OrderedDictionary<int[], int> Found { get; } = new(SameItems<int>.Instance) { [start.ToArray()] = 0 };

    /// <summary>The work so far, in the units of <see cref="WorkMeter"/>.</summary>
    public long Work { get; private set; }

    /// <summary>The numbers of the markings that one leads to.</summary>
    public List<int> Successors(int index, out bool vanishing)
    {
        int[] tokens = Found.GetAt(index).Key;
        List<int> targets = [];
        foreach (var firing in buffer.AsSpan(0, net.Firings(tokens, buffer, out vanishing)))
        {
            int[] next = new int[tokens.Length];
            net.Fire(firing.Transition, tokens, next);
            targets.Add(Found.TryAdd(next, Found.Count) ? Found.Count - 1 : Found[next]);
        }

        Work += 4 + (buffer.Length / 4) + (targets.Count * (3 + (tokens.Length / 8)));
        return targets;
    }
}
