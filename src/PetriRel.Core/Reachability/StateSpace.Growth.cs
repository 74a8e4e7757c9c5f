using PetriRel.Numerics.Markov;
using PetriRel.Reachability.Vanishing;

namespace PetriRel.Reachability;

// What the time in each state, and each firing, adds to a total.
public sealed partial class StateSpace
{
    /// <summary>How an observable's total grows: with the time in each state, with each clock's firings, and with the immediates at the start.</summary>
    public Quantity GrowthOf(Observable observable)
    {
        var (kind, index) = observable;
        bool[] isUp = kind <= ObservableKind.Failures ? Up() : [];
        return kind switch
        {
            ObservableKind.Up or ObservableKind.Down => new(Array.ConvertAll(isUp, own => own == (kind == ObservableKind.Up) ? 1.0 : 0)),
            ObservableKind.Failures => Counting((state, target) => isUp[state] && !isUp[target]),
            ObservableKind.Tokens => new(Tokens(PlaceNames[index])),
            ObservableKind.Firings => Paying(new double[Count], (transition, _) => Net.PathOf[transition] == index ? 1 : 0, count =>
                count.Transition < Net.PathOf.Length && Net.PathOf[count.Transition] == index ? 1 : 0),
            _ when Net.Definition.Impulses.Count == 0 => new(Reward(RewardNames[index])),
            _ => Paying(
                Reward(RewardNames[index]),
                (transition, marking) => Net.Transitions[transition].Impulses.Where(impulse => impulse.Reward == index)
                    .Sum(impulse => impulse.Price.FixedValue ?? Net.Price(transition, impulse.Price, Graph.Markings.Unpack(marking))),
                count => count.Transition == Outcome.PaymentOf(Net, index, 1) ? 1 : count.Transition == Outcome.PaymentOf(Net, index, -1) ? -1 : 0),
        };
    }

    /// <summary>The number of moves between some pairs of states.</summary>
    internal Quantity Counting(Func<int, int, bool> counts)
    {
        var (weights, perFiring) = (new double[Count], new double[]?[Process.Clocks.Count]);
        int mostTerms = 0;
        for (int state = 0; state < Count; state++)
        {
            mostTerms = Math.Max(mostTerms, Process.RowStart[state + 1] - Process.RowStart[state]);
            foreach (var move in Process.Moves(state))
            {
                if (counts(state, move.Target))
                {
                    (move.Clock == Move.Exponential ? weights : perFiring[move.Clock] ??= new double[Count])[state] += move.Weight;
                }
            }
        }

        return Joined(weights, perFiring, mostTerms);
    }

    /// <param name="weights">The rate in each state. It is added to.</param>
    /// <param name="ofTimed">What a timed transition's firing adds in a marking.</param>
    /// <param name="ofImmediate">What one of the counts after it adds.</param>
    private Quantity Paying(double[] weights, Func<int, int, double> ofTimed, Func<Outcome, double> ofImmediate)
    {
        double After(int marking) => assembled.Outcomes is { } outcomes && Graph.IsVanishing(marking)
            ? outcomes.Counts(marking).ToArray().Sum(count => ofImmediate(count) * count.Value)
            : 0;
        var perFiring = new double[]?[Process.Clocks.Count];
        for (int state = 0; state < Count; state++)
        {
            for (int marking = MarkingOf(state), edge = Graph.RowStart[marking]; edge < Graph.RowStart[marking + 1]; edge++)
            {
                var (transition, intensity) = Graph.Firings[edge];
                if (ofTimed(transition, marking) + After(Graph.Targets[edge]) is var paid and not 0)
                {
                    int clock = assembled.ClockOfTransition[transition];
                    (clock == Move.Exponential ? weights : perFiring[clock] ??= new double[Count])[state] += intensity * paid;
                }
            }
        }

        return Joined(weights, perFiring, Net.Transitions.Count) with { AtStart = After(0) };
    }

    private Quantity Joined(double[] weights, double[]?[] perFiring, int terms) => new(weights)
    {
        PerFiring = Array.Exists(perFiring, own => own is not null) ? perFiring : null,
        WeightError = Process.WeightError + ((terms + 4) * Numerics.Estimate.RoundingUnit),
    };
}
