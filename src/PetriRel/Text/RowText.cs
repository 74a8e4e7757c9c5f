using System.Globalization;
using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Solving;

namespace PetriRel.Text;

/// <summary>The words and digits that every output uses for a row.</summary>
internal static class RowText
{
    private const int MostDigits = 16;

    /// <summary>As in <c>cdf(t=3)</c>.</summary>
    public static string Label(Row row) => row.At.Count == 0 ? row.Measure : $"{row.Measure}({At(row)})";

    public static string At(Row row) => string.Join(", ", row.At.Select(key => $"{key.Key}={Value(key)}"));

    public static string Value(Coordinate key) => key.Name ?? Number(key.Number ?? 0);

    /// <summary>The shortest text that reads back as the same double.</summary>
    public static string Number(double number) => Tidy((number + 0.0).ToString("R", CultureInfo.InvariantCulture));

    public static string Word(ErrorKind kind) => kind switch
    {
        ErrorKind.Bound => "bound",
        ErrorKind.Estimate => "estimate",
        _ => "confidence",
    };

    public static string Word(PlanOutcome outcome) => outcome switch
    {
        PlanOutcome.Used => "used",
        PlanOutcome.Declined => "declined",
        _ => "gave-up",
    };

    public static string Word(ProcessClass process) => process switch
    {
        ProcessClass.Markov => "markov",
        ProcessClass.SemiMarkov => "semi-markov",
        ProcessClass.MarkovRegenerative => "markov-regenerative",
        _ => "general",
    };

    /// <summary>Only the digits that the error supports, and an error that also covers the digits dropped.</summary>
    public static (string Value, string Error) Supported(Estimate estimate)
    {
        var (value, error, _) = estimate;
        if (error == 0 || value == 0 || double.IsInfinity(value))
        {
            return (Number(value), RoundedUp(error));
        }

        // The last digit shown stands at the error's first.
        int digits = Exponent(value) - Exponent(error) + 1;
        double shown = digits < 1 ? 0 : Parse(value.ToString($"E{Math.Min(digits, MostDigits) - 1}", CultureInfo.InvariantCulture));
        shown = double.IsFinite(shown) ? shown : value;

        // A decimal fraction also lies up to one rounding from the double that it reads as.
        double spelling = double.IsInteger(shown) && Math.Abs(shown) < 1e15 ? 0 : Estimate.RoundingUnit * Math.Abs(shown);
        return (Number(shown), RoundedUp(error + Math.Abs(shown - value) + spelling));
    }

    /// <summary>An error to two digits, never below the true one.</summary>
    private static string RoundedUp(double error)
    {
        if (error == 0 || !double.IsFinite(error))
        {
            return Number(error);
        }

        string[] parts = error.ToString("0.0e0", CultureInfo.InvariantCulture).Split('e');
        double nearest = Parse($"{parts[0]}e{parts[1]}");
        double covering = nearest >= error ? nearest : Parse(FormattableString.Invariant($"{Math.Round(Parse(parts[0]) + 0.1, 1)}e{parts[1]}"));
        return covering is >= 0.001 and < 1e4 ? Number(covering) : covering.ToString("0.#e0", CultureInfo.InvariantCulture);
    }

    /// <summary>The power of ten of the first digit.</summary>
    public static int Exponent(double number) => int.Parse(number.ToString("E14", CultureInfo.InvariantCulture).Split('E')[1], CultureInfo.InvariantCulture);

    private static double Parse(string number) => double.Parse(number, CultureInfo.InvariantCulture);

    private static string Tidy(string number) =>
        number.Split('E') is [var digits, var exponent] ? FormattableString.Invariant($"{digits}e{int.Parse(exponent, CultureInfo.InvariantCulture)}") : number;
}
