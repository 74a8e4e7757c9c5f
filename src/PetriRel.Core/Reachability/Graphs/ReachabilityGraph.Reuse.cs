using PetriRel.Expressions;
using PetriRel.Nets;
using PetriRel.Reachability.Storage;

namespace PetriRel.Reachability;

// A sweep or an uncertainty analysis changes rates and delays thousands of times, and the markings stay as they are.
public sealed partial class ReachabilityGraph
{
    /// <summary>This graph with the rates and weights of the same net under other parameters; null if that net has another graph.</summary>
    internal ReachabilityGraph? Reweighted(Net other, CancellationToken cancellation)
    {
        if (!IsComplete || !other.InitialMarking.SequenceEqual(Net.InitialMarking) || other.Transitions.Count != Net.Transitions.Count)
        {
            return null;
        }

        var pairs = Net.Transitions.Zip(other.Transitions).ToList();
        if (!pairs.TrueForAll(pair => MovesTheSameTokens(pair.First, pair.Second)))
        {
            return null;
        }

        var firings = pairs.TrueForAll(pair => DiffersOnlyInAFixedRate(pair.First, pair.Second)) && Rescaled(other) is { } table
            ? Firings with { Table = table }
            : Reread(other, cancellation);
        return firings is null ? null : new(other, Markings, kinds, RowStart, Targets, firings.Value, Pumps);
    }

    private static bool Same(MarkingFunction? a, MarkingFunction? b) =>
        a?.Formula.ToString() == b?.Formula.ToString()
            && (a is null || a.Formula.Nodes().OfType<Constant>().SequenceEqual(b!.Formula.Nodes().OfType<Constant>()));

    private static bool Same(Arc[] a, Arc[] b) =>
        a.Length == b.Length && a.Zip(
            b).All(pair => pair.First.Place == pair.Second.Place && pair.First.Count == pair.Second.Count && Same(pair.First.Variable, pair.Second.Variable));

    private static bool MovesTheSameTokens(NetTransition a, NetTransition b) => a.Timing == b.Timing && Same(a.Inputs, b.Inputs) && Same(a.Outputs, b.Outputs);

    private static bool DiffersOnlyInAFixedRate(NetTransition a, NetTransition b) =>
        a.Priority == b.Priority && a.Servers == b.Servers && Same(a.Guard, b.Guard) && Same(a.Inhibitors, b.Inhibitors)
        && ((a.Intensity.FixedValue > 0 && b.Intensity.FixedValue > 0) || Same(a.Intensity, b.Intensity));

    /// <summary>Changes only the table of distinct firings. Null if a rate overflows, which <see cref="Reread"/> then reports.</summary>
    private Firing[]? Rescaled(Net other)
    {
        var table = Array.ConvertAll(Firings.Table, firing => Net.Transitions[firing.Transition].Intensity.FixedValue is { } each
            ? firing with { Intensity = other.Transitions[firing.Transition].Intensity.FixedValue!.Value * Math.Round(firing.Intensity / each) }
            : firing);
        return Array.TrueForAll(table, firing => double.IsFinite(firing.Intensity)) ? table : null;
    }

    /// <summary>Plays the other net in every marking. Null as soon as it fires other transitions.</summary>
    private CodedColumn<Firing>? Reread(Net other, CancellationToken cancellation)
    {
        var column = new CodedList<Firing>();
        var firings = new Firing[other.Transitions.Count];
        int[] tokens = new int[other.PlaceNames.Count];
        for (int marking = 0; marking < MarkingCount; marking++)
        {
            cancellation.ThrowIfCancellationRequested();
            Markings.Unpack(marking, tokens);
            int count = other.Firings(tokens, firings, out _);
            if (count != RowStart[marking + 1] - RowStart[marking])
            {
                return null;
            }

            for (int index = 0; index < count; index++)
            {
                if (firings[index].Transition != Firings[RowStart[marking] + index].Transition)
                {
                    return null;
                }

                column.Add(firings[index]);
            }
        }

        return column.Release();
    }
}
