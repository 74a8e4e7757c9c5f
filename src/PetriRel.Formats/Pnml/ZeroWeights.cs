using PetriRel.Expressions;
using PetriRel.Formats.Printing;
using PetriRel.Formats.Xml;

namespace PetriRel.Formats.Pnml;

/// <summary>PIPE and ProM enable an immediate whatever its weight, where a weight of 0 disables ours.</summary>
internal static class ZeroWeights
{
    /// <summary>Gives such an immediate the weight 1 wherever no rival of its priority has a weight. The arcs and guards must be complete.</summary>
    public static void KeepEnabled(ImportedNet net, OrderedDictionary<ImportedTransition, Formula> weights, Func<string, double?> parameter)
    {
        List<string> changed = [];
        var byPriority = weights.ToLookup(pair => pair.Key.Timing.Priority?.Text ?? "1");
        foreach (var (transition, weight) in byPriority.SelectMany(level => level))
        {
            if (new Signs(parameter, transition[ArcKind.Input].ContainsKey).IsPositive(weight))
            {
                continue;
            }

            Formula[] rivals =
            [
                .. byPriority[transition.Timing.Priority?.Text ?? "1"].Where(rival => rival.Key != transition)
                    .Select(rival => Formulas.And(rival.Key.Enabled(), Formulas.AboveZero(rival.Value))),
            ];
            Formula alone = rivals.Length == 0 ? Formulas.One : new Binary(Operator.Equal, Formula.Sum(rivals), Formulas.Zero);
            var kept = weight is Constant { Value: 0 } ? alone : Formulas.Call("if", new Binary(Operator.Equal, weight, Formulas.Zero), alone, weight);
            transition.Timing = transition.Timing with { Weight = net.Print(kept, transition.Timing.Weight!.Position) };
            changed.Add(transition.Name);
        }

        if (changed.Count > 0)
        {
            net.Warnings.Add(
                $"The weight of {ImportedNet.Listed(changed)} may be 0, which does not disable an immediate in this file's tool. "
                + "Where all that can fire have the weight 0, they are given equal chances.");
        }
    }
}
