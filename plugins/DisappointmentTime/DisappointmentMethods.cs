using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;
using PetriRel.Simulation;

namespace PetriRel.Plugins.DisappointmentTime;

/// <summary>The first moment at which a net is down and in use.</summary>
internal sealed record DisappointmentQuestion(ClockedProcess Net, bool[] Up, Demand Demand, double Tolerance) : IPassageQuestion
{
    public Tolerance CdfTolerance => new(Tolerance, Relative: true);
}

internal sealed class JoinedDemand() : Method<DisappointmentQuestion, PassageSolution>(
    "joined-demand", "the net joined with its demand", "Adds the user's state to the net's, so that a disappointment is a first passage.")
{
    public override IEnumerable<Type> Asks(Type question) => [typeof(PassageQuestion)];

    protected override IEnumerable<Offer<PassageSolution>> OffersFor(DisappointmentQuestion question, Planner planner) =>
    [
        new(0, () =>
        {
            var (joined, target) = question.Demand.Join(question.Net, question.Up, planner.Budget.MaxStates, planner.Cancellation);
            return planner.Plan(new PassageQuestion(joined, target, question.Tolerance));
        }),
    ];
}

/// <summary>For a net whose clocks run beside that of a use, where the joined process does not regenerate.</summary>
internal sealed class OsakiRenewal() : Method<DisappointmentQuestion, PassageSolution>(
    "osaki-renewal", "Osaki's renewal at each repair", "Sums the demand out of each up period, where that is a single stay in one marking.")
{
    // Fitting the chance of being in use takes some hundred inversions.
    private const double Cost = 1e9;

    public override IEnumerable<Type> Asks(Type question) => [typeof(PassageQuestion)];

    // The fit limits its accuracy, so it cannot improve on a value from the joined process.
    protected override IEnumerable<Offer<PassageSolution>> OffersFor(DisappointmentQuestion question, Planner planner) =>
    [
        new(Cost, () => OsakiProcess.Of(question.Net, question.Up, question.Demand, question.Tolerance, planner.Cancellation) is { } osaki
            ? planner.Plan(new PassageQuestion(osaki.Process, osaki.Target, question.Tolerance / 2)).Select<PassageSolution>(later => new Mixture(osaki, later))
            : planner.Decline<Plan<PassageSolution>>("An up period is not a single stay in one marking, with clocks of its own."))
        {
            Slack = double.MaxValue,
        },
    ];

    /// <summary>Either the first up period disappoints, or the process does later.</summary>
    private sealed class Mixture(OsakiProcess osaki, PassageSolution later) : PassageSolution
    {
        // Raising each period's chance of disappointing by some fraction raises the cdf by at most that fraction.
        public override Estimate? Probability => Mixed(later.Probability, _ => 1, 2);

        public override Estimate? Moment(int order) => order == 1 ? Mixed(later.Moment(1), time => time.Mean, 3) : null;

        public override Estimate? Cdf(double t) =>
            Mixed(later.Cdf(t), time => time.Cdf(time.FixedValue is { } step && SamplePath.IsAtOrBefore(step, t) ? step : t), 2);

        private Estimate? Mixed(Estimate? found, Func<Distribution, double> first, double errorFactor)
        {
            if (found is not { Value: < double.PositiveInfinity } rest)
            {
                return found;
            }

            var (chance, share) = (osaki.FirstUp.Sum(way => way.Chance), osaki.FirstUp.Sum(way => way.Chance * first(way.Time)));
            var mixed = ((Estimate.Exact(1) - Estimate.Exact(chance)) * rest) + Estimate.Exact(share);
            return mixed.Widened(errorFactor * osaki.RelativeError * mixed.Value) with { Kind = ErrorKind.Estimate };
        }
    }
}
