using PetriRel.Numerics;

namespace PetriRel.Plugins.Uncertainty;

/// <summary>A piece of the fitted measure under the parameter's distribution.</summary>
internal sealed class WeighedPiece
{
    private const int ScanPoints = 128;

    private readonly UncertainParameter parameter;

    // The ends of the stretches on which the polynomial only rises or only falls.
    private readonly double[] turns;

    public WeighedPiece(FitPiece fit, UncertainParameter parameter)
    {
        (Fit, this.parameter, Chance) = (fit, parameter, parameter.Chance(fit.Start, fit.End));
        Nodes = [.. parameter.Nodes(fit.Start, fit.End).Select(node => (fit.At(node.Position), node.Weight))];
        double[] scan =
            [.. Enumerable.Range(0, ScanPoints + 1).Select(point => fit.Start + ((fit.End - fit.Start) * (1 - double.CosPi((double)point / ScanPoints)) / 2))];
        double[] values = Array.ConvertAll(scan, fit.At);
        var peaks = Enumerable.Range(1, ScanPoints - 1)
            .Where(point => values[point] != values[point - 1] && values[point] > values[point - 1] == values[point] >= values[point + 1])
            .Select(point => Extreme(scan[point - 1], scan[point + 1], Math.Sign(values[point] - values[point - 1])));
        turns = [fit.Start, .. peaks.Order(), fit.End];
    }

    public FitPiece Fit { get; }

    public double Chance { get; }

    public (double Value, double Weight)[] Nodes { get; }

    /// <summary>The chance of a parameter in this piece at which the polynomial is at most x.</summary>
    public double ChanceAtMost(double x)
    {
        double chance = 0;
        for (int stretch = 0; stretch + 1 < turns.Length; stretch++)
        {
            var (start, end) = (turns[stretch], turns[stretch + 1]);
            var (startsIn, endsIn) = (Fit.At(start) <= x, Fit.At(end) <= x);
            chance += startsIn ? parameter.Chance(start, endsIn ? end : Crossing(start, end, x)) : endsIn ? parameter.Chance(Crossing(end, start, x), end) : 0;
        }

        return chance;
    }

    private double Crossing(double inside, double outside, double x)
    {
        for (int halving = 0; halving < 56; halving++)
        {
            double middle = (inside + outside) / 2;
            (inside, outside) = Fit.At(middle) <= x ? (middle, outside) : (inside, middle);
        }

        return inside;
    }

    private double Extreme(double start, double end, int sign)
    {
        for (int round = 0; round < 50; round++)
        {
            double third = (end - start) / 3;
            (start, end) = sign * Fit.At(start + third) < sign * Fit.At(end - third) ? (start + third, end) : (start, end - third);
        }

        return start;
    }
}
