using PetriRel.Numerics.Planning;
using PetriRel.Reachability;

namespace PetriRel.Planning;

/// <summary>The markings that a question needs.</summary>
/// <param name="Whole">Builds the whole graph.</param>
/// <param name="ToDepth">Builds the part within some timed firings of the start.</param>
/// <param name="Horizon">The last time that matters; null if there is none.</param>
/// <param name="AllowedMiss">The chance that may be missed.</param>
/// <param name="Ends">The states after which nothing matters, if there are any.</param>
internal sealed record GraphQuestion(Func<StateSpace> Whole, Func<int, StateSpace> ToDepth, double? Horizon, double AllowedMiss, Func<StateSpace, bool[]>? Ends)
    : IQuestion<ExploredSpace>;
