using PetriRel.Expressions;
using PetriRel.Nets;

namespace PetriRel.Formats.GreatSpn;

/// <summary>Spells the names of a flattened net as GreatSPN allows: <c>pump[2].ok</c> becomes <c>pump_2_ok</c>.</summary>
internal static class GreatSpnNames
{
    public static NetDefinition Fitted(NetDefinition flat)
    {
        static string Fit(string name) => name.Replace("]", "", StringComparison.Ordinal).Replace('[', '_').Replace('.', '_');
        static Written Name(Written name) => new(Fit(name.Text), name.Position);
        var renamed = Formula.Once<Formula>((node, inner) => node is Symbol symbol ? new Symbol(Fit(symbol.Name)) : node.Map(inner));
        Written Expression(Written written) => written.Parsed is { } formula ? Written.Of(renamed(formula), written.Position) : written;
        static Named[] Names(IEnumerable<Named> all) => [.. all.Select(named => named with { Name = Name(named.Name) })];
        return flat with
        {
            Places = Names(flat.Places),
            Transitions =
            [
                .. flat.Transitions.Select(own => own.Map((written, _) => Expression(written))).Select(own => own with
                {
                    Name = Name(own.Name),
                    Inputs = Names(own.Inputs),
                    Outputs = Names(own.Outputs),
                    Inhibitors = Names(own.Inhibitors),
                    Path = null,
                }),
            ],
            Up = flat.Up is { } up ? Expression(up) : null,
            Rewards = [.. flat.Rewards.Select(reward => reward with { Value = Expression(reward.Value) })],
            Impulses = [.. flat.Impulses.Select(impulse => impulse with { Transition = Name(impulse.Transition), Price = Expression(impulse.Price) })],
            Totals = null,
        };
    }
}
