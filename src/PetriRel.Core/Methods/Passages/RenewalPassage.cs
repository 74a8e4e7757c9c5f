using PetriRel.Methods.Inversion;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Numerics.Transforms.Inversion;
using PetriRel.Renewal.LongRuns;
using PetriRel.Renewal.MatrixFree;
using PetriRel.Renewal.Regeneration;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Methods.Passages;

/// <summary>How the time of a passage follows from a process's own.</summary>
/// <param name="RewardRates">For each state: the time per unit, as <see cref="RewardRate.Moments"/>, and the part of it that is not in the offset, as <see cref="RewardRate.U"/>.</param>
/// <param name="Offset">A time that every path to the target is known to spend. Leaving it out brings the horizon, and so the shifts, down.</param>
internal sealed record Timing(RewardRate[] RewardRates, double Offset = 0);

/// <summary>A first passage through the kernel: its transform is the discounted arrival at the target.</summary>
internal sealed class RenewalPassage : PassageMethod
{
    /// <summary>Listing the steps takes one evaluation, so it can afford many more shifts than an inversion.</summary>
    public const int MostSteps = 200_000;

    private const double Cheap = 1e8;

    private readonly RenewalEquation arrival;
    private readonly Aim aim;
    private readonly double offset;
    private readonly bool[] isTarget;
    private readonly bool isOwnTime, mayArrive, mayBeLost;
    private readonly Lazy<KernelInverter> cdf, integratedCdf;
    private readonly Lazy<List<Atom>> staircase;
    private readonly Lazy<bool> isDear;
    private Estimate[] series = [];

    /// <param name="model">A model that ends at the target, and wherever the target cannot be reached.</param>
    /// <param name="target">The target, among the states that the model was made from.</param>
    /// <param name="aim">The error to aim for.</param>
    /// <param name="timing">The time in each of those states, where it is not the process's own.</param>
    public RenewalPassage(RenewalModel model, bool[] target, Aim aim, Timing? timing = null)
    {
        (isTarget, offset) = (model.Lift(target), timing?.Offset ?? 0);
        double[] weights = Array.ConvertAll(isTarget, arrives => arrives ? 1.0 : 0);
        var rewardRates = Array.ConvertAll(model.Origins, state => timing?.RewardRates[state] ?? new(1, Moments: 1));
        isOwnTime = Array.TrueForAll(rewardRates, rewardRate => rewardRate.Moments == 1);
        (arrival, this.aim) = (new(model, new(rewardRates), [new(weights)]), aim);
        (mayArrive, mayBeLost) = (model.Top.EndStates.Any(state => isTarget[state]), model.Top.EndStates.Any(state => !isTarget[state]));
        (staircase, isDear) = (new(Staircase), new(() => arrival.IsDear(isDouble: false)));
        cdf = new(() => (arrival with { Readings = [new(weights, IntegralsU: 1)] }).Inverter());
        integratedCdf = new(() => (arrival with { Readings = [new(weights, IntegralsU: 2)] }).Inverter());
    }

    public override string Name => cdf.IsValueCreated ? cdf.Value.Describe("Laplace inversion of the Markov renewal kernel")
        : staircase is { IsValueCreated: true, Value.Count: > 0 } ? "the steps of the Markov renewal kernel, expanded in its fixed delays"
        : "Markov renewal equations";

    public override Estimate Probability => !mayBeLost ? Estimate.Exact(1) : Coefficient(0).Widened(mayArrive ? arrival.Model.LeastChance : 0);

    public override Estimate PartialMean => Coefficient(1);

    public override Estimate Moment(int order) => mayBeLost ? Infinite : Factorial(order) * Coefficient(order);

    public override Estimate Cdf(double t)
    {
        var steps = staircase.Value.TakeWhile(atom => atom.Time <= t * (1 + Policy.SameInstant)).ToList();
        if (steps.Count > 0 && Sum(steps).Widened(Unlisted(staircase.Value)) is var sum && sum.Error <= aim.ForCdf(sum.Value))
        {
            return sum;
        }

        return Invert(cdf, t, aim.ForCdf);
    }

    public override Estimate IntegratedCdf(double t) => Invert(integratedCdf, t, aim.Relative);

    public override IReadOnlyList<Atom> Atoms(double until)
    {
        if (Since(until) is not { } span)
        {
            return [];
        }

        var horizon = new Shift(span + (Policy.SameInstant * offset), 0);
        return (isDear.Value && mayArrive ? new MatrixFreeInverter(arrival).Steps(horizon, aim.Strict) : null)?.ConvertAll(step => new Atom(offset + step.Shift.U, step.Outputs[0]))
            ?? Steps(Affordable(arrival.Expand(Splitting.Steps, horizon, MostSteps)));
    }

    /// <summary>A step is the limit of its coefficient as s grows.</summary>
    private List<Atom> Steps(RenewalTransform transform) =>
        [.. transform.At(SinglePoint.Instant.At, 0).Index().Where(limit => limit.Item.Real > 1e-60).Select(limit =>
            new Atom(offset + transform.Shifts[limit.Index].U, new(limit.Item.Real, (transform.RelativeError * limit.Item.Real) + (4 * Estimate.RoundingUnit), ErrorKind.Estimate)))];

    private static Estimate Sum(List<Atom> steps) => steps.Aggregate(Estimate.Exact(0), (sum, atom) => sum + atom.Chance);

    private static double Unlisted(List<Atom> steps) => Math.Abs(1 - Sum(steps).Value) + Sum(steps).Error;

    /// <summary>All steps, where they hold the whole distribution and no inversion is needed; otherwise none.</summary>
    private List<Atom> Staircase()
    {
        var model = arrival.Model;
        if (mayBeLost || !model.Top.Chains.All(chain => chain.EndsOnlyOnTime) || (arrival with { Powers = 4 }).Expand(Splitting.None, default, 1) is not { Cost: < Cheap })
        {
            return [];
        }

        double mean = Coefficient(1).Value, horizon = (2 * Math.Max(0, mean - offset)) + (25 * Math.Sqrt(Math.Max(0, (2 * Coefficient(2).Value) - (mean * mean))));
        var steps = arrival.Expand(Splitting.Steps, new(horizon, 0), MostSteps) is { Cost: < 10 * Cheap } transform ? Steps(transform) : [];
        return Unlisted(steps) <= aim.Tolerance / 4 ? steps : [];
    }

    private static RenewalTransform Affordable(RenewalTransform? transform) =>
        transform is { Cost: <= ExpandingInverter.MostEffort } ? transform : throw OutOfReachException.TooCostly();

    private Estimate Invert(Lazy<KernelInverter> inverter, double t, Func<double, double> goal) =>
        !mayArrive || Since(t) is not { } span
            ? Estimate.Exact(0)
            : inverter.Value.At(new(span, Slack: Policy.SameInstant * offset), (_, value) => goal(value))?[0] ?? throw OutOfReachException.TooCostly();

    private double? Since(double t) => t < offset * (1 - Policy.SameInstant) ? null : t <= offset * (1 + Policy.SameInstant) ? 0 : t - offset;

    /// <summary>Null unless they meet the tolerance, which the rounding in a great many cycles prevents.</summary>
    private Estimate[]? Iterated(int powers) =>
        new MatrixFreeInverter(arrival with { Powers = powers }).At(new(double.PositiveInfinity), (_, value) => aim.Relative(value)) is { } found
        && Array.TrueForAll(found, coefficient => coefficient.Error <= aim.Tolerance * coefficient.Value) ? found : null;

    /// <summary>E[T^power; T finite] / power!.</summary>
    private Estimate Coefficient(int power)
    {
        if (!mayArrive)
        {
            return Estimate.Exact(0);
        }

        if (power >= series.Length && isDear.Value)
        {
            series = Iterated(power < 2 ? power + 1 : Math.Max(4, power + 1)) ?? series;
        }

        if (power >= series.Length)
        {
            bool mayEmbed = power < 2 && isOwnTime && (power == 0 || !mayBeLost);
            var transform = mayEmbed && arrival.Model.Process.StateCount > RenewalEquation.ManyStates
                ? null
                : (arrival with { Powers = power < 2 ? 2 : Math.Max(4, power + 1) }).Expand(Splitting.None, default, 1);
            if (mayEmbed && !(transform?.Cost < Cheap))
            {
                var (mean, chance) = new EmbeddedChain(arrival.Model, SubordinatedSolutions.Of(arrival.Model)).UntilEnd(isTarget, aim.Tolerance);
                series = mayBeLost ? [chance] : [chance, mean];
            }
            else
            {
                series = Array.ConvertAll(Affordable(transform).At(0, 0), value => new Estimate(value.Real, transform!.RelativeError * value.Real, ErrorKind.Estimate));
            }
        }

        // A mean of so many cycles would rest on chances that are not resolved.
        bool isResolved = power == 0 || arrival.Model.Process.Clocks.All(clock => clock.Delay.Mean == 0 || series[1].Value * arrival.Model.LeastChance <= 1e-10 * clock.Delay.Mean);
        return isResolved && double.IsFinite(series[power].Value) ? series[power] : throw OutOfReachException.TooCostly();
    }
}
