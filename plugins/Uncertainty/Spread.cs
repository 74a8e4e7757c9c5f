using PetriRel.Numerics;

namespace PetriRel.Plugins.Uncertainty;

/// <summary>The distribution that uncertain parameters give a measure.</summary>
internal abstract class Spread
{
    public abstract Estimate Mean { get; }

    public abstract Estimate Variance { get; }

    /// <summary>The share of the variance that one parameter explains by itself.</summary>
    public abstract Estimate SobolIndex(int parameter);

    public abstract Estimate Cdf(double x);

    /// <summary>Lies between the least x at which the cdf may have reached p, and the least at which it surely has.</summary>
    public virtual Estimate Quantile(double p)
    {
        double least = LeastWhere(x => Cdf(x) is var cdf && cdf.Value + cdf.Error >= p);
        double most = LeastWhere(x => Cdf(x) is var cdf && cdf.Value - cdf.Error >= p);
        return Between(least, most, Cdf(0).Kind);
    }

    public Estimate StandardDeviation() => double.IsFinite(Variance.Error)
        ? Between(Math.Sqrt(Math.Max(0, Variance.Value - Variance.Error)), Math.Sqrt(Math.Max(0, Variance.Value + Variance.Error)), Variance.Kind)
        : Variance;

    protected static Estimate Between(double least, double most, ErrorKind kind) =>
        new((least + most) / 2, (Math.Abs(most - least) / 2)
            + (least == most ? 0 : 2 * Estimate.RoundingUnit * Math.Max(Math.Abs(least), Math.Abs(most))), kind);

    /// <summary>Bisection over all doubles in their order, which needs no scale.</summary>
    private static double LeastWhere(Func<double, bool> holds)
    {
        static double Number(Int128 rank) => double.CopySign(BitConverter.Int64BitsToDouble((long)Int128.Abs(rank)), (double)rank);
        Int128 above = BitConverter.DoubleToInt64Bits(double.PositiveInfinity), below = -above - 1;
        while (above - below > 1)
        {
            var middle = below + ((above - below) / 2);
            (below, above) = holds(Number(middle)) ? (below, middle) : (middle, above);
        }

        return Number(above);
    }
}

/// <summary>The measure where no parameter varies after all.</summary>
internal sealed class FixedSpread(Estimate value) : Spread
{
    public override Estimate Mean => value;

    public override Estimate Variance => Estimate.Exact(0);

    public override Estimate SobolIndex(int parameter) => Estimate.Exact(0);

    public override Estimate Cdf(double x) => Between(value.Value + value.Error <= x ? 1 : 0, value.Value - value.Error <= x ? 1 : 0, value.Kind);
}
