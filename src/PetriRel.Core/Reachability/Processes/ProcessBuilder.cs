namespace PetriRel.Kernels;

/// <summary>
/// Builds the reachable part of a process from a rule that lists each state's moves.
/// Solvers use it to join a net's process with a job, a demand or a limit.
/// </summary>
/// <typeparam name="TState">What describes a state, such as a marking's number with a phase.</typeparam>
public sealed class ProcessBuilder<TState>
    where TState : notnull
{
    private readonly IReadOnlyList<Clock> clocks;
    private readonly Dictionary<TState, int> numbers = [];
    private readonly List<TState> states = [];
    private readonly List<StateChance> initial = [];
    private readonly List<Move> moves = [];
    private readonly List<int[]> clockSets = [[]];
    private readonly Dictionary<string, int> clockSetNumbers = [];

    /// <summary>Begins a process with these clocks.</summary>
    /// <exception cref="OutOfReachException">A clock's delay is empirical.</exception>
    public ProcessBuilder(IReadOnlyList<Clock> clocks) => this.clocks = clocks.Any(clock => clock.Delay is Numerics.Distributions.Empirical)
        ? throw new OutOfReachException("A process needs a clock for each value of an empirical delay.")
        : clocks;

    /// <summary>The states found, in the order of their numbers.</summary>
    public IReadOnlyList<TState> States => states;

    /// <summary>Adds a chance of starting in a state.</summary>
    public void Start(TState state, double chance)
    {
        if (chance > 0)
        {
            initial.Add(new(NumberOf(state), chance));
        }
    }

    /// <summary>Adds a move to the state whose moves are being listed; see <see cref="Move"/>. A weight of 0 adds nothing.</summary>
    public void Add(TState target, double weight, int clock = Move.Exponential, ReadOnlySpan<int> restarted = default)
    {
        if (weight > 0)
        {
            moves.Add(new(NumberOf(target), weight, clock, NumberOf(restarted)));
        }
    }

    /// <summary>Adds the moves that a state has in another process.</summary>
    /// <param name="process">That process.</param>
    /// <param name="state">The state in it.</param>
    /// <param name="targetOf">Where each move leads here.</param>
    /// <param name="firstClock">The number that its first clock has here; the others follow.</param>
    /// <param name="weightOf">Each move's weight here, if that differs.</param>
    public void AddMoves(ClockedProcess process, int state, Func<Move, TState> targetOf, int firstClock = 0, Func<Move, double>? weightOf = null)
    {
        foreach (var move in process.Moves(state))
        {
            int[] restarted = move.Restarted == 0 ? [] : Array.ConvertAll(process.ClockSet(move.Restarted).ToArray(), clock => clock + firstClock);
            Add(targetOf(move), weightOf?.Invoke(move) ?? move.Weight, move.Clock == Move.Exponential ? move.Clock : move.Clock + firstClock, restarted);
        }
    }

    /// <summary>Calls <paramref name="listMoves"/> once for each reachable state; it calls <see cref="Add"/> for each move.</summary>
    /// <param name="listMoves">The rule.</param>
    /// <param name="weightError">The relative error of the weights that the rule starts from.</param>
    /// <param name="maxStates">The most states to accept.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="UnsolvableException">There are more states than allowed.</exception>
    public ClockedProcess Build(Action<TState> listMoves, double weightError = 0, int maxStates = 20_000_000, CancellationToken cancellation = default)
    {
        List<int> rowStart = [0];
        for (int state = 0; state < states.Count; state++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (states.Count > maxStates)
            {
                throw new UnsolvableException($"Joined with this question, the net has more than {maxStates} states.");
            }

            listMoves(states[state]);
            rowStart.Add(moves.Count);
        }

        bool hasClocks = moves.Exists(move => move.Clock != Move.Exponential);
        return new ClockedProcess(
            clocks,
            initial,
            [.. rowStart],
            [.. moves.Select(move => move.Target)],
            moves.Select(move => move.Weight).ToArray(),
            hasClocks ? [.. moves.Select(move => move.Clock)] : null,
            hasClocks ? [.. moves.Select(move => move.Restarted)] : null,
            clockSets)
        {
            WeightError = weightError + (4 * Numerics.Estimate.RoundingUnit),
        };
    }

    private int NumberOf(TState state)
    {
        if (!numbers.TryGetValue(state, out int number))
        {
            numbers[state] = number = states.Count;
            states.Add(state);
        }

        return number;
    }

    private int NumberOf(ReadOnlySpan<int> clockSet)
    {
        if (clockSet.IsEmpty)
        {
            return 0;
        }

        int[] sorted = [.. clockSet.ToArray().Distinct().Order()];
        string key = string.Join(',', sorted);
        if (!clockSetNumbers.TryGetValue(key, out int number))
        {
            clockSetNumbers[key] = number = clockSets.Count;
            clockSets.Add(sorted);
        }

        return number;
    }
}
