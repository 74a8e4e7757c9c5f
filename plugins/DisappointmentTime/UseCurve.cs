using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Numerics.Markov;

namespace PetriRel.Plugins.DisappointmentTime;

/// <summary>The chance of being in use some time after being idle: the renewal series in Osaki's equation 6, fitted where up periods end.</summary>
internal sealed class UseCurve
{
    private const int MostPieces = 200;
    private const int MostRipples = 40;

    private readonly PiecewiseFit fit;
    private readonly double cycle;

    public UseCurve(Demand demand, IReadOnlyList<UpPeriod> periods, double tolerance, CancellationToken cancellation)
    {
        ProcessBuilder<bool> builder = new([new("holding", demand.Holding)]);
        builder.Start(false, 1);
        var kernel = Kernel.Of(
            builder.Build(inUse => builder.Add(!inUse, inUse ? 1 : demand.Rate, inUse ? 0 : Move.Exponential), cancellation: cancellation), cancellation)!;
        Quantity[] inUse = [new([0, 1], Relative: true)];

        // The chance starts as rate × time and then levels off. Dividing by that shape keeps its digits at both ends.
        cycle = 1 / (demand.Rate + (1 / demand.Holding.Mean));
        Estimate Scaled(double t) => t == 0 ? Estimate.Exact(demand.Rate * cycle) : kernel.Transient(inUse, t, tolerance / 100)[0] / Estimate.Exact(Shape(t));
        double end = periods.Max(period => period.Edges.FirstOrDefault(edge => period.Survival(edge) < 1e-20, period.Edges[^1]));

        // Regular uses with short pauses make the curve ripple for about this many cycles.
        double round = demand.Holding.Mean + (1 / demand.Rate);
        double variance = demand.Holding.Moment(2) - Math.Pow(demand.Holding.Mean, 2) + Math.Pow(demand.Rate, -2);
        if (Math.Min(round * round / variance, end / round) > MostRipples)
        {
            throw new OutOfReachException("The uses follow each other too regularly.");
        }

        double[] corners = UpPeriod.Corners(demand.Holding);
        var bends = corners.SelectMany(corner => corners.Select(other => corner + other).Concat(Enumerable.Range(1, 6).Select(multiple => multiple * corner)));
        var octaves = Enumerable.Range(0, 200).Select(step => Math.ScaleB(cycle, 2 * step)).Where(edge => !(edge <= 6 * corners.LastOrDefault()));
        double[] edges = [0, .. bends.Concat(octaves).Where(edge => edge > 0 && edge < end).Append(end).Order()];
        fit = new(times => [.. times.Select(Scaled)], [.. edges.Where((edge, index) => index == 0 || edge > edges[index - 1] * (1 + 1e-9))]);
        for (bool refined = true; refined;)
        {
            double[] inUseAtEnd = [.. periods.Select(period => fit.Pieces.Sum(piece => Ending(period, piece) * At((piece.Start + piece.End) / 2)))];
            refined = fit.Refine(piece => periods.Zip(inUseAtEnd, (period, chance) => Doubt(period, piece) / chance).Max() / (tolerance / 200), MostPieces);
        }
    }

    /// <summary>The times between which the fit is smooth.</summary>
    public IEnumerable<double> Edges => fit.Pieces.Select(piece => piece.End);

    public double At(double t) => Math.Clamp(fit.At(t) * Shape(t), 0, 1);

    /// <summary>The chance that the fit misjudges whether a period ends in use.</summary>
    public double Doubt(UpPeriod period) => fit.Pieces.Sum(piece => Doubt(period, piece)) + period.Survival(fit.Pieces[^1].End);

    private static double Ending(UpPeriod period, FitPiece piece) => period.Survival(piece.Start) - period.Survival(piece.End);

    private double Doubt(UpPeriod period, FitPiece piece) => Ending(period, piece) * piece.Error * Shape(piece.End);

    private double Shape(double t) => t / (t + cycle);
}
