using PetriRel.Numerics.Planning;

namespace PetriRel.Numerics.Markov.Transient;

/// <summary>
/// Lists states by the chance of the likeliest path to them. In a reliable system nearly all states are hardly ever seen,
/// and a question with a horizon can do without them if it adds the chance of reaching one to its error.
/// </summary>
internal sealed class LikelyStates
{
    private const int FirstSize = Policy.FirstProjectionStates, Growth = 2, LeastSaving = 2;

    private readonly RateMatrix moves;
    private readonly PriorityQueue<int, double> border = new();
    private readonly List<int> listed = [];
    private readonly bool[] isListed;

    private LikelyStates(RateMatrix moves, double[] initial)
    {
        this.moves = moves;
        isListed = new bool[moves.Count];
        border.EnqueueRange(MarkovChain.Support(initial), 0);
    }

    /// <summary>Whether a chain is large enough for a part of it to be worth a try.</summary>
    public static bool MayPay(RateMatrix moves) => moves.Count >= FirstSize * LeastSaving;

    /// <summary>Ever larger parts, up to half the chain.</summary>
    public static IEnumerable<ChainPart> Parts(MarkovChain chain, double[] initial, IReadOnlyList<Quantity> quantities, Accuracy accuracy) =>
        Sets(chain.Moves, initial, accuracy.Cancellation).Select(states => new ChainPart(chain, initial, states, quantities, accuracy));

    /// <summary>The states of each of those parts, in rising order.</summary>
    public static IEnumerable<int[]> Sets(RateMatrix moves, double[] initial, CancellationToken cancellation)
    {
        if (!MayPay(moves))
        {
            yield break;
        }

        var likely = new LikelyStates(moves, initial);
        for (int size = Math.Max(FirstSize, Growth * likely.border.Count); size <= moves.Count / LeastSaving && likely.border.Count > 0; size *= Growth)
        {
            cancellation.ThrowIfCancellationRequested();
            likely.List(size);
            yield return [.. likely.listed.Order()];
        }
    }

    private void List(int size)
    {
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
