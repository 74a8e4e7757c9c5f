using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Numerics.Transforms.Inversion;
using PetriRel.Planning;

namespace PetriRel.Methods.Jobs;

/// <summary>
/// Takács, "On certain sojourn time problems in the theory of stochastic processes". If the work is interrupted N times, it is late by the sum of
/// N down times. So P(T ≤ t) = Σ P(N = n) G_n(t − work), which needs no inversion in two variables however regular the periods are.
/// </summary>
internal sealed class AlternatingRenewal() : JobMethod(
    "alternating-renewal", "Takács's sum", "Sums over the number of outages, for constant work on one unit that alternates between two markings.")
{
    protected override Offer<PassageSolution> OfferFor(JobQuestion question, Planner planner)
    {
        var (process, job) = (question.Process, question.Job);
        if (question is not { ToRivals: false, Job: { Policy: WorkPolicy.Resume, Work.FixedValue: { } work } })
        {
            return Declined("It only takes the completion of constant work that resumes.");
        }

        return process is { StateCount: 2, IsMarkov: false, Initial: [var start] } && job.Rivals?.Contains(true) != true
            && question.WorkingStates.ToList() is [var working]
            && StayIn(process, working) is { Mean: > 0 } up && StayIn(process, 1 - working) is { } down
                ? new(Policy.Weight.Alternating * question.KernelCost, ErrorKind.Estimate, () =>
                    new Completion(up, down, work / job.Speeds[working], start.State == working ? 0 : 1, question.Tolerance, planner.Cancellation))
                : Declined("The net is not one unit that alternates between two markings.");
    }

    private static Distribution? StayIn(ClockedProcess process, int state)
    {
        List<Move> moves = [.. process.Moves(state)];
        return moves is not [var move] || move.Target == state ? null
            : move.Clock == Move.Exponential ? new Exponential(move.Weight)
            : process.RunningClocks(1 - state).Contains(move.Clock) ? null
            : process.Clocks[move.Clock].Delay;
    }

    private sealed class Completion : PassageSolution
    {
        // The number of outages is followed this many of its standard deviations from its mean. What lies beyond goes into the error.
        private const double Deviations = 9, MostCounts = 4000;

        private readonly Distribution down;
        private readonly double duration, error;
        private readonly int first, count, atStart;
        private readonly CancellationToken cancellation;

        // P(N ≥ n) for each n that is followed.
        private readonly Lazy<Estimate[]> atLeast;

        public Completion(Distribution up, Distribution down, double duration, int atStart, double tolerance, CancellationToken cancellation)
        {
            double mean = duration / up.Mean, variation = Math.Max(0, (up.Moment(2) / up.Mean / up.Mean) - 1);
            double margin = Math.Min(MostCounts / 2, (Deviations * Math.Sqrt(mean * variation)) + (30 * variation) + 10);
            (first, count) = mean < 1e9 ? ((int)Math.Max(0, mean - margin), (int)(Math.Min(mean, margin) + margin + 2)) : throw OutOfReachException.TooCostly();
            (this.down, this.duration, this.atStart, error, this.cancellation) = (down, duration, atStart, tolerance / 8 / count, cancellation);
            atLeast = new(() => new ConvolutionPowers(up, first, count).Cdf(duration, withStep: false, error, cancellation));
        }

        public override Estimate? Cdf(double t)
        {
            if (t < duration * (1 - Policy.SameInstant))
            {
                return Estimate.Exact(0);
            }

            // The time left over is a difference, so it is only known to the rounding of t.
            double slack = down.FixedValue is null ? 4 * Estimate.RoundingUnit * t : Policy.SameInstant * t, left = t - duration;
            if (down.FixedValue is not null || left <= Policy.SameInstant * t)
            {
                return Within(down.FixedValue is null ? 0 : left + slack);
            }

            double steepest = Math.Sqrt(GammaEnvelope.Of(down).Shape * (first + count)) / left;
            return Within(left).Widened(slack * (steepest + (1 / left)));
        }

        public override IReadOnlyList<Atom>? Atoms(double until) => Unlisted().Value + Unlisted().Error > count * error ? null :
        [
            .. from index in Enumerable.Range(0, count - 1)
               where down.FixedValue is not null || first + atStart + index == 0
               let time = duration + ((first + atStart + index) * down.Mean)
               where time <= until * (1 + Policy.SameInstant)
               select new Atom(time, atLeast.Value[index] - atLeast.Value[index + 1]),
        ];

        private Estimate Unlisted() => Estimate.Exact(1) - atLeast.Value[0] + atLeast.Value[^1];

        /// <summary>The chance that the outages add up to no more than a time.</summary>
        private Estimate Within(double left)
        {
            Estimate[] fits = new ConvolutionPowers(down, first + atStart, count).Cdf(left, withStep: true, error, cancellation), counts = atLeast.Value;
            static double Most(Estimate chance) => chance.Value + chance.Error;
            var fewer = Estimate.Exact(1) - counts[0];
            return Enumerable.Range(0, count - 1).Aggregate(fewer * fits[0], (sum, index) => sum + (fits[index] * (counts[index] - counts[index + 1])))
                .Widened((Most(fewer) * Most(Estimate.Exact(1) - fits[0])) + (Most(counts[^1]) * Most(fits[^1])));
        }
    }
}
