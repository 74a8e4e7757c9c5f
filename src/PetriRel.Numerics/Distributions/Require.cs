namespace PetriRel.Numerics.Distributions;

/// <summary>Checks of a distribution's arguments, with messages that a user can read as they are.</summary>
internal static class Require
{
    public static double Finite(double value, string what) =>
        double.IsFinite(value) ? value : throw Broken($"{what} must be a finite number, but is {value}.");

    public static double NotNegative(double value, string what) =>
        Finite(value, what) >= 0 ? value : throw Broken($"{what} must not be negative, but is {value}.");

    public static double Positive(double value, string what) =>
        Finite(value, what) > 0 ? value : throw Broken($"{what} must be positive, but is {value}.");

    /// <summary>Chances that sum to 1 but for the rounding of a file's decimals, rescaled to do so.</summary>
    public static double[] Chances(IReadOnlyList<double> chances, string what)
    {
        double total = chances.Sum(chance => NotNegative(chance, $"Each of the {what}"));
        return Math.Abs(total - 1) <= 1e-9 ? [.. chances.Select(chance => chance / total)] : throw Broken($"The {what} must sum to 1, but sum to {total:G12}.");
    }

    public static ArgumentException Broken(FormattableString message) => new(FormattableString.Invariant(message));
}
