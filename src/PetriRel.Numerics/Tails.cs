namespace PetriRel.Numerics;

/// <summary>Converts between a chance and its cumulative hazard without losing the digits of a small one.</summary>
internal static class Tails
{
    /// <summary>−log(1 − p), by Kahan's correction for the rounding of 1 − p.</summary>
    public static double HazardAt(double p)
    {
        double rest = 1 - p;
        return rest == 1 ? p : -Math.Log(rest) * (p / (1 - rest));
    }

    /// <summary>1 − e^−hazard, by the same correction. MathNet's Expm1 stops its series some digits early.</summary>
    public static double ChanceAt(double hazard)
    {
        double rest = Math.Exp(-hazard);
        return rest == 1 ? hazard : hazard > 1 ? 1 - rest : (rest - 1) * (hazard / Math.Log(rest));
    }
}
