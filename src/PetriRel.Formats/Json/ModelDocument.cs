using PetriRel.Nets;

namespace PetriRel.Formats.Json;

/// <summary>All that a model file holds, whatever its format, not yet checked.</summary>
internal sealed record ModelDocument(NetDefinition Net)
{
    public IReadOnlyList<AnalysisDefinition> Analyses { get; init; } = [];

    /// <summary>Kept as it was read, so that an editor's own keys survive a conversion.</summary>
    public JsonItem? Layout { get; init; }

    /// <summary>The fault tree that it was read from, for pictures.</summary>
    public TreeOutline? Tree { get; init; }

    public string? Schema { get; init; }

    /// <summary>What the reader had to assume, which whoever solves the model must be told.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>The shape of a fault tree.</summary>
/// <param name="Top">The name of its top event.</param>
/// <param name="Nodes">Each gate's kind and inputs, and each basic event's law, by name.</param>
/// <param name="UsualTime">The time that its format's tools ask about unless told otherwise.</param>
internal sealed record TreeOutline(string Top, IReadOnlyDictionary<string, (string Kind, IReadOnlyList<string> Inputs)> Nodes, double UsualTime)
{
    /// <summary>The number of its dependencies and restrictions.</summary>
    public int Constraints { get; init; }
}

/// <summary>A named question. Only its solver's declaration can say what its options mean.</summary>
internal sealed record AnalysisDefinition(Written Name, Written Solver, IReadOnlyList<JsonMember> Options)
{
    public string Item => $"analyses.{Name.Text}";
}
