using PetriRel.Numerics.Distributions;
using Polynomial = MathNet.Numerics.Polynomial;

namespace PetriRel.Numerics.Transforms.Integration;

/// <summary>
/// A race's functions as a sum of parts. The first carries on smoothly past each break that is split,
/// and a further part, which starts at the break, makes up the difference.
/// </summary>
internal sealed class RaceParts
{
    /// <summary>Chances below this are not resolved.</summary>
    public const double Floor = 1e-150;

    private const int InnermostOctaves = -80;

    private readonly Race race;
    private readonly Splitting splitting;
    private readonly int[] smooth;
    private readonly double[] ends;
    private readonly double smoothEnd;
    private readonly List<RacePart> parts = [];

    public RaceParts(Race race, Splitting splitting)
    {
        (this.race, this.splitting) = (race, splitting);
        smooth = [.. Enumerable.Range(0, race.Delays.Count).Where(index => race.Delays[index].SurvivalPieces is null)];
        ends = [.. race.Delays.Select(delay => delay.SurvivalPieces?[^1].Start ?? (Race.EarliestEnd(delay) + TailEnd(Unshifted(delay))))];
        smoothEnd = smooth.Length == 0 ? double.PositiveInfinity : smooth.Min(index => ends[index]);
        RelativeError = smooth.Length > 0 && double.IsInfinity(race.End)
            && smooth.Min(index => race.Delays[index].Survival(smoothEnd)) > Floor * Math.Pow(race.Scale / smoothEnd, 2) ? 1 : 0;
        double[] starts = [.. Breaks(split: true).Prepend(0).Distinct().Where(start => start <= race.End && start < smoothEnd)];
        for (int index = 0; index < starts.Length && race.End > 0; index++)
        {
            double start = starts[index], previous = starts[Math.Max(0, index - 1)];
            if (Running(start, start).SequenceEqual(Running(start, previous)))
            {
                AddPart(start, start, edge => index == 0 ? Factors(edge, start) : [.. Factors(edge, start).Zip(Factors(edge, previous), (a, b) => a - b)]);
                continue;
            }

            // Past a shift the functions have a further smooth factor, so one part takes the old ones away and another adds the new.
            AddPart(start, previous, edge => Array.ConvertAll(Factors(edge, previous), factor => -factor));
            AddPart(start, start, edge => Factors(edge, start));
        }

        // A first piece that is not constant is a growing polynomial once it is extended. The coefficients of a renewal then grow at about this rate.
        Growth = race.Delays.Where(delay => Race.IsSplit(delay, splitting) && delay.SurvivalPieces?[0].Coefficients.Length > 1)
            .Sum(delay => 4 / delay.SurvivalPieces![1].Start);
    }

    public IReadOnlyList<RacePart> Parts => parts;

    /// <summary>How far the panels lie from the functions, relative to their size; 1 where a tail is too heavy to follow.</summary>
    public double RelativeError { get; private set; }

    public double Growth { get; }

    /// <summary>
    /// The relative error that the innermost panel causes at a time.
    /// It holds the right chance, but spreads it evenly, which shows at times not far above its width.
    /// </summary>
    public double ErrorAt(double time)
    {
        double width = Math.ScaleB(race.Scale, InnermostOctaves);
        double Share(Distribution delay) => delay.Cdf(width) is > 0 and var early ? early / delay.Cdf(Math.Max(time, width)) : 0;
        double share = time > 1e16 * width ? 0 : smooth.Select(index => Share(race.Delays[index])).DefaultIfEmpty().Max();
        return share == 0 ? 0 : time < 1000 * width ? double.PositiveInfinity : 16 * share * width / time;
    }

    private static Distribution Unshifted(Distribution delay) => (delay as Shifted)?.Rest ?? delay;

    private static double TailEnd(Distribution delay)
    {
        // The fourth power leaves room for the moments.
        double scale = Math.Max(1e-200, delay.Quantile(0.5)), end = 2 * scale;
        while (end < 1e70 * scale && delay.Survival(end) * Math.Pow(end / scale, 4) > Floor)
        {
            end *= 2;
        }

        return end;
    }

    /// <summary>A delay's survival as it is at one time, as a polynomial in the time since another.</summary>
    private static Polynomial PieceOf(Distribution delay, double at, double origin)
    {
        var piece = delay.SurvivalPieces?.Last(piece => piece.Start <= at) ?? new(0, [1]);
        double[] moved = [.. piece.Coefficients];
        for (int pass = 0; pass < moved.Length; pass++)
        {
            for (int power = moved.Length - 2; power >= pass; power--)
            {
                moved[power] += (origin - piece.Start) * moved[power + 1];
            }
        }

        return new(moved);
    }

    private IEnumerable<double> Breaks(bool split) =>
        race.Delays.Where(delay => Race.IsSplit(delay, splitting) == split).SelectMany(delay => delay.Corners).Order();

    /// <summary>The smooth delays that are past their shift from an edge on, with those that are split held to their state at another time.</summary>
    private int[] Running(double edge, double heldAt) =>
        Array.FindAll(smooth, index => Race.EarliestEnd(race.Delays[index]) <= (Race.IsSplit(race.Delays[index], splitting) ? heldAt : edge));

    private void AddPart(double start, double heldAt, Func<double, Polynomial[]> added)
    {
        double end = ends.Where((_, index) => !Race.IsSplit(race.Delays[index], splitting) || Running(start, heldAt).Contains(index))
            .DefaultIfEmpty(double.PositiveInfinity).Min();
        if (double.IsInfinity(end))
        {
            parts.Add(new(start, [], Array.ConvertAll(added(start), factor => factor.Coefficients[..(factor.Degree + 1)])));
            return;
        }

        double[] edges = [start, .. Breaks(split: false).Where(edge => edge > start && edge < end).Distinct(), end];
        List<Panel> panels = [];
        for (int index = 0; index + 1 < edges.Length && start < end; index++)
        {
            panels.Add(Fit(edges[index], edges[index + 1] - edges[index], added(edges[index]), Running(edges[index], heldAt), index == 0));
        }

        if (panels.Count > 0)
        {
            parts.Add(new(start, panels));
        }
    }

    /// <summary>Each function's polynomial factor from an edge on, with the split delays held to their pieces at another time.</summary>
    private Polynomial[] Factors(double edge, double heldAt)
    {
        Polynomial[] pieces = [.. race.Delays.Select(delay => PieceOf(delay, Race.IsSplit(delay, splitting) ? heldAt : edge, edge))];
        Polynomial Product(int ending) =>
            pieces.Select((piece, index) => index == ending && !Running(edge, heldAt).Contains(index) ? -piece.Differentiate() : piece)
                .Aggregate((a, b) => a * b);
        return [.. Enumerable.Range(-1, pieces.Length + 1).Select(Product)];
    }

    private Panel Fit(double edge, double width, Polynomial[] factors, int[] running, bool isFirst)
    {
        // Times count from a delay's shift, so that those just after it keep their digits.
        Distribution[] rests = [.. race.Delays.Select(Unshifted)];
        double[] ages = [.. race.Delays.Select(delay => edge - Race.EarliestEnd(delay))];
        void Values(double position, Span<double> values, Func<int, double> density)
        {
            for (int function = 0; function < factors.Length; function++)
            {
                values[function] = factors[function].Coefficients.Length == 0 ? 0 : factors[function].Evaluate(position);
            }

            foreach (int index in running)
            {
                double survival = rests[index].Survival(ages[index] + position);
                for (int function = 0; function < factors.Length; function++)
                {
                    values[function] *= function == index + 1 ? density(index) : survival;
                }
            }
        }

        // Under a strong discount only the start matters, so the panels narrow towards 0.
        bool graded = (isFirst && (running.Length > 0 || factors.Any(factor => factor.Degree > 0))) || Array.Exists(running, index => ages[index] == 0);
        double innermost = graded ? Math.ScaleB(race.Scale, InnermostOctaves) : double.PositiveInfinity;
        var fitter = new PanelFitter(
            (position, values) => Values(position, values, index => rests[index].Density(ages[index] + position)),
            [Floor * race.Scale, .. race.Delays.Select(_ => Floor)],
            innermost,
            graded ? (narrow, means) => Values(
                narrow / 2, means, index => ages[index] == 0 ? rests[index].Cdf(narrow) / narrow : rests[index].Density(ages[index])) : null);
        var panel = fitter.Fit(width);

        // The panel at 0 is exact for one singular density, but not for two that race.
        double[] early = [.. running.Select(index => ages[index] == 0 ? rests[index].Cdf(innermost) : 0).OrderDescending(), 0, 0];
        double misfit = Enumerable.Range(0, factors.Length).Max(function => fitter.Errors[function] / Math.Max(panel.Mass[function], 1e15 * Floor));
        RelativeError = Math.Max(RelativeError, misfit + (early[0] * early[1]));
        return panel;
    }
}
