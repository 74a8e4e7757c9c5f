using PetriRel.Numerics;
using PetriRel.Numerics.Planning;

namespace PetriRel.Plugins.Uncertainty;

/// <summary>One uncertain parameter: the measure is fitted piece by piece, and the fit is integrated or inverted.</summary>
internal sealed class SingleSpread : Spread
{
    private readonly UncertainParameter parameter;
    private readonly PiecewiseFit fit;
    private readonly TailProbe[] tails;
    private readonly Dictionary<FitPiece, WeighedPiece> weighed = [];
    private readonly double tolerance;
    private readonly int mostPieces;
    private readonly Budget budget;

    public SingleSpread(UncertainParameter parameter, Func<double, Estimate> measureAt, double tolerance, bool isSimulated, Budget budget)
    {
        (this.parameter, this.tolerance, this.budget, mostPieces) = (parameter, tolerance, budget, isSimulated ? 8 : 600);
        tails = TailProbe.Of(parameter, Math.Clamp(tolerance / 1000, UncertainParameter.LeastTail, 1e-6), measureAt);
        if (tails.Any(tail => tail.Growth > 0.05))
        {
            tails = TailProbe.Of(parameter, UncertainParameter.LeastTail, measureAt);
        }

        // Several pieces from the start, so that a narrow feature is less likely to fall between the nodes.
        double[] levels = isSimulated ? parameter.IsBounded ? [] : [0.001, 0.999] : [0.01, 0.25, 0.5, 0.75, 0.99];
        double[] edges = [.. levels.Prepend(tails[0].Chance).Append(1 - tails[1].Chance).Select(parameter.PositionAt).Distinct()];
        fit = new(positions => OrderedParallel.Map(positions, position => measureAt(parameter.ValueAt(position))), edges);
        for (bool refined = true; refined;)
        {
            // The standard deviation needs the fit to be good against the measure's variation, which may be far below its size.
            double mean = Mean.Value, deviation = Math.Sqrt(Variance.Value), scale = Math.Min(Moment(1, 0, Math.Abs).Value, deviation);
            refined = Refine(
                piece => Weighed(piece).Chance * piece.Error * (1 + (Math.Abs(piece.At(piece.End) - mean) / deviation)) / (tolerance * scale / 50), mostPieces);
        }
    }

    public override Estimate Mean => Moment(1, 0, value => value);

    public override Estimate Variance => Moment(2, Mean.Value, value => value * value).Widened(Math.Pow(Mean.Error, 2));

    private ErrorKind Kind => fit.Pieces.Max(piece => piece.Kind);

    private IEnumerable<WeighedPiece> Pieces => fit.Pieces.Select(Weighed);

    private double LeftOut =>
        Math.Max(
            0, parameter.Distribution.Cdf(parameter.ValueAt(fit.Pieces[0].Start)) + parameter.Distribution.Survival(parameter.ValueAt(fit.Pieces[^1].End)));

    public override Estimate SobolIndex(int parameter) => Variance.Value > Variance.Error ? Estimate.Exact(1) : new(0, double.PositiveInfinity, Kind);

    public override Estimate Cdf(double x)
    {
        double least = Pieces.Sum(piece => piece.ChanceAtMost(x - piece.Fit.Error)), most = Pieces.Sum(piece => piece.ChanceAtMost(x + piece.Fit.Error));
        return Between(least, most + LeftOut, Kind).Widened(1e-14).Within(0, 1);
    }

    public override Estimate Quantile(double p)
    {
        var quantile = base.Quantile(p);
        for (int round = 0; round < 5 && double.IsFinite(quantile.Error) && quantile.Error > tolerance * Math.Abs(quantile.Value) / 2
            && SharpenAt(quantile.Value, Math.Min(p, 1 - p) / 10); round++)
        {
            quantile = base.Quantile(p);
        }

        return quantile;
    }

    /// <summary>Refines the fit where it leaves open whether the measure is above a threshold. False if that changes nothing.</summary>
    public bool SharpenAt(double x, double scale = 1)
    {
        int before = fit.Pieces.Count;
        while (Refine(piece =>
            (Weighed(piece).ChanceAtMost(x + piece.Error) - Weighed(piece).ChanceAtMost(x - piece.Error)) / (scale * tolerance / 20), mostPieces + 200))
        {
        }

        return fit.Pieces.Count > before;
    }

    /// <summary>At the time limit, the fit so far stands with its own errors.</summary>
    private bool Refine(Func<FitPiece, double> excess, int most)
    {
        try
        {
            return fit.Refine(excess, most);
        }
        catch (OperationCanceledException) when (budget.IsOutOfTime)
        {
            return false;
        }
    }

    private WeighedPiece Weighed(FitPiece piece) => weighed.TryGetValue(piece, out var known) ? known : weighed[piece] = new(piece, parameter);

    /// <summary>The mean of a power of the measure's distance from a centre.</summary>
    private Estimate Moment(int order, double centre, Func<double, double> power)
    {
        double sum = 0, size = 0, error = 0, mass = 0;
        foreach (var piece in Pieces)
        {
            foreach (var (value, weight) in piece.Nodes)
            {
                sum += weight * power(value - centre);
                size += weight * Math.Abs(power(value - centre));
                error += weight * piece.Fit.Error * (order == 1 ? 1 : (2 * Math.Abs(value - centre)) + piece.Fit.Error);
                mass += weight;
            }
        }

        // What the weights lack of the chance that they stand for measures the quadrature's own error.
        error += (size * ((4 * Math.Abs(mass + LeftOut - 1)) + 1e-14)) + tails.Sum(tail => tail.Bound(order, centre));
        return new(sum + tails.Sum(tail => tail.Chance * power(tail.Value.Value - centre)), error, Kind);
    }
}
