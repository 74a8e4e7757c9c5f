namespace PetriRel.Numerics.Markov.Linear;

/// <summary>What a chain does until it enters a closed class.</summary>
/// <param name="Time">The expected time in each state outside the closed classes; 0 within them.</param>
/// <param name="Arrival">The chance that each state of a closed class is the first such state visited; 0 outside them.</param>
internal sealed record Journey(EstimateVector Time, EstimateVector Arrival);

/// <summary>
/// The equations of a chain's way into its closed classes, solved one strong component after another.
/// What is worked out for one start is kept for the next.
/// </summary>
internal sealed class Absorption
{
    private const double Unit = Estimate.RoundingUnit;

    private readonly RateMatrix moves;
    private readonly double rateError;
    private readonly Accuracy accuracy;
    private readonly Dictionary<int, Block> blocks = [];
    private int[]? numberInBlock;

    internal Absorption(RateMatrix moves, double rateError, Accuracy accuracy)
    {
        (this.moves, this.rateError, this.accuracy) = (moves, rateError, accuracy);
        Components = StrongComponents.Find(moves.RowStart, moves.Targets, accuracy.Cancellation);
    }

    internal StrongComponents Components { get; }

    /// <summary>Whether a state is a stop state, or lies in a class that is never left.</summary>
    public bool IsEnd(int state) => Components.IsClosed(Components.ComponentOf[state]);

    /// <summary>Follows the chain from a start, which may be any vector that is not negative: the result is linear in it.</summary>
    public Journey From(EstimateVector start)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(start.Count, moves.Count);
        var flow = WideVector.Zero(moves.Count);
        bool solved = true;
        for (int state = 0; state < moves.Count; state++)
        {
            solved &= double.IsFinite(start.Errors[state]);
            (flow.Values[state], flow.Errors[state]) = solved ? (start.Values[state], start.Errors[state]) : (0, 0);
        }

        for (int component = Components.Count - 1; component >= 0 && solved; component--)
        {
            accuracy.Cancellation.ThrowIfCancellationRequested();
            solved = Components.IsClosed(component) || Cross(component, flow);
        }

        var all = flow.Narrow();
        EstimateVector Part(bool ends)
        {
            double[] values = new double[moves.Count], errors = new double[moves.Count];
            for (int state = 0; state < moves.Count; state++)
            {
                if (IsEnd(state) == ends)
                {
                    (values[state], errors[state]) = (all.Values[state], solved ? all.Errors[state] : double.PositiveInfinity);
                }
            }

            return new(values, errors, start.Kind);
        }

        return new(Part(ends: false), Part(ends: true));
    }

    /// <summary>The long-run distribution: each closed class's stationary one, times the chance of ending in that class.</summary>
    internal EstimateVector LongRun(EstimateVector start)
    {
        if (Components.Count == 1 && moves.Count > 1)
        {
            return new Block(moves, null, rateError, accuracy).Stationary() ?? Unknown(moves.Count);
        }

        bool oneEnd = Enumerable.Range(0, Components.Count).Count(Components.IsClosed) == 1;
        var arrival = oneEnd ? null : From(start).Arrival;
        double[] values = new double[moves.Count], errors = new double[moves.Count];
        List<string> methods = [];
        for (int component = 0; component < Components.Count; component++)
        {
            if (!Components.IsClosed(component))
            {
                continue;
            }

            var members = Components.Members(component);
            var chance = Estimate.Exact(oneEnd ? 1 : 0);
            for (int member = 0; arrival is not null && member < members.Length; member++)
            {
                chance += arrival[members[member]];
            }

            chance = chance.Within(0, 1);
            var shares = members.Length == 1 || chance == Estimate.Exact(0) ? null : BlockOf(component).Stationary() ?? Unknown(members.Length);
            if (shares?.Method is { Length: > 0 } method && !methods.Contains(method))
            {
                methods.Add(method);
            }

            for (int member = 0; member < members.Length; member++)
            {
                var share = shares is null ? chance : chance * shares[member];
                (values[members[member]], errors[members[member]]) = (share.Value, double.IsNaN(share.Error) ? double.PositiveInfinity : share.Error);
            }
        }

        return new(values, errors, start.Kind) { Method = string.Join("; ", methods.DefaultIfEmpty(GthElimination.Phrase)) };
    }

    internal static EstimateVector Unknown(int count) => new(new double[count], [.. Enumerable.Repeat(double.PositiveInfinity, count)]);

    /// <summary>Turns the inflow to a component into the time in it, and passes on what leaves it.</summary>
    private bool Cross(int component, WideVector flow)
    {
        var members = Components.Members(component);
        bool entered = false;
        foreach (int state in members)
        {
            entered |= !flow.Values[state].IsZero || !flow.Errors[state].IsZero;
        }

        if (!entered)
        {
            return true;
        }

        if (members.Length == 1)
        {
            int state = members[0];
            Wide outflow = moves.Outflow(state);
            flow.Values[state] /= outflow;
            flow.Errors[state] = (flow.Errors[state] / outflow) + (flow.Values[state] * (rateError + (4 * Unit)));
        }
        else if (!SolveBlock(component, flow))
        {
            return false;
        }

        Wide moveError = rateError + Unit, unit = Unit;
        foreach (int state in members)
        {
            Wide time = flow.Values[state], error = flow.Errors[state] + (time * moveError);
            for (int edge = moves.RowStart[state]; edge < moves.RowStart[state + 1]; edge++)
            {
                int target = moves.Targets[edge];
                if (Components.ComponentOf[target] != component)
                {
                    flow.Values[target] += time * moves.Rates[edge];
                    flow.Errors[target] += (error * moves.Rates[edge]) + (flow.Values[target] * unit);
                }
            }
        }

        return true;
    }

    private bool SolveBlock(int component, WideVector flow)
    {
        var members = Components.Members(component);
        var local = WideVector.Zero(members.Length);
        for (int member = 0; member < members.Length; member++)
        {
            (local.Values[member], local.Errors[member]) = (flow.Values[members[member]], flow.Errors[members[member]]);
        }

        if (!blocks.TryGetValue(component, out var block))
        {
            blocks[component] = block = BlockOf(component);
        }

        if (block.Times(local) is not { } times)
        {
            return false;
        }

        for (int member = 0; member < members.Length; member++)
        {
            (flow.Values[members[member]], flow.Errors[members[member]]) = (times.Values[member], times.Errors[member]);
        }

        return true;
    }

    private Block BlockOf(int component)
    {
        var members = Components.Members(component);
        numberInBlock ??= new int[moves.Count];
        int edges = 0;
        for (int member = 0; member < members.Length; member++)
        {
            numberInBlock[members[member]] = member;
            edges += moves.RowStart[members[member] + 1] - moves.RowStart[members[member]];
        }

        int[] start = new int[members.Length + 1], targets = new int[edges];
        var rates = moves.Rates.Blank(edges);
        double[] exits = new double[members.Length];
        for (int member = 0, slot = 0; member < members.Length; member++)
        {
            var exit = default(CompensatedSum);
            for (int edge = moves.RowStart[members[member]]; edge < moves.RowStart[members[member] + 1]; edge++)
            {
                if (Components.ComponentOf[moves.Targets[edge]] == component)
                {
                    targets[slot] = numberInBlock[moves.Targets[edge]];
                    moves.Rates.CopyTo(edge, rates, slot++);
                }
                else
                {
                    exit.Add(moves.Rates[edge]);
                }
            }

            (start[member + 1], exits[member]) = (slot, exit.Value);
        }

        return new(new(start, targets, rates), Components.IsClosed(component) ? null : exits, rateError + (2 * Unit), accuracy);
    }
}
