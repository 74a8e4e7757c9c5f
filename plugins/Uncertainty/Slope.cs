using PetriRel.Numerics;

namespace PetriRel.Plugins.Uncertainty;

/// <summary>A measure's derivative by one parameter, or why it has none.</summary>
internal sealed record Slope(Estimate? Derivative, string? Objection = null)
{
    private const int LeastLevels = 5, MostLevels = 40;

    /// <summary>Halves a step, and extrapolates the quotients from the left, from the right and from both sides. The two sides must agree.</summary>
    public static Slope Of(InnerMeasure measure, string name, double value, double tolerance)
    {
        string? objection = null;
        Estimate? At(double point)
        {
            try
            {
                return measure.At(new() { [name] = point });
            }
            catch (Exception problem) when (problem is InputException or UnsolvableException)
            {
                objection ??= $"it cannot vary continuously. {problem.Message.Split('\n')[0].Trim()}";
                return null;
            }
        }

        Extrapolation left = new(2), right = new(2), central = new(4);

        // An odd fraction, so that a step from a whole number does not land on another.
        double step = (value == 0 ? 1 : Math.Abs(value)) * (measure.IsSimulated ? 0.3719 : 0.0619);
        bool SidesAgree() => left.Best is not { } fromLeft || right.Best is not { } fromRight || Agree(fromLeft, fromRight);

        // The finest steps are for a value close to a pole, as a coverage is to 1. They would only blur a kink.
        for (int level = 1; level <= MostLevels; level++, step /= 2)
        {
            if (level > MostLevels / 2 && value != 0 && (Best(left, right, central) is null || !SidesAgree()))
            {
                break;
            }

            var (below, above) = (At(value - step), At(value + step));
            left.Add((measure.Nominal - below) / Distance(value - step, value));
            right.Add((above - measure.Nominal) / Distance(value, value + step));
            central.Add((above - below) / Distance(value - step, value + step));
            if (level < LeastLevels || Best(left, right, central) is not { } best)
            {
                continue;
            }

            // Errors in the values grow as the step shrinks; once they rule, no smaller step can help.
            double noise = Math.Max(below?.Error ?? 0, above?.Error ?? 0) / step;
            if (SidesAgree() && (best.Error <= tolerance * Math.Abs(best.Value) / 4 || best.Error <= noise))
            {
                return new(best);
            }
        }

        return Best(left, right, central) is not { } last ? new(null, objection)
            : !SidesAgree() ? new(null, "the measure has a kink or a step at its value.")
            : new(last);
    }

    /// <summary>A model reads a parameter as the decimal that it prints as, which lies up to one rounding from the double.</summary>
    private static Estimate Distance(double from, double to) => new(to - from, Estimate.RoundingUnit * (Math.Abs(from) + Math.Abs(to)), ErrorKind.Bound);

    private static bool Agree(Estimate a, Estimate b) => Math.Abs(a.Value - b.Value) <= a.Error + b.Error;

    private static Estimate? Best(params Extrapolation[] ways) => ways.Select(way => way.Best).Where(best => best is not null).MinBy(best => best!.Value.Error);

    /// <summary>Richardson's table for steps that halve, with the entry of least error as in Ridders' method.</summary>
    /// <param name="ratio">The factor by which the leading error shrinks with each halving.</param>
    private sealed class Extrapolation(double ratio)
    {
        private const int MostColumns = 7;

        private readonly List<Estimate[]> rows = [];

        public Estimate? Best { get; private set; }

        public void Add(Estimate? quotient)
        {
            if (quotient is not { } first)
            {
                rows.Clear();
                return;
            }

            var row = new Estimate[Math.Min(rows.Count + 1, MostColumns)];
            row[0] = first with { Kind = first.Kind == ErrorKind.Confidence ? first.Kind : ErrorKind.Estimate };
            for (int column = 1; column < row.Length; column++)
            {
                double gain = 1 / (Math.Pow(ratio, column) - 1);
                row[column] = (row[column - 1] * Estimate.Exact(1 + gain)) - (rows[^1][column - 1] * Estimate.Exact(gain));
            }

            // An entry of the row before is judged by its neighbours above and below, since two values can agree by chance.
            for (int column = 0; rows.Count >= 2 && column < rows[^2].Length; column++)
            {
                var entry = rows[^1][column];
                var judged = entry.Widened(
                    3 * Math.Max(Math.Abs(entry.Value - rows[^2][column].Value) / Math.Pow(ratio, column), Math.Abs(entry.Value - row[column].Value)));

                // A smaller step that contradicts the best entry shows that the larger ones had passed a bend.
                Best = Best is not { } best || judged.Error < best.Error || !Agree(judged, best) ? judged : best;
            }

            rows.Add(row);
        }
    }
}
