using System.Runtime.CompilerServices;
using PetriRel.Numerics.Markov.Elimination;

namespace PetriRel.Numerics.Markov.Transient;

/// <summary>R = (I − Q / γ)⁻¹: the chain after an exponential time of rate γ. It takes one elimination, however stiff the chain is.</summary>
internal sealed class Resolvent
{
    private readonly RateMatrix moves;
    private readonly Factors<double, PlainArithmetic> factors;
    private readonly double[] high, low;

    /// <param name="problem">The chain.</param>
    /// <param name="plan">The order of elimination.</param>
    /// <param name="rate">γ, a power of 2.</param>
    public Resolvent(TransientProblem problem, EliminationPlan plan, double rate)
    {
        (moves, Rate, factors, high, low) = (problem.Moves, rate, new(plan), new double[problem.Moves.Count], new double[problem.Moves.Count]);
        factors.Eliminate(moves, problem.Inflows, [.. Enumerable.Repeat(rate, moves.Count)], dropTiny: true, problem.Accuracy.Cancellation);
    }

    public double Rate { get; }

    /// <summary>A plain solve is off by at most this times |v| R.</summary>
    public double RelativeError => factors.RelativeError;

    /// <summary>Writes v R, and adds to a vector d such that the result is off by at most d R and one rounding.</summary>
    /// <param name="vector">v, of any signs.</param>
    /// <param name="result">Receives the product.</param>
    /// <param name="refines">Whether a second solve corrects the first by its residual, which leaves next to no error.</param>
    /// <param name="doubt">The sum of the vectors d.</param>
    /// <param name="gain">The factor on d in that sum.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(double[] vector, double[] result, bool refines, double[] doubt, double gain)
    {
        vector.CopyTo(result, 0);
        Solve(result);
        double[] solved = refines ? Residual(vector, result) : vector;
        for (int state = 0; state < doubt.Length; state++)
        {
            doubt[state] += gain * RelativeError * Math.Abs(solved[state]);
        }

        if (refines)
        {
            Solve(solved);
            VectorMath.AddScaled(result, 1, solved);
        }
    }

    /// <summary>Turns v into v R, by a plain solve.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double[] vector)
    {
        factors.Solve<double, PlainArithmetic>(vector);
        foreach (ref double entry in vector.AsSpan())
        {
            entry = Math.Abs(entry * Rate) < LaguerreSteps.Flushed ? 0 : entry * Rate;
        }
    }

    /// <summary>v − u (I − Q / γ) in twice the precision, since the flows in and out of a fast state all but cancel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Residual(double[] vector, double[] solution)
    {
        vector.CopyTo(high, 0);
        Array.Clear(low);
        for (int state = 0; state < high.Length; state++)
        {
            Add(state, -solution[state], 0);
            double share = solution[state] / Rate;
            for (int edge = moves.RowStart[state]; edge < moves.RowStart[state + 1] && share != 0; edge++)
            {
                double flow = share * moves.Rates[edge], rest = Math.FusedMultiplyAdd(share, moves.Rates[edge], -flow);
                Add(moves.Targets[edge], flow, rest);
                Add(state, -flow, -rest);
            }
        }

        VectorMath.AddScaled(high, 1, low);
        return high;
    }

    /// <summary>Knuth's sum, which also gives its own rounding error.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int state, double term, double rest)
    {
        double sum = high[state] + term, taken = sum - high[state];
        low[state] += high[state] - (sum - taken) + (term - taken) + rest;
        high[state] = sum;
    }
}
