using PetriRel.Numerics;

namespace PetriRel.Plugins.Optimize;

/// <summary>
/// A quadratic that stands for a measure in one box, with how far it may be from it. One that varies by a large factor is fitted by its logarithm.
/// </summary>
internal sealed class Surrogate
{
    /// <summary>The margin on the largest residual, for the places between the samples.</summary>
    private const double Safety = 3;

    private const double MostLogResidual = 0.05;

    // The sign of all values, where their logarithm is fitted; else 0.
    private readonly int sign;

    public Surrogate(IReadOnlyList<double[]> places, Estimate[] values)
    {
        bool OnOneSide(int which) => Array.TrueForAll(values, own => which * own.Value > 2 * own.Error);
        double Residual(Func<double, double> scale) => Quadratic.Through(places, [.. values.Select(own => scale(own.Value))]) is var fit
            ? places.Zip(values, (place, own) => Math.Abs(fit.At(place) - scale(own.Value))).Max()
            : 0;

        // A logarithm that fits badly may hide a dip to 0.
        double least = values.Min(own => Math.Abs(own.Value));
        int side = values.Max(own => Math.Abs(own.Value)) <= 2 * least ? 0 : OnOneSide(1) ? 1 : OnOneSide(-1) ? -1 : 0;
        sign = side != 0 && Residual(value => Math.Log(side * value)) < Math.Min(MostLogResidual, Residual(value => value) / least) ? side : 0;
        double[] scaled = Array.ConvertAll(values, own => Scaled(own.Value));
        Fit = Quadratic.Through(places, scaled);
        double[] errors = [.. values.Zip(scaled, (own, y) => Math.Max(Scaled(own.Value + own.Error) - y, y - Scaled(own.Value - own.Error)))];
        Noise = errors.Max() + (16 * Estimate.RoundingUnit * scaled.Max(Math.Abs));
        double residual = places.Select((place, index) => Math.Abs(Fit.At(place) - scaled[index])).Max();
        Error = Noise + residual + ((Safety - 1) * Math.Max(0, residual - Noise));
    }

    public Quadratic Fit { get; }

    /// <summary>The part of <see cref="Error"/> that the values' own errors cause, which no smaller box removes.</summary>
    public double Noise { get; }

    public double Error { get; }

    /// <summary>A value on the fit's scale, which keeps their order.</summary>
    public double Scaled(double value) => sign == 0 ? value : sign * Math.Log(Math.Max(0, sign * value));

    public double Unscaled(double scaled) => sign == 0 ? scaled : sign * Math.Exp(sign * scaled);
}
