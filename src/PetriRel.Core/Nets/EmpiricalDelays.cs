using PetriRel.Expressions;
using PetriRel.Numerics.Distributions;

namespace PetriRel.Nets;

/// <summary>
/// Turns an empirical delay into a fixed one for each of its values. A helper place holds the number of the value drawn.
/// Immediates draw it once the transition is enabled, and forget it once a clock that restarts is lost.
/// </summary>
internal static class EmpiricalDelays
{
    public static bool IsEmpirical(NetTransition transition) => transition.Delay is Empirical;

    public static NetDefinition Expanded(Net net) => ClockServers.Replaced(net, IsEmpirical, Values);

    private static List<TransitionDefinition> Values(NetTransition transition, List<Named> helpers)
    {
        var (own, delay, enabled) = (transition.Definition, (Empirical)transition.Delay!, ClockServers.Degree(transition));
        Symbol drawn = new($"{transition.Name}#value");
        helpers.Add(new(new(drawn.Name), new("0")));
        Named Arc(Formula multiplicity) => new(new(drawn.Name), Written.Of(multiplicity));

        // Each transition draws at a priority of its own, below those that start clocks, so that the draws come in one order.
        int rank = ClockServers.MostClocks + helpers.Count;
        List<TransitionDefinition> parts = [];
        foreach (var (index, value) in delay.Values.Index())
        {
            var number = Constant.Typed(index + 1);
            Binary isDrawn = new(Operator.Equal, drawn, number);
            parts.Add(own with
            {
                Name = own.Name with { Text = $"{drawn.Name}{index + 1}" },
                Path = own.Path ?? transition.Name,
                Delay = Written.Of(Constant.Typed(value)),
                Servers = new("1"),
                Guard = Written.Of(own.Guard is null ? isDrawn : ClockServers.And(isDrawn, ClockServers.Parsed(own.Guard))),
                Inputs = [.. own.Inputs, Arc(number)],
            });
            parts.Add(ClockServers.Helper($"{drawn.Name}{index + 1}.draw", enabled, rank) with
            {
                Weight = Written.Of(new Constant(delay.Chances[index]) { Error = 4 * Numerics.Estimate.RoundingUnit * delay.Chances[index] }),
                Inhibitors = [Arc(Constant.Typed(1))],
                Outputs = [Arc(number)],
            });
        }

        var forget = ClockServers.Helper($"{drawn.Name}.forget", ClockServers.And(drawn, new Unary(Operator.Not, enabled)), 0) with { Inputs = [Arc(drawn)] };
        return transition.Resumes ? parts : [.. parts, forget];
    }
}
