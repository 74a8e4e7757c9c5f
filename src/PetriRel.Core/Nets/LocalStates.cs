using PetriRel.Expressions;
using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Planning;

namespace PetriRel.Nets;

/// <summary>
/// The states of one copy of a component, and its moves as transitions between their counts. A state is the copy's tokens, and then the phase of
/// each phase-type delay. What lies outside the copy is taken to allow every move, so some of the states may never be reached.
/// </summary>
internal sealed class LocalStates
{
    private const int NoPhase = -1, Undrawn = -2;

    private readonly CopyGroup group;
    private readonly Scope parameters;
    private readonly string prefix;
    private readonly Dictionary<string, int> places;
    private readonly List<Local> locals = [];
    private readonly OrderedDictionary<int[], int> states = new(SameItems<int>.Instance);

    /// <exception cref="UncountableException">The copies cannot be counted.</exception>
    public LocalStates(NetDefinition net, CopyGroup group, Scope parameters)
    {
        (this.group, this.parameters, prefix) = (group, parameters, group.Copies[0].Prefix);
        var own = net.Places.Where(place => IsLocal(place.Name.Text)).ToList();
        places = own.Index().ToDictionary(place => place.Item.Name.Text, place => place.Index);
        foreach (var transition in net.Transitions.Where(transition => IsLocal(transition.Name.Text)))
        {
            var delay = transition.Delay is null ? null : DistributionReader.Read(parameters, transition.Delay, "", []);
            locals.Add(
                new(transition, delay, delay is not (null or Exponential) && delay.Phases is not null
                    ? own.Count + locals.Count(other => other.Slot >= 0)
                    : -1));
        }

        Number([.. own.Select(place => Whole(place.Value, [], place.Name.Text)), .. locals.Where(local => local.Slot >= 0).Select(_ => NoPhase)]);
        List<Formula> clocked = [];
        for (int state = 0; state < states.Count; state++)
        {
            clocked.AddRange(ListMoves(state) ? [CountOf(state)] : []);
        }

        // Clocks of different ages cannot be counted. One at a time can, as under a single repair crew.
        Moves.AddRange(clocked.Count == 0 ? [] : [("", TransitionDefinition.Refusing(
            $"{NameOf(0)}.limit",
            new Binary(Operator.Greater, Formula.Sum([.. clocked]), Constant.Typed(1)),
            $"Several copies of '{group.Path}' run a delay that is not phase-type at once."))]);
    }

    /// <summary>Each move, with the name of the transition that fires in it; that is empty for a change of phase.</summary>
    public List<(string Origin, TransitionDefinition Counted)> Moves { get; } = [];

    public IEnumerable<Named> Places =>
        Enumerable.Range(0, states.Count).Select(state => new Named(new(NameOf(state)), new(state == 0 ? $"{group.Count}" : "0")));

    /// <summary>Whether a copy reads or changes a place outside itself.</summary>
    public bool ReadsOutside => Moves.Exists(move => move.Counted.Refusal is null && move.Counted is var own
        && (own.Inputs.Count + own.Outputs.Count > 2 || own.Inhibitors.Count > 0 || own.Guard is not null
            || (own.Rate ?? own.Weight)?.Parsed?.Nodes().Count(node => node is Symbol or CopySum) > 1));

    public bool IsLocal(string name) => name.StartsWith(prefix, StringComparison.Ordinal);

    /// <summary>The sum of an expression over all copies.</summary>
    public Formula Sum(Formula term) => Formula.Sum(
    [
        .. from state in Enumerable.Range(0, states.Count)
           let value = In(states.GetAt(state).Key, term)
           where value is not Constant { Value: 0 }
           select value is Constant { Value: 1 } ? (Formula)CountOf(state)
               : value is Constant { Value: > double.MinValue and < double.MaxValue } ? Times(value, CountOf(state))
               : new FunctionCall("if", [CountOf(state), Times(value, CountOf(state)), Constant.Typed(0)]),
    ]);

    private static Binary Times(Formula a, Formula b) => new(Operator.Multiply, a, b);

    private static Constant Rounded(double value) => new(value) { Error = 4 * Estimate.RoundingUnit * value };

    private string NameOf(int state) => $"{prefix[..^4]}{{{state}}}";

    private Symbol CountOf(int state) => new(NameOf(state));

    private UncountableException Obstacle(Local local, string reason) => new(group, $"'{local.Definition.Path}' {reason}");

    /// <summary>An expression with the copy's tokens and the parameters put in.</summary>
    private Formula In(int[] state, Formula formula) => formula switch
    {
        Symbol symbol =>
            places.TryGetValue(symbol.Name, out int place) && state.Length > 0 ? Constant.Typed(state[place]) : parameters.Parameter(symbol.Name) ?? formula,
        Truth truth => Constant.Typed(truth.Value ? 1 : 0),
        _ => formula.Parts.Count == 0 ? formula : ConstantFolder.Fold(formula.Map(part => In(state, part))),
    };

    private Formula In(int[] state, Written written) => In(state, Scope.Parse(written, "", [])!);

    private int Whole(Written written, int[] state, string place) => In(state, written) is Constant constant && NetChecker.AsCount(constant.Value) is { } count
        ? count
        : throw new UncountableException(group, $"an arc of '{place}' has a multiplicity that depends on more than the copy");

    /// <summary>The enabling degree as far as the copy's own places decide it.</summary>
    private int Degree(TransitionDefinition transition, int[] state)
    {
        IEnumerable<(int Tokens, int Needed)> Own(IEnumerable<Named> arcs) =>
            arcs.Where(arc => IsLocal(arc.Name.Text)).Select(arc => (state[places[arc.Name.Text]], Whole(arc.Value, state, arc.Name.Text)));
        return (transition.Guard is { } guard && In(state, guard) is Constant { Value: 0 })
            || Own(transition.Inhibitors).Any(arc => arc.Needed > 0 && arc.Tokens >= arc.Needed)
            ? 0
            : Own(transition.Inputs).Where(arc => arc.Needed > 0).Select(arc => arc.Tokens / arc.Needed).Append(int.MaxValue).Min();
    }

    /// <summary>A state's number, once the phases of the delays that it enables or disables are set.</summary>
    private int Number(int[] state)
    {
        foreach (var local in locals.Where(local => local.Slot >= 0))
        {
            int first = local.Delay!.Phases!.Initial.ToList().IndexOf(1);
            bool resumes = "resume".Equals(local.Definition.Memory?.Text.Trim(), StringComparison.OrdinalIgnoreCase);
            state[local.Slot] = Degree(local.Definition, state) == 0 ? (resumes ? state[local.Slot] : NoPhase)
                : state[local.Slot] != NoPhase ? state[local.Slot]
                : first >= 0 ? first : Undrawn;
        }

        states.TryAdd(state, states.Count);
        return states.Count <= Policy.MostLocalStates
            ? states[state]
            : throw new UncountableException(group, $"one copy has over {Policy.MostLocalStates} states");
    }

    /// <summary>Lists the moves from a state. True if it is left by a clock.</summary>
    private bool ListMoves(int from)
    {
        int[] state = states.GetAt(from).Key;
        void ChangePhase(Local local, int phase, TransitionDefinition timing)
        {
            int[] next = [.. state];
            next[local.Slot] = phase;
            Add("", timing with { Path = "" }, from, next);
        }

        if (locals.Find(local => local.Slot >= 0 && state[local.Slot] == Undrawn) is { } undrawn)
        {
            foreach (var (phase, chance) in undrawn.Delay!.Phases!.Initial.Index().Where(phase => phase.Item > 0))
            {
                ChangePhase(
                    undrawn, phase, new(
                        undrawn.Definition.Name)
                    { Weight = Written.Of(Times(Rounded(chance), CountOf(from))), Priority = new($"{int.MaxValue}") });
            }

            return false;
        }

        var enabled = locals.FindAll(local => Degree(local.Definition, state) > 0);
        foreach (var local in enabled)
        {
            var (fired, next) = Fire(local, state);
            Written All(Formula each) => Written.Of(Times(each, CountOf(from)), local.Definition.Name.Position);
            if (local.Delay is null or Exponential)
            {
                var each = Times(
                    Constant.Typed(BusyServers(local, state)), local.Delay is Exponential own ? Rounded(own.Rate) : In(state, (fired.Rate ?? fired.Weight)!));
                var timed = fired.Weight is null ? fired with { Rate = All(each), Delay = null, Memory = null } : fired with { Weight = All(each) };
                Add(local.Definition.Name.Text, timed, from, next);
            }
            else if (fired.Inputs.Count + fired.Inhibitors.Count > 0 || fired.Guard is not null || BusyServers(local, state) > 1)
            {
                throw Obstacle(local, "has a delay that is not exponential, and has several servers or can be disabled from outside the copy");
            }
            else if (local.Slot < 0)
            {
                Add(local.Definition.Name.Text, enabled.Count == 1
                    ? fired
                    : throw Obstacle(local, "has a delay that is not phase-type, beside other moves"), from, next);
                return true;
            }
            else
            {
                var (phases, phase) = (local.Delay.Phases!, state[local.Slot]);
                phases.Steps.Where(step => step.From == phase).ToList()
                    .ForEach(step => ChangePhase(local, step.To, new(fired.Name) { Rate = All(Rounded(step.Rate)) }));
                next[local.Slot] = NoPhase;
                if (phases.ExitRates[phase] > 0)
                {
                    Add(local.Definition.Name.Text, fired with { Rate = All(Rounded(phases.ExitRates[phase])), Delay = null, Memory = null }, from, next);
                }
            }
        }

        return false;
    }

    private int BusyServers(Local local, int[] state)
    {
        var transition = local.Definition;
        int servers = transition.Servers is null ? 1 : transition.HasInfiniteServers ? int.MaxValue : Whole(transition.Servers, state, "");
        return servers == 1 || transition.Inputs.All(arc => IsLocal(arc.Name.Text))
            ? Math.Min(servers, Degree(transition, state))
            : throw Obstacle(local, "has several servers, and takes tokens from outside the copy");
    }

    /// <summary>What is left of a transition outside the copy, and the state that it leads to.</summary>
    private (TransitionDefinition Fired, int[] Next) Fire(Local local, int[] state)
    {
        int[] next = [.. state];
        Named[] Outside(IReadOnlyList<Named> arcs, int sign)
        {
            foreach (var arc in arcs.Where(arc => IsLocal(arc.Name.Text)))
            {
                next[places[arc.Name.Text]] += sign * Whole(arc.Value, state, arc.Name.Text);
            }

            return [.. arcs.Where(arc => !IsLocal(arc.Name.Text)).Select(arc => arc with { Value = Written.Of(In(state, arc.Value), arc.Value.Position) })];
        }

        var own = local.Definition;
        var guard = own.Guard is null || In(state, own.Guard) is Constant ? null : Written.Of(In(state, own.Guard), own.Guard.Position);
        return (own with
        {
            Inputs = Outside(own.Inputs, -1),
            Outputs = Outside(own.Outputs, 1),
            Inhibitors = Outside(own.Inhibitors, 0),
            Guard = guard,
            Servers = null
        }, next);
    }

    private void Add(string origin, TransitionDefinition transition, int from, int[] next)
    {
        Named Arc(int state) => new(new(NameOf(state)), new("1"));
        Moves.Add((origin, transition with
        {
            Name = transition.Name with { Text = $"{NameOf(from)}.{transition.Name.Text[prefix.Length..]}.{Moves.Count}" },
            Inputs = [Arc(from), .. transition.Inputs],
            Outputs = [Arc(Number(next)), .. transition.Outputs],
        }));
    }

    /// <param name="Definition">A transition of the copy.</param>
    /// <param name="Delay">Its delay, if it has one.</param>
    /// <param name="Slot">Where a state holds its phase; -1 if it has none.</param>
    private sealed record Local(TransitionDefinition Definition, Distribution? Delay, int Slot);
}
