using PetriRel.Numerics.Transforms.Integration;

namespace PetriRel.Renewal.Regeneration;

/// <summary>The part of a process that matters to a question, without the moves that can never happen, cut into subordinated chains.</summary>
internal sealed class RenewalModel
{
    private RenewalModel(ProcessPart part, ClockRules rules, Func<int[], Race> raceOf, CancellationToken cancellation)
    {
        (Process, Origins, IsEnd, Cancellation) = (part.Process, part.Origins, part.IsEnd, cancellation);
        var builder = new RegenerationGraphBuilder(Process, rules, raceOf, IsEnd, cancellation);
        (Top, Start) = (builder.Top, builder.Start);
    }

    public ClockedProcess Process { get; }

    /// <summary>Each state's number in the process that the model was made from.</summary>
    public int[] Origins { get; }

    /// <summary>Whether the process is followed no further from a state.</summary>
    public bool[] IsEnd { get; }

    public RegenerationGraph Top { get; }

    /// <summary>The chance of starting in each node of the top regeneration graph.</summary>
    public StateChance[] Start { get; }

    public CancellationToken Cancellation { get; }

    /// <summary>Smaller chances are not resolved: by the panels where a delay is smooth, and otherwise by doubles.</summary>
    public double LeastChance => Process.Clocks.Any(clock => clock.Delay.SurvivalPieces is null) ? 1e20 * RaceParts.Floor : 1e-260;

    /// <summary>Null if the part that matters is a general process.</summary>
    /// <param name="process">The process.</param>
    /// <param name="stop">The states at which to end, if any.</param>
    /// <param name="wanted">If given, the process also ends wherever none of these states can be reached.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static RenewalModel? Of(ClockedProcess process, bool[]? stop, bool[]? wanted, CancellationToken cancellation)
    {
        Dictionary<string, Race> races = [];
        Dictionary<int[], Race> racesByArray = [];
        Race RaceOf(int[] clocks)
        {
            if (!racesByArray.TryGetValue(clocks, out var race))
            {
                // Clocks with the same delays share their panels.
                string key = process.DelaysOf(clocks);
                racesByArray[clocks] = race = races.TryGetValue(key, out var known)
                    ? known
                    : races[key] = new(Array.ConvertAll(clocks, clock => process.Clocks[clock].Delay));
            }

            return race;
        }

        var part = ProcessPart.Whole(process).EndingAt(stop, wanted, cancellation);
        var rules = new ClockRules(part.Process);
        if (ProcessClassifier.Classify(part.Process, rules).Class == ProcessClass.General)
        {
            return null;
        }

        // Clocks that run together here have started together, so their supports say which can win.
        bool IsPossible(int state, Move move) => rules.Running(state) is not { Length: > 0 } clocks
            || (move.Clock == Move.Exponential ? RaceOf(clocks).End > 0 : clocks.Length == 1 || RaceOf(clocks).CanWin(Array.IndexOf(clocks, move.Clock)));

        if (!part.AllMoves(IsPossible))
        {
            part = part.Keeping(part.IsEnd, IsPossible, cancellation).WithoutHopeless(wanted, cancellation);
            rules = new(part.Process);
        }

        RefuseEndlessInstants(part.Process, state => rules.Running(state) is { Length: > 0 } clocks && RaceOf(clocks).End == 0);
        return new(part, rules, RaceOf, cancellation);
    }

    public T[] Lift<T>(IReadOnlyList<T> values) => Array.ConvertAll(Origins, origin => values[origin]);

    private static void RefuseEndlessInstants(ClockedProcess process, Func<int, bool> isInstant)
    {
        if (Enumerable.Range(0, process.StateCount).Any(isInstant) && Array.IndexOf(process.CanReach(state => !isInstant(state)), false) is var stuck and >= 0)
        {
            throw new UnsolvableException(
                $"Time stands still: delays of length 0, such as that of '{process.Clocks[process.RunningClocks(stuck)[0]].Name}', "
                + "follow each other for ever.");
        }
    }
}
