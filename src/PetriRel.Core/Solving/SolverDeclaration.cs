namespace PetriRel.Solving;

/// <summary>What a solver takes and gives. Validation, help and the JSON Schema all come from it.</summary>
/// <param name="Name">The name that analyses call it by, such as <c>steady-state</c>.</param>
/// <param name="Summary">One sentence on the question that it answers.</param>
/// <param name="Options">Its options, without <c>tolerance</c>, <c>method</c> and <c>measures</c>, which every solver takes.</param>
/// <param name="Measures">The measures that its rows may have.</param>
public sealed record SolverDeclaration(string Name, string Summary, IReadOnlyList<OptionDeclaration> Options, IReadOnlyList<MeasureDeclaration> Measures);

/// <summary>A measure that a solver gives.</summary>
/// <param name="Name">Its name in rows, such as <c>cdf</c>.</param>
/// <param name="Summary">What it means.</param>
/// <param name="Keys">The keys of its rows, such as <c>t</c>.</param>
public sealed record MeasureDeclaration(string Name, string Summary, params IReadOnlyList<string> Keys)
{
    /// <summary>Whether its error is held to tolerance × |value|, and not to tolerance × max(1, |value|).</summary>
    public bool HeldRelatively { get; init; }

    /// <summary>Whether it is held to the tolerance's square root, as the place of a smooth optimum must be.</summary>
    public bool HeldToSquareRoot { get; init; }

    /// <summary>Whether it is left out of a model that does not say which markings are up.</summary>
    public bool NeedsUp { get; init; }

    /// <summary>Whether it is only given where the analysis lists it.</summary>
    public bool OnRequest { get; init; }

    /// <summary>Whether it tells single markings apart, so that like copies must not be counted for it.</summary>
    public bool ReadsMarkings { get; init; }

    /// <summary>Whether it depends on nothing but the times at which the net is up. The rest of the net can then be left out.</summary>
    public bool ReadsOnlyUp { get; init; }
}
