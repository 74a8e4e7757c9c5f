namespace PetriRel.Nets;

/// <summary>A name, an expression or a keyword as the user wrote it, and where.</summary>
internal sealed record Written(string Text, SourcePosition? Position = null);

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
}
