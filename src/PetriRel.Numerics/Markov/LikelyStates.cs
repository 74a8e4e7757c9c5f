using PetriRel.Numerics.Markov.Transient;

namespace PetriRel.Numerics.Markov;

/// <summary>Some of a chain's states, the whole start among them, and a last one that stands for all others and is never left.</summary>
internal sealed class ChainPart
{
    private readonly int[] states;
    private readonly TransientSolver escape;

    public ChainPart(MarkovChain whole, double[] initial, int[] states, CancellationToken cancellation)
    {
        this.states = states;
        (Chain, Initial) = (new(whole.Moves.Restricted(states, states.Length + 1), whole.RateError), Select(initial));
        escape = new(Chain, Initial, [new([.. new double[states.Length], 1], Relative: true)], new(0.1, cancellation));
    }

    public MarkovChain Chain { get; }

    public double[] Initial { get; }

    /// <summary>The entries for the part's states, with 0 for the last.</summary>
    public double[] Select(double[] vector) => [.. states.Select(state => vector[state]), 0];

    /// <summary>A bound on the chance of having left the part by a time; null if it is more than allowed, which shorter times often show.</summary>
    public double? EscapeBy(double t, double allowed)
    {
        for (double until = Math.Min(t, 64 / escape.StepRate); ; until = until < t / 1e6 ? until * 64 : Math.Min(t, 4 * until))
        {
            var chance = escape.Answer(until, accumulated: false)[0];
            if (!(chance.Value + chance.Error <= allowed))
            {
                return null;
            }

            if (until == t)
            {
                return chance.Value + chance.Error;
            }
        }
    }
}

/// <summary>
/// Lists states by the chance of the likeliest path to them. In a reliable system nearly all states are hardly ever seen,
/// and a question with a horizon can do without them if it adds the chance of reaching one to its error.
/// </summary>
internal sealed class LikelyStates
{
    private const int FirstSize = 1500, Growth = 2, LeastSaving = 4;

    private readonly MarkovChain chain;
    private readonly PriorityQueue<int, double> border = new();
    private readonly List<int> listed = [];
    private readonly bool[] isListed;

    private LikelyStates(MarkovChain chain, double[] initial)
    {
        this.chain = chain;
        isListed = new bool[chain.StateCount];
        border.EnqueueRange(MarkovChain.Support(initial), 0);
    }

    /// <summary>Ever larger parts, while they are much smaller than the chain.</summary>
    public static IEnumerable<ChainPart> Parts(MarkovChain chain, double[] initial, CancellationToken cancellation)
    {
        if (chain.StateCount < FirstSize * LeastSaving)
        {
            yield break;
        }

        var likely = new LikelyStates(chain, initial);
        for (int size = Math.Max(FirstSize, Growth * likely.border.Count); size <= chain.StateCount / LeastSaving && likely.border.Count > 0; size *= Growth)
        {
            cancellation.ThrowIfCancellationRequested();
            likely.List(size);
            yield return new(chain, initial, [.. likely.listed.Order()], cancellation);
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
            double scale = Math.Sqrt(moves.Fastest(state)) * Math.Sqrt(moves.Outflow(state));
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
