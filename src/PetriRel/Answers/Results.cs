using PetriRel.Formats.Json;
using PetriRel.Kernels;

namespace PetriRel;

/// <summary>The answers to a model's analyses.</summary>
public sealed partial record Results
{
    internal Results()
    {
    }

    /// <summary>The model's name, if it has one.</summary>
    public string? Model { get; internal init; }

    /// <summary>The model's unit of time, if it names one.</summary>
    public string? TimeUnit { get; internal init; }

    /// <summary>The size and class of the reachability graph; null if no part of it could be built.</summary>
    public StateSpaceSummary? StateSpace { get; internal init; }

    /// <summary>The answers, in the order asked.</summary>
    public IReadOnlyList<AnalysisResult> Analyses { get; internal init; } = [];

    /// <summary>The answer to one analysis.</summary>
    /// <exception cref="KeyNotFoundException">No analysis of that name was solved.</exception>
    public AnalysisResult this[string analysis] => Analyses.FirstOrDefault(answer => answer.Name == analysis)
        ?? throw new KeyNotFoundException(
            $"There is no result for '{analysis}'. {ItemReader.Suggestion(analysis, [.. Analyses.Select(answer => answer.Name)])}");
}

/// <summary>The size and class of a reachability graph.</summary>
/// <param name="Process">The kind of stochastic process.</param>
/// <param name="Tangible">The markings in which time passes.</param>
/// <param name="Vanishing">The markings that an immediate transition leaves at once.</param>
/// <param name="Edges">The pairs of a marking and a transition that can fire in it.</param>
/// <param name="IsComplete">False where the counts are those of the part that was explored, as for an unbounded net.</param>
public sealed record StateSpaceSummary(ProcessClass Process, long Tangible, long Vanishing, long Edges, bool IsComplete);
