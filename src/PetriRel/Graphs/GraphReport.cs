using PetriRel.Output;
using PetriRel.Pictures;
using PetriRel.Reachability;
using PetriRel.Text;

namespace PetriRel.Graphs;

/// <summary>
/// What a net's reachability graph says about it. For an unbounded net only a part is explored:
/// every fault reported is real, but there may be more, and counts and bounds are those of that part.
/// </summary>
public sealed class GraphReport
{
    internal GraphReport(ReachabilityGraph graph, StateSpaceSummary stateSpace) => (Graph, StateSpace) = (graph, stateSpace);

    /// <summary>The model's name, if it has one.</summary>
    public string? Model => Graph.Net.Definition.Name;

    /// <summary>The markings and firings themselves.</summary>
    public ReachabilityGraph Graph { get; }

    /// <summary>The graph's size, and the class of its process.</summary>
    public StateSpaceSummary StateSpace { get; }

    /// <summary>Why the process is of no simpler class; null for a Markov net.</summary>
    public ClassWitness? ClassWitness { get; internal init; }

    /// <summary>The number of tangible markings that are up; null if the model does not say which are.</summary>
    public int? UpMarkings => Graph.TangibleCount - DownMarkings;

    /// <summary>The number of tangible markings that are down; null if the model does not say which are.</summary>
    public int? DownMarkings => Down?.AsSpan().Count(true);

    /// <summary>The reward sets, for each reward.</summary>
    public IReadOnlyList<RewardSets> Rewards { get; internal init; } = [];

    /// <summary>The markings in which nothing can fire.</summary>
    public Finding Deadlocks { get; internal init; } = new(0, []);

    /// <summary>The terminal components in which only immediates fire, so that time never passes again.</summary>
    public Finding TimelessTraps { get; internal init; } = new(0, []);

    /// <summary>The sets of markings that all lead to each other and to no other, deadlocks and timeless traps included.</summary>
    public Finding TerminalComponents { get; internal init; } = new(0, []);

    /// <summary>The transitions that can never fire.</summary>
    public IReadOnlyList<string> DeadTransitions { get; internal init; } = [];

    /// <summary>The other transitions that are not live.</summary>
    public IReadOnlyList<LostTransitions> NotLive { get; internal init; } = [];

    /// <summary>Whether every transition can always fire again; null if the part explored cannot tell.</summary>
    public bool? IsLive => DeadTransitions.Count + NotLive.Count > 0 ? false : Graph.IsComplete ? true : null;

    /// <summary>The nearest marking from which the initial one cannot be reached.</summary>
    public Witness? NoReturn { get; internal init; }

    /// <summary>Whether the initial marking can always be reached again; null if the part explored cannot tell.</summary>
    public bool? IsReversible => NoReturn is not null ? false : Graph.IsComplete ? true : null;

    /// <summary>The most tokens in each place, in the file's order.</summary>
    public IReadOnlyList<PlaceBound> Bounds { get; internal init; } = [];

    /// <summary>The proofs that the net is unbounded; empty for a bounded one.</summary>
    public IReadOnlyList<Growth> Growth { get; internal init; } = [];

    /// <summary>The minimal weighted sums of tokens that no firing changes.</summary>
    public Listing<Invariant> PlaceInvariants { get; internal init; } = new([], true);

    /// <summary>The minimal counts of firings that restore a marking. They follow from the arcs alone, so the net may be unable to fire one.</summary>
    public Listing<Invariant> TransitionInvariants { get; internal init; } = new([], true);

    /// <summary>
    /// The minimal multisets of firings that lead from the initial marking to a down one, shortest first, each in an order that can fire.
    /// Null if the model does not say which markings are up.
    /// </summary>
    public Listing<IReadOnlyList<string>>? WaysToFail { get; internal init; }

    /// <summary>One for each condition in <see cref="GraphSettings.Find"/>.</summary>
    public IReadOnlyList<Match> Matches { get; internal init; } = [];

    /// <summary>Whether each marking is tangible and down.</summary>
    internal bool[]? Down { get; init; }

    /// <summary>The report as text for a person. Long lists are cut short.</summary>
    public string ToTable() =>
        ResultsTable.Head(Model, StateSpace)
            + string.Concat(GraphText.Sections(this).Select(section => $"\n{TextTable.Printable(section.Heading)}\n{TextTable.Write(section.Lines)}"));

    /// <summary>The report as JSON.</summary>
    public string ToJson() => GraphJson.Write(this);

    /// <summary>A picture of the graph. One too large to draw is condensed, and says so.</summary>
    public string Draw(PictureFormat format = PictureFormat.Svg) => GraphDiagram.Of(Graph, Down, format).Write(format);
}
