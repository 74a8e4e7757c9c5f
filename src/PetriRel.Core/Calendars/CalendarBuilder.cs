using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Planning;

namespace PetriRel.Calendars;

/// <summary>Follows the set of possible nodes from event to event, until it repeats.</summary>
internal sealed class CalendarBuilder
{
    private const decimal NoAge = -1;
    private const double ShortestDelay = 1e-12, LongestDelay = 1e14;

    private readonly ClockedProcess process;
    private readonly ClockRules rules;
    private readonly decimal[] delays;

    // For each clock, the times left that have occurred. A new one within rounding of a known one is the same.
    private readonly List<decimal>[] timesLeft;
    private readonly OrderedDictionary<decimal[], int> ages = new(SameItems<decimal>.Instance);

    private CalendarBuilder(ClockedProcess process, ClockRules rules)
    {
        (this.process, this.rules) = (process, rules);
        delays = [.. process.Clocks.Select(clock => IsFixed(clock) ? Calendar.Exact(clock.Delay.Mean) : 0)];
        timesLeft = Array.ConvertAll(delays, delay => new List<decimal> { 0, delay });
    }

    /// <summary>Why a process has no calendar, as a sentence; null if it has one.</summary>
    public static string? Objection(ClockedProcess process)
    {
        if (process.IsMarkov)
        {
            return "The net has no clocks.";
        }

        for (int state = 0; state < process.StateCount; state++)
        {
            int[] running = process.RunningClocks(state);
            if (Array.FindIndex(running, clock => !IsFixed(process.Clocks[clock])) is >= 0 and var random)
            {
                return $"The delay of '{process.Clocks[running[random]].Name}' is not fixed.";
            }

            foreach (var move in process.Moves(state))
            {
                if (move.Clock == Move.Exponential && MovedByChance(process, running, move) is { } clock)
                {
                    return $"The clock of '{process.Clocks[clock].Name}' starts or stops at a random time.";
                }
            }
        }

        return null;
    }

    /// <summary>The calendar of a process that has one, as far as it fits into some nodes in all.</summary>
    public static Calendar Build(ClockedProcess process, double mostNodes, CancellationToken cancellation) =>
        new CalendarBuilder(process, new(process)).Build(mostNodes, cancellation);

    private static bool IsFixed(Clock clock) => clock.Delay.FixedValue is 0 or (>= ShortestDelay and <= LongestDelay);

    /// <summary>A clock that an exponential move starts, or makes stand still. One that it only cancels leaves the calendar as it is.</summary>
    private static int? MovedByChance(ClockedProcess process, int[] before, Move move)
    {
        int[] after = process.RunningClocks(move.Target), restarted = process.ClockSet(move.Restarted).ToArray();
        var frozen = IsEnd(process, move.Target) ? [] : before.Except(after).Except(restarted).Where(clock => process.Clocks[clock].Resumes);
        return after.Except(before.Except(restarted)).Concat(frozen).Cast<int?>().FirstOrDefault();
    }

    private static bool IsEnd(ClockedProcess process, int state) => process.RowStart[state] == process.RowStart[state + 1];

    private Calendar Build(double mostNodes, CancellationToken cancellation)
    {
        int fresh = Numbered(Array.ConvertAll(delays, _ => NoAge));
        var starts = process.Initial.Select(start => (Node: Entering(start.State, fresh, null), start.Chance)).ToLookup(start => start.Node);
        long[] entries = [.. starts.Select(node => node.Key).Order()];
        double[] start = Array.ConvertAll(entries, node => starts[node].Sum(way => way.Chance));
        Dictionary<long[], int> seen = new(SameItems<long>.Instance);
        List<(Segment Segment, decimal Length)> segments = [];
        for (double nodes = 0; nodes <= mostNodes && seen.TryAdd(entries, segments.Count); nodes += segments[^1].Segment.Count + 10)
        {
            cancellation.ThrowIfCancellationRequested();
            (var segment, decimal length, entries) = Follow(entries);
            segments.Add((segment, length));
        }

        if (!seen.TryGetValue(entries, out int first))
        {
            return new(process, start, segments, segments.Count);
        }

        // A period may begin at any of its events. The one with the fewest nodes gives the smallest matrix.
        int cut = Enumerable.Range(first, segments.Count - first).MinBy(index => segments[index].Segment.Entries);
        return segments.Skip(first).Any(each => each.Length > 0)
            ? new(process, start, [.. segments, .. segments[first..cut]], cut)
            : throw new OutOfReachException("Delays of length 0 follow each other for ever.");
    }

    private static long Node(int state, int age) => ((long)age << 32) + state;

    private static int StateOf(long node) => (int)(node & uint.MaxValue);

    private decimal[] AgesOf(long node) => ages.GetAt((int)(node >> 32)).Key;

    /// <summary>The segment that begins in some nodes, its length, and the nodes in which the next one begins.</summary>
    private (Segment Segment, decimal Length, long[] Next) Follow(long[] entries)
    {
        // Exponential moves start no clock, so the entries decide the length. With no clock at all, any length will do.
        decimal length = entries.SelectMany(node => rules.Running(StateOf(node)).Select(clock => AgesOf(node)[clock]))
            .DefaultIfEmpty(Math.Max(delays.Max(), (decimal)ShortestDelay)).Min();
        var numbers = new OrderedDictionary<long, int>(entries.Select((node, number) => KeyValuePair.Create(node, number)));
        List<int> rowStart = [0], targets = [], due = [];
        List<double> rates = [];
        List<(int From, long To, double Chance)> jumps = [];
        Dictionary<long, int> later = [];
        for (int number = 0; number < numbers.Count; number++)
        {
            long node = numbers.GetAt(number).Key;
            int state = StateOf(node), aged = Aged(node, length, later);
            due.Add(rules.Running(state).FirstOrDefault(clock => ages.GetAt(aged).Key[clock] == 0, Move.Exponential));
            if (due[^1] == Move.Exponential)
            {
                jumps.Add((number, Node(state, aged), 1));
            }

            foreach (var move in process.Moves(state))
            {
                if (move.Clock != Move.Exponential && move.Clock == due[^1])
                {
                    jumps.Add((number, Entering(move.Target, aged, move), move.Weight));
                }
                else if (move.Clock == Move.Exponential && length > 0 && Entering(move.Target, (int)(node >> 32), move) is var target && target != node)
                {
                    numbers.TryAdd(target, numbers.Count);
                    targets.Add(numbers[target]);
                    rates.Add(move.Weight);
                }
            }

            rowStart.Add(targets.Count);
        }

        long[] next = [.. jumps.Select(jump => jump.To).Distinct().Order()];
        var moves = new RateMatrix([.. rowStart], [.. targets], rates.ToArray());
        var segment = new Segment([.. numbers.Keys.Select(StateOf)], entries.Length, moves, (double)length, [.. due], process.WeightError)
        {
            Jumps = [.. jumps.Select(jump => new Jump(jump.From, Array.BinarySearch(next, jump.To), jump.Chance))],
            NextEntries = next.Length,
        };
        return (segment, length, next);
    }

    /// <summary>The ages of a node some time later. Nodes with the same ages and the same running clocks share the result.</summary>
    private int Aged(long node, decimal length, Dictionary<long, int> known)
    {
        int[] running = rules.Running(StateOf(node));
        long key = Node(rules.SetOf(StateOf(node)), (int)(node >> 32));
        if (!known.TryGetValue(key, out int aged))
        {
            decimal[] left = [.. AgesOf(node)];
            Array.ForEach(running, clock => left[clock] = Snapped(clock, left[clock] - length));
            known[key] = aged = Numbered(left);
        }

        return aged;
    }

    private decimal Snapped(int clock, decimal left)
    {
        var known = timesLeft[clock];
        int place = known.BinarySearch(left) is var found && found < 0 ? ~found : found;
        foreach (int near in (ReadOnlySpan<int>)[place - 1, place])
        {
            if (near >= 0 && near < known.Count && Math.Abs(known[near] - left) <= (decimal)Policy.SameInstant * delays[clock])
            {
                return known[near];
            }
        }

        known.Insert(place, left);
        return left;
    }

    /// <summary>The node that a move leads to, or in which the process starts.</summary>
    private long Entering(int state, int age, Move? move)
    {
        decimal[] before = ages.GetAt(age).Key, left = new decimal[before.Length];
        int[] running = rules.Running(state);
        for (int clock = 0; clock < left.Length; clock++)
        {
            bool isKept = before[clock] != NoAge && move is { } taken && taken.Clock != clock && !process.ClockSet(taken.Restarted).Contains(clock);
            left[clock] = running.Contains(clock) ? (isKept ? before[clock] : delays[clock])
                : isKept && process.Clocks[clock].Resumes && !IsEnd(process, state) ? before[clock]
                : NoAge;
        }

        return Node(state, left.AsSpan().SequenceEqual(before) ? age : Numbered(left));
    }

    private int Numbered(decimal[] left) => ages.TryAdd(left, ages.Count) ? ages.Count - 1 : ages[left];
}
