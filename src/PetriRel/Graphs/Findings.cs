namespace PetriRel.Graphs;

/// <summary>A marking, and a shortest way to it.</summary>
/// <param name="Number">Its number in <see cref="GraphReport.Graph"/>.</param>
/// <param name="Marking">Its marked places, as in <c>{upA: 1, queue: 3}</c>.</param>
/// <param name="Sequence">The transitions to fire from the initial marking.</param>
public sealed record Witness(int Number, string Marking, IReadOnlyList<string> Sequence);

/// <summary>How often something occurs in the graph.</summary>
/// <param name="Count">The number of occurrences.</param>
/// <param name="Examples">The nearest ten.</param>
public sealed record Finding(int Count, IReadOnlyList<Witness> Examples);

/// <summary>What rules out the next simpler class of process.</summary>
/// <param name="At">The marking where it shows.</param>
/// <param name="Delays">The transitions whose general delays are involved.</param>
/// <param name="Firing">The transition whose firing a delay outlives; null in a semi-Markov net.</param>
public sealed record ClassWitness(Witness At, IReadOnlyList<string> Delays, string? Firing);

/// <summary>Transitions that can fire at first, but never again from some marking on.</summary>
/// <param name="Transitions">The transitions.</param>
/// <param name="From">The nearest such marking.</param>
public sealed record LostTransitions(IReadOnlyList<string> Transitions, Witness From);

/// <summary>The most tokens in a place, over all markings explored.</summary>
/// <param name="Place">The place.</param>
/// <param name="Most">The tokens; null if the place is proved to grow without limit.</param>
/// <param name="At">The nearest marking that has them, or that has the most seen.</param>
public sealed record PlaceBound(string Place, int? Most, Witness At);

/// <summary>The proof that some places grow without limit.</summary>
/// <param name="Places">The places that gain tokens in each round.</param>
/// <param name="Prefix">The transitions that lead from the initial marking to the first round.</param>
/// <param name="Round">The transitions that can then fire again and again.</param>
public sealed record Growth(IReadOnlyList<string> Places, IReadOnlyList<string> Prefix, IReadOnlyList<string> Round);

/// <summary>The tangible markings, grouped by the rate of one reward.</summary>
/// <param name="Reward">The reward's name.</param>
/// <param name="Sets">Each rate that occurs, in rising order, with its number of markings.</param>
public sealed record RewardSets(string Reward, IReadOnlyList<(double Rate, int Markings)> Sets);

/// <summary>Places or transitions, each with a positive weight.</summary>
/// <param name="Weights">The names and their weights, in the file's order.</param>
/// <param name="Tokens">For places, the weighted sum of tokens that every marking has; null for transitions, whose firings restore a marking.</param>
public sealed record Invariant(IReadOnlyList<(string Name, long Weight)> Weights, Int128? Tokens);

/// <summary>The results of a search that has a limit on its work.</summary>
/// <param name="Items">What was found. Each is right, whether or not the search was complete.</param>
/// <param name="IsComplete">False if there may be more.</param>
public sealed record Listing<T>(IReadOnlyList<T> Items, bool IsComplete);

/// <summary>The markings, vanishing ones included, in which a condition holds.</summary>
/// <param name="Condition">The condition as it was given.</param>
/// <param name="Markings">Where it holds.</param>
public sealed record Match(string Condition, Finding Markings);
