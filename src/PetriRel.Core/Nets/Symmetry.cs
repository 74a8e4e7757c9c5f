using PetriRel.Expressions;

namespace PetriRel.Nets;

/// <summary>
/// The net that counts how many copies of a component are in each of their local states. It has one place for each such state,
/// and one transition for each local move, at the rate of all the copies that can make it. Nested components are counted from the inside out.
/// </summary>
/// <param name="Counted">That net; null if no component can be counted.</param>
/// <param name="Obstacles">For each component that is left as it is, a sentence on why.</param>
internal sealed record Symmetry(NetDefinition? Counted, IReadOnlyList<string> Obstacles)
{
    /// <param name="source">A model without mistakes.</param>
    /// <param name="parameters">Its parameters.</param>
    /// <param name="onlyCoupled">Whether copies that are independent of everything else are left as they are.</param>
    public static Symmetry Of(NetDefinition source, Scope parameters, bool onlyCoupled)
    {
        for (OrderedDictionary<string, string> obstacles = []; ;)
        {
            try
            {
                var flattener = new Flattener(source, parameters, [], group => !obstacles.ContainsKey(group.Path));
                var groups = flattener.Model.Inward().Select(instance => instance.Group).Where(group => group is { IsCounted: true }).Reverse().ToList();
                var net = groups.Aggregate(flattener.Net, (before, group) => Count(before, group!, parameters, onlyCoupled));
                return new(groups.Count > 0 ? net : null, [.. obstacles.Select(own => $"'{own.Key}' is not counted, since {own.Value}.")]);
            }
            catch (UncountableException problem)
            {
                obstacles.Add(problem.Group.Path, problem.Message);
            }
        }
    }

    private static NetDefinition Count(NetDefinition net, CopyGroup group, Scope parameters, bool onlyCoupled)
    {
        var states = new LocalStates(net, group, parameters);
        bool isSummed = false;
        Formula Summed(Formula formula) => formula switch
        {
            CopySum sum when sum.Group == group => Noted(states.Sum(Summed(sum.Term))),
            CopySum sum => sum with { Term = Summed(sum.Term) },
            _ => formula.Map(Summed),
        };
        Formula Noted(Formula sum)
        {
            isSummed = true;
            return sum;
        }

        Written Expanded(Written written) => written.Parsed is { } formula && formula.Nodes().Any(node => node is CopySum)
            ? Written.Of(Summed(formula), written.Position)
            : written;
        Named[] All(IEnumerable<Named> values) => [.. values.Select(value => value with { Value = Expanded(value.Value) })];

        var moves = states.Moves.ToLookup(move => move.Origin, move => move.Counted);
        TransitionDefinition[] transitions =
        [
            .. net.Transitions.SelectMany(own => states.IsLocal(own.Name.Text) ? moves[own.Name.Text] : [own]).Concat(moves[""])
                .Select(own => own.Map((written, _) => Expanded(written))),
        ];
        if (onlyCoupled && !isSummed && !states.ReadsOutside)
        {
            throw new UncountableException(group, "its copies are independent");
        }

        return net with
        {
            Places = [.. net.Places.Where(place => !states.IsLocal(place.Name.Text)), .. states.Places],
            Transitions = transitions,
            Totals = All(net.Totals!),
            Up = net.Up is null ? null : Expanded(net.Up),
            Rewards = All(net.Rewards),
            Impulses =
            [
                .. from impulse in net.Impulses
                   let price = Expanded(impulse.Price)
                   from name in states.IsLocal(impulse.Transition.Text) ? moves[impulse.Transition.Text].Select(own => own.Name) : [impulse.Transition]
                   select new Impulse(impulse.Reward, name, price),
            ],
        };
    }
}
