namespace PetriRel.Kernels;

/// <summary>What a move does to the clocks.</summary>
internal enum Effect
{
    /// <summary>Every running clock starts anew. A clock that stands still goes on doing so.</summary>
    Renews,

    /// <summary>The same clocks run on.</summary>
    Continues,

    /// <summary>The one running clock stands still, and keeps its age.</summary>
    Freezes,

    /// <summary>The clock that stood still runs again, alone.</summary>
    Resumes,

    /// <summary>The clock that stood still loses its age, and every running clock starts anew.</summary>
    Forgets,

    /// <summary>The clocks left have different ages, or stand still beside another that does.</summary>
    Entangles,
}

/// <summary>Says what each move of a process does to its clocks.</summary>
internal sealed class ClockRules
{
    /// <summary>Stands for "no clock stands still".</summary>
    public const int None = -1;

    private readonly ClockedProcess process;
    private readonly int[] setOfState;
    private readonly List<int[]> sets = [[]];
    private readonly bool[]?[] runsAgain;

    public ClockRules(ClockedProcess process)
    {
        this.process = process;
        (setOfState, runsAgain) = (new int[process.StateCount], new bool[process.Clocks.Count][]);

        // A set is found by adding its clocks one by one, in rising order.
        Dictionary<(int Set, int Clock), int> grown = [];
        List<int> clocks = [];
        for (int state = 0; state < process.StateCount && !process.IsMarkov; state++)
        {
            clocks.Clear();
            foreach (var move in process.Moves(state))
            {
                if (move.Clock != Move.Exponential && !clocks.Contains(move.Clock))
                {
                    clocks.Add(move.Clock);
                }
            }

            clocks.Sort();
            foreach (int clock in clocks)
            {
                if (!grown.TryGetValue((setOfState[state], clock), out int set))
                {
                    grown[(setOfState[state], clock)] = set = sets.Count;
                    sets.Add([.. sets[setOfState[state]], clock]);
                }

                setOfState[state] = set;
            }
        }
    }

    /// <summary>The clocks that run in a state. States with the same clocks share one array.</summary>
    public int[] Running(int state) => sets[setOfState[state]];

    /// <summary>A number that is the same for states with the same running clocks.</summary>
    public int SetOf(int state) => setOfState[state];

    public Effect EffectOf(int state, int frozen, Move move)
    {
        int[] before = Running(state), after = Running(move.Target);
        var restarted = process.ClockSet(move.Restarted);
        int kept = 0, freezing = 0;
        foreach (int clock in before)
        {
            if (clock != move.Clock && !restarted.Contains(clock))
            {
                bool runs = after.AsSpan().Contains(clock);
                kept += runs ? 1 : 0;
                freezing += !runs && KeepsAge(clock, move.Target) ? 1 : 0;
            }
        }

        if (freezing > 0)
        {
            return frozen == None && before.Length == 1 ? Effect.Freezes : Effect.Entangles;
        }

        if (kept > 0)
        {
            return kept == before.Length && before == after && !restarted.Contains(frozen) ? Effect.Continues : Effect.Entangles;
        }

        return frozen == None ? Effect.Renews
            : restarted.Contains(frozen) || !KeepsAge(frozen, move.Target) ? Effect.Forgets
            : !after.AsSpan().Contains(frozen) ? Effect.Renews
            : after.Length == 1 ? Effect.Resumes : Effect.Entangles;
    }

    /// <summary>The clock that stands still after a move.</summary>
    public int FrozenAfter(int state, int frozen, Effect effect) => effect switch
    {
        Effect.Freezes => Running(state)[0],
        Effect.Resumes or Effect.Forgets => None,
        _ => frozen,
    };

    /// <summary>An age that can never be used again is as good as lost.</summary>
    private bool KeepsAge(int clock, int state) => process.Clocks[clock].Resumes
        && (runsAgain[clock] ??= process.CanReach(
            other => Running(other).AsSpan().Contains(clock), move => !process.ClockSet(move.Restarted).Contains(clock)))[state];
}
