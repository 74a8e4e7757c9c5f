using System.Runtime.Intrinsics;
using PetriRel.Renewal.Transforms;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Numerics.Transforms.Inversion;

namespace PetriRel.Renewal.MatrixFree;

/// <summary>
/// Shows that fast oscillations have died out by some time. Above a frequency, the kernel's moduli are at most those of a positive kernel in which only
/// the exponential stays feel that frequency. If its series converges under a negative discount, the transform has no pole there that decays more slowly.
/// </summary>
internal static class Envelope
{
    private const int MostSweeps = 500;
    private const double Margin = 16, MostGain = 1e4;

    private static readonly double[] Multiples = [1, 2, 4, 16];

    /// <summary>A period below which no oscillation along an axis matters; 0 if none is found.</summary>
    /// <param name="part">The kernel, and the reach.</param>
    /// <param name="axis">The axis.</param>
    /// <param name="contour">The contour along it, whose own shortest period is tried first.</param>
    /// <param name="readings">Each reading that is wanted, with its discounted total within the reach.</param>
    public static double Shortest(BoundedTruncation part, Axis axis, FourierContour contour, IReadOnlyList<(double[] Yields, double Total)> readings)
    {
        var (layout, reach) = (part.TruncatedKernel.Layout, part.VisitBounds.Reach);
        double decay = (contour.ContourShape!.Digits + Margin) * contour.Ratio / contour.Reach;
        double period = 1.0001 * RingingProbe.Oversampling * contour.Period / contour.Terms;
        var kernel = new MatrixFreeKernel(layout, isForward: true);
        try
        {
            kernel.Flows = FlowsOf(
                layout, reach, new(
                    1, 1e-30, race => Math.Min(layout.LongestStay(race, reach) / 2, Blurring(layout, race, axis, period)), part.Cut) { IsPositive = true },
                    axis, decay, 2 * Math.PI / period);
        }
        catch (OutOfReachException)
        {
            return 0;
        }

        double[] intensities = layout.Intensities(reach.At(1));
        var flows = new ComplexVector4[layout.SlotCount];
        kernel.AddFlows(kernel.Flows, null, layout.Start(), flows);
        var (totals, negligible) = (new Vector256<double>[readings.Count], readings.Select(
            reading => Math.Min(1, reading.Total / reading.Yields.Zip(intensities, (yield, intensity) => yield == 0 ? 0 : yield / intensity).Max())).Min());
        var (source, shortest) = ((ComplexVector4[]?)[.. flows], 0.0);
        Array.Clear(flows);
        for (int sweep = 0; sweep < MostSweeps; sweep++, source = null)
        {
            layout.Model.Cancellation.ThrowIfCancellationRequested();
            kernel.Sweep(flows, source);
            var open = Vector256<double>.AllBitsSet;
            foreach (var (index, (yields, total)) in readings.Index())
            {
                open &= Vector256.LessThanOrEqual(totals[index] += BatchSolver.Norm(flows, yields), Vector256.Create(MostGain * total));
            }

            // What is still on its way cannot matter even if it all turned into oscillation.
            var left = BatchSolver.Norm(flows, intensities);
            int[] lanes = [.. Enumerable.Range(0, ComplexVector4.Count).Where(lane => open[lane] != 0)];
            int best = Array.FindIndex(lanes, lane => left[lane] <= negligible * Math.Exp(-contour.ContourShape.Digits));
            shortest = best < 0 ? shortest : period / Multiples[lanes[best]];
            if (best == 0 || lanes.Length == 0)
            {
                break;
            }
        }

        return shortest;
    }

    /// <summary>
    /// A delay that is smooth and widely spread passes no oscillation on once it has lasted some
    /// periods. Where it may pass unseen, most of it is followed.
    /// </summary>
    private static double Blurring(KernelLayout layout, Race race, Axis axis, double period) =>
        race.Delays.Any(delay => delay.SurvivalPieces is not null || OscillationAnalysis.IsPeaked(delay))
            ? double.PositiveInfinity
            : Math.Max(
                4 * period / layout.RewardRatesUnder(race).Select(rewardRate => rewardRate.Along(axis)).Where(rewardRate => rewardRate > 0).DefaultIfEmpty()
                    .Min(), layout.RewardRatesUnder(race).Any(rewardRate => rewardRate.Along(axis) == 0) ? 4 * race.Scale : 0);

    private static ChainSeries?[] FlowsOf(KernelLayout layout, Reach reach, SeriesPlanner planner, Axis axis, double decay, double frequency)
    {
        var point = axis == Axis.U ? reach.At(1) with { S = -decay } : reach.At(1) with { W = -decay };
        ChainSeries OfSingle(ChainKind kind)
        {
            var (rewardRate, rate) = (kind.RewardRates[0], kind.Rate + point.Discount(kind.RewardRates[0]).Real);
            if (kind.Sample.Race is not { } race)
            {
                // A frequency along the other axis could undo this one.
                double turn = rewardRate.U > 0 && rewardRate.V > 0 && reach.V is not null ? 0 : frequency * rewardRate.Along(axis);
                return new(1, [ComplexVector4.Of(lane => 1 / double.Hypot(Math.Max(0, rate), Multiples[lane] * turn))], []);
            }

            var series = race.End == 0 ? new(1, [], (_, function, _) => function == race.FixedWinner + 1 ? 1 : 0) : planner.Plan(race, 0, [rate]);
            return ChainSeries.Of([series, series, series, series], kind.Sample.Exits.Length, 0, 1) with { Alive = null };
        }

        return new KernelFlows(layout, Monomials.Constant, planner, [point, point, point, point], 2 * (Margin + 32), OfSingle).Constant;
    }
}
