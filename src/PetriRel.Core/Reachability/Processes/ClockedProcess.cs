using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Markov;

namespace PetriRel.Kernels;

/// <summary>A delay that is not exponential.</summary>
/// <param name="Name">The transition that it belongs to.</param>
/// <param name="Delay">Its distribution.</param>
/// <param name="Resumes">Whether it keeps its age while it does not run.</param>
public sealed record Clock(string Name, Distribution Delay, bool Resumes = false);

/// <summary>One way to leave a state.</summary>
/// <param name="Target">The next state, which may be the same one.</param>
/// <param name="Weight">The rate of an exponential move; for a clock's move, its chance once the clock has run out.</param>
/// <param name="Clock">The clock that causes the move, or <see cref="Exponential"/>.</param>
/// <param name="Restarted">The clocks that lose their age in the move, as an index for <see cref="ClockedProcess.ClockSet"/>.</param>
public readonly record struct Move(int Target, double Weight, int Clock, int Restarted)
{
    /// <summary>Stands for the clock of a move that has a rate.</summary>
    public const int Exponential = -1;
}

/// <summary>A chance of being in a state.</summary>
public readonly record struct StateChance(int State, double Chance);

/// <summary>
/// The timed behaviour of a net, or of a net joined with a question: states, exponential moves and clocks.
/// A clock runs in the states where it has a move. It loses its age when it runs out, when a move restarts it, and,
/// unless it resumes, when a state is entered where it does not run. Clocks that run out together fire in their order.
/// </summary>
public sealed partial class ClockedProcess
{
    private readonly int[] rowStart;
    private readonly int[] targets;
    private readonly RateColumn weights;
    private readonly int[]? clockOfMove;
    private readonly int[]? restartedByMove;
    private readonly IReadOnlyList<int[]> clockSets;

    /// <summary>
    /// Takes compressed rows as they are. Clock set 0 is empty, and a Markov process has no clock columns.
    /// Where the weights are coded, the same codes index the clock columns.
    /// </summary>
    internal ClockedProcess(
        IReadOnlyList<Clock> clocks,
        IReadOnlyList<StateChance> initial,
        int[] rowStart,
        int[] targets,
        RateColumn weights,
        int[]? clockOfMove,
        int[]? restartedByMove,
        IReadOnlyList<int[]> clockSets)
    {
        Clocks = clocks;
        Initial = initial;
        this.rowStart = rowStart;
        this.targets = targets;
        this.weights = weights;
        this.clockOfMove = clockOfMove;
        this.restartedByMove = restartedByMove;
        this.clockSets = clockSets;
    }

    /// <summary>The number of states.</summary>
    public int StateCount => rowStart.Length - 1;

    /// <summary>The clocks, in the order that breaks ties.</summary>
    public IReadOnlyList<Clock> Clocks { get; }

    /// <summary>Where the process starts, with every clock new.</summary>
    public IReadOnlyList<StateChance> Initial { get; }

    /// <summary>Whether every move is exponential.</summary>
    public bool IsMarkov => clockOfMove is null;

    /// <summary>How far a weight may lie from its true value, relative to its size.</summary>
    public double WeightError { get; internal init; } = 8 * Numerics.Estimate.RoundingUnit;

    internal int[] RowStart => rowStart;

    internal int[] Targets => targets;

    internal RateColumn Weights => weights;

    /// <summary>The moves that leave a state. Their weights are positive.</summary>
    public MoveList Moves(int state) => new(this, rowStart[state], rowStart[state + 1]);

    /// <summary>The clocks, in rising order, that <see cref="Move.Restarted"/> stands for.</summary>
    public ReadOnlySpan<int> ClockSet(int index) => clockSets[index];

    /// <summary>The clocks that run in a state, in rising order.</summary>
    public int[] RunningClocks(int state) => clockOfMove is null
        ? []
        : [.. Enumerable.Range(rowStart[state], rowStart[state + 1] - rowStart[state]).Select(index => MoveAt(index).Clock).Where(clock => clock >= 0)
            .Distinct().Order()];

    /// <summary>The chance of starting in each state, as <see cref="MarkovChain"/> takes it.</summary>
    public double[] InitialVector()
    {
        double[] chances = new double[StateCount];
        foreach (var (state, chance) in Initial)
        {
            chances[state] += chance;
        }

        return chances;
    }

    /// <summary>The process as a Markov chain with the same states. The moves are shared, not copied.</summary>
    /// <exception cref="InvalidOperationException">The process is not <see cref="IsMarkov"/>.</exception>
    public MarkovChain ToMarkovChain() =>
        IsMarkov ? new(new RateMatrix(rowStart, targets, weights), WeightError)
            : throw new InvalidOperationException("A process in which clocks run is not a Markov chain.");

    /// <summary>A text that is the same for lists of clocks with the same delays. A plugin's own distribution may not show all that it is.</summary>
    internal string DelaysOf(int[] clocks) =>
        string.Join(
            ';', clocks.Select(
                clock => Clocks[clock].Delay is var delay && delay.GetType().Assembly == typeof(Distribution).Assembly ? $"{delay}" : $"{clock}"));

    private Move MoveAt(int index)
    {
        int kind = weights.Codes is { } codes ? codes[index] : index;
        return new(targets[index], weights.Table[kind], clockOfMove?[kind] ?? Move.Exponential, restartedByMove?[kind] ?? 0);
    }

    /// <summary>The moves of one state, for <c>foreach</c> without allocation.</summary>
    public struct MoveList
    {
        private readonly ClockedProcess process;
        private readonly int end;
        private int index;

        internal MoveList(ClockedProcess process, int start, int end) => (this.process, index, this.end) = (process, start - 1, end);

        /// <summary>The move reached.</summary>
        public readonly Move Current => process.MoveAt(index);

        /// <summary>Starts the enumeration.</summary>
        public readonly MoveList GetEnumerator() => this;

        /// <summary>Goes to the next move.</summary>
        public bool MoveNext() => ++index < end;
    }
}
