namespace PetriRel.Solving;

/// <summary>What an option holds, and so which getter of <see cref="SolverOptions"/> reads it.</summary>
public enum OptionKind
{
    /// <summary>A number, or an expression over parameters.</summary>
    Number,

    /// <summary>A whole number.</summary>
    WholeNumber,

    /// <summary>A list of numbers, or a range with <c>from</c>, <c>to</c> and <c>points</c>.</summary>
    Numbers,

    /// <summary>A distribution.</summary>
    Distribution,

    /// <summary>One of <see cref="OptionDeclaration.Choices"/>, read as text.</summary>
    Choice,

    /// <summary>The name of one of the model's rewards, read as text.</summary>
    Reward,

    /// <summary>Any text.</summary>
    Text,

    /// <summary>The name of another analysis of the model, read as text.</summary>
    Analysis,

    /// <summary>The keys of a row: a map to numbers and names.</summary>
    Coordinates,

    /// <summary>A map from the model's parameters to distributions.</summary>
    ParameterDistributions,

    /// <summary>A map from the model's parameters to pairs of a least and a greatest value.</summary>
    ParameterRanges,

    /// <summary>A list of the model's parameters.</summary>
    Parameters,

    /// <summary>A list of limits on rows of other analyses.</summary>
    Constraints,
}

/// <summary>Limits on one row of another analysis.</summary>
/// <param name="Analysis">That analysis.</param>
/// <param name="Measure">The row's measure.</param>
/// <param name="At">The row's keys.</param>
/// <param name="Allowed">The values that it may take.</param>
public sealed record Constraint(string Analysis, string Measure, IReadOnlyList<Coordinate> At, NumberRange Allowed);

/// <summary>An option that a solver takes.</summary>
/// <param name="Name">Its key in an analysis.</param>
/// <param name="Kind">What it holds.</param>
/// <param name="Summary">What it means.</param>
public sealed record OptionDeclaration(string Name, OptionKind Kind, string Summary)
{
    /// <summary>Whether an analysis must give it.</summary>
    public bool Required { get; init; }

    /// <summary>The value where an analysis gives none, as it is typed after <c>--option key=</c>.</summary>
    public string? Default { get; init; }

    /// <summary>The range of its number, or of each of its numbers.</summary>
    public NumberRange Range { get; init; } = NumberRange.Any;

    /// <summary>The words that a choice allows.</summary>
    public IReadOnlyList<string> Choices { get; init; } = [];
}

/// <summary>A range of finite numbers.</summary>
/// <param name="Least">The lower end.</param>
/// <param name="Most">The upper end.</param>
/// <param name="ExcludesLeast">Whether the lower end lies outside.</param>
/// <param name="ExcludesMost">Whether the upper end lies outside.</param>
public sealed record NumberRange(double Least, double Most = double.PositiveInfinity, bool ExcludesLeast = false, bool ExcludesMost = false)
{
    /// <summary>Every finite number.</summary>
    public static NumberRange Any { get; } = new(double.NegativeInfinity);

    /// <summary>0 and above.</summary>
    public static NumberRange NonNegative { get; } = new(0);

    /// <summary>Above 0.</summary>
    public static NumberRange Positive { get; } = new(0, ExcludesLeast: true);

    /// <summary>From 0 to 1, with both ends.</summary>
    public static NumberRange Fraction { get; } = new(0, 1);

    /// <summary>Between 0 and 1, with neither end.</summary>
    public static NumberRange OpenFraction { get; } = new(0, 1, ExcludesLeast: true, ExcludesMost: true);

    /// <summary>Whether a number lies in the range.</summary>
    public bool Contains(double number) =>
        double.IsFinite(number) && (ExcludesLeast ? number > Least : number >= Least) && (ExcludesMost ? number < Most : number <= Most);

    /// <summary>The range in words, such as "above 0 and at most 1".</summary>
    public override string ToString()
    {
        string lower = FormattableString.Invariant($"{(ExcludesLeast ? "above" : "at least")} {Least}");
        string upper = FormattableString.Invariant($"{(ExcludesMost ? "below" : "at most")} {Most}");
        return (double.IsFinite(Least), double.IsFinite(Most)) switch
        {
            (true, true) => $"{lower} and {upper}",
            (true, false) => lower,
            (false, true) => upper,
            _ => "finite",
        };
    }
}
