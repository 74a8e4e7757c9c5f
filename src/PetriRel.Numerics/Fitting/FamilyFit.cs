using MathNet.Numerics.LinearAlgebra;
using PetriRel.Numerics.Distributions;

namespace PetriRel.Numerics.Fitting;

/// <summary>A family at its maximum likelihood. The search used condensed records, so each error comes from one Newton step on all of them.</summary>
internal sealed class FamilyFit
{
    /// <summary>The normal score of a 95% interval.</summary>
    private const double Score = 1.959963984540054;

    private readonly Likelihood condensed;
    private readonly LikelihoodPoint top;
    private readonly double[] errors;

    // The relative error of the covariances, and how far condensing the records has moved the log-likelihood.
    private readonly double covarianceError, condensing;

    public FamilyFit(Family family, LifeData data, Likelihood condensed, LikelihoodPoint top, CancellationToken cancellation)
    {
        (Family, this.condensed, this.top) = (family, condensed, top);
        var (whole, all) = (new Likelihood(family, data.All, cancellation).At(top.Coordinates), condensed.All);
        Covariance = whole.Information(all).Inverse();
        var step = Covariance * whole.Score(all);
        errors = [.. (2 * step.PointwiseAbs()) + (whole.Rounding * Covariance.RowAbsoluteSums())];
        condensing = Math.Abs(whole.Log.Value - top.Log.Value);
        LogLikelihood = new(whole.Log.Value, whole.Rounding + Math.Abs(step * whole.Score(all)), ErrorKind.Estimate);
        double Change(int index) =>
            (condensed.At(Moved(index)).Information(all) - top.Information(all)).InfinityNorm();
        covarianceError = 2 * Covariance.InfinityNorm() * (all.Sum(Change) + (all.Length * whole.Rounding));
        Distribution = family.At(Coordinates);
    }

    public Family Family { get; }

    public Distribution Distribution { get; }

    public double[] Coordinates => top.Coordinates;

    /// <summary>That of the coordinates: the inverse of the observed information.</summary>
    public Matrix<double> Covariance { get; }

    public Estimate LogLikelihood { get; }

    public int ParameterCount => Coordinates.Length + (Family.Stages is null ? 0 : 1);

    public Estimate Aic => Estimate.Exact(2) * (Estimate.Exact(ParameterCount) - LogLikelihood);

    public Estimate Mean => new(
        Distribution.Mean,
        (1e-13 * Distribution.Mean) + (2 * condensed.All.Sum(index => Math.Abs(Family.At(Moved(index)).Mean - Distribution.Mean))),
        ErrorKind.Estimate);

    public Estimate Parameter(int index) => ValueOf(index, new(Coordinates[index], errors[index], ErrorKind.Estimate));

    public Estimate StandardError(int index)
    {
        double value = Family.Parameters[index].SlopeAt(Coordinates[index]) * Math.Sqrt(Covariance[index, index]);
        return new(value, value * (covarianceError + errors[index]), ErrorKind.Estimate);
    }

    public Estimate Correlation(int a, int b) =>
        new(Covariance[a, b] / Math.Sqrt(Covariance[a, a] * Covariance[b, b]), 2 * covarianceError, ErrorKind.Estimate);

    /// <summary>An end of the 95% profile-likelihood interval; null where the data set no limit on that side.</summary>
    public Estimate? End(int index, int side) => condensed.ProfileEnd(top, index, side * Score) is { } end
        ? ValueOf(index, end.Widened(errors[index] + (4 * condensing * Math.Abs(end.Value - Coordinates[index]))))
        : null;

    private double[] Moved(int index) => [.. Coordinates.Select((value, own) => own == index ? value + errors[index] : value)];

    private Estimate ValueOf(int index, Estimate coordinate)
    {
        var parameter = Family.Parameters[index];
        double value = parameter.At(coordinate.Value);
        return new(value, (1.01 * parameter.SlopeAt(coordinate.Value) * coordinate.Error) + (4 * Estimate.RoundingUnit * Math.Abs(value)), ErrorKind.Estimate);
    }
}
