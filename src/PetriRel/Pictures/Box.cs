using System.Numerics;

namespace PetriRel.Pictures;

/// <summary>An upright rectangle.</summary>
internal readonly record struct Box(Vector2 Centre, Vector2 Size)
{
    public Box Padded(float margin) => new(Centre, Size + new Vector2(2 * margin));

    public bool Overlaps(Box other) => Vector2.LessThanAll(2 * Vector2.Abs(Centre - other.Centre), Size + other.Size);

    public bool Holds(Vector2 point) => Overlaps(new(point, default));

    /// <summary>Whether a line between two points passes through it, by the separating axes of the two.</summary>
    public bool IsCrossedBy(Vector2 from, Vector2 to)
    {
        Vector2 along = to - from, apart = ((from + to) / 2) - Centre;
        return Vector2.LessThanAll(2 * Vector2.Abs(apart), Size + Vector2.Abs(along))
            && 2 * Math.Abs((apart.X * along.Y) - (apart.Y * along.X)) < (Size.X * Math.Abs(along.Y)) + (Size.Y * Math.Abs(along.X));
    }
}
