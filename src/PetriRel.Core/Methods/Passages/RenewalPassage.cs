using PetriRel.Methods.Inversion;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;
using PetriRel.Renewal.Regeneration;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Methods.Passages;

/// <summary>A first passage through the kernel: its transform is the discounted arrival at the target.</summary>
internal sealed class RenewalPassage : PassageSolution
{
    private readonly Aim aim;
    private readonly bool mayArrive;
    private readonly Lazy<bool> isDear;
    private readonly KernelInverter cdf, integratedCdf;
    private readonly Dictionary<int, Estimate> coefficients = [];

    /// <param name="question">The question.</param>
    /// <param name="model">Its model, which ends at the target and wherever the target cannot be reached.</param>
    /// <param name="planner">The planner for the equations.</param>
    public RenewalPassage(PassageQuestion question, RenewalModel model, Planner planner)
    {
        bool[] isTarget = model.Lift(question.Target);
        double[] weights = Array.ConvertAll(isTarget, arrives => arrives ? 1.0 : 0);
        var rewardRates = Array.ConvertAll(model.Origins, state => question.Timing?.RewardRates[state] ?? new(1, Moments: 1));
        (Arrival, Offset, aim) = (new(model, new(rewardRates), [new(weights)]), question.Timing?.Offset ?? 0, new(question, planner));
        (mayArrive, MayBeLost) = (model.Top.EndStates.Any(state => isTarget[state]), model.Top.EndStates.Any(state => !isTarget[state]));
        isDear = new(() => Arrival.IsDear());
        cdf = new(Arrival with { Readings = [new(weights, IntegralsU: 1)] }, planner);
        integratedCdf = new(Arrival with { Readings = [new(weights, IntegralsU: 2)] }, planner);
    }

    public RenewalEquation Arrival { get; }

    /// <inheritdoc cref="Timing.Offset"/>
    public double Offset { get; }

    public bool MayBeLost { get; }

    public override Estimate? Probability => !MayBeLost ? Estimate.Exact(1) : Coefficient(0).Widened(mayArrive ? Arrival.Model.LeastChance : 0);

    public override Estimate? PartialMean => Coefficient(1);

    public override Estimate? Moment(int order) => MayBeLost ? Infinite : Factorial(order) * Coefficient(order);

    public override Estimate? Cdf(double t) => Invert(cdf, t, aim.ForCdf);

    public override Estimate? IntegratedCdf(double t) => Invert(integratedCdf, t, aim.Relative);

    public override IReadOnlyList<Atom>? Atoms(double until) => !mayArrive || Since(until) is not { } span
        ? []
        : aim.Planner.Plan(new StepsQuestion(Arrival, new(span + (Policy.SameInstant * Offset), 0), isDear.Value, aim.Strict.Tolerance)).First()
            ?.ConvertAll(step => new Atom(Offset + step.Shift.U, step.Value));

    /// <summary>E[T^power; T finite] / power!.</summary>
    public Estimate Coefficient(int power)
    {
        if (!mayArrive)
        {
            return Estimate.Exact(0);
        }

        if (!coefficients.TryGetValue(power, out var coefficient))
        {
            Tolerance tolerance = new(aim.Tolerance, Relative: true);
            var series = aim.Planner.Plan(new MomentsQuestion(Arrival, power, isDear.Value, aim.Tolerance))
                .Best(found => found, found => tolerance.Shortfall(found[power])) ?? throw OutOfReachException.TooCostly();
            foreach (var (other, value) in series.Index().Where(other => other.Index == power || tolerance.IsMetBy(other.Item)))
            {
                coefficients[other] = value;
            }

            coefficient = series[power];
        }

        // A mean of very many cycles would rest on chances that are not resolved.
        double mean = power > 1 ? Coefficient(1).Value : coefficient.Value;
        bool isResolved = power == 0
            || Arrival.Model.Process.Clocks.All(clock => clock.Delay.Mean == 0 || mean * Arrival.Model.LeastChance <= 1e-10 * clock.Delay.Mean);
        return isResolved && double.IsFinite(coefficient.Value) ? coefficient : throw OutOfReachException.TooCostly();
    }

    private Estimate Invert(KernelInverter inverter, double t, Func<double, double> goal) => !mayArrive || Since(t) is not { } span
        ? Estimate.Exact(0)
        : inverter.At(new(span, Slack: Policy.SameInstant * Offset), (_, value) => goal(value))[0];

    private double? Since(double t) => t < Offset * (1 - Policy.SameInstant) ? null : t <= Offset * (1 + Policy.SameInstant) ? 0 : t - Offset;
}
