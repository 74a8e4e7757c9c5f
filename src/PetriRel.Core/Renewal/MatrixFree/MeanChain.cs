using System.Numerics;
using System.Runtime.CompilerServices;
using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Transforms.Algebra;

namespace PetriRel.Renewal.MatrixFree;

/// <summary>The Markov chain in which each delay is exponential with its own mean. It supplies orders and first guesses, and no answers.</summary>
internal static class MeanChain
{
    private const int MostSweeps = 150;

    public static RateMatrix Of(ClockedProcess process)
    {
        if (process.IsMarkov)
        {
            return process.ToMarkovChain().Moves;
        }

        double[] rates = new double[process.RowStart[^1]], ofClock = [.. process.Clocks.Select(clock => Math.Clamp(1 / clock.Delay.Mean, 1e-30, 1e30))];
        for (int state = 0, index = 0; state < process.StateCount; state++)
        {
            foreach (var move in process.Moves(state))
            {
                rates[index++] = move.Weight * (move.Clock == Move.Exponential ? 1 : ofClock[move.Clock]);
            }
        }

        return new(process.RowStart, process.Targets, rates);
    }

    /// <summary>Roughly the discounted total of some yields from each state, by sweeps whose slowest mode is extrapolated.</summary>
    public static double[] Totals(RateMatrix moves, double[] discounts, double[] yields, CancellationToken cancellation)
    {
        double[] totals = new double[moves.Count], changes = new double[moves.Count], outflows = moves.Outflows();
        double earlier = 0, latest = 0, ratio = 0;
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            cancellation.ThrowIfCancellationRequested();
            totals.CopyTo(changes, 0);
            Sweep(moves, outflows, discounts, yields, totals);
            (ratio, earlier, latest) = (latest / earlier, latest, 0);
            bool isSettled = true;
            for (int state = 0; state < totals.Length; state++)
            {
                latest += Math.Abs(changes[state] = totals[state] - changes[state]);
                isSettled &= Math.Abs(changes[state]) * outflows[state] <= 0.02 * yields[state];
            }

            if (isSettled)
            {
                return totals;
            }

            for (int state = 0; state < totals.Length && Math.Abs((latest / earlier) - ratio) < 0.01 * (1 - ratio); state++)
            {
                totals[state] += changes[state] * latest / (earlier - latest);
            }
        }

        return Eliminated(moves, discounts, yields, cancellation) ?? totals;
    }

    /// <summary>A long chain takes as many sweeps as it has states, but is cheap to eliminate. Null if this one is not.</summary>
    private static double[]? Eliminated(RateMatrix moves, double[] discounts, double[] yields, CancellationToken cancellation)
    {
        Complex Write(int state, Complex[] row)
        {
            for (int edge = moves.RowStart[state]; edge < moves.RowStart[state + 1]; edge++)
            {
                row[moves.Targets[edge]] += moves.Rates[edge];
            }

            return moves.RowStart[state] == moves.RowStart[state + 1] && discounts[state] == 0 ? 1 : discounts[state];
        }

        Complex[] totals = Array.ConvertAll(yields, yield => (Complex)yield);
        var factors = RenewalPattern.Of(moves.RowStart, moves.Targets[..moves.EdgeCount], cancellation)?.Factor(Write);
        factors?.SolveBackward(totals);
        return factors is null ? null : Array.ConvertAll(totals, total => total.Real);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sweep(RateMatrix moves, double[] outflows, double[] discounts, double[] yields, double[] totals)
    {
        for (int step = 0; step < 2 * totals.Length; step++)
        {
            int state = Math.Min(step, (2 * totals.Length) - 1 - step);
            double sum = yields[state];
            for (int edge = moves.RowStart[state]; edge < moves.RowStart[state + 1]; edge++)
            {
                sum += moves.Targets[edge] == state ? 0 : moves.Rates[edge] * totals[moves.Targets[edge]];
            }

            totals[state] = sum == 0 ? 0 : sum / (outflows[state] + discounts[state]);
        }
    }
}
