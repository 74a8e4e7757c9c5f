using System.Runtime.CompilerServices;

namespace PetriRel.Numerics.Markov;

/// <summary>Positive rates in compressed rows. A row may name a target twice, and may name itself, which has no effect.</summary>
internal sealed record RateMatrix(int[] RowStart, int[] Targets, RateColumn Rates)
{
    public int Count => RowStart.Length - 1;

    public int EdgeCount => RowStart[^1];

    /// <summary>The rate at which a state is left, to within two roundings.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Outflow(int state)
    {
        var sum = default(CompensatedSum);
        for (int edge = RowStart[state]; edge < RowStart[state + 1]; edge++)
        {
            sum.Add(Targets[edge] == state ? 0 : Rates[edge]);
        }

        return sum.Value;
    }

    /// <summary>Where each row starts, for moves that are listed in the order of their sources.</summary>
    public static int[] RowStartOf(int count, IEnumerable<int> sources)
    {
        int[] start = new int[count + 1];
        foreach (int source in sources)
        {
            start[source + 1]++;
        }

        for (int row = 0; row < count; row++)
        {
            start[row + 1] += start[row];
        }

        return start;
    }

    /// <summary>The greatest rate of a move that leaves a state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Fastest(int state)
    {
        double fastest = 0;
        for (int edge = RowStart[state]; edge < RowStart[state + 1]; edge++)
        {
            fastest = double.MaxNative(fastest, Targets[edge] == state ? 0 : Rates[edge]);
        }

        return fastest;
    }

    /// <summary>The rate at which each state is left.</summary>
    public double[] Outflows()
    {
        double[] outflows = new double[Count];
        for (int state = 0; state < Count; state++)
        {
            outflows[state] = Outflow(state);
        }

        return outflows;
    }

    /// <summary>The moves into each state, without those from itself.</summary>
    public RateMatrix Transposed()
    {
        int[] start = new int[Count + 1];
        for (int state = 0; state < Count; state++)
        {
            for (int edge = RowStart[state]; edge < RowStart[state + 1]; edge++)
            {
                start[Targets[edge]] += Targets[edge] == state ? 0 : 1;
            }
        }

        for (int state = 1; state <= Count; state++)
        {
            start[state] += start[state - 1];
        }

        int[] sources = new int[start[Count]];
        var rates = Rates.Blank(start[Count]);
        for (int state = Count - 1; state >= 0; state--)
        {
            for (int edge = RowStart[state]; edge < RowStart[state + 1]; edge++)
            {
                if (Targets[edge] != state)
                {
                    int slot = --start[Targets[edge]];
                    sources[slot] = state;
                    Rates.CopyTo(edge, rates, slot);
                }
            }
        }

        return new(start, sources, rates);
    }

    /// <summary>The states that can be reached from some others without leaving a stop state, nearest first.</summary>
    public List<int> Reach(IEnumerable<int> origins, bool[]? stop = null)
    {
        bool[] seen = new bool[Count];
        List<int> found = [.. origins];
        found.ForEach(origin => seen[origin] = true);
        for (int next = 0; next < found.Count; next++)
        {
            int state = found[next];
            for (int edge = RowStart[state]; edge < RowStart[state + 1] && stop?[state] != true; edge++)
            {
                if (!seen[Targets[edge]])
                {
                    seen[Targets[edge]] = true;
                    found.Add(Targets[edge]);
                }
            }
        }

        return found;
    }

    /// <summary>The moves among the states that a start can reach, and the number that each of those has here.</summary>
    public (RateMatrix Moves, int[] States) ReachedFrom(double[] initial)
    {
        int[] reached = [.. Reach(MarkovChain.Support(initial))];
        Array.Sort(reached);
        return (reached.Length == Count ? this : Restricted(reached, reached.Length), reached);
    }

    /// <summary>The rows of some states, followed by empty rows up to a count. Moves to other states lead to the first empty row.</summary>
    public RateMatrix Restricted(int[] states, int count)
    {
        int[] numberOf = new int[Count];
        Array.Fill(numberOf, states.Length);
        for (int number = 0; number < states.Length; number++)
        {
            numberOf[states[number]] = number;
        }

        return Renumbered(states, numberOf, count);
    }

    /// <summary>The rows of some states with their targets renumbered, followed by empty rows up to a count.</summary>
    public RateMatrix Renumbered(ReadOnlySpan<int> states, int[] numberOf, int count)
    {
        int[] start = new int[count + 1];
        for (int row = 0; row < count; row++)
        {
            start[row + 1] = start[row] + (row < states.Length ? RowStart[states[row] + 1] - RowStart[states[row]] : 0);
        }

        int[] targets = new int[start[count]];
        var rates = Rates.Blank(start[count]);
        for (int row = 0; row < states.Length; row++)
        {
            for (int edge = RowStart[states[row]], slot = start[row]; slot < start[row + 1]; edge++, slot++)
            {
                targets[slot] = numberOf[Targets[edge]];
                Rates.CopyTo(edge, rates, slot);
            }
        }

        return new(start, targets, rates);
    }

    /// <summary>The same rates, with no moves out of some states.</summary>
    public RateMatrix Stopped(bool[] stop)
    {
        int[] start = new int[Count + 1];
        for (int state = 0; state < Count; state++)
        {
            start[state + 1] = start[state] + (stop[state] ? 0 : RowStart[state + 1] - RowStart[state]);
        }

        int[] targets = new int[start[Count]];
        var rates = Rates.Blank(start[Count]);
        for (int state = 0; state < Count; state++)
        {
            for (int edge = RowStart[state], slot = start[state]; slot < start[state + 1]; edge++, slot++)
            {
                targets[slot] = Targets[edge];
                Rates.CopyTo(edge, rates, slot);
            }
        }

        return new(start, targets, rates);
    }
}
