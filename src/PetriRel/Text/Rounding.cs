using System.Globalization;
using PetriRel.Numerics;

namespace PetriRel.Text;

/// <summary>
/// Short forms of a value for a headline. The truth lies within one unit of the last digit shown.
/// Where the error leaves no digit, the form is a range that holds the truth.
/// </summary>
internal static class Rounding
{
    private const int UsualDigits = 3, MostNines = 11;
    private const double LeastPercent = 1e-3, LargestCount = 1e15;

    /// <summary>A value to some significant digits, or to fewer after "about" where the error supports no more.</summary>
    public static string Number(Estimate estimate, string unit = "", int digits = UsualDigits)
    {
        var (value, error, _) = estimate;
        if (double.IsInfinity(value))
        {
            return value > 0 ? "infinite" : "minus infinity";
        }

        if (error == 0 && double.IsInteger(value) && Math.Abs(value) < LargestCount)
        {
            return value.ToString("N0", CultureInfo.InvariantCulture).Replace("-0", "0", StringComparison.Ordinal) + unit;
        }

        int wanted = RowText.Exponent(value) - digits + 1, place = Math.Max(wanted, LastPlace(error));
        return value == 0 || place > RowText.Exponent(value)
            ? $"between {Outward(value - error, -1)} and {Outward(value + error, 1)}{unit}"
            : (place > wanted ? "about " : "") + At(value, place) + unit;
    }

    /// <summary>In per cent, with two digits after the nines. A tiny chance stays a plain number, and only a certainty is 100%.</summary>
    public static string Probability(Estimate estimate)
    {
        var (value, error, kind) = estimate;
        if (error == 0 && value is 0 or 1)
        {
            return value == 0 ? "0%" : "100%";
        }

        if (value < -error || value > 1 + error)
        {
            return Number(estimate);
        }

        if (value <= 2 * error && value + error < 0.5)
        {
            return value + error < LeastPercent ? $"below {Outward(value + error, 1)}" : $"below {Outward(100 * (value + error), 1)}%";
        }

        if (value < 0.9)
        {
            return value < LeastPercent ? Number(estimate) : Number(new(100 * value, 100 * error, kind), "%");
        }

        double rest = 1 - value, slack = error + (4 * Estimate.RoundingUnit);
        int place = Math.Max(RowText.Exponent(rest) - 1, LastPlace(slack));
        if (rest > 0 && place <= RowText.Exponent(rest) && place >= -MostNines)
        {
            return $"{Decimals(100 * value, place + 2)}%";
        }

        place = Math.Clamp(RowText.Exponent(Math.Max(0, rest) + slack), -MostNines, -2);
        double step = Math.Pow(10, place);
        return $"above {Decimals(100 * step * Math.Max(0, Math.Floor((Math.Min(1, value) - slack) / step)), place + 2)}%";
    }

    /// <summary>The nearest number of some significant digits.</summary>
    public static double Significant(double value, int digits) =>
        double.Parse(value.ToString($"E{digits - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>The lowest power of ten whose half covers the error, so that the error and the rounding together stay within it.</summary>
    private static int LastPlace(double error) => error == 0 ? int.MinValue : (int)Math.Ceiling(Math.Log10(2 * error));

    private static string Decimals(double value, int place) => value.ToString($"N{Math.Max(0, -place)}", CultureInfo.InvariantCulture);

    private static string At(double value, int place)
    {
        int digits = RowText.Exponent(value) - place + 1;
        string[] parts = value.ToString($"E{digits - 1}", CultureInfo.InvariantCulture).Split('E');
        int exponent = int.Parse(parts[1], CultureInfo.InvariantCulture);
        string text = FormattableString.Invariant($"{parts[0]}e{exponent}");
        return exponent is < -3 or > 6 ? text : Decimals(double.Parse(text, CultureInfo.InvariantCulture), exponent - digits + 1);
    }

    /// <summary>Two digits, rounded down or up.</summary>
    private static string Outward(double end, int way)
    {
        int place = RowText.Exponent(end) - 1;
        double step = Math.Max(Math.Pow(10, place), double.Epsilon), rounded = way * step * Math.Ceiling(way * end / step);
        return rounded == 0 ? "0" : double.IsFinite(rounded) ? At(rounded, place) : RowText.Number(rounded);
    }
}
