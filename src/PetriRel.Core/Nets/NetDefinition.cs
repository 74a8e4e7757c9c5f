using PetriRel.Expressions;

namespace PetriRel.Nets;

/// <summary>A name, an expression or a keyword as the user wrote it, and where.</summary>
internal sealed record Written(string Text, SourcePosition? Position = null)
{
    private const string TooLong = "(too long to write out)";

    /// <summary>The tree that a generated text was printed from. It keeps exact fractions, and saves parsing.</summary>
    public Formula? Parsed { get; init; }

    /// <summary>Whether only <see cref="Parsed"/> holds it, since its shared parts would make a text of megabytes.</summary>
    public bool IsTooLong => ReferenceEquals(Text, TooLong);

    public static Written Of(Formula formula, SourcePosition? position = null) =>
        new(formula.IsLongerThan(5000) && formula.IsLongerThan(20 * formula.Nodes().Count()) ? TooLong : formula.ToString(), position) { Parsed = formula };
}

/// <summary>A price that a reward pays at each firing of a transition.</summary>
internal sealed record Impulse(string Reward, Written Transition, Written Price);

/// <summary>A name with its expression: a parameter, a place's tokens, a reward, or an arc's multiplicity.</summary>
internal sealed record Named(Written Name, Written Value);

/// <summary>A net as a file gives it, in the file's order and not yet checked.</summary>
internal sealed record NetDefinition
{
    public string? Name { get; init; }

    public string? Description { get; init; }

    public string? TimeUnit { get; init; }

    public IReadOnlyList<Named> Parameters { get; init; } = [];

    public IReadOnlyList<Named> Places { get; init; } = [];

    public IReadOnlyList<TransitionDefinition> Transitions { get; init; } = [];

    public Written? Up { get; init; }

    public IReadOnlyList<Named> Rewards { get; init; } = [];

    public IReadOnlyList<Impulse> Impulses { get; init; } = [];

    public IReadOnlyList<ComponentDefinition> Templates { get; init; } = [];

    public IReadOnlyList<ComponentDefinition> Components { get; init; } = [];

    /// <summary>In a generated net: each path that rows report tokens by, with the expression for its total.</summary>
    public IReadOnlyList<Named>? Totals { get; init; }
}

/// <summary>A component or a template.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Body">Its parameters, places, transitions, components and <c>up</c>. Beside a template it has only parameters.</param>
internal sealed record ComponentDefinition(Written Name, NetDefinition Body)
{
    public Written? Template { get; init; }

    public Written? Count { get; init; }

    /// <summary>Names that stand for enclosing places.</summary>
    public IReadOnlyList<Named> Bindings { get; init; } = [];
}

/// <summary>A transition as a file gives it. What the file leaves out is null.</summary>
internal sealed record TransitionDefinition(Written Name)
{
    public Written? Rate { get; init; }

    public Written? Delay { get; init; }

    public Written? Weight { get; init; }

    public IReadOnlyList<Named> Inputs { get; init; } = [];

    public IReadOnlyList<Named> Outputs { get; init; } = [];

    public IReadOnlyList<Named> Inhibitors { get; init; } = [];

    public Written? Guard { get; init; }

    public Written? Priority { get; init; }

    public Written? Servers { get; init; }

    public Written? Memory { get; init; }

    /// <summary>In a generated net: the name that rows report its firings by, if that is not its own. It is empty for a helper, which no row shows.</summary>
    public string? Path { get; init; }

    /// <summary>For a helper that marks a limit of a generated net: what to say once it is enabled.</summary>
    public string? Refusal { get; init; }

    /// <summary>The same transition with each expression replaced. The function also gets the expression's key.</summary>
    public TransitionDefinition Map(Func<Written, string, Written> replace)
    {
        Written? Own(Written? written, string key) => written is null ? null : replace(written, key);
        Named[] Arcs(IReadOnlyList<Named> arcs, string key) => [.. arcs.Select(arc => arc with { Value = replace(arc.Value, key) })];
        return this with
        {
            Rate = Own(Rate, "rate"),
            Delay = Own(Delay, "delay"),
            Weight = Own(Weight, "weight"),
            Guard = Own(Guard, "guard"),
            Priority = Own(Priority, "priority"),
            Servers = HasInfiniteServers ? Servers : Own(Servers, "servers"),
            Inputs = Arcs(Inputs, "in"),
            Outputs = Arcs(Outputs, "out"),
            Inhibitors = Arcs(Inhibitors, "inhibit"),
        };
    }

    public bool HasInfiniteServers => "infinite".Equals(Servers?.Text.Trim(), StringComparison.OrdinalIgnoreCase);

    /// <summary>A helper that refuses to go on once a condition holds.</summary>
    public static TransitionDefinition Refusing(string name, Formula condition, string refusal) =>
        new(new Written(name)) { Weight = new("1"), Priority = new($"{int.MaxValue}"), Guard = Written.Of(condition), Path = "", Refusal = refusal };
}
