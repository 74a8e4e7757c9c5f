using PetriRel.Expressions;
using PetriRel.Formats.Printing;
using PetriRel.Formats.Xml;

namespace PetriRel.Formats.Pnml;

/// <summary>PIPE's rules for a normal arc. It compares the tokens with the weight as it is, but moves only the weight's whole part.</summary>
internal static class PipeArcs
{
    public static void Add(ImportedTransition transition, string place, Formula weight, bool isInward)
    {
        bool isWhole = !weight.Nodes().Skip(ImportedNet.MaxFormulaNodes).Any() && IsWhole(weight);
        var moved = isWhole ? weight : Formulas.Call("floor", weight);
        transition.Add(isInward ? ArcKind.Input : ArcKind.Output, place, moved);
        if (!isInward || (isWhole && weight is Constant { Value: > 0 }))
        {
            return;
        }

        // An empty place blocks even at the weight 0.
        transition.Require(Formulas.AboveZero(new Symbol(place)));
        if (!isWhole)
        {
            transition.Require(new Binary(Operator.GreaterOrEqual, new Symbol(place), weight));
        }

        // An arc that moves nothing makes the enabling degree 0, and with it the rate of infinite servers.
        if (transition.Timing.HasInfiniteServers)
        {
            transition.Require(Formulas.AboveZero(moved));
        }
    }

    private static bool IsWhole(Formula formula) => formula switch
    {
        Constant number => double.IsInteger(number.Value),
        TokenCount or FunctionCall { Name: "floor" or "ceil" } => true,
        Symbol or Binary { Operator: Operator.Divide or Operator.Power } => false,
        _ => formula.Parts.All(IsWhole),
    };
}
