namespace PetriRel.Numerics.Distributions;

/// <summary>A delay whose density rises in a line to its mode, and falls in a line from there.</summary>
public sealed class Triangular : Distribution
{
    /// <summary>The delay <c>triangular(min, mode, max)</c>.</summary>
    public Triangular(double min, double mode, double max)
    {
        Min = Require.NotNegative(min, "The lower end of a triangular distribution");
        Mode = Require.Finite(mode, "The mode of a triangular distribution");
        Max = Require.Finite(max, "The upper end of a triangular distribution");
        if (min > mode || mode > max || min == max)
        {
            throw Require.Broken($"A triangular distribution needs min <= mode <= max and min < max, but they are {min}, {mode} and {max}.");
        }
    }

    /// <summary>The lower end.</summary>
    public double Min { get; }

    /// <summary>The most likely value.</summary>
    public double Mode { get; }

    /// <summary>The upper end.</summary>
    public double Max { get; }

    internal override IReadOnlyList<PolynomialPiece> SurvivalPieces
    {
        get
        {
            PolynomialPiece[] pieces =
            [
                new(0, [1]),
                new(Min, [1, 0, -1 / (Width * Rise)]),
                new(Mode, [Fall / Width, -2 / Width, 1 / (Width * Fall)]),
                new(Max, [0]),
            ];
            return [.. pieces.Where((piece, i) => i == pieces.Length - 1 || piece.Start < pieces[i + 1].Start)];
        }
    }

    private double Width => Max - Min;

    private double Rise => Mode - Min;

    private double Fall => Max - Mode;

    /// <inheritdoc/>
    public override double Cdf(double t) => t <= Min ? 0 : t >= Max ? 1 : Tail(t - Min, t - Mode, Rise, Fall);

    /// <inheritdoc/>
    public override double Survival(double t) => t <= Min ? 1 : t >= Max ? 0 : Tail(Max - t, Mode - t, Fall, Rise);

    /// <inheritdoc/>
    public override double Density(double t) => t < Min || t >= Max ? 0 : 2 / Width * (t < Mode ? (t - Min) / Rise : (Max - t) / Fall);

    /// <inheritdoc/>
    public override double Moment(int order)
    {
        // The divided difference of x^(order + 2), written as a sum without subtraction.
        double sum = 0;
        for (int i = 0; i <= order; i++)
        {
            for (int j = 0; i + j <= order; j++)
            {
                sum += Math.Pow(Min, i) * Math.Pow(Mode, j) * Math.Pow(Max, order - i - j);
            }
        }

        return 2 * sum / ((order + 1) * (order + 2));
    }

    /// <inheritdoc/>
    public override double Quantile(double p)
    {
        double beyondMode = (p * Width) - Rise;
        return p >= 1 ? Max
            : beyondMode <= 0 ? Min + Math.Sqrt(p * Width * Rise)
            : Mode + (Fall * beyondMode / (Fall + Math.Sqrt((1 - p) * Width * Fall)));
    }

    /// <inheritdoc/>
    public override double Sample(Random random) => Quantile(random.NextDouble());

    /// <summary>The distribution as a model file writes it.</summary>
    public override string ToString() => FormattableString.Invariant($"triangular({Min}, {Mode}, {Max})");

    private double Tail(double fromEnd, double pastMode, double nearSide, double farSide) =>
        (pastMode <= 0 ? fromEnd * fromEnd / nearSide : nearSide + (pastMode * (2 - (pastMode / farSide)))) / Width;
}
