using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Numerics.Transforms.Inversion;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Methods.Inversion;

/// <summary>
/// A function that is tiny beside its later values is lost in the usual contour's aliasing. On the line through the real point that minimizes
/// e^(st) F(s), the damped function peaks at t, so the terms are no larger than their sum.
/// </summary>
internal sealed class SaddlePoint() : Method<InversionPoint, Attempt>(
    "saddle-point", "inversion through the saddle point", "Inverts on a contour through the saddle point, so that a tiny chance keeps its digits.")
{
    // e^(st) must fit a double.
    private const double MostExponent = 600;

    protected override IEnumerable<Offer<Attempt>> OffersFor(InversionPoint point, Planner planner) =>
    [
        point is { Query: { V: null, U: > 0 and < double.PositiveInfinity }, Inverter.Derive: null }
            ? new(Policy.SaddlePointCost, ErrorKind.Estimate, () => best => best is null && !planner.IsRequested ? null : Invert(point, best, planner))
            : Declined("It only takes a function of one variable."),
    ];

    private static Estimate[]? Invert(InversionPoint point, IReadOnlyList<Estimate>? best, Planner planner)
    {
        var equation = point.Inverter.Equation;
        if ((equation with { IsTilted = true }).Expand(Splitting.None, default, 1) is not { Cost: < Policy.MostInversionCost / 500 } transform)
        {
            return planner.Decline<Estimate[]>("It would take too long.");
        }

        Estimate[] found = [.. (best ?? [.. Enumerable.Repeat(Estimate.Unknown, transform.Outputs)]).Select((known, output) =>
            known.Error > point.Goal(output, known.Value) && equation.Readings[output / equation.Powers] is { PerFiring: null } reading
                && reading.Weights.Min() >= 0
                ? Invert(point, transform, output, planner.Cancellation)
                : Estimate.Unknown)];
        return Array.Exists(found, value => value.HasValue) ? found : planner.Decline<Estimate[]>("The usual contour lies close to the saddle point.");
    }

    private static Estimate Invert(InversionPoint point, RenewalTransform transform, int output, CancellationToken cancellation)
    {
        const double Step = 1.2;
        double t = point.Query.U, unresolved = point.Inverter.Equation.Model.LeastChance;
        FourierContour usual = new(t, 1, 0, Double: false);
        double Height(double s) => transform.At(s, 0)[output].Real is > 1e-280 and var value ? Math.Log(s * value) + (s * t) : double.PositiveInfinity;
        double first = usual.Point(0).Real, saddle = first, height = Height(saddle);
        while (Step * saddle * t < MostExponent && Height(Step * saddle) is var next && next < height)
        {
            (saddle, height) = (Step * saddle, next);
        }

        if (saddle == first)
        {
            return Estimate.Unknown;
        }

        var inverter = new Inverter(transform, isDouble: false, cancellation) { Contours = (_, _) => usual with { Growth = saddle - first } };
        var found = inverter.At(
            point.Query, (other, value) => other == output ? point.Goal(output, value) / 2 : double.PositiveInfinity, Policy.SaddlePointCost);

        // A rounding of s moves e^(st) in proportion to st.
        return found[output].Widened((16 * Estimate.RoundingUnit * saddle * t * Math.Exp(height)) + unresolved);
    }
}
