using System.Runtime.Intrinsics;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Numerics.Transforms.Inversion;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Renewal.MatrixFree;

/// <summary>
/// <see cref="KernelDamping"/> for a kernel that is not stored. If the series of the killed kernel converges under a negative discount,
/// the transform has no pole above that frequency that decays more slowly than the discount grows.
/// </summary>
/// <param name="part">The kernel, and the reach.</param>
/// <param name="digits">The natural logarithm of the function's size over the error that is allowed.</param>
/// <param name="wanted">The yields of each reading that is wanted.</param>
internal sealed class Envelope(BoundedTruncation part, double digits, IReadOnlyList<double[]> wanted)
{
    /// <summary>One series tries some multiples of a frequency at once, all below this.</summary>
    public const double Stride = 16;

    private const int MostSweeps = 500;
    private const double Margin = 16, MostGain = 1e4;

    private static readonly double[] Octaves = [1, 2, 4, 8], Between = [1.15, 1.32, 1.52, 1.74];

    private readonly KernelLayout layout = part.TruncatedKernel.Layout;
    private readonly Reach reach = part.VisitBounds.Reach;
    private readonly (double[] Yields, double Total)[] readings =
        [.. wanted.Select(yields => (yields, part.VisitBounds.Total(yields, 0) + part.VisitBounds.Floor))];

    /// <summary>The least multiple of a frequency above which no oscillation matters in a band; infinite if none is found.</summary>
    public double DeadAbove(Band band, double frequency)
    {
        double octave = LeastDead(band, Array.ConvertAll(Octaves, multiple => multiple * frequency));
        return octave == frequency || double.IsInfinity(octave)
            ? octave
            : Math.Min(octave, LeastDead(band, Array.ConvertAll(Between, multiple => multiple * octave / 2)));
    }

    /// <summary>Tries four rising frequencies at once.</summary>
    private double LeastDead(Band band, double[] frequencies)
    {
        var kernel = new MatrixFreeKernel(layout, isForward: true);
        try
        {
            kernel.Flows = FlowsOf(band, frequencies);
        }
        catch (OutOfReachException)
        {
            return double.PositiveInfinity;
        }

        double[] intensities = layout.Intensities(reach.At(1));
        var flows = new ComplexVector4[layout.SlotCount];
        kernel.AddFlows(kernel.Flows, null, layout.Start(), flows);
        var (totals, negligible) = (new Vector256<double>[readings.Length], readings.Select(
            reading => Math.Min(1, reading.Total / reading.Yields.Zip(intensities, (yield, intensity) => yield == 0 ? 0 : yield / intensity).Max())).Min());
        var (source, least) = ((ComplexVector4[]?)[.. flows], double.PositiveInfinity);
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
            int best = Array.FindIndex(lanes, lane => left[lane] <= negligible * Math.Exp(-digits));
            least = best < 0 ? least : frequencies[lanes[best]];
            if (best == 0 || lanes.Length == 0)
            {
                break;
            }
        }

        return least;
    }

    /// <summary>
    /// A delay that is smooth and widely spread passes no oscillation on once it has lasted some periods, so its long tail is cut off there.
    /// Where it may pass unseen, most of it is followed.
    /// </summary>
    private double Followed(Race race, Axis axis, double frequency)
    {
        double[] rewardRates = [.. layout.RewardRatesUnder(race).Select(rewardRate => rewardRate.Along(axis))];
        double blurred = Array.Exists(race.Envelopes, clock => clock.IsPeaked || clock.Delay.Corners.Any())
            ? double.PositiveInfinity
            : Math.Max(8 * Math.PI / frequency / rewardRates.Where(own => own > 0).DefaultIfEmpty().Min(), rewardRates.Contains(0) ? 4 * race.Scale : 0);
        return Math.Min(layout.LongestStay(race, reach) / 2, blurred);
    }

    private ChainSeries?[] FlowsOf(Band band, double[] frequencies)
    {
        double decay = (digits + Margin) / band.Earliest;
        var point = band.Axis == Axis.U ? reach.At(1) with { S = -decay } : reach.At(1) with { W = -decay };
        SeriesPlanner planner = new(1, 1e-30, race => Followed(race, band.Axis, frequencies[0]), part.Cut) { IsPositive = true };
        double Damping(ChainKind kind, RewardRate rewardRate, int lane) =>
            KernelDamping.RateOf(kind.Sample.Race, kind.Rate, rewardRate, band, frequencies[lane]);
        ChainSeries OfSingle(ChainKind kind)
        {
            double Rate(int lane) => kind.Rate + point.Discount(kind.RewardRates[0]).Real + Damping(kind, kind.RewardRates[0], lane);
            if (kind.Sample.Race is not { } race)
            {
                return new(1, [ComplexVector4.Of(lane => 1 / Math.Max(1e-100 * kind.Rate, Rate(lane)))], []);
            }

            PointSeries Series(int lane) =>
                race.End == 0 ? new(1, [], (_, function, _) => function == race.FixedWinner + 1 ? 1 : 0) : planner.Plan(race, 0, [Rate(lane)]);
            return ChainSeries.Of([.. Enumerable.Range(0, ComplexVector4.Count).Select(Series)], kind.Sample.Exits.Length, 0, 1) with { Alive = null };
        }

        return new KernelFlows(layout, Monomials.Constant, planner, [point, point, point, point], 2 * (Margin + 32), OfSingle, added: Damping).Constant;
    }
}
