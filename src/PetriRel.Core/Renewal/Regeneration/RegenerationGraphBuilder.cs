using PetriRel.Numerics.Transforms.Integration;

namespace PetriRel.Renewal.Regeneration;

/// <summary>
/// Cuts a process that is at most Markov-regenerative into subordinated chains. A place is a state together with the clock that stands still there.
/// </summary>
internal sealed class RegenerationGraphBuilder
{
    private readonly ClockedProcess process;
    private readonly ClockRules rules;
    private readonly Func<int[], Race> raceOf;
    private readonly CancellationToken cancellation;
    private readonly int[]?[] placeOf;
    private readonly List<(int State, int Frozen)> places = [];
    private readonly List<bool> isEntry = [];

    // Two disjoint-set forests: places that share running clocks, and places that share any clock's age.
    private readonly List<int> sameRace = [], sameAge = [];
    private readonly int[] nodeOf;

    public RegenerationGraphBuilder(ClockedProcess process, ClockRules rules, Func<int[], Race> raceOf, bool[] isEnd, CancellationToken cancellation)
    {
        (this.process, this.rules, this.raceOf, this.cancellation) = (process, rules, raceOf, cancellation);
        placeOf = new int[process.Clocks.Count + 1][];
        int[] starts = [.. process.Initial.Select(start => PlaceOf(start.State, ClockRules.None))];
        Array.ForEach(starts, start => isEntry[start] = true);
        Explore();

        nodeOf = new int[places.Count];
        var all = Enumerable.Range(0, places.Count);
        var paused = all.Where(place => places[place].Frozen != ClockRules.None).ToLookup(place => Root(sameAge, place));
        var groups = Numbered(all.Where(place => places[place].Frozen == ClockRules.None && !isEnd[places[place].State]), sameAge);
        int[] ends = [.. all.Where(place => isEnd[places[place].State])];
        int next = groups.Sum(group => group.Length);
        Array.ForEach(ends, place => nodeOf[place] = next++);

        Top = new(
            [.. groups.Select(group => ChainOf(group, (place, _) => nodeOf[place], paused[Root(sameAge, group[0])]))],
            Array.ConvertAll(ends, place => places[place].State),
            cancellation);
        Start = [.. starts.Zip(process.Initial, (place, start) => new StateChance(nodeOf[place], start.Chance))];
    }

    public RegenerationGraph Top { get; }

    /// <summary>The chance of starting in each node of the top regeneration graph.</summary>
    public StateChance[] Start { get; }

    private static int Root(List<int> parents, int place)
    {
        while (parents[place] != place)
        {
            place = parents[place] = parents[parents[place]];
        }

        return place;
    }

    private int PlaceOf(int state, int frozen)
    {
        int[] numbers = placeOf[frozen + 1] ??= new int[process.StateCount];
        if (numbers[state] == 0)
        {
            sameRace.Add(places.Count);
            sameAge.Add(places.Count);
            places.Add((state, frozen));
            isEntry.Add(false);
            numbers[state] = places.Count;
        }

        return numbers[state] - 1;
    }

    private (Effect Effect, int Target) Follow(int place, Move move)
    {
        var (state, frozen) = places[place];
        var effect = rules.EffectOf(state, frozen, move);
        return (effect, PlaceOf(move.Target, rules.FrozenAfter(state, frozen, effect)));
    }

    private void Explore()
    {
        for (int place = 0; place < places.Count; place++)
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (var move in process.Moves(places[place].State))
            {
                var (effect, target) = Follow(place, move);
                isEntry[target] |= effect is not (Effect.Continues or Effect.Resumes);
                if (effect == Effect.Continues)
                {
                    sameRace[Root(sameRace, target)] = Root(sameRace, place);
                }

                if (effect is Effect.Continues or Effect.Resumes || places[target].Frozen != ClockRules.None)
                {
                    sameAge[Root(sameAge, target)] = Root(sameAge, place);
                }
            }
        }
    }

    /// <summary>Groups places into subordinated chains, and gives them their nodes.</summary>
    private int[][] Numbered(IEnumerable<int> members, List<int> forest)
    {
        int[][] groups = [.. members.GroupBy(place => Root(forest, place)).Select(group => group.ToArray())];
        int next = 0;
        Array.ForEach(groups, group => Array.ForEach(group, place => nodeOf[place] = next++));
        return groups;
    }

    private SubordinatedChain ChainOf(int[] group, Func<int, Effect, int> exitNode, IEnumerable<int> paused)
    {
        int first = nodeOf[group[0]];
        int[] clocks = rules.Running(places[group[0]].State);
        int[][] pausedGroups = Numbered(paused, sameRace);
        List<Link> inside = [], freezes = [];
        var exits = Enumerable.Range(0, clocks.Length + 1).Select(_ => new List<Link>()).ToList();
        for (int from = 0; from < group.Length; from++)
        {
            foreach (var move in process.Moves(places[group[from]].State))
            {
                var (effect, target) = Follow(group[from], move);
                if (effect == Effect.Freezes)
                {
                    freezes.Add(new(from, nodeOf[target], move.Weight));
                }
                else if (effect != Effect.Continues)
                {
                    exits[Array.IndexOf(clocks, move.Clock) + 1].Add(new(from, exitNode(target, effect), move.Weight));
                }
                else if (target != group[from])
                {
                    inside.Add(new(from, nodeOf[target] - first, move.Weight));
                }
            }
        }

        var pause = pausedGroups.Length == 0 ? null : PauseOf(pausedGroups, first, freezes, exits);
        return new()
        {
            First = first,
            States = Array.ConvertAll(group, place => places[place].State),
            IsEntry = Array.ConvertAll(group, place => isEntry[place]),
            Clocks = clocks,
            Race = clocks.Length == 0 ? null : raceOf(clocks),
            Inside = [.. inside],
            Exits = [.. exits.Select(links => links.ToArray())],
            Pause = pause,
        };
    }

    private Pause PauseOf(int[][] groups, int first, List<Link> freezes, List<List<Link>> exits)
    {
        int inner = groups.Sum(group => group.Length);
        OrderedDictionary<(int Place, Effect Effect), int> ends = [];
        int ExitNode(int place, Effect effect) =>
            effect == Effect.Renews ? nodeOf[place] : ends.TryAdd((place, effect), inner + ends.Count) ? inner + ends.Count - 1 : ends[(place, effect)];

        SubordinatedChain[] chains = [.. groups.Select(group => ChainOf(group, ExitNode, []))];
        int[] resumesIn = [.. Enumerable.Repeat(-1, inner + ends.Count)], lossOf = [.. resumesIn];
        List<Link> losses = [];
        foreach (var ((place, effect), node) in ends)
        {
            if (effect == Effect.Resumes)
            {
                resumesIn[node] = nodeOf[place] - first;
            }
            else
            {
                lossOf[node] = losses.Count;
                losses.Add(new(losses.Count, nodeOf[place], 1));
            }
        }

        exits.Add(losses);
        return new(new(chains, [.. ends.Keys.Select(end => places[end.Place].State)], cancellation), [.. freezes], resumesIn, lossOf);
    }
}
