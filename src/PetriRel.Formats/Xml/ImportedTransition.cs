using PetriRel.Expressions;
using PetriRel.Formats.Printing;
using PetriRel.Nets;

namespace PetriRel.Formats.Xml;

internal enum ArcKind
{
    Input,
    Output,
    Inhibitor,
}

/// <summary>A transition of another tool's file, while its arcs are gathered.</summary>
internal sealed class ImportedTransition(TransitionDefinition timing)
{
    private readonly OrderedDictionary<string, Formula>[] arcs = [[], [], []];

    /// <summary>Its name and timing, without arcs or guard.</summary>
    public TransitionDefinition Timing { get; set; } = timing;

    public string Name => Timing.Name.Text;

    public Formula? Guard { get; set; }

    /// <summary>The multiplicities by place.</summary>
    public OrderedDictionary<string, Formula> this[ArcKind kind] => arcs[(int)kind];

    /// <summary>Arcs side by side add up, and of inhibitors the lightest blocks first.</summary>
    public void Add(ArcKind kind, string place, Formula multiplicity) => this[kind][place] = this[kind].GetValueOrDefault(place) switch
    {
        null => multiplicity,
        var earlier => kind == ArcKind.Inhibitor ? Formulas.Call("min", earlier, multiplicity) : Formulas.Plus(earlier, multiplicity),
    };

    /// <summary>Adds an arc of a tool whose inhibitors block at any multiplicity. One of 0 always blocks there, and never here.</summary>
    public void AddStrict(ArcKind kind, string place, Formula multiplicity)
    {
        Add(kind, place, multiplicity);
        if (kind == ArcKind.Inhibitor && multiplicity is not Constant { Value: > 0 })
        {
            Require(Formulas.AboveZero(multiplicity));
        }
    }

    public void Require(Formula condition) => Guard = Formulas.And(Guard, condition);

    /// <summary>Where its guard and its arcs allow it to fire.</summary>
    public Formula Enabled()
    {
        static Formula Allows(string place, Formula limit) =>
            new Binary(Operator.Less, new Symbol(place), limit) is var below && limit is Constant { Value: > 0 }
                ? below
                : new Binary(Operator.Or, new Binary(Operator.Equal, limit, Formulas.Zero), below);
        return this[ArcKind.Input].Select(arc => (Formula)new Binary(Operator.GreaterOrEqual, new Symbol(arc.Key), arc.Value))
            .Concat(this[ArcKind.Inhibitor].Select(arc => Allows(arc.Key, arc.Value))).Aggregate(Guard ?? new Truth(true), Formulas.And);
    }

    /// <summary>The tokens that its arcs leave in a place.</summary>
    public Formula TokensAfter(string place) => Formulas.Plus(
        Formulas.Minus(
            new Symbol(place), this[ArcKind.Input].GetValueOrDefault(place, Formulas.Zero)), this[ArcKind.Output].GetValueOrDefault(place, Formulas.Zero));

    /// <summary>Makes it take every token of a place. It still needs as many as it did.</summary>
    public void Empty(string place) =>
        this[ArcKind.Input][place] = this[ArcKind.Input].TryGetValue(place, out var needed)
            ? Formulas.Call("max", new Symbol(place), needed)
            : new Symbol(place);
}
