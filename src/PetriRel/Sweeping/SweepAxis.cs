using System.Globalization;
using PetriRel.Hosting;

namespace PetriRel;

/// <summary>A parameter with the values that a <see cref="Sweep"/> gives it.</summary>
/// <param name="Parameter">Its name.</param>
/// <param name="Values">Its values, in the order wanted.</param>
public sealed record SweepAxis(string Parameter, params IReadOnlyList<double> Values)
{
    /// <summary>Evenly spaced values, with both ends.</summary>
    /// <exception cref="InputException">The range is wrong.</exception>
    public static SweepAxis Linear(string parameter, double first, double last, int points) => Range(parameter, first, last, points, logarithmic: false);

    /// <summary>Values in a constant ratio, with both ends.</summary>
    /// <exception cref="InputException">The range is wrong.</exception>
    public static SweepAxis Logarithmic(string parameter, double first, double last, int points) => Range(parameter, first, last, points, logarithmic: true);

    /// <summary>Reads <c>a,b,c</c>, <c>from:to:points</c> or <c>from:to:points:log</c>.</summary>
    internal static SweepAxis Parse(string parameter, string text)
    {
        InputException Wrong(string why) => new($"Cannot vary '{parameter}' over '{text}': {why} Write a,b,c or from:to:points or from:to:points:log.");
        double Number(string typed) => double.TryParse(typed, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? number
            : throw Wrong($"'{typed}' is not a number.");
        int Count(string typed) => Number(typed) is var count && double.IsInteger(count) ? (int)count : throw Wrong("the number of points must be whole.");
        return text.ToLowerInvariant().Split(':', StringSplitOptions.TrimEntries) switch
        {
            [var list] => new(parameter, [.. list.Trim('[', ']').Split(',', StringSplitOptions.TrimEntries).Select(Number)]),
            [var first, var last, var points] => Linear(parameter, Number(first), Number(last), Count(points)),
            [var first, var last, var points, "log"] => Logarithmic(parameter, Number(first), Number(last), Count(points)),
            _ => throw Wrong("that is no range."),
        };
    }

    private static SweepAxis Range(string parameter, double first, double last, int points, bool logarithmic) =>
        points < (first == last ? 1 : 2) || points > Sweep.MaxPoints
            ? throw new InputException($"The range of '{parameter}' must have from 2 to {Sweep.MaxPoints} points.")
        : logarithmic && !(first > 0 && last > 0) ? throw new InputException($"The logarithmic range of '{parameter}' must have both ends above 0.")
        : new(parameter, Grid.Points(first, last, points, logarithmic));
}
