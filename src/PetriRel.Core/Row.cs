using PetriRel.Numerics;

namespace PetriRel.Solving;

/// <summary>One key of a row, such as the time <c>t</c> or the name of a <c>reward</c>.</summary>
public readonly record struct Coordinate
{
    /// <summary>A key whose value is a number.</summary>
    public Coordinate(string key, double number) => (Key, Number) = (key, number);

    /// <summary>A key whose value is a name.</summary>
    public Coordinate(string key, string name) => (Key, Name) = (key, name);

    /// <summary>The key.</summary>
    public string Key { get; }

    /// <summary>The value, where it is a number.</summary>
    public double? Number { get; }

    /// <summary>The value, where it is a name.</summary>
    public string? Name { get; }
}

/// <summary>One number of an answer: a measure, the point at which it is taken, and its value with its error.</summary>
public sealed record Row(string Measure, Estimate Estimate, params IReadOnlyList<Coordinate> At)
{
    /// <summary>Whether another row is of the same measure at the same point.</summary>
    internal bool IsSameAs(Row other) => other.Measure == Measure && other.At.SequenceEqual(At);
}
