using System.Runtime.InteropServices;
using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;

namespace PetriRel.Kernels;

/// <summary>Joins a process with the phases of its clocks. A clock draws its first phase when it starts to run.</summary>
internal sealed class PhaseExpander(ClockedProcess process, int maxStates)
{
    private readonly ProcessBuilder<State> builder = new(process.Clocks);
    private readonly Chain?[] chains = [.. process.Clocks.Select(clock => clock.Delay.Phases is { } phases ? new Chain(phases) : null)];
    private readonly int[]?[] running = new int[process.StateCount][];

    public PhaseExpansion? Expand(CancellationToken cancellation)
    {
        // Each state becomes at least as many as its running clocks have phases together, which spares building what cannot fit.
        double least = 0;
        for (int origin = 0; origin < process.StateCount && least <= maxStates; origin++)
        {
            least += Running(origin).Aggregate(1.0, (ways, clock) => ways * chains[clock]!.ExitRates.Count);
        }

        try
        {
            if (least > maxStates)
            {
                return null;
            }

            foreach (var (origin, chance) in process.Initial)
            {
                Draw(origin, [], chance, builder.Start);
            }

            // Each clock adds a rounded chance and a rounded product to a weight, and a phase's exit rate is a rounded sum.
            double weightError = process.WeightError + (8 * (chains.Length + 1) * Estimate.RoundingUnit);
            var expanded = builder.Build(ListMoves, weightError, maxStates, cancellation);
            return new(expanded, [.. builder.States.Select(state => state.Origin)], FiringRate);
        }
        catch (UnsolvableException)
        {
            return null;
        }
    }

    /// <summary>The expanded clocks that run in a state of the original process.</summary>
    private int[] Running(int origin) => running[origin] ??= Array.FindAll(process.RunningClocks(origin), clock => chains[clock] is not null);

    private double FiringRate(int number, int clock)
    {
        var state = builder.States[number];
        return Running(state.Origin).Contains(clock) ? chains[clock]!.ExitRates[state.PhaseOf(clock)] : 0;
    }

    private void ListMoves(State state)
    {
        foreach (var move in process.Moves(state.Origin))
        {
            var chain = move.Clock == Move.Exponential ? null : chains[move.Clock];
            double rate = move.Weight * (chain?.ExitRates[state.PhaseOf(move.Clock)] ?? 1);
            if (rate > 0)
            {
                int[] restarted = [.. process.ClockSet(move.Restarted).ToArray().Where(clock => chains[clock] is null)];
                var kept = Array.FindAll(state.Phases, aged => Survives(aged.Clock, move));
                Draw(move.Target, kept, rate, (target, weight) => builder.Add(target, weight, chain is null ? move.Clock : Move.Exponential, restarted));
            }
        }

        foreach (int clock in Running(state.Origin))
        {
            foreach (var step in chains[clock]!.StepsFrom[state.PhaseOf(clock)])
            {
                builder.Add(state with { Phases = Array.ConvertAll(state.Phases, aged => aged.Clock == clock ? new(clock, step.To) : aged) }, step.Rate);
            }
        }
    }

    private bool Survives(int clock, Move move) =>
        clock != move.Clock && !process.ClockSet(move.Restarted).Contains(clock) && (process.Clocks[clock].Resumes || Running(move.Target).Contains(clock));

    /// <summary>Gives a first phase to each clock that runs and has none, in every way.</summary>
    private void Draw(int origin, ClockPhase[] kept, double weight, Action<State, double> reach)
    {
        List<(ClockPhase[] Phases, double Weight)> ways = [(kept, weight)];
        foreach (int clock in Running(origin).Where(clock => !Array.Exists(kept, aged => aged.Clock == clock)))
        {
            var starts = chains[clock]!.Starts;
            if ((long)ways.Count * starts.Length > maxStates)
            {
                throw new UnsolvableException("The clocks start in too many ways.");
            }

            ways = [.. ways.SelectMany(way => starts.Select(start => ((ClockPhase[])[.. way.Phases, new(clock, start.State)], way.Weight * start.Chance)))];
        }

        foreach (var (phases, share) in ways)
        {
            Array.Sort(phases, (a, b) => a.Clock.CompareTo(b.Clock));
            reach(new(origin, phases), share);
        }
    }

    private readonly record struct ClockPhase(int Clock, int Phase);

    /// <summary>A state of the original process with the phases of the clocks that have an age, in the clocks' order.</summary>
    private readonly record struct State(int Origin, ClockPhase[] Phases)
    {
        public int PhaseOf(int clock) => Array.Find(Phases, aged => aged.Clock == clock).Phase;

        public bool Equals(State other) => Origin == other.Origin && Phases.AsSpan().SequenceEqual(other.Phases);

        public override int GetHashCode()
        {
            HashCode hash = default;
            hash.Add(Origin);
            hash.AddBytes(MemoryMarshal.AsBytes(Phases.AsSpan()));
            return hash.ToHashCode();
        }
    }

    private sealed class Chain(PhaseType phases)
    {
        public StateChance[] Starts { get; } = [.. phases.Initial.Select((chance, phase) => new StateChance(phase, chance)).Where(start => start.Chance > 0)];

        public ILookup<int, PhaseStep> StepsFrom { get; } = phases.Steps.ToLookup(step => step.From);

        public IReadOnlyList<double> ExitRates => phases.ExitRates;
    }
}
