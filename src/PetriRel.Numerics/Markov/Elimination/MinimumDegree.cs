namespace PetriRel.Numerics.Markov.Elimination;

/// <summary>An order of elimination, cut into fronts: runs of states that have the same neighbours when their turn comes.</summary>
/// <param name="Order">The states, first to last.</param>
/// <param name="FrontStart">Where each front starts in the order, and where the last one ends.</param>
/// <param name="Work">About how many multiplications the elimination takes.</param>
/// <param name="Fill">About how many entries each of its two factors has.</param>
internal sealed record EliminationPlan(int[] Order, int[] FrontStart, double Work, double Fill);

/// <summary>
/// Orders states so that elimination adds few moves: Amestoy, Davis and Duff, "An approximate minimum degree ordering algorithm".
/// An eliminated state becomes a clique of its neighbours, and twins, whose neighbours are the same, merge.
/// </summary>
internal sealed class MinimumDegree
{
    private const int OneFront = 24;

    // For a live state, its cliques and then its plain neighbours; for a clique, its members.
    private readonly int[][] links;
    private readonly int[] cliqueCount, linkCount;

    // How many states a live one stands for; 0 once it is merged or eliminated.
    private readonly int[] weight;

    // A live state's degree, or a clique's weight; -1 for a clique that another has absorbed.
    private readonly int[] degree;
    private readonly int[] nextTwin, lastTwin, outside, mark, bucket, next, previous;
    private readonly List<int> hubs = [];
    private readonly List<int> scratch = [];
    private readonly List<long> signatures = [];
    private int stamp, leastDegree, remaining;

    private MinimumDegree(RateMatrix moves, RateMatrix inflows)
    {
        int count = moves.Count;
        links = new int[count][];
        (cliqueCount, linkCount, weight, degree) = (new int[count], new int[count], new int[count], new int[count]);
        (nextTwin, lastTwin, outside, mark) = (new int[count], new int[count], new int[count], new int[count]);
        (bucket, next, previous) = (new int[count + 1], new int[count], new int[count]);
        Array.Fill(bucket, -1);
        for (int state = 0; state < count; state++)
        {
            scratch.Clear();
            mark[state] = ++stamp;
            Collect(moves.Targets.AsSpan(moves.RowStart[state]..moves.RowStart[state + 1]), liveOnly: false);
            Collect(inflows.Targets.AsSpan(inflows.RowStart[state]..inflows.RowStart[state + 1]), liveOnly: false);
            (links[state], linkCount[state], degree[state]) = ([.. scratch], scratch.Count, scratch.Count);
            (nextTwin[state], lastTwin[state]) = (-1, state);

            // A state that touches most others goes last; keeping its degree up to date would take quadratic time.
            if (scratch.Count > 10 * Math.Sqrt(count))
            {
                hubs.Add(state);
                continue;
            }

            weight[state] = 1;
            remaining++;
            Enqueue(state);
        }
    }

    /// <summary>Null as soon as it is clear that elimination would take more work, or more entries, than allowed.</summary>
    public static EliminationPlan? Plan(RateMatrix moves, RateMatrix inflows, double maxWork, double maxFill, CancellationToken cancellation)
    {
        int count = moves.Count;
        return count <= OneFront
            ? new([.. Enumerable.Range(0, count)], [0, count], FrontWork(count, 0), count * count / 2)
            : new MinimumDegree(moves, inflows).Run(maxWork, maxFill, cancellation);
    }

    private static double FrontWork(double pivots, double border) => (Math.Pow(pivots + border, 3) - Math.Pow(border, 3)) / 3;

    private EliminationPlan? Run(double maxWork, double maxFill, CancellationToken cancellation)
    {
        List<int> order = new(links.Length), frontStart = [0];
        double work = FrontWork(hubs.Count, 0), fill = 0.5 * hubs.Count * hubs.Count;
        while (remaining > 0)
        {
            cancellation.ThrowIfCancellationRequested();
            while (bucket[leastDegree] < 0)
            {
                leastDegree++;
            }

            int pivot = bucket[leastDegree];
            Eliminate(pivot);
            for (int twin = pivot; twin >= 0; twin = nextTwin[twin])
            {
                order.Add(twin);
            }

            double pivots = order.Count - frontStart[^1], border = degree[pivot] + hubs.Count;
            frontStart.Add(order.Count);
            work += FrontWork(pivots, border);
            fill += pivots * (border + (pivots / 2));
            if (work + FrontWork(degree[pivot], 0) > maxWork || fill > maxFill)
            {
                return null;
            }
        }

        if (hubs.Count > 0)
        {
            order.AddRange(hubs);
            frontStart.Add(order.Count);
        }

        return work > maxWork ? null : new([.. order], [.. frontStart], work, fill);
    }

    private void Eliminate(int pivot)
    {
        Dequeue(pivot);
        remaining -= weight[pivot];
        weight[pivot] = 0;
        scratch.Clear();
        stamp++;
        foreach (int clique in links[pivot].AsSpan(0, cliqueCount[pivot]))
        {
            Collect(links[clique], liveOnly: true);
            Absorb(clique);
        }

        Collect(links[pivot].AsSpan(cliqueCount[pivot]..linkCount[pivot]), liveOnly: true);
        int[] members = [.. scratch];

        // The weight of each neighbouring clique that lies outside the new one.
        foreach (int member in members)
        {
            Dequeue(member);
            foreach (int clique in links[member].AsSpan(0, cliqueCount[member]))
            {
                outside[clique] = (mark[clique] == stamp ? outside[clique] : degree[clique]) - weight[member];
                mark[clique] = stamp;
            }
        }

        signatures.Clear();
        foreach (int member in members)
        {
            Relink(member, pivot);
        }

        MergeTwins();
        links[pivot] = Array.FindAll(members, member => weight[member] > 0);
        degree[pivot] = links[pivot].Sum(member => weight[member]);
        foreach (int member in links[pivot])
        {
            degree[member] = Math.Min(degree[member] + degree[pivot], remaining) - weight[member];
            Enqueue(member);
        }
    }

    /// <summary>Replaces the links that the new clique covers by one to it, and counts the neighbours that are left.</summary>
    private void Relink(int member, int pivot)
    {
        int[] own = links[member];
        int kept = 0;
        long beyond = 0;
        uint hash = 0;
        foreach (int clique in own.AsSpan(0, cliqueCount[member]))
        {
            if (degree[clique] < 0 || outside[clique] == 0)
            {
                Absorb(clique);
                continue;
            }

            (own[kept++], beyond, hash) = (clique, beyond + outside[clique], hash + (uint)clique);
        }

        int cliques = kept;
        foreach (int neighbour in own.AsSpan(cliqueCount[member]..linkCount[member]))
        {
            if (weight[neighbour] > 0 && mark[neighbour] != stamp)
            {
                (own[kept++], beyond, hash) = (neighbour, beyond + weight[neighbour], hash + (uint)neighbour);
            }
        }

        if (kept == 0)
        {
            remaining -= weight[member];
            Join(pivot, member);
            return;
        }

        // There is room: the link that led to the pivot has gone.
        own[kept] = own[cliques];
        own[cliques] = pivot;
        (cliqueCount[member], linkCount[member]) = (cliques + 1, kept + 1);
        degree[member] = (int)Math.Min(degree[member], beyond);
        signatures.Add(((long)hash << 32) | (uint)member);
    }

    private void MergeTwins()
    {
        signatures.Sort();
        for (int first = 0; first < signatures.Count; first++)
        {
            int state = (int)signatures[first];
            for (int second = first + 1; weight[state] > 0 && second < signatures.Count && signatures[second] >> 32 == signatures[first] >> 32; second++)
            {
                int other = (int)signatures[second];
                if (weight[other] > 0 && SameLinks(state, other))
                {
                    weight[state] += weight[other];
                    Join(state, other);
                }
            }
        }
    }

    private bool SameLinks(int a, int b)
    {
        stamp++;
        foreach (int link in links[a].AsSpan(0, linkCount[a]))
        {
            mark[link] = stamp;
        }

        bool same = linkCount[a] == linkCount[b];
        for (int index = 0; same && index < linkCount[b]; index++)
        {
            same = mark[links[b][index]] == stamp;
        }

        return same;
    }

    private void Collect(ReadOnlySpan<int> states, bool liveOnly)
    {
        foreach (int state in states)
        {
            if (mark[state] != stamp && (!liveOnly || weight[state] > 0))
            {
                mark[state] = stamp;
                scratch.Add(state);
            }
        }
    }

    private void Absorb(int clique) => (degree[clique], links[clique]) = (-1, []);

    private void Join(int state, int twin)
    {
        nextTwin[lastTwin[state]] = twin;
        (lastTwin[state], weight[twin], links[twin]) = (lastTwin[twin], 0, []);
    }

    private void Enqueue(int state)
    {
        (next[state], previous[state]) = (bucket[degree[state]], -1);
        if (next[state] >= 0)
        {
            previous[next[state]] = state;
        }

        bucket[degree[state]] = state;
        leastDegree = Math.Min(leastDegree, degree[state]);
    }

    private void Dequeue(int state)
    {
        if (next[state] >= 0)
        {
            previous[next[state]] = previous[state];
        }

        (previous[state] >= 0 ? ref next[previous[state]] : ref bucket[degree[state]]) = next[state];
    }
}
