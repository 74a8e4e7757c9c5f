using PetriRel.Expressions;
using PetriRel.Formats.Printing;
using PetriRel.Nets;

namespace PetriRel.Formats.Prism;

/// <summary>Prints expressions in PRISM's language.</summary>
internal sealed class PrismPrinter(Net net, PrismNames names) : TypedPrinter(net)
{
    private const string E = "2.718281828459045";

    private readonly Net net = net;

    /// <summary>Where an exponential transition can fire.</summary>
    public string Enabled(NetTransition transition)
    {
        var definition = transition.Definition;
        Formula Below(Named arc) =>
            Parse(arc.Value) is var limit && new Binary(Operator.Less, new Symbol(arc.Name.Text), limit) is var below && limit is Constant { Value: > 0 }
                ? below
                : new Binary(Operator.Or, new Binary(Operator.Equal, limit, Formulas.Zero), below);
        List<Formula> conditions =
        [
            .. definition.Inputs.Select(arc => new Binary(Operator.GreaterOrEqual, new Symbol(arc.Name.Text), Parse(arc.Value))),
            .. definition.Inhibitors.Select(Below),
            .. definition.Guard is null ? [] : (Formula[])[Parse(definition.Guard)],
            .. BaseRate(definition) is Constant { Value: > 0 } ? [] : (Formula[])[new Binary(Operator.Greater, BaseRate(definition), Formulas.Zero)],
        ];
        return conditions.Count == 0 ? "true" : string.Join(" & ", conditions.Select(Condition));
    }

    protected override string Word(bool truth) => truth ? "true" : "false";

    protected override string Tokens(string place) => names.Of("value", place);

    protected override string Parameter(string name) => names.Of("value", name);

    protected override string Sign(Operator op) => op switch
    {
        Operator.And => "&",
        Operator.Or => "|",
        Operator.Equal => "=",
        _ => FormulaPrinter.Sign(op),
    };

    protected override string Choice(string condition, string yes, string no) => $"({condition} ? {yes} : {no})";

    protected override string Function(string name, params string[] arguments) => name switch
    {
        "abs" => $"max({arguments[0]}, -{arguments[0]})",
        "sqrt" => $"pow({arguments[0]}, 0.5)",
        "exp" => $"pow({E}, {arguments[0]})",
        "log" => $"log({arguments[0]}, {E})",
        _ => $"{name}({string.Join(", ", arguments)})",
    };

    protected override string Deadlock() =>
        net.Transitions.Count == 0 ? "true" : $"(!({string.Join(" | ", net.Transitions.Select(transition => $"({Enabled(transition)})"))}))";
}
