namespace PetriRel.Numerics.Planning;

/// <summary>Work on one problem that several offers share, or that is kept for the next value. It holds one object of each type.</summary>
internal sealed class Workspace
{
    private readonly Dictionary<Type, object?> kept = [];

    /// <summary>The object of a type, made on first use.</summary>
    public T Get<T>(Func<T> make) => (T)(kept.TryGetValue(typeof(T), out object? known) ? known : kept[typeof(T)] = make())!;
}
