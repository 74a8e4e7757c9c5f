using PetriRel.Nets;

namespace PetriRel.Formats.Json;

/// <summary>All that a model file holds, whatever its format, not yet checked.</summary>
internal sealed record ModelDocument(NetDefinition Net)
{
    public IReadOnlyList<AnalysisDefinition> Analyses { get; init; } = [];

    /// <summary>Kept as it was read, so that an editor's own keys survive a conversion.</summary>
    public JsonItem? Layout { get; init; }

    public string? Schema { get; init; }

    /// <summary>What the reader had to assume, which whoever solves the model must be told.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>A named question. Only its solver's declaration can say what its options mean.</summary>
internal sealed record AnalysisDefinition(Written Name, Written Solver, IReadOnlyList<JsonMember> Options)
{
    public string Item => $"analyses.{Name.Text}";
}
