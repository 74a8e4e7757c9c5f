using PetriRel.Kernels;
using PetriRel.Numerics;

namespace PetriRel.Plugins.IadSu;

/// <summary>A Markov process with one up state. The down states are uniformized at their own rate, and the up state at its own.</summary>
internal sealed class SingleUpChain
{
    public SingleUpChain(ClockedProcess process, int upState)
    {
        (Process, UpState, Outflows) = (process, upState, new double[process.StateCount]);
        int[] terms = new int[process.StateCount];
        List<StateChance> failures = [];
        for (int state = 0; state < Outflows.Length; state++)
        {
            foreach (var move in process.Moves(state))
            {
                Outflows[state] += move.Target == state ? 0 : move.Weight;
                terms[state]++;
                terms[move.Target]++;
                if (state == upState && move.Target != upState)
                {
                    failures.Add(new(move.Target, move.Weight));
                }
            }
        }

        DownRate = Outflows.Where((_, state) => state != upState).DefaultIfEmpty().Max();
        Failures = failures.ConvertAll(failure => failure with { Chance = failure.Chance / FailureRate });
        StepError = (2 * process.WeightError) + (2 * (terms.Max() + 6) * Estimate.RoundingUnit);
    }

    public ClockedProcess Process { get; }

    public int UpState { get; }

    public double[] Outflows { get; }

    public double FailureRate => Outflows[UpState];

    public double DownRate { get; }

    /// <summary>Where a failure leads.</summary>
    public IReadOnlyList<StateChance> Failures { get; }

    /// <summary>A bound on the chance that rounding, and the errors of the rates, misplace in one step.</summary>
    public double StepError { get; }
}
