using PetriRel.Numerics.Planning;

namespace PetriRel.Numerics.Markov;

/// <summary>The methods for Markov chains. A new one needs one line here.</summary>
internal static class MarkovMethods
{
    public static MethodCatalog Catalog { get; } = new([]);

    /// <summary>The questions behind a steady state, and behind mean times and chances of absorption.</summary>
    public static IReadOnlyList<Type> LinearQuestions { get; } = [];

    /// <summary>The questions behind an expected value at a time.</summary>
    public static IReadOnlyList<Type> TransientQuestions { get; } = [];

    /// <summary>The questions behind the distribution of an accumulated reward.</summary>
    public static IReadOnlyList<Type> RewardQuestions { get; } = [];
}
