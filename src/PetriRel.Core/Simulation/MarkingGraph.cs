using PetriRel.Nets;

namespace PetriRel.Simulation;

/// <summary>
/// Remembers the token game's answers for the first markings met, which are mostly the likely ones. It serves one thread at a time.
/// It also counts work, so that a simulation's limit is the same on every machine.
/// </summary>
internal sealed class MarkingGraph
{
    public const int Up = 0, Down = 1, FirstReward = 2;

    private readonly Net net;
    private readonly Dictionary<int[], Marking> kept = new(Marking.ByTokens);
    private readonly int[] clockTransitions;
    private readonly Firing[] buffer;
    private readonly int[] scratch;
    private readonly int costOfNew;
    private readonly int capacity;
    private readonly long[] nextSearch;

    public MarkingGraph(Net net)
    {
        this.net = net;
        clockTransitions = [.. Enumerable.Range(0, net.Transitions.Count).Where(transition => net.Transitions[transition].Timing == Timing.General)];
        buffer = new Firing[net.Transitions.Count];
        scratch = new int[net.PlaceNames.Count];
        costOfNew = 16 + (buffer.Length / 2) + (scratch.Length / 8);
        capacity = 100_000 / costOfNew;
        nextSearch = new long[FirstReward + net.Rewards.Count];
        Initial = Find(net.InitialMarking.ToArray());
    }

    public Marking Initial { get; }

    /// <summary>The work done so far. One unit is about one firing between known markings.</summary>
    public long Work { get; set; }

    public Marking Next(Marking marking, int exit) => marking.Next[exit] ?? Fire(marking, exit);

    /// <summary>False only if no firing sequence leads to a tangible marking that is up, is down, or earns a reward.</summary>
    public bool MayReach(Marking start, int goal)
    {
        if (start.Outlook?[goal] is null && Work >= nextSearch[goal])
        {
            // Searches grow with the work done, and take a fixed share of it.
            long before = Work;
            Search(start, goal, (int)Math.Min(100_000, 32 + (Work / (16 * costOfNew))));
            nextSearch[goal] = Work + (8 * (Work - before));
        }

        return start.Outlook?[goal] != false;
    }

    private Marking Fire(Marking marking, int exit)
    {
        net.Fire(marking.Exits[exit], marking.Tokens, scratch);
        var next = Find(scratch);
        marking.Next[exit] = next.IsKept ? next : null;
        return next;
    }

    private Marking Find(int[] tokens)
    {
        Work += 3 + (tokens.Length / 16);
        if (kept.TryGetValue(tokens, out var marking))
        {
            return marking;
        }

        Work += costOfNew;
        marking = new(net, [.. tokens], clockTransitions, buffer) { IsKept = kept.Count < capacity };
        if (marking.IsKept)
        {
            kept[marking.Tokens] = marking;
        }

        return marking;
    }

    private void Search(Marking start, int goal, int limit)
    {
        List<Marking> found = [start];
        HashSet<int[]> seen = new(Marking.ByTokens) { start.Tokens };
        for (int index = 0; index < found.Count; index++)
        {
            var marking = found[index];
            Work += 4 * (1 + marking.Exits.Length);
            if (marking.Outlook?[goal] == true
                || (!marking.IsVanishing && (goal < FirstReward ? marking.IsUp == (goal == Up) : marking.Reward(goal - FirstReward) != 0)))
            {
                Note(start, goal, true);
                return;
            }

            if (found.Count > limit)
            {
                return;
            }

            for (int exit = 0; exit < marking.Exits.Length && marking.Outlook?[goal] != false; exit++)
            {
                if (Next(marking, exit) is var next && seen.Add(next.Tokens))
                {
                    found.Add(next);
                }
            }
        }

        found.ForEach(marking => Note(marking, goal, false));
    }

    private void Note(Marking marking, int goal, bool reaches) => (marking.Outlook ??= new bool?[nextSearch.Length])[goal] = reaches;
}
