using PetriRel.Expressions;

namespace PetriRel.Parts;

/// <summary>
/// A node of a condition's graph. It holds if at least some of its inputs do, which covers AND and OR. Below those gates stand the events,
/// whose inputs are the parts that they read. Each node comes with its negation, and an OR is kept as the negation of an AND.
/// </summary>
internal sealed class Gate
{
    public Gate(int number, int least, Gate[] inputs)
    {
        (Number, Least, Inputs, Plain) = (number, least, inputs, this);
        Not = new(this);
    }

    private Gate(Gate plain)
    {
        (Number, Plain, Not) = (plain.Number, plain, plain);
        (Least, Inputs) = plain.IsLogic ? (plain.Inputs.Length + 1 - plain.Least, Array.ConvertAll(plain.Inputs, input => input.Not)) : (0, plain.Inputs);
    }

    /// <summary>Greater than that of any input, and the same as its negation's.</summary>
    public int Number { get; }

    /// <summary>How many inputs must hold; 0 for an event, a part or a constant.</summary>
    public int Least { get; }

    public Gate[] Inputs { get; }

    public Gate Not { get; }

    /// <summary>Of this node and its negation, the one that was made.</summary>
    public Gate Plain { get; }

    /// <summary>The condition of a plain event.</summary>
    public Formula? Event { get; init; }

    public Part? Part { get; init; }

    public bool IsNegated => Plain != this;

    /// <summary>A number of its own, which its negation does not share.</summary>
    public int Literal => (2 * Number) + (IsNegated ? 1 : 0);

    public bool IsLogic => Least > 0;

    public bool IsAnd => IsLogic && Least == Inputs.Length;

    public bool IsOr => Least == 1;

    public override int GetHashCode() => Literal;
}
