using PetriRel.Expressions;
using PetriRel.Formats.Printing;
using PetriRel.Nets;

namespace PetriRel.Formats.GreatSpn;

/// <summary>Prints expressions in the language of GreatSPN's editor.</summary>
internal sealed class GreatSpnPrinter(Net net) : TypedPrinter(net)
{
    /// <summary>A general delay, as its density. A fixed one is typed as real, since the solvers get 1 for an INTEGER constant.</summary>
    public string Density(Formula delay)
    {
        if (delay is not FunctionCall call || Arithmetic.FunctionNames.Contains(call.Name))
        {
            return $"I[{Real(delay)}]";
        }

        Formula? Named(string name) => call.Arguments.OfType<NamedArgument>().FirstOrDefault(argument => argument.Name == name)?.Value;
        Formula Argument(int index, string name) => Named(name) ?? call.Arguments[index];
        return call.Name switch
        {
            "det" => $"I[{Real(Argument(0, "x"))}]",
            "uniform" => $"Uniform[{Number(Argument(0, "a"))}, {Number(Argument(1, "b"))}]",
            "erlang" =>
                $"Erlang[{Number(Named("mean") is { } mean ? Formulas.Over(Argument(0, "k"), mean) : Argument(1, "rate"))}, {Number(Argument(0, "k"))}]",
            "triangular" when $"{Argument(1, "mode")}" == $"{GreatSpnExpressions.Middle(Argument(0, "min"), Argument(2, "max"))}" =>
                $"Triangular[{Number(Argument(0, "min"))}, {Number(Argument(2, "max"))}]",
            _ => throw new FormatException(
                $"GreatSPN has no {call.Name} delay{(call.Name == "triangular" ? " but the one whose mode is (min + max) / 2" : "")}."),
        };
    }

    protected override string Word(bool truth) => truth ? "True" : "False";

    protected override string Tokens(string place) => $"#{place}";

    protected override string Parameter(string name) => name;

    protected override string Sign(Operator op) => FormulaPrinter.Sign(op);

    protected override string Choice(string condition, string yes, string no) => $"If[{condition}, {yes}, {no}]";

    protected override string Function(string name, params string[] arguments) => name == "log"
        ? throw new FormatException("GreatSPN has no function log.")
        : $"{char.ToUpperInvariant(name[0])}{name[1..]}[{string.Join(", ", arguments)}]";

    protected override string Deadlock() => throw new FormatException("GreatSPN cannot ask for a deadlock here.");
}
