using PetriRel.Numerics.Distributions;

namespace PetriRel.Solving;

/// <summary>
/// The options of one analysis, evaluated and checked against the solver's declaration, with defaults filled in.
/// An absent list or map reads as empty; before reading any other option that may be absent, ask <see cref="Has"/>.
/// </summary>
public sealed class SolverOptions
{
    private readonly SolverDeclaration declaration;
    private readonly IReadOnlyDictionary<string, object> values;

    internal SolverOptions(SolverDeclaration declaration, IReadOnlyDictionary<string, object> values) =>
        (this.declaration, this.values) = (declaration, values);

    /// <summary>Whether the option has a value, given or by default.</summary>
    public bool Has(string name) => Find(name) is not null;

    /// <summary>A number.</summary>
    public double Number(string name) => Get<double>(name);

    /// <summary>A whole number.</summary>
    public int WholeNumber(string name) => (int)Get<double>(name);

    /// <summary>A list of numbers in rising order, without repeats.</summary>
    public IReadOnlyList<double> Numbers(string name) => Has(name) ? Get<IReadOnlyList<double>>(name) : [];

    /// <summary>A distribution.</summary>
    public Distribution Distribution(string name) => Get<Distribution>(name);

    /// <summary>A text, a choice as declared, or the name of a reward or an analysis.</summary>
    public string Text(string name) => Get<string>(name);

    /// <summary>The keys of a row.</summary>
    public IReadOnlyList<Coordinate> Coordinates(string name) => Has(name) ? Get<IReadOnlyList<Coordinate>>(name) : [];

    /// <summary>Parameters with their distributions, in the file's order.</summary>
    public IReadOnlyList<KeyValuePair<string, Distribution>> ParameterDistributions(string name) =>
        Has(name) ? Get<IReadOnlyList<KeyValuePair<string, Distribution>>>(name) : [];

    /// <summary>Parameters with their ranges, in the file's order.</summary>
    public IReadOnlyList<KeyValuePair<string, NumberRange>> ParameterRanges(string name) =>
        Has(name) ? Get<IReadOnlyList<KeyValuePair<string, NumberRange>>>(name) : [];

    /// <summary>The names of some parameters.</summary>
    public IReadOnlyList<string> Parameters(string name) => Has(name) ? Get<IReadOnlyList<string>>(name) : [];

    /// <summary>Limits on rows of other analyses.</summary>
    public IReadOnlyList<Constraint> Constraints(string name) => Has(name) ? Get<IReadOnlyList<Constraint>>(name) : [];

    private object? Find(string name) => declaration.Options.Any(option => option.Name == name)
        ? values.GetValueOrDefault(name)
        : throw new ArgumentException($"The solver {declaration.Name} declares no option '{name}'.", nameof(name));

    private T Get<T>(string name) => Find(name) switch
    {
        T value => value,
        null => throw new InvalidOperationException($"The option '{name}' has no value; ask Has first."),
        _ => throw new InvalidOperationException($"The option '{name}' is declared as another kind."),
    };
}
