using PetriRel.Expressions;

namespace PetriRel.Parts;

/// <summary>What the gates alone tell of a condition, in a step for each gate. Its diagram would need one for each pair of nodes.</summary>
internal static class Coherence
{
    /// <summary>
    /// Whether no move turns an event, as its gate reads it, from false to true. No move then turns the condition true, since each gate is monotone.
    /// Where this does not hold, only <see cref="Crossings"/> can tell.
    /// </summary>
    public static bool OnlyFalls(Formula condition, Func<Part, IReadOnlyList<(int From, int To)>> movesOf)
    {
        HashSet<Gate> seen = [];
        bool Falls(Gate gate) => !seen.Add(gate) || gate.Plain.Event switch
        {
            null => Array.TrueForAll(gate.Inputs, Falls),
            PartValue { ByClass: var holds } value =>
                movesOf(value.Part).All(move => gate.IsNegated ? holds[move.To] >= holds[move.From] : holds[move.To] <= holds[move.From]),
            _ => false,
        };
        return Falls(GateReader.Read(condition, new()));
    }
}
