using PetriRel.Expressions;
using PetriRel.Numerics.Distributions;

namespace PetriRel.Nets;

/// <summary>A checked net with its parameters worked out. It is immutable, and safe to share between threads.</summary>
internal sealed partial class Net
{
    private readonly Scope scope;
    private readonly int[] initialMarking;
    private readonly NetTransition[] transitions;
    private readonly int[] immediatesByPriority;
    private readonly int[] timed;
    private readonly MarkingFunction[]? totals;
    private (NetDefinition Source, Flattener Flattener)? components;

    private Net(NetDefinition definition, Scope scope, NetChecker checker)
    {
        (Definition, this.scope, Flat) = (definition, scope, this);
        initialMarking = [.. definition.Places.Select(checker.InitialTokens)];
        transitions = [.. definition.Transitions.Select(checker.Transition)];
        Up = definition.Up is null ? null : checker.Observation(definition.Up, "up");
        Rewards = [.. definition.Rewards.Select(reward => checker.Observation(reward.Value, $"rewards.{reward.Name.Text}"))];
        checker.AddImpulses(definition, transitions);
        totals = definition.Totals?.Select(total => checker.Observation(total.Value, "places")).ToArray();
        OrderedDictionary<string, int> paths = [];
        PathOf = Array.ConvertAll(transitions, own => (own.Definition.Path ?? own.Name) is not (not "" and var path) ? -1
            : paths.TryAdd(path, paths.Count) ? paths.Count - 1 : paths[path]);
        (TransitionPaths, PlacePaths) = ([.. paths.Keys], [.. (definition.Totals ?? definition.Places).Select(place => place.Name.Text)]);
        Parameters = scope.Parameters;
        PlaceNames = [.. definition.Places.Select(place => place.Name.Text)];
        TransitionNames = [.. transitions.Select(transition => transition.Name)];
        RewardNames = [.. definition.Rewards.Select(reward => reward.Name.Text)];
        var all = Enumerable.Range(0, transitions.Length);
        immediatesByPriority = [.. all.Where(t => transitions[t].Timing == Timing.Immediate).OrderByDescending(t => transitions[t].Priority)];
        timed = [.. all.Where(t => transitions[t].Timing != Timing.Immediate)];
    }

    /// <summary>What it was compiled from, which has no components.</summary>
    public NetDefinition Definition { get; }

    /// <summary>The same net before its servers and empirical delays were expanded. It is for pictures, exports and the simulator.</summary>
    public Net Flat { get; private set; }

    /// <summary>The names that rows report tokens by. Each totals one place over the copies of its component.</summary>
    public IReadOnlyList<string> PlacePaths { get; }

    /// <summary>The same for firings.</summary>
    public IReadOnlyList<string> TransitionPaths { get; }

    /// <summary>Each transition's number among the paths; -1 for a helper.</summary>
    public int[] PathOf { get; }

    public IReadOnlyDictionary<string, double> Parameters { get; }

    public IReadOnlyList<string> PlaceNames { get; }

    public IReadOnlyList<string> TransitionNames { get; }

    public IReadOnlyList<string> RewardNames { get; }

    public ReadOnlySpan<int> InitialMarking => initialMarking;

    /// <summary>The transitions in the file's order.</summary>
    public IReadOnlyList<NetTransition> Transitions => transitions;

    /// <summary>Whether no firing adds to the number of tokens.</summary>
    public bool AddsNoTokens => Array.TrueForAll(transitions, own =>
        Array.TrueForAll(own.Outputs, arc => arc.Variable is null) && own.Outputs.Sum(arc => (long)arc.Count) <= own.Inputs.Sum(arc => (long)arc.Count));

    public MarkingFunction? Up { get; }

    public IReadOnlyList<MarkingFunction> Rewards { get; }

    /// <summary>Checks a definition, adding every mistake in it to the list. Null if there is one.</summary>
    public static Net? Compile(NetDefinition definition, IReadOnlyDictionary<string, double>? overrides, List<Mistake> mistakes) =>
        Compile(definition, overrides, mistakes, out _);

    /// <summary>Also gives the names, so that expressions outside the net can be checked even when the net is wrong.</summary>
    public static Net? Compile(NetDefinition definition, IReadOnlyDictionary<string, double>? overrides, List<Mistake> mistakes, out Scope scope)
    {
        int earlier = mistakes.Count;
        scope = new Scope(definition, overrides, mistakes);
        bool isSound = mistakes.Count == earlier;
        if (definition.Components.Count == 0)
        {
            return Check(definition, scope, mistakes) is { } plain && isSound ? plain : null;
        }

        List<Mistake> found = [];
        var flattener = new Flattener(definition, scope, found);
        var net = Check(flattener.Net, scope = new(flattener.Net, scope), found);
        mistakes.AddRange(flattener.InSource(found));
        net?.components = (definition, flattener);
        return isSound && found.Count == 0 ? net : null;
    }

    /// <summary>A finite number from an expression over parameters; null after adding a mistake.</summary>
    public double? Number(Written written, string item, List<Mistake> mistakes) => scope.Number(written, item, mistakes)?.Value;

    /// <summary>A distribution whose arguments are expressions over parameters; null after adding a mistake.</summary>
    public Distribution? Distribution(Written written, string item, List<Mistake> mistakes) => DistributionReader.Read(scope, written, item, mistakes);

    /// <summary>An expression over the marking, as <c>up</c> is one; null after adding a mistake.</summary>
    public MarkingFunction? Condition(Written written, string item, List<Mistake> mistakes) =>
        scope.Function(components?.Flattener.Flat(written, scope, item, mistakes) ?? written, Reads.MarkingAndDeadlock, item, mistakes);

    /// <summary>Whether some component says when it is up, and has places but no components.</summary>
    public bool HasBasicComponents => components?.Flattener.BasicComponents().Any() == true;

    /// <summary>The condition for being up, and those of the basic components. Where the first reads one of the others, it holds that very object.</summary>
    public (Formula Up, (string Name, Formula Up)[] Components) Structure()
    {
        var basic = components!.Value.Flattener.BasicComponents().ToArray();
        var bound = scope.Bound([new Binary(Operator.NotEqual, Definition.Up!.Parsed!, Constant.Typed(0)), .. basic.Select(own => own.Up)]);
        return (bound[0], [.. basic.Zip(bound.Skip(1), (own, up) => (own.Name, up))]);
    }

    /// <summary>The tokens of one of <see cref="PlacePaths"/>.</summary>
    public MarkingFunction Total(int path) => totals?[path] ?? new(new TokenCount(path, PlaceNames[path]));

    public int Tokens(int path, ReadOnlySpan<int> marking) => totals is null ? marking[path] : (int)totals[path].Evaluate(marking);

    public List<int> PlacesNamedBy(TransitionDefinition transition)
    {
        List<string> names = [.. transition.Inputs.Concat(transition.Outputs).Concat(transition.Inhibitors).Select(arc => arc.Name.Text)];
        transition.Map((written, _) =>
        {
            names.AddRange(written.Text == "1" ? [] : Scope.Parse(written, "", [])?.Nodes().OfType<Symbol>().Select(symbol => symbol.Name) ?? []);
            return written;
        });
        return [.. names.Select(name => scope.Place(name)).OfType<int>()];
    }

    /// <inheritdoc cref="Nets.Symmetry.Of"/>
    public Symmetry Symmetry(bool onlyCoupled) => components is var (source, _) ? Nets.Symmetry.Of(source, scope, onlyCoupled) : new(null, []);

    /// <summary>A net without mistakes that was generated from this one, under the same parameters.</summary>
    public Net Derived(NetDefinition definition)
    {
        List<Mistake> mistakes = [];
        return Check(definition, new(definition, scope), mistakes) ?? throw new InputException(mistakes);
    }

    /// <summary>The marked places, as in <c>{upA: 1, queue: 3}</c>.</summary>
    public string Describe(ReadOnlySpan<int> marking)
    {
        List<string> marked = [];
        for (int place = 0; marking[place..].IndexOfAnyExcept(0) is >= 0 and var empty; place++)
        {
            place += empty;
            marked.Add($"{PlaceNames[place]}: {marking[place]}");
        }

        return $"{{{string.Join(", ", marked)}}}";
    }

    /// <summary>The names in a firing sequence, as in <c>failA, repairA</c>. The middle of a long one is left out.</summary>
    public string DescribeSequence(int[] sequence)
    {
        const int Shown = 12;
        string Names(int[] part) => string.Join(", ", part.Select(transition => TransitionNames[transition]));
        return sequence.Length <= 3 * Shown
            ? Names(sequence)
            : $"{Names(sequence[..Shown])}, ({sequence.Length - (2 * Shown)} more), {Names(sequence[^Shown..])}";
    }

    private static Net? Check(NetDefinition definition, Scope scope, List<Mistake> mistakes)
    {
        int earlier = mistakes.Count;
        var checker = new NetChecker(scope, mistakes);
        checker.CheckNames(definition);
        var net = new Net(definition, scope, checker);
        var generated = mistakes.Count > earlier ? null
            : net.Transitions.Any(ClockServers.IsServed) ? ClockServers.Expanded(net)
            : net.Transitions.Any(EmpiricalDelays.IsEmpirical) ? EmpiricalDelays.Expanded(net)
            : null;
        if (generated is null)
        {
            return mistakes.Count > earlier ? null : net;
        }

        var expanded = net.Derived(generated);
        expanded.Flat = net;
        return expanded;
    }
}
