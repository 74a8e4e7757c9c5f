using System.Numerics;

namespace PetriRel.Pictures;

/// <summary>The symbols of a fault tree.</summary>
internal enum EmblemShape
{
    And,
    Or,

    /// <summary>A gate that is neither a kind of AND nor a kind of OR.</summary>
    OtherGate,
    Event,
    RepeatedEvent,
    Transfer,
    Undeveloped,
}

/// <summary>The symbol that hangs under a box of a fault tree.</summary>
/// <param name="Shape">What it stands for.</param>
/// <param name="Text">What is written in it.</param>
internal sealed record Emblem(EmblemShape Shape, string Text = "")
{
    /// <summary>The length of the line between the box and the symbol.</summary>
    public const float Stem = 4;

    /// <summary>How far to the right of a gate stands the triangle that transfers lead to.</summary>
    public const float TargetOffset = 44;

    public Vector2 Size => Shape switch
    {
        EmblemShape.And or EmblemShape.Or => new(38, 32),
        EmblemShape.OtherGate => new(44, 20),
        EmblemShape.Transfer => new(32, 24),
        EmblemShape.Undeveloped => new(26, 14),
        _ => new(13),
    };

    /// <summary>An SVG path from the middle of its top, in relative steps. An OR gate has a line up to its hollow foot.</summary>
    public string Outline => Shape switch
    {
        EmblemShape.And => "a19,19 0 0 1 19,19 v13 h-38 v-13 a19,19 0 0 1 19,-19 z",
        EmblemShape.Or => "q19,9 19,32 q-19,-11 -38,0 q0,-23 19,-32 z m0,26.5 v5.5",
        EmblemShape.OtherGate => "h22 v20 h-44 v-20 z",
        EmblemShape.Transfer => "l16,24 h-32 z",
        EmblemShape.Undeveloped => "l13,7 l-13,7 l-13,-7 z",
        _ => "a6.5,6.5 0 0 1 0,13 a6.5,6.5 0 0 1 0,-13 z",
    };

    /// <summary>How far under its top the text's baseline lies.</summary>
    public float Baseline => Shape == EmblemShape.And ? 23 : Shape == EmblemShape.OtherGate ? 14 : 21;
}
