using PetriRel.Calendars;
using PetriRel.Methods.Passages;
using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Planning;

namespace PetriRel.Methods.Calendars;

/// <summary>A job that resumes, on a calendar. It is done by t exactly if the work by t has reached what it needs.</summary>
internal static class CalendarJob
{
    public static PassageSolution? Of(JobQuestion question, Calendar calendar, Planner planner)
    {
        double[] speeds = [.. Enumerable.Range(0, question.Process.StateCount).Select(question.Job.SpeedIn)];
        bool isCertain = calendar.AlwaysLeadsTo(state => speeds[state] > 0);
        return question.Job.Work.FixedValue is { } work ? new ConstantWork(calendar, speeds, work, isCertain, planner.Cancellation)
            : SteadyRuns.AreAll(calendar, speeds) ? new RandomWork(calendar, speeds, question.Job.Work, isCertain, new(question, planner))
            : planner.Decline<PassageSolution>("The work is random, and the speed changes at random times.");
    }

    /// <summary>P(Y(t) &gt; x), or P(Y(t) ≥ x). It inverts the smaller of the gain over the lowest rate and the loss against the highest.</summary>
    public static Estimate Exceeds(Calendar calendar, IReadOnlyList<double> rates, double t, double x, bool orEquals, CancellationToken cancellation)
    {
        double[] present = [.. calendar.Segments.SelectMany(segment => segment.States).Select(state => rates[state])];
        double low = present.Min(), high = present.Max(), slack = Policy.SameInstant * Math.Abs(x);
        double gained = Math.FusedMultiplyAdd(-low, t, x), lost = Math.FusedMultiplyAdd(high, t, -x);
        if (orEquals ? gained <= slack : gained < -slack)
        {
            return Estimate.Exact(1);
        }

        if (orEquals ? lost < -slack : lost <= slack)
        {
            return Estimate.Exact(0);
        }

        Estimate Cdf(Func<double, double> rateOf, double amount, bool withStep) =>
            new CalendarReward(calendar, [.. rates.Select(rate => Math.Max(0, rateOf(rate)))], cancellation).Cdf(t, amount <= slack ? 0 : amount, withStep);
        return lost <= gained ? Cdf(rate => high - rate, lost, orEquals) : Estimate.Exact(1) - Cdf(rate => rate - low, gained, !orEquals);
    }

    private sealed class ConstantWork(Calendar calendar, double[] speeds, double work, bool isCertain, CancellationToken cancellation) : PassageSolution
    {
        private readonly CalendarReward reward = new(calendar, speeds, cancellation);
        private readonly bool isAllSteps = SteadyRuns.AreAll(calendar, speeds);
        private Estimate[]? moments;

        public override Estimate? Probability => isCertain ? Estimate.Exact(1) : null;

        public override Estimate? PartialMean => Moment(1);

        public override Estimate? Moment(int order) => !isCertain || order > 3 ? null
            : isAllSteps ? Atoms(double.PositiveInfinity).Select(atom => atom with { Chance = atom.Chance * Power(atom.Time, order) }).Total()
            : (moments ??= reward.Moments(work))[order - 1];

        public override Estimate? Cdf(double t) =>
            isAllSteps ? Atoms(t).Total().Widened(1e-18) : Exceeds(calendar, speeds, t, work, orEquals: true, cancellation);

        public override Estimate? IntegratedCdf(double t) => t * speeds.Max() <= work ? Estimate.Exact(0)
            : isAllSteps ? Atoms(t).Select(atom => atom with { Chance = atom.Chance * (Estimate.Exact(t) - Power(atom.Time, 1)) }).Total()
            : Estimate.Exact(t) - reward.TimeBelow(t, work);

        public override IReadOnlyList<Atom> Atoms(double until) =>
        [
            .. from run in SteadyRuns.Of(calendar, speeds, work, until, cancellation)
               let time = run.TimeOf(work)
               where run.DoneByEnd >= work * (1 - Policy.SameInstant) && time <= until * (1 + Policy.SameInstant)
               select new Atom(time, run.ChanceAfter(time - run.Start, cancellation)),
        ];

        private static Estimate Power(double time, int order) =>
            new(Math.Pow(time, order), order * Policy.SameInstant * Math.Pow(time, order), ErrorKind.Bound);
    }

    /// <summary>Where the speed changes only at events, the completion time is a piecewise linear function of the work on each set of paths.</summary>
    private sealed class RandomWork(Calendar calendar, double[] speeds, Distribution work, bool isCertain, Aim aim) : PassageSolution
    {
        private readonly Expectation expectation = new(work);
        private (double Until, List<(SteadyRun Run, Estimate Chance)> Runs) known = (-1, []);

        public override Estimate? Probability => isCertain ? Estimate.Exact(1) : null;

        public override Estimate? PartialMean => Moment(1);

        private List<double> Cuts => field ??= expectation.Cuts(amount => Math.Pow(1 + (amount / work.Mean), 3)) ?? throw OutOfReachException.TooCostly();

        public override Estimate? Moment(int order)
        {
            Estimate Over(SteadyRun run) => Math.Max(run.Done, Cuts[0]) is var from && Math.Min(run.DoneByEnd, Cuts[^1]) is var to && from < to
                ? expectation.Of(
                    amount => Estimate.Exact(Math.Pow(run.TimeOf(amount), order)), [from, .. Cuts.Where(cut => cut > from && cut < to), to], aim.Relative, 50)
                : Estimate.Exact(0);
            return isCertain && order <= 3 && Sum(double.PositiveInfinity, Over) is var sum ? sum.Widened(order * Policy.SameInstant * sum.Value) : null;
        }

        public override Estimate? Cdf(double t) => Sum(t, run =>
        {
            double to = Math.Clamp(run.Done + (run.Speed * (t - run.Start)), run.Done, run.DoneByEnd), below = work.Cdf(run.Done), above = work.Cdf(to);
            double moved = work.Cdf(to * (1 + 1e-14)) - work.Cdf(to * (1 - 1e-14));
            return to > run.Done ? new(above - below, (64 * Estimate.RoundingUnit * above) + Math.Abs(moved), ErrorKind.Estimate) : Estimate.Exact(0);
        }).Widened(Expectation.Negligible);

        public override IReadOnlyList<Atom> Atoms(double until) => [];

        private Estimate Sum(double until, Func<SteadyRun, Estimate> part)
        {
            if (known.Until < until)
            {
                known =
                    (until, SteadyRuns.Of(calendar, speeds, Cuts[^1], until, aim.Cancellation).ConvertAll(run => (run, run.ChanceAfter(0, aim.Cancellation))));
            }

            return known.Runs.Aggregate(Estimate.Exact(0), (sum, each) => sum + (each.Chance * part(each.Run)));
        }
    }
}
