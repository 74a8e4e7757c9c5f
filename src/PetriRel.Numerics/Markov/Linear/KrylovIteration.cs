using PetriRel.Numerics.Markov.Iteration;
using PetriRel.Numerics.Planning;

namespace PetriRel.Numerics.Markov.Linear;

/// <summary>Iteration, for chains that are too large to eliminate.</summary>
internal sealed class KrylovIteration() : Method<Block, IBlockSolution>(
    "iteration", StationaryIteration.Phrase, "Solves a large chain's linear equations by BiCGStab and Gauss-Seidel sweeps, with a bound from the residual.")
{
    protected override IEnumerable<Offer<IBlockSolution>> OffersFor(Block block, Planner planner) =>
        [new(Math.Min(Policy.CheapElimination(block.Moves.EdgeCount), Policy.MostCost / 2), ErrorKind.Bound, () => new Solution(block, planner))];

    private sealed class Solution(Block block, Planner planner) : IBlockSolution
    {
        private const string NoBound = "It did not converge far enough to prove an error.";

        /// <summary>An inflow whose error is below this share of it is taken to have only a relative error.</summary>
        private const double SmallError = 1e-6;

        private readonly RateMatrix moves = block.Moves;
        private bool hasFailed;

        // Elimination would not do much better than an error near the tolerance.
        public Stationary? Stationary() => Iterate(moves, block.RateError, block.Accuracy) is { } chances
            ? new(chances, chances.Sum().Error / Math.Max(10 * block.Accuracy.Tolerance, 2 * block.LeastError))
            : planner.GiveUp<Stationary>(NoBound);

        public WideVector? Times(WideVector inflow)
        {
            double share = 0;
            var loose = new Wide[moves.Count];
            for (int state = 0; state < moves.Count; state++)
            {
                double ratio = inflow.Values[state].IsZero ? 1 : (inflow.Errors[state] / inflow.Values[state]).Value;
                (share, loose[state]) = ratio <= SmallError ? (Math.Max(share, ratio), default) : (share, inflow.Errors[state]);
            }

            if (hasFailed || AsRatios(inflow.Values, block.Accuracy.Tolerance / 4) is not { } times || AsRatios(loose, 0.01) is not { } extra)
            {
                hasFailed = true;
                return planner.GiveUp<WideVector>(NoBound);
            }

            for (int state = 0; state < moves.Count; state++)
            {
                times.Errors[state] = (times.Errors[state] * (1 + share)) + (times.Values[state] * share) + extra.Values[state] + extra.Errors[state];
            }

            return times;
        }

        private static EstimateVector? Iterate(RateMatrix closed, double rateError, Accuracy accuracy) =>
            StationaryIteration.Solve(closed, rateError, Policy.MostIterationWork(closed.EdgeCount), accuracy);

        /// <summary>
        /// Closes the set with a new first state, which takes every exit and starts again with the inflow. The times are then ratios of chances.
        /// </summary>
        private WideVector? AsRatios(Wide[] inflow, double tolerance)
        {
            var (total, result) = (Wide.Sum(inflow), WideVector.Zero(moves.Count));
            if (total.IsZero)
            {
                return result;
            }

            double restart = moves.Outflow(0);
            int[] start = new int[moves.Count + 2];
            List<int> targets = new(moves.EdgeCount + (2 * moves.Count));
            List<double> rates = new(targets.Capacity);
            for (int state = 0; state < moves.Count; state++)
            {
                // Raising an inflow that would underflow changes no time by as much as the floor of its error.
                Add(state + 1, inflow[state].IsZero ? 0 : restart * Math.Max((inflow[state] / total).Value, 1e-280));
            }

            for (int state = 0; state < moves.Count; state++)
            {
                start[state + 1] = targets.Count;
                Add(0, block.Exits![state]);
                for (int edge = moves.RowStart[state]; edge < moves.RowStart[state + 1]; edge++)
                {
                    Add(moves.Targets[edge] + 1, moves.Rates[edge]);
                }
            }

            start[^1] = targets.Count;
            var closed = new RateMatrix(start, [.. targets], rates.ToArray());
            var chances = Iterate(closed, block.RateError + (2 * Estimate.RoundingUnit), block.Accuracy with { Tolerance = tolerance, Rare = 0 });
            if (chances is null || !(chances[0].Error < chances[0].Value / 2))
            {
                return null;
            }

            for (int state = 0; state < moves.Count; state++)
            {
                var ratio = chances[state + 1] / chances[0];
                (result.Values[state], result.Errors[state]) =
                    (total / restart * ratio.Value, total / restart * (ratio.Error + (4 * Estimate.RoundingUnit * ratio.Value)));
            }

            return result;

            void Add(int target, double rate)
            {
                if (rate > 0)
                {
                    targets.Add(target);
                    rates.Add(rate);
                }
            }
        }
    }
}
