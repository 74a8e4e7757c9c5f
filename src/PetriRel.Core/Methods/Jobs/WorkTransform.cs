using PetriRel.Methods.Inversion;
using PetriRel.Methods.Passages;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Numerics.Transforms.Inversion;
using PetriRel.Planning;
using PetriRel.Renewal.Regeneration;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Methods.Jobs;

/// <summary>
/// The time to get through any constant amount of work that is never lost, from the transform in both work and time
/// (Pfening and Telek, equation 3). The points found for one amount serve the others.
/// </summary>
internal sealed class WorkTransform
{
    private readonly Aim aim;
    private readonly double slowest, spread;
    private readonly Dictionary<(bool AtEnds, int Powers), KernelInverter> totals = [];
    private readonly Dictionary<int, KernelInverter> crossings = [];
    private readonly Dictionary<(double Work, double Speed), (double Until, List<ShiftedTerm> Terms)> steps = [];

    public WorkTransform(JobQuestion question, RenewalModel model, Planner planner)
    {
        (Model, aim, var job, bool toRivals) = (model, new Aim(question, planner), question.Job, question.ToRivals);
        Speeds = [.. model.Origins.Select((origin, state) => model.IsEnd[state] ? 0 : job.Speeds[origin])];
        Ends = [.. model.Origins.Select((origin, state) => model.IsEnd[state] && (!toRivals || job.IsRival(origin)) ? 1.0 : 0)];
        (slowest, Fastest) = (Speeds.Min(), Speeds.Max());
        spread = Fastest - slowest;
    }

    public RenewalModel Model { get; }

    public double[] Speeds { get; }

    /// <summary>1 for each end that counts: the rivals, or all those at which the job stays undone.</summary>
    public double[] Ends { get; }

    public double Fastest { get; }

    public bool MayEnd => Ends.Contains(1);

    /// <summary>
    /// Whether the cdf is a sum of steps, and the kernel so large that this pays: the one other speed is 0, and lasts for whole fixed delays.
    /// </summary>
    public bool IsLargeStaircase => IsStaircase && StepsAt(Fastest).IsDear();

    public bool IsStaircase => Fastest > 0 && Model.Top.Chains.All(chain => chain.Pause is null
        && (chain.States.All(state => Speeds[state] == Fastest) || (chain.EndsOnlyOnTime && chain.States.All(state => Speeds[state] == 0))));

    public PassageSolution At(double work, bool oneOfMany = false) => new Completion(this, work, oneOfMany);

    /// <summary>E[T^power] / power! over the paths that complete the work, or over those that come to an end first.</summary>
    public Estimate Total(double work, bool atEnds, int power)
    {
        if (atEnds ? !MayEnd : Fastest == 0)
        {
            return Estimate.Exact(0);
        }

        int powers = atEnds || power == 0 ? power + 1 : Math.Max(4, power + 1);
        if (!totals.TryGetValue((atEnds, powers), out var inverter))
        {
            var rewards = new RewardStructure(Array.ConvertAll(Speeds, speed => new RewardRate(speed, Moments: 1)));
            totals[(atEnds, powers)] = inverter = new(new(Model, rewards, [atEnds ? new(Ends, IntegralsU: 1) : new(Speeds)], powers), aim.Planner);
        }

        Goal For(int last) => (output, value) => output >= power && output <= last ? aim.Relative(value) : double.PositiveInfinity;
        return inverter.At(new(work, BeforeU: true), For(power), ahead: For(powers - 1))[power];
    }

    /// <summary>The steps of the cdf up to a time. Each is a path that keeps one speed, apart from whole fixed delays at other speeds.</summary>
    public List<Atom> Steps(double work, double until, double speed)
    {
        if (!steps.TryGetValue((work, speed), out var known) || known.Until < until)
        {
            double lag = Math.Max(0, until - (Speeds.All(other => other == speed || other == 0) ? work / speed : 0)) + (Policy.SameInstant * until);
            var terms = aim.Planner.Plan(new WorkStepsQuestion(StepsAt(speed), speed, work, until, lag, aim.Tolerance))
                .Best(found => found, found => found.Sum(term => term.Value.Error) / aim.Tolerance);
            steps[(work, speed)] = known = (until, terms ?? throw OutOfReachException.TooCostly());
        }

        return known.Terms.ConvertAll(term => new Atom(term.Shift.V + ((work - term.Shift.U) / speed), term.Value))
            .FindAll(atom => atom.Time <= until * (1 + Policy.SameInstant));
    }

    /// <summary>The time by which a job would be late if it had run at the highest speed; null if that is not yet done.</summary>
    public double? Lag(double work, double t) =>
        Fastest * t * (1 + Policy.SameInstant) < work ? null : Fastest * t * (1 - Policy.SameInstant) <= work ? 0 : t - (work / Fastest);

    /// <summary>
    /// The cdf, or its integral. The variables are the work gained over the lowest speed and the work lost against the highest,
    /// which puts the steps from never leaving either of them on the axes.
    /// </summary>
    private Estimate Crossing(double work, double t, int integrals, bool oneOfMany)
    {
        if (Lag(work, t) is not { } lag)
        {
            return Estimate.Exact(0);
        }

        if (slowest > 0 && (integrals > 0 || spread == 0 || slowest * t * (1 + Policy.SameInstant) >= work))
        {
            return integrals == 0 ? Estimate.Exact(1)
                : spread == 0 ? new(lag, 4 * Estimate.RoundingUnit * t, ErrorKind.Bound) : throw OutOfReachException.TooCostly();
        }

        if (!crossings.TryGetValue(integrals, out var inverter))
        {
            var rewardRates = Array.ConvertAll(Speeds, speed => new RewardRate((speed - slowest) / spread, (Fastest - speed) / spread));
            Reading crossing = new(Array.ConvertAll(rewardRates, rewardRate => rewardRate.U), IntegralsV: 1 + integrals) { IsCrossing = true };
            crossings[integrals] = inverter = new(new(Model, new(rewardRates), [crossing]), aim.Planner);
        }

        var query = new Query(
            (work - (slowest * t)) / spread, lag * (Fastest / spread), BeforeU: true, 8 * Estimate.RoundingUnit * t * Fastest / spread, oneOfMany);
        return inverter.At(query, (_, value) => aim.Tolerance / 2 * Math.Max(1, value))[0];
    }

    private RenewalEquation StepsAt(double speed) =>
        new(Model, new(Array.ConvertAll(Speeds, other => new RewardRate(other, 1))), [new(Array.ConvertAll(Speeds, other => other == speed ? speed : 0))]);

    private sealed class Completion(WorkTransform transform, double work, bool oneOfMany) : PassageSolution
    {
        public override Estimate? Probability =>
            transform.Total(work, atEnds: true, 0) is { Value: 0, Error: 0 } ? Estimate.Exact(1) : transform.Total(work, atEnds: false, 0);

        public override Estimate? PartialMean => transform.Total(work, atEnds: false, 1);

        public override Estimate? Moment(int order) => transform.Total(work, atEnds: true, 0) switch
        {
            { Value: 0, Error: 0 } => Factorial(order) * transform.Total(work, atEnds: false, order),
            var undone => undone.Value > undone.Error ? Infinite : throw OutOfReachException.TooCostly(),
        };

        public override Estimate? Cdf(double t) => transform.Crossing(work, t, 0, oneOfMany);

        public override Estimate? IntegratedCdf(double t) => transform.Crossing(work, t, 1, oneOfMany);

        public override IReadOnlyList<Atom> Atoms(double until)
        {
            var process = transform.Model.Process;
            var speeds = transform.Model.Top.AllChains.Any(chain => chain.Race?.FixedWinner >= 0)
                ? transform.Speeds
                : process.Initial.Select(start => transform.Speeds[start.State]);
            return [.. speeds.Where(speed => speed > 0).Distinct().SelectMany(speed => transform.Steps(work, until, speed))];
        }
    }
}
