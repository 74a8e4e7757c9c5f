namespace PetriRel.Parts;

/// <summary>Rewrites a graph of gates to an equivalent one with fewer repeated inputs and more modules, which has a smaller diagram.</summary>
internal sealed class Simplification
{
    // Each round opens the way for the next, but the later ones find little.
    private const int MostRounds = 8;

    private readonly Gate top;
    private readonly GateTable table;
    private readonly GateGraph graph;

    // By a gate's number: what it has become, and its inputs as a set.
    private readonly Gate[] rewritten;
    private readonly HashSet<Gate>?[] inputSets;

    private Simplification(Gate top, GateTable table) =>
        (this.top, this.table, graph, rewritten, inputSets) = (top, table, new(top, table), new Gate[table.Count], new HashSet<Gate>?[table.Count]);

    public static Gate Of(Gate top, GateTable table, CancellationToken cancellation)
    {
        Gate? before = null;
        for (int round = 0; round < MostRounds && top != before; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            (before, top) = (top, new Simplification(top, table).Reduced());
        }

        return new Simplification(top, table).Grouped();
    }

    private Gate Rewritten(Gate gate) => gate.IsNegated ? rewritten[gate.Number].Not : rewritten[gate.Number];

    private Gate Rewrite(Func<Gate, Gate> rule)
    {
        graph.Gates.ForEach(gate => rewritten[gate.Number] = gate.IsLogic ? rule(gate) : gate);
        return Rewritten(top);
    }

    private Gate Reduced() => Rewrite(gate =>
    {
        if (!gate.IsAnd)
        {
            return table.AtLeast(gate.Least, Array.ConvertAll(gate.Inputs, input => Decided(input, gate) ?? Rewritten(input)));
        }

        // A shared gate is built once for all its users, so it is neither coalesced nor factored.
        List<Gate> inputs = [];
        HashSet<Gate> shared = [];
        foreach (var input in gate.Inputs)
        {
            var own = Decided(input, gate) ?? Rewritten(input);
            inputs.AddRange(own.IsAnd && !graph.IsShared(input) ? own.Inputs : [own]);
            shared.UnionWith(own.IsOr && graph.IsShared(input) ? [own] : []);
        }

        return Factored(table.And(inputs), shared);
    });

    /// <summary>The constant that an input can be taken for, since an AND that dominates its gate has it too: a and f(a) is a and f(true).</summary>
    private Gate? Decided(Gate input, Gate gate)
    {
        for (var above = graph.Dominator(gate); above is not null && above.Number <= graph.Dominator(input)!.Number; above = graph.Dominator(above))
        {
            var others = inputSets[above.Number] ??= above.IsAnd ? [.. above.Inputs] : [];
            if (others.Contains(input) || others.Contains(input.Not))
            {
                return others.Contains(input) ? table.True : table.False;
            }
        }

        return null;
    }

    /// <summary>Takes the commonest input out of the ORs under an AND, again and again: (a or b) and (a or c) is a or (b and c).</summary>
    private Gate Factored(Gate gate, HashSet<Gate> shared)
    {
        if (!gate.IsAnd || !Array.Exists(gate.Inputs, input => input.IsOr))
        {
            return gate;
        }

        // Absorption: a and (a or b) is a.
        HashSet<Gate> all = [.. gate.Inputs];
        var inputs = Array.FindAll(gate.Inputs, input => !input.IsOr || !Array.Exists(input.Inputs, all.Contains));
        var users = inputs.Where(input => input.IsOr && !shared.Contains(input)).SelectMany(or => or.Inputs, (or, input) => new[] { input, or })
            .GroupBy(pair => pair[0], pair => pair[1]).Where(group => group.Count() > 1).Select(group => group.ToList()).ToList();
        Dictionary<Gate, Gate> merged = [];
        while (users.Count > 0)
        {
            int most = users.Max(ors => ors.Count);
            foreach (var ors in users.Where(ors => ors.Count == most && !ors.Exists(merged.ContainsKey)))
            {
                Gate[] common = [.. ors.Select(or => or.Inputs.AsEnumerable()).Aggregate((left, own) => left.Intersect(own).ToList())];
                var whole = table.Or([.. common, Factored(table.And(ors.Select(or => table.Or(or.Inputs.Except(common)))), shared)]);
                ors.ForEach(or => merged[or] = whole);
            }

            users.ForEach(ors => ors.RemoveAll(merged.ContainsKey));
            users.RemoveAll(ors => ors.Count < 2);
        }

        return table.And(inputs.Select(input => merged.GetValueOrDefault(input, input)));
    }

    /// <summary>Inputs that always stand together get a gate of their own. If they are modules, so is that gate, and one variable stands for all.</summary>
    private Gate Grouped()
    {
        // Each gate splits the classes into what it has and what it has not. An input and its negation each have a class, and 0 is that of the unused.
        int[] classOf = new int[2 * table.Count];
        int classes = 0;
        foreach (var gate in graph.Gates)
        {
            Dictionary<int, int> split = [];
            foreach (var input in gate.Inputs)
            {
                int before = classOf[input.Literal];
                classOf[input.Literal] = gate.IsAnd && split.TryGetValue(before, out int after) ? after : split[before] = ++classes;
            }
        }

        return Rewrite(gate => !gate.IsAnd ? table.AtLeast(gate.Least, Array.ConvertAll(gate.Inputs, Rewritten)) : table.And(gate.Inputs
            .GroupBy(input => classOf[input.Not.Literal] == 0 && graph.IsModule(input) ? classOf[input.Literal] : -1 - input.Number)
            .Select(group => table.And(group.Select(Rewritten)))));
    }
}
