using PetriRel.Expressions;
using PetriRel.Nets;

namespace PetriRel.Reachability.Analysis;

/// <summary>
/// What each firing does to each place. A multiplicity that depends on the marking is an unknown amount:
/// it gets a column of its own, so that an invariant holds whatever the amount is.
/// </summary>
internal sealed class Incidence
{
    private readonly int placeCount;
    private readonly List<Term[]> fixedEffects = [];
    private readonly List<Term[]> variableEffects = [];
    private readonly List<int> fixedTransitions = [];

    public Incidence(Net net)
    {
        placeCount = net.PlaceNames.Count;
        foreach (var (index, transition) in net.Transitions.Index())
        {
            var byAmount = transition.Inputs.Select(arc => (Arc: arc, Sign: -1L))
                .Concat(transition.Outputs.Select(arc => (Arc: arc, Sign: 1L)))
                .SelectMany(end => Amounts(end.Arc.Variable?.Formula ?? new Constant(end.Arc.Count), end.Sign), (end, part) =>
                    (part.Amount, Term: new Term(end.Arc.Place, part.Times)))
                .ToLookup(part => part.Amount, part => part.Term);
            List<Term[]> variable = [.. byAmount.Where(amount => amount.Key != "").Select(Netted).Where(effect => effect.Length > 0)];
            fixedEffects.Add(Netted(byAmount[""]));
            variableEffects.AddRange(variable);
            if (variable.Count == 0)
            {
                fixedTransitions.Add(index);
            }
        }
    }

    /// <summary>The weighted sums of tokens that no firing changes.</summary>
    public (IReadOnlyList<Term[]> Found, bool IsComplete) PlaceInvariants(CancellationToken cancellation)
    {
        var byPlace = fixedEffects.Concat(variableEffects)
            .SelectMany((effect, column) => effect.Select(term => (Place: term.Index, Entry: term with { Index = column })))
            .ToLookup(cell => cell.Place, cell => cell.Entry);
        var flows = new Semiflows([.. Enumerable.Range(0, placeCount).Select(place => byPlace[place].ToArray())], cancellation);
        return (flows.Found, flows.IsComplete);
    }

    /// <summary>The counts of firings that restore any marking. A transition whose effect depends on the marking is in none.</summary>
    public (IReadOnlyList<Term[]> Found, bool IsComplete) TransitionInvariants(CancellationToken cancellation)
    {
        var flows = new Semiflows([.. fixedTransitions.Select(transition => fixedEffects[transition])], cancellation);
        return ([.. flows.Found.Select(flow => Array.ConvertAll(flow, term => term with { Index = fixedTransitions[term.Index] }))], flows.IsComplete);
    }

    /// <summary>Splits a multiplicity into whole multiples of unknown amounts, each named by its text, and of 1, which has no name.</summary>
    private static IEnumerable<(string Amount, long Times)> Amounts(Formula formula, long times)
    {
        long? Scaled(Formula factor) =>
            factor is Constant { Value: var value } && double.IsInteger(value) && Math.Abs(value * times) <= int.MaxValue ? (long)value * times : null;
        return formula switch
        {
            Constant when Scaled(formula) is { } scaled => [("", scaled)],
            Binary { Operator: Operator.Add } sum => [.. Amounts(sum.Left, times), .. Amounts(sum.Right, times)],
            Binary { Operator: Operator.Subtract } difference => [.. Amounts(difference.Left, times), .. Amounts(difference.Right, -times)],
            Binary { Operator: Operator.Multiply } product when Scaled(product.Left) is { } scaled => Amounts(product.Right, scaled),
            Binary { Operator: Operator.Multiply } product when Scaled(product.Right) is { } scaled => Amounts(product.Left, scaled),
            _ => [(formula.ToString(), times)],
        };
    }

    private static Term[] Netted(IEnumerable<Term> terms) =>
        [.. terms.GroupBy(term => term.Index, (place, same) => new Term(place, same.Sum(term => term.Weight))).Where(term => term.Weight != 0)
            .OrderBy(term => term.Index)];
}
