namespace PetriRel.Numerics.Markov;

/// <summary>Some of a chain's states, and a last one that stands for all others and is never left.</summary>
/// <param name="Chain">The smaller chain.</param>
/// <param name="States">The number that each state but the last has in the whole chain.</param>
internal sealed record ChainPart(MarkovChain Chain, int[] States)
{
    /// <summary>1 in the state that stands for the others.</summary>
    public double[] Escaped => [.. new double[States.Length], 1];

    public double[] Select(double[] vector) => [.. States.Select(state => vector[state]), 0];
}

/// <summary>
/// Lists states by the chance of the likeliest path to them. In a reliable system nearly all states are hardly ever seen,
/// and a question with a horizon can do without them if it adds the chance of reaching one to its error.
/// </summary>
internal sealed class LikelyStates
{
    /// <summary>Below this many states, leaving some out is not worth a try.</summary>
    public const int WorthTrying = 6000;

    private const int FirstSize = 1500, Growth = 2;

    private readonly MarkovChain chain;
    private readonly PriorityQueue<int, double> border = new();
    private readonly List<int> listed = [];
    private readonly bool[] isListed;

    public LikelyStates(MarkovChain chain, double[] initial)
    {
        this.chain = chain;
        isListed = new bool[chain.StateCount];
        border.EnqueueRange(MarkovChain.Support(initial), 0);
    }

    /// <summary>Ever larger parts that hold the whole start, while they are much smaller than the chain.</summary>
    public IEnumerable<ChainPart> Parts(CancellationToken cancellation)
    {
        for (int size = Math.Max(FirstSize, Growth * border.Count); size <= chain.StateCount / 4 && border.Count > 0; size *= Growth)
        {
            cancellation.ThrowIfCancellationRequested();
            List(size);
            int[] states = [.. listed.Order()], numberOf = new int[chain.StateCount];
            Array.Fill(numberOf, states.Length);
            for (int number = 0; number < states.Length; number++)
            {
                numberOf[states[number]] = number;
            }

            yield return new(new(chain.Moves.Renumbered(states, numberOf, states.Length + 1), chain.RateError), states);
        }
    }

    private void List(int size)
    {
        var moves = chain.Moves;
        while (listed.Count < size && border.TryDequeue(out int state, out double rarity))
        {
            if (isListed[state])
            {
                continue;
            }

            isListed[state] = true;
            listed.Add(state);

            // Measured against the fastest move, so that a choice among many like moves is not taken for a rare event.
            double fastest = 0;
            for (int edge = moves.RowStart[state]; edge < moves.RowStart[state + 1]; edge++)
            {
                fastest = Math.Max(fastest, moves.Targets[edge] == state ? 0 : moves.Rates[edge]);
            }

            double scale = Math.Sqrt(fastest) * Math.Sqrt(moves.Outflow(state));
            for (int edge = moves.RowStart[state]; edge < moves.RowStart[state + 1]; edge++)
            {
                if (!isListed[moves.Targets[edge]])
                {
                    border.Enqueue(moves.Targets[edge], rarity + 1e-3 + Math.Log(scale / moves.Rates[edge]));
                }
            }
        }
    }
}
