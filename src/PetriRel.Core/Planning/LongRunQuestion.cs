using PetriRel.Numerics;
using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Planning;

namespace PetriRel.Planning;

/// <summary>The steady state that the start leads to, as an average over time.</summary>
/// <param name="process">The process.</param>
/// <param name="tolerance">The relative error to aim for.</param>
public sealed class LongRunQuestion(ClockedProcess process, double tolerance) : ProcessQuestion<KernelLongRun>(process, tolerance)
{
    // The answer has a value for each state, so no two can be lumped.
    internal override Observation? Observed => null;

    internal override int FewPhases => Policy.FewPhasesInLongRun;

    internal override ProcessQuestion<KernelLongRun> On(ClockedProcess process, IReadOnlyList<int> origins) => new LongRunQuestion(process, Tolerance);

    internal override KernelLongRun Gathered(KernelLongRun expanded, PhaseExpansion phases)
    {
        EstimateVector Sum(EstimateVector vector, Func<int, double> weightOf, double weightError)
        {
            var sums = new Estimate[Process.StateCount];
            for (int state = 0; state < vector.Count; state++)
            {
                if (weightOf(state) is var weight and > 0)
                {
                    sums[phases.Origins[state]] += vector[state] * new Estimate(weight, weight * weightError, ErrorKind.Bound);
                }
            }

            double[] errors = Array.ConvertAll(sums, sum => double.IsNaN(sum.Error) ? double.PositiveInfinity : sum.Error);
            return new(Array.ConvertAll(sums, sum => sum.Value), errors, vector.Kind);
        }

        EstimateVector Firings(Clock clock, int number) => clock.Delay.Phases is null && expanded.ClockFirings.Count > 0
            ? Sum(expanded.ClockFirings[number], _ => 1, 0)
            : Sum(expanded.States, state => phases.FiringRate(state, number), phases.Process.WeightError);
        return new(Sum(expanded.States, _ => 1, 0), [.. Process.Clocks.Select(Firings)]);
    }
}
