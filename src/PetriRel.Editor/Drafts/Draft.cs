namespace PetriRel.Editor.Drafts;

/// <summary>
/// What a model, a template and a component have in common, as the page holds it: every value is the text that was typed,
/// so a half-finished one loses nothing. It uses lists where the file uses objects, since JavaScript reorders keys that look like numbers.
/// </summary>
internal record BodyDraft
{
    public string? Name { get; init; }

    public string? Description { get; init; }

    public IReadOnlyList<Entry> Parameters { get; init; } = [];

    public IReadOnlyList<PlaceDraft> Places { get; init; } = [];

    public IReadOnlyList<TransitionDraft> Transitions { get; init; } = [];

    public IReadOnlyList<ComponentDraft> Components { get; init; } = [];

    public string? Up { get; init; }

    /// <summary>False while all positions are automatic, so that a file gains no layout that nobody made.</summary>
    public bool KeepsPositions { get; init; }
}

/// <summary>A component or a template.</summary>
internal sealed record ComponentDraft : BodyDraft
{
    public string? Template { get; init; }

    public string? Count { get; init; }

    public IReadOnlyList<Entry> Bind { get; init; } = [];

    public Spot? At { get; init; }

    /// <summary>A gate's inputs as its fault tree names them. The condition of a dynamic gate does not show them.</summary>
    public IReadOnlyList<string>? Inputs { get; init; }
}

/// <summary>A whole model.</summary>
internal sealed record Draft : BodyDraft
{
    public string? TimeUnit { get; init; }

    public IReadOnlyList<Entry> Rewards { get; init; } = [];

    public IReadOnlyList<ComponentDraft> Templates { get; init; } = [];

    public IReadOnlyList<AnalysisDraft> Analyses { get; init; } = [];

    /// <summary>What the file holds that has no place here. It counts as a mistake until the user agrees to do without it.</summary>
    public IReadOnlyList<string> Unread { get; init; } = [];
}

internal sealed record Entry(string Name, string Value, IReadOnlyList<Entry>? Impulses = null);

internal sealed record Spot(double X, double Y);

/// <summary>An outer place is only drawn: it stands for one outside the body, which the body's arcs name.</summary>
internal sealed record PlaceDraft(string Name, string Value, Spot? At = null, bool IsOuter = false);

/// <summary>An arc goes by the name of its place. Its bow is null unless it was bent by hand.</summary>
internal sealed record ArcDraft(string Name, string Value, double? Bow = null);

internal sealed record TransitionDraft(string Name, IReadOnlyList<ArcDraft> In, IReadOnlyList<ArcDraft> Out, IReadOnlyList<ArcDraft> Inhibit, Spot? At = null)
{
    public string? Rate { get; init; }

    public string? Delay { get; init; }

    public string? Weight { get; init; }

    public string? Guard { get; init; }

    public string? Priority { get; init; }

    public string? Servers { get; init; }

    public string? Memory { get; init; }
}

internal sealed record AnalysisDraft(string Name, string Solver, IReadOnlyList<OptionDraft> Options);

/// <summary>An option is one value, or a list with commas between its items, or entries.</summary>
internal sealed record OptionDraft(string Name, string? Value = null, string? List = null, IReadOnlyList<Entry>? Entries = null);
