using PetriRel.Methods.Inversion;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Numerics.Transforms.Inversion;
using PetriRel.Renewal.MatrixFree;
using PetriRel.Renewal.Regeneration;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Methods.Passages;

/// <summary>
/// The time to get through any constant amount of work that is never lost, from the transform in both work and time
/// (Pfening and Telek, equation 3). The points found for one amount serve the others.
/// </summary>
internal sealed class RewardEngine
{
    private readonly Aim aim;
    private readonly double slowest, spread;
    private readonly Dictionary<(bool AtEnds, int Powers), KernelInverter> totals = [];
    private readonly Dictionary<int, KernelInverter> crossings = [];
    private readonly Dictionary<(double Work, double Speed), (double Until, List<(Shift Shift, Estimate[] Outputs)>? Steps)> iteratedSteps = [];

    private RewardEngine(RenewalModel model, Job job, bool toRivals, Aim aim)
    {
        (Model, this.aim) = (model, aim);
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

    public static RewardEngine? Of(ClockedProcess process, Job job, bool toRivals, Aim aim)
    {
        bool[] wanted = [.. Enumerable.Range(0, process.StateCount).Select(state => toRivals ? job.IsRival(state) : job.SpeedIn(state) > 0)];
        return RenewalModel.Of(process, job.Rivals?.ToArray(), wanted, aim.Cancellation) is { } model ? new(model, job, toRivals, aim) : null;
    }

    public PassageMethod At(double work, bool oneOfMany = false) => new Completion(this, work, oneOfMany);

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
            totals[(atEnds, powers)] = inverter = new RenewalEquation(Model, rewards, [atEnds ? new(Ends, IntegralsU: 1) : new(Speeds)], powers).Inverter();
        }

        Goal For(int last) => (output, value) => output >= power && output <= last ? aim.Relative(value) : double.PositiveInfinity;
        return inverter.At(new(work, BeforeU: true), For(power), ahead: For(powers - 1))?[power] ?? throw OutOfReachException.TooCostly();
    }

    /// <summary>The time by which a job would be late if it had run at the highest speed; null if that is not yet done.</summary>
    public double? Lag(double work, double t) => Fastest * t * (1 + Policy.SameInstant) < work ? null : Fastest * t * (1 - Policy.SameInstant) <= work ? 0 : t - (work / Fastest);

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
            return integrals == 0 ? Estimate.Exact(1) : spread == 0 ? new(lag, 4 * Estimate.RoundingUnit * t, ErrorKind.Bound) : throw OutOfReachException.TooCostly();
        }

        if (integrals == 0 && !oneOfMany && Staircase(work, t) is { } sum)
        {
            return sum;
        }

        if (!crossings.TryGetValue(integrals, out var inverter))
        {
            var rewardRates = Array.ConvertAll(Speeds, speed => new RewardRate((speed - slowest) / spread, (Fastest - speed) / spread));
            crossings[integrals] = inverter = new RenewalEquation(Model, new(rewardRates), [new(Array.ConvertAll(rewardRates, rewardRate => rewardRate.U), IntegralsV: 1 + integrals) { IsCrossing = true }]).Inverter();
        }

        var query = new Query((work - (slowest * t)) / spread, lag * (Fastest / spread), BeforeU: true, 8 * Estimate.RoundingUnit * t * Fastest / spread, oneOfMany);
        return inverter.At(query, (_, value) => aim.Tolerance / 2 * Math.Max(1, value))?[0] ?? throw OutOfReachException.TooCostly();
    }

    /// <summary>Where the one other speed is 0, and lasts only for whole fixed delays, a large kernel's cdf is the sum of its steps. Null otherwise.</summary>
    private Estimate? Staircase(double work, double t) =>
        Model.Top.Chains.All(chain => chain.Pause is null && (chain.States.All(state => Speeds[state] == Fastest) || (chain.EndsOnlyOnTime && chain.States.All(state => Speeds[state] == 0))))
        && IteratedSteps(work, t, Fastest) is { } steps && AtomsOf(steps, work, t, Fastest).Aggregate(Estimate.Exact(0), (sum, atom) => sum + atom.Chance) is var total && total.Error <= 1e4 * aim.Tolerance
            ? total
            : null;

    private static IEnumerable<Atom> AtomsOf(List<(Shift Shift, Estimate[] Outputs)> steps, double work, double until, double speed) =>
        steps.Select(term => new Atom(term.Shift.V + ((work - term.Shift.U) / speed), term.Outputs[0])).Where(atom => atom.Time <= until * (1 + Policy.SameInstant));

    private RenewalEquation StepsAt(double speed) =>
        new(Model, new(Array.ConvertAll(Speeds, other => new RewardRate(other, 1))), [new(Array.ConvertAll(Speeds, other => other == speed ? speed : 0))]);

    /// <summary>The steps up to a time or later, from the unstored kernel; null if the stored one is cheap.</summary>
    private List<(Shift Shift, Estimate[] Outputs)>? IteratedSteps(double work, double until, double speed)
    {
        if (!iteratedSteps.TryGetValue((work, speed), out var known) || known.Until < until)
        {
            double lag = Math.Max(0, until - (Speeds.All(other => other == speed || other == 0) ? work / speed : 0)) + (Policy.SameInstant * until);
            var question = StepsAt(speed);
            iteratedSteps[(work, speed)] = known =
                (until, question.IsDear(isDouble: false) ? new MatrixFreeInverter(question).ByShift(new(new(speed, 1), new(work, lag)), new(work, BeforeU: true), aim.Tolerance / 16) : null);
        }

        return known.Steps;
    }

    /// <summary>A step is a path that keeps one speed, apart from whole fixed delays at other speeds.</summary>
    private IEnumerable<Atom> Steps(double work, double until, double speed)
    {
        var (question, query, best) = (StepsAt(speed), new Query(work, BeforeU: true), IteratedSteps(work, until, speed));
        static double Doubt(List<(Shift Shift, Estimate[] Outputs)> terms) => terms.Sum(term => term.Outputs[0].Error);
        foreach (var (splitting, mostShifts) in new[] { (Splitting.Steps, ExpandingInverter.MostShifts), (Splitting.All, 100) })
        {
            if (best is not null && Doubt(best) <= aim.Tolerance)
            {
                break;
            }

            var inverter = question.Expand(splitting, new(work, until), mostShifts) is { } transform ? new Inverter(transform.WithOnly(new(speed, 1)), false, aim.Cancellation) : null;
            var terms = inverter?.CostOf(query) <= ExpandingInverter.MostEffort ? inverter.ByShift(query, (_, _) => aim.Tolerance / 4, 3e8) : null;
            best = terms is not null && (best is null || Doubt(terms) < Doubt(best)) ? terms : best;
        }

        return AtomsOf(best ?? throw OutOfReachException.TooCostly(), work, until, speed);
    }

    private sealed class Completion(RewardEngine engine, double work, bool oneOfMany) : PassageMethod
    {
        private const string InWork = "Laplace inversion in the work";

        public override string Name => engine.crossings.TryGetValue(0, out var inverter)
            ? inverter.Describe("double Laplace inversion of the Markov renewal kernel")
            : engine.totals.Values.Select(total => total.Describe(InWork)).DefaultIfEmpty(InWork).MaxBy(name => name.Length)!;

        public override Estimate Probability => engine.Total(work, atEnds: true, 0) is { Value: 0, Error: 0 } ? Estimate.Exact(1) : engine.Total(work, atEnds: false, 0);

        public override Estimate PartialMean => engine.Total(work, atEnds: false, 1);

        public override Estimate Moment(int order) => engine.Total(work, atEnds: true, 0) switch
        {
            { Value: 0, Error: 0 } => Factorial(order) * engine.Total(work, atEnds: false, order),
            var undone => undone.Value > undone.Error ? Infinite : throw OutOfReachException.TooCostly(),
        };

        public override Estimate Cdf(double t) => engine.Crossing(work, t, 0, oneOfMany);

        public override Estimate IntegratedCdf(double t) => engine.Crossing(work, t, 1, oneOfMany);

        public override IReadOnlyList<Atom> Atoms(double until)
        {
            var process = engine.Model.Process;
            var speeds = engine.Model.Top.AllChains.Any(chain => chain.Race?.FixedWinner >= 0) ? engine.Speeds : process.Initial.Select(start => engine.Speeds[start.State]);
            return [.. speeds.Where(speed => speed > 0).Distinct().SelectMany(speed => engine.Steps(work, until, speed))];
        }
    }
}
