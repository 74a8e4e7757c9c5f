using PetriRel.Numerics;
using PetriRel.Numerics.Transforms.Integration;

namespace PetriRel.Parts;

/// <summary>
/// The integral over time of a product of parts' chances, by Gauss's rule on intervals that are halved as needed. A narrow pulse could hide
/// between the nodes. But it would be a pulse in some part's chances, whose own integrals are known, so those are integrated alongside.
/// </summary>
internal static class TimeIntegral
{
    private const int MostHalvings = 400;

    /// <param name="function">The integrand, and a check whose integral is 1 if the nodes miss nothing.</param>
    /// <param name="cuts">The ends, and between them the times at which it may have a step or a kink.</param>
    /// <param name="tolerance">The relative error to aim for.</param>
    /// <param name="isChecked">Whether there is a check.</param>
    public static Estimate Of(Func<double, (Estimate Value, Estimate Check)> function, IReadOnlyList<double> cuts, double tolerance, bool isChecked)
    {
        List<Interval> intervals = [.. cuts.Zip(cuts.Skip(1), (from, to) => Integrate(function, from, to))];
        for (int halvings = 0; ; halvings++)
        {
            var (total, check) = (Total(intervals.Select(own => own.Value)), Total(intervals.Select(own => own.Check)));
            double misfit = intervals.Sum(own => own.Value.Misfit), size = intervals.Sum(own => Math.Abs(own.Value.Integral.Value));
            double missed = isChecked ? Math.Max(0, Math.Abs(check.Value - 1) - check.Error) : 0;
            bool fits = misfit <= Math.Max(tolerance * size, total.Error);
            if ((fits && missed <= tolerance) || halvings == MostHalvings || !total.HasValue)
            {
                return missed < 1e-3 ? total.Widened(misfit + (10 * missed * size)) with { Kind = ErrorKind.Estimate } : Estimate.Unknown;
            }

            var worst = !fits ? intervals.MaxBy(own => own.Value.Misfit)!
                : intervals.MaxBy(own => own.Check.Misfit + (missed * (own.To - own.From) / (cuts[^1] - cuts[0]) / 100))!;
            intervals.Remove(worst);
            intervals.AddRange(Integrate(function, worst.From, (worst.From + worst.To) / 2), Integrate(function, (worst.From + worst.To) / 2, worst.To));
        }
    }

    private static Estimate Total(IEnumerable<Piece> pieces) => pieces.Aggregate(Estimate.Exact(0), (sum, piece) => sum + piece.Integral);

    private static Interval Integrate(Func<double, (Estimate Value, Estimate Check)> function, double from, double to)
    {
        var values = Array.ConvertAll(Legendre.Nodes, node => function(from + ((to - from) * node)));
        Piece Fit(Estimate[] own)
        {
            // Across a kink or a step the coefficients fall slowly, and the last four then cover its effect.
            var mean = own.Zip(Legendre.Weights).Aggregate(Estimate.Exact(0), (sum, node) => sum + (node.First * Estimate.Exact(node.Second)));
            double tail = Legendre.Projection[^4..].Sum(row => Math.Abs(row.Zip(own, (weight, value) => weight * value.Value).Sum()));
            return new(mean.Widened(1e-14 * Math.Abs(mean.Value)) * Estimate.Exact(to - from), tail * (to - from) / 2);
        }

        return new(from, to, Fit(Array.ConvertAll(values, own => own.Value)), Fit(Array.ConvertAll(values, own => own.Check)));
    }

    private readonly record struct Piece(Estimate Integral, double Misfit);

    private sealed record Interval(double From, double To, Piece Value, Piece Check);
}
