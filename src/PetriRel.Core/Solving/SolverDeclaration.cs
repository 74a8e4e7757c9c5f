namespace PetriRel.Solving;

/// <summary>What a solver takes and gives. Validation, help and the JSON Schema all come from it.</summary>
/// <param name="Name">The name that analyses call it by, such as <c>steady-state</c>.</param>
/// <param name="Summary">One sentence on the question that it answers.</param>
/// <param name="Options">Its options, without <c>tolerance</c>, <c>method</c> and <c>measures</c>, which every solver takes.</param>
/// <param name="Measures">The measures that its rows may have.</param>
public sealed record SolverDeclaration(string Name, string Summary, IReadOnlyList<OptionDeclaration> Options, IReadOnlyList<MeasureDeclaration> Measures)
{
    /// <summary>A few plain words that stand beside its name, such as "The long run".</summary>
    public string? Title { get; init; }
}

/// <summary>What a measure's values are, which decides how a headline writes them.</summary>
public enum MeasureUnit
{
    /// <summary>A plain number.</summary>
    Number,

    /// <summary>A chance or a share, written in per cent.</summary>
    Probability,

    /// <summary>A length of time, in the model's unit.</summary>
    Time,

    /// <summary>A count per unit of time.</summary>
    Frequency,

    /// <summary>That of the measure which the options <c>of</c> and <c>measure</c> name.</summary>
    Inherited,
}

/// <summary>A measure that a solver gives.</summary>
/// <param name="Name">Its name in rows, such as <c>cdf</c>.</param>
/// <param name="Summary">What it means.</param>
/// <param name="Keys">The keys of its rows, such as <c>t</c>.</param>
public sealed record MeasureDeclaration(string Name, string Summary, params IReadOnlyList<string> Keys)
{
    /// <summary>
    /// Its name in plain words. A key in braces stands for a row's value of it, as in "Chance of no failure by {t}", and <c>{p:%}</c> gives that in per cent.
    /// <c>{measure}</c> stands for the title of the measure that the options <c>of</c> and <c>measure</c> name.
    /// </summary>
    public string? Title { get; init; }

    /// <summary>What its values are.</summary>
    public MeasureUnit Unit { get; init; }

    /// <summary>Whether it is among the answers that are shown first, before the table.</summary>
    public bool IsHeadline { get; init; }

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
