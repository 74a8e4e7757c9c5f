namespace PetriRel;

/// <summary>Compares arrays, such as markings, by their items.</summary>
internal sealed class SameItems<T> : IEqualityComparer<T[]>
    where T : IEquatable<T>
{
    public static SameItems<T> Instance { get; } = new();

    public bool Equals(T[]? x, T[]? y) => x.AsSpan().SequenceEqual(y);

    public int GetHashCode(T[] obj)
    {
        HashCode hash = default;
        foreach (var item in obj)
        {
            hash.Add(item);
        }

        return hash.ToHashCode();
    }
}
