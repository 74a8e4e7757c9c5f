using System.Globalization;

namespace PetriRel.Plugins.Optimize;

/// <summary>A parameter that may be chosen. A range over a tenfold or more is searched on a log scale, since times and rates act by their ratios.</summary>
internal sealed record Variable(string Name, double Least, double Most, bool IsWhole)
{
    private bool IsLogarithmic => Least > 0 && Most >= 10 * Least;

    /// <summary>A value to some digits, or to as many digits of a width if that is smaller.</summary>
    public static double Rounded(double value, double width, int digits) => double.Parse(
        value.ToString($"E{(int)Math.Clamp(Math.Log10(Math.Abs(value) / width) + digits, digits - 1, 16)}", CultureInfo.InvariantCulture),
        CultureInfo.InvariantCulture);

    public double PositionOf(double value) => IsLogarithmic ? Math.Log(value) : value;

    public double ValueAt(double position) => IsLogarithmic ? Math.Exp(position) : position;
}
