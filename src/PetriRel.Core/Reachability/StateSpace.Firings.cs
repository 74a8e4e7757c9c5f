using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Numerics.Markov;

namespace PetriRel.Reachability;

// How often transitions fire. An immediate's firings are charged to the timed firing that sets them off.
public sealed partial class StateSpace
{
    /// <summary>
    /// For each state, a transition's expected firings: per unit of time through the exponential moves, or each time a given clock runs out.
    /// They have the relative error <see cref="ClockedProcess.WeightError"/>, and two roundings.
    /// </summary>
    public double[] Firings(string transition, int clock = Move.Exponential)
    {
        int wanted = IndexOf(transition, TransitionNames, "transition");
        double[] firings = new double[Count];
        for (int state = 0; state < firings.Length; state++)
        {
            int marking = MarkingOf(state);
            var sum = default(CompensatedSum);
            for (int edge = Graph.RowStart[marking]; edge < Graph.RowStart[marking + 1]; edge++)
            {
                var (timed, intensity) = Graph.Firings[edge];
                if (assembled.ClockOfTransition[timed] != clock)
                {
                    continue;
                }

                sum.Add(timed == wanted ? intensity : 0);
                foreach (var count in ImmediatesAfter(edge))
                {
                    sum.Add(count.Transition == wanted ? intensity * count.Value : 0);
                }
            }

            firings[state] = sum.Value;
        }

        return firings;
    }

    /// <summary>The firings per unit of time of every transition, in the order of <see cref="TransitionNames"/>.</summary>
    /// <param name="time">The fraction of time in each state.</param>
    /// <param name="clockFirings">For each clock, how often per unit of time it runs out in each state. A Markov process needs none.</param>
    public Estimate[] Throughputs(EstimateVector time, IReadOnlyList<EstimateVector>? clockFirings = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(time.Count, Count);
        ArgumentOutOfRangeException.ThrowIfLessThan(clockFirings?.Count ?? 0, Process.IsMarkov ? 0 : Process.Clocks.Count, nameof(clockFirings));
        var causes = Array.ConvertAll(assembled.ClockOfTransition, clock => clock == Move.Exponential || Process.IsMarkov ? time : clockFirings![clock]);
        var tallies = new Tally[causes.Length];
        for (int state = 0; state < Count; state++)
        {
            int marking = MarkingOf(state);
            for (int edge = Graph.RowStart[marking]; edge < Graph.RowStart[marking + 1]; edge++)
            {
                var (timed, intensity) = Graph.Firings[edge];
                var cause = causes[timed][state];
                if (cause.Value == 0 && cause.Error == 0)
                {
                    continue;
                }

                tallies[timed].Add(cause, intensity);
                foreach (var count in ImmediatesAfter(edge))
                {
                    tallies[count.Transition].Add(cause, intensity * count.Value);
                }
            }
        }

        return Array.ConvertAll(tallies, tally => tally.Total(Process.WeightError));
    }

    private ReadOnlySpan<Vanishing.Outcome> ImmediatesAfter(int edge) =>
        assembled.Outcomes is { } outcomes && Graph.IsVanishing(Graph.Targets[edge]) ? outcomes.Counts(Graph.Targets[edge]) : [];

    private struct Tally
    {
        private CompensatedSum sum;
        private double error;
        private long terms;
        private ErrorKind kind;

        public void Add(Estimate cause, double factor)
        {
            sum.Add(cause.Value * factor);
            error += double.IsInfinity(cause.Error) ? cause.Error : cause.Error * factor;
            kind = cause.Kind > kind ? cause.Kind : kind;
            terms++;
        }

        public readonly Estimate Total(double weightError) => new(
            sum.Value,
            (error * (1 + weightError + (terms * Estimate.RoundingUnit))) + (Math.Abs(sum.Value) * (weightError + (4 * Estimate.RoundingUnit))) + (terms * double.Epsilon),
            kind);
    }
}
