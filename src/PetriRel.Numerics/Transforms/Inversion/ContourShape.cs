namespace PetriRel.Numerics.Transforms.Inversion;

/// <summary>The shape of a contour for a transform whose points are dear: as short a period and as few terms as an accuracy allows.</summary>
/// <param name="Digits">The natural logarithm of the function's size over the error that is allowed.</param>
/// <param name="Periods">The period over the reach.</param>
internal sealed record ContourShape(double Digits, double Periods)
{
    /// <summary>The contour's real part, times its reach, is no less than this.</summary>
    public const double LeastAbscissa = (LeastDigits + AliasMargin) / MostPeriods;

    private const double LeastDigits = 10, MostDigits = 32, AliasMargin = 8, MostPeriods = 6;

    public double Damping => Digits + AliasMargin;

    /// <summary>Each axis magnifies the points' noise by e^(damping / periods), so the period is as short as that allows.</summary>
    /// <param name="accuracy">The error that is allowed, relative to the function's size.</param>
    /// <param name="noise">The least error that the points can have, relative to their size.</param>
    /// <param name="axes">The number of variables.</param>
    public static ContourShape For(double accuracy, double noise, int axes)
    {
        double digits = Math.Clamp(-Math.Log(accuracy), LeastDigits, MostDigits);
        return new(digits, Math.Clamp(axes * (digits + AliasMargin) / Math.Max(1, -digits - Math.Log(4 * noise)), 2, MostPeriods));
    }

    /// <summary>The window must be sharp enough at the earliest time served, and must begin past the transform's peak.</summary>
    public int Terms(double ratio) =>
        4 * (int)Math.Ceiling(Math.Max((Digits + (Damping / Periods) + 2.5) * Periods * ratio / 1.9, 1.15 * Periods * Digits) / 4);
}
