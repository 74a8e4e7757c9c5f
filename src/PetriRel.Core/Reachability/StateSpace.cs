using PetriRel.Expressions;
using PetriRel.Kernels;
using PetriRel.Nets;
using PetriRel.Reachability.Exploration;

namespace PetriRel.Reachability;

/// <summary>
/// The tangible markings of a net, as the states of its process, with what can be read in each.
/// It is immutable, and safe to share between threads. Each array that it gives is the caller's own.
/// </summary>
public sealed partial class StateSpace
{
    private readonly ProcessAssembler assembled;
    private readonly Lazy<Classification> classification;
    private readonly Lazy<bool[]> up;

    /// <exception cref="InputException">There is a timeless trap.</exception>
    internal StateSpace(ReachabilityGraph graph, CancellationToken cancellation = default)
    {
        (Graph, assembled) = (graph, new(graph, cancellation));
        classification = new(() => ProcessClassifier.Classify(Process));
        up = new(() => Read(Net.IsUp));
    }

    /// <summary>The graph that the states come from, which has the vanishing markings too.</summary>
    public ReachabilityGraph Graph { get; }

    /// <summary>The timed behaviour, with the vanishing markings eliminated. It has a clock for each general delay, in the file's order.</summary>
    public ClockedProcess Process => assembled.Process;

    /// <summary>The simplest class that the process belongs to.</summary>
    public ProcessClass Class => Classification.Class;

    /// <summary>The number of states.</summary>
    public int Count => Process.StateCount;

    /// <summary>False if a depth limit left some states without their moves; see <see cref="Frontier"/>.</summary>
    public bool IsComplete => Graph.IsComplete;

    /// <summary>The rewards, in the file's order.</summary>
    public IReadOnlyList<string> RewardNames => Net.RewardNames;

    /// <summary>The places, in the file's order. A component's place stands once, by its path, for the total over the copies.</summary>
    public IReadOnlyList<string> PlaceNames => Net.PlacePaths;

    /// <summary>The transitions, likewise.</summary>
    public IReadOnlyList<string> TransitionNames => Net.TransitionPaths;

    internal Classification Classification => classification.Value;

    private Net Net => Graph.Net;

    /// <summary>Whether each state is up.</summary>
    /// <exception cref="InputException">The model does not say which markings are up.</exception>
    public bool[] Up() =>
        Net.Up is null ? throw new InputException("The model does not say which markings are up. Add \"up\", or give --up.", "up") : [.. up.Value];

    /// <summary>A reward's rate in each state.</summary>
    public double[] Reward(string name)
    {
        int reward = IndexOf(name, RewardNames, "reward");
        return Read(tokens => Net.Reward(reward, tokens));
    }

    /// <summary>A place's tokens in each state.</summary>
    public double[] Tokens(string place)
    {
        int index = IndexOf(place, PlaceNames, "place");
        if (Net.Definition.Totals is not null)
        {
            return Read(marking => (double)Net.Tokens(index, marking));
        }

        double[] tokens = GC.AllocateUninitializedArray<double>(Count);
        for (int state = 0; state < tokens.Length; state++)
        {
            tokens[state] = Graph.Markings.Tokens(MarkingOf(state), index);
        }

        return tokens;
    }

    /// <summary>Whether each state lacks its moves because of a depth limit. The chance of having reached one bounds what is missed.</summary>
    public bool[] Frontier()
    {
        bool[] frontier = new bool[Count];
        for (int state = 0; state < frontier.Length; state++)
        {
            frontier[state] = !Graph.IsExplored(MarkingOf(state));
        }

        return frontier;
    }

    /// <summary>A state's number in <see cref="Graph"/>.</summary>
    public int MarkingOf(int state) => assembled.MarkingOfState?[state] ?? state;

    /// <summary>A state's marked places, as in <c>{upA: 1, queue: 3}</c>.</summary>
    public string Describe(int state) => Graph.Describe(MarkingOf(state));

    /// <summary>Explores a net. With a depth, every state that is fewer timed firings than that from the start has all its moves.</summary>
    /// <exception cref="TooManyMarkingsException">The net is unbounded, or passes the limit.</exception>
    /// <exception cref="InputException">There is a timeless trap, or an impossible rate, weight or multiplicity.</exception>
    internal static StateSpace Build(Net net, int maxStates, int? depth = null, Action<int>? progress = null, CancellationToken cancellation = default)
    {
        var options = new ExplorationOptions(maxStates) { Depth = depth, Progress = progress, Cancellation = cancellation };
        while (true)
        {
            var space = new StateSpace(Explorer.Explore(net, options), cancellation);

            // The search counts timed firings along the way with the fewest firings of any kind, which may overrate a marking's depth.
            if (space.IsComplete || space.Graph.VanishingCount == 0 || space.FrontierDepth() >= depth)
            {
                return space;
            }

            options = options with { Depth = options.Depth + (options.Depth / 4) + 1 };
        }
    }

    /// <summary>The part of a net that is explored by the time it passes a number of markings, or is proved unbounded.</summary>
    internal static StateSpace Sample(Net net, int maxStates, CancellationToken cancellation)
    {
        var graph = Explorer.Explore(net, new(maxStates) { SampleOfUnbounded = 0, StopsAtLimit = true, Cancellation = cancellation });
        return new(graph.Ending(marking => !graph.IsExplored(marking)), cancellation);
    }

    /// <summary>The state space of the same net under other parameters, without exploring; null if they change the graph.</summary>
    internal StateSpace? Reuse(Net other, CancellationToken cancellation = default) =>
        Graph.Reweighted(other, cancellation) is { } graph ? new(graph, cancellation) : null;

    private static int IndexOf(string name, IReadOnlyList<string> names, string kind)
    {
        for (int index = 0; index < names.Count; index++)
        {
            if (names[index] == name)
            {
                return index;
            }
        }

        throw new InputException($"There is no {kind} '{name}'.{Spelling.Suggestion(name, names)}");
    }

    internal T[] Read<T>(Func<ReadOnlySpan<int>, T> read)
    {
        var values = GC.AllocateUninitializedArray<T>(Count);
        new Numerics.Markov.Slices(Process.RowStart).Run((first, end) =>
        {
            int[] tokens = new int[Net.PlaceNames.Count];
            ulong[] unpacked = new ulong[Graph.Markings.Layout.Words];
            for (int state = first; state < end; state++)
            {
                Graph.Markings.Layout.Unpack(Graph.Markings[MarkingOf(state)], unpacked, tokens);
                values[state] = read(tokens);
            }
        });
        return values;
    }

    /// <summary>The fewest moves from the start to a state of the frontier.</summary>
    private int FrontierDepth()
    {
        HashSet<int> seen = [.. Process.Initial.Select(start => start.State)];
        List<int> level = [.. seen];
        int depth = 0;
        for (; level.TrueForAll(state => Graph.IsExplored(MarkingOf(state))); depth++)
        {
            level = [.. level.SelectMany(state => Process.Targets[Process.RowStart[state]..Process.RowStart[state + 1]]).Where(seen.Add)];
        }

        return depth;
    }
}
