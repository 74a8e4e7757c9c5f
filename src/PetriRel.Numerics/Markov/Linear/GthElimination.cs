using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using PetriRel.Numerics.Markov.Elimination;
using PetriRel.Numerics.Planning;

namespace PetriRel.Numerics.Markov.Linear;

/// <summary>Grassmann, Taksar and Heyman, "Regenerative analysis and steady state distributions for Markov chains".</summary>
internal sealed class GthElimination() : Method<Block, IBlockSolution>(
    "gth-elimination", Phrase, "Solves a chain's linear equations without subtraction, so that the smallest chance keeps its digits.")
{
    public const string Phrase = "GTH elimination";

    // An order depends only on which moves there are. The points of a sweep share those arrays, and ordering is often their dearest step.
    private static readonly ConditionalWeakTable<int[], ConcurrentDictionary<(int[] RowStart, double MaxWork), EliminationPlan?>> Orders = [];

    protected override IEnumerable<Offer<IBlockSolution>> OffersFor(Block block, Planner planner)
    {
        double cheap = Policy.CheapElimination(block.Moves.EdgeCount);
        Solution? found = null;
        Solution? Within(double work) => found = Eliminate(block, work) ?? planner.Decline<Solution>("It would fill in too many entries.");

        if (block.Moves.EdgeCount <= Policy.MovesWorthOrdering || IsThin(block.Moves, cheap))
        {
            yield return new(cheap / 2, ErrorKind.Bound, () => Within(cheap));
        }

        yield return new(Policy.MostCost, ErrorKind.Bound, () => found is null ? Within(Policy.MostEliminationWork) : null);
    }

    /// <summary>Whether moves stay so close in the numbering that elimination is cheap even in that order, or nearly so.</summary>
    private static bool IsThin(RateMatrix moves, double cheap)
    {
        const int Sampled = 16, Reordering = 30;
        double work = 0;
        for (int state = 0; state < moves.Count; state += Sampled)
        {
            int reach = 0;
            for (int edge = moves.RowStart[state]; edge < moves.RowStart[state + 1]; edge++)
            {
                reach = Math.Max(reach, moves.Targets[edge] - state);
            }

            work += (double)Sampled * reach * reach;
        }

        return work <= Reordering * cheap;
    }

    private static Solution? Eliminate(Block block, double maxWork)
    {
        var (moves, inflows, cancellation) = (block.Moves, new Lazy<RateMatrix>(block.Moves.Transposed), block.Accuracy.Cancellation);
        var order = Orders.GetOrCreateValue(moves.Targets)
            .GetOrAdd((moves.RowStart, maxWork), _ => MinimumDegree.Plan(moves, inflows.Value, maxWork, Policy.MostFill, cancellation));
        return order is not null
            && Factors.Of(moves, inflows.Value, block.Exits ?? new double[moves.Count], order, Policy.MostEliminationWork, cancellation) is { } factors
            ? new(block, factors)
            : null;
    }

    private sealed class Solution(Block block, Factors factors) : IBlockSolution
    {
        private readonly double error = factors.RelativeError + TreeTheorem.RateEffect(block.Moves.Count, block.RateError);

        public Stationary Stationary()
        {
            var result = WideVector.Zero(block.Moves.Count);
            factors.Solve<Wide, WideArithmetic>(result.Values);
            Wide total = Wide.Sum(result.Values), share = error;
            for (int state = 0; state < block.Moves.Count; state++)
            {
                result.Values[state] /= total;
                result.Errors[state] = result.Values[state] * share;
            }

            // The bound on the rounding grows with the fill, and may pass a tolerance that iteration can meet.
            double allowed = Math.Max(block.Accuracy.Tolerance, Math.Max(Policy.SmallRounding, 4 * block.LeastError));
            return new(result.Narrow(Phrase), factors.RelativeError / allowed);
        }

        public WideVector Times(WideVector inflow)
        {
            WideVector times = new([.. inflow.Values], [.. inflow.Errors]);
            factors.Solve<Wide, WideArithmetic>(times.Values);
            factors.Solve<Wide, WideArithmetic>(times.Errors);
            Wide share = error, growth = 1 + error;
            for (int state = 0; state < block.Moves.Count; state++)
            {
                times.Errors[state] = (times.Errors[state] * growth) + (times.Values[state] * share);
            }

            return times;
        }
    }
}
