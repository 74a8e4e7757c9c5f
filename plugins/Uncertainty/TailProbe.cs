using PetriRel.Numerics;

namespace PetriRel.Plugins.Uncertainty;

/// <summary>The measure far out in one tail of a parameter, where it is taken to grow as a power of one over the chance that is left.</summary>
/// <param name="Chance">The chance beyond the probe.</param>
/// <param name="Value">The measure there.</param>
/// <param name="Growth">The power.</param>
internal sealed record TailProbe(double Chance, Estimate Value, double Growth)
{
    private const double Inward = 30;

    public static TailProbe[] Of(UncertainParameter parameter, double chance, Func<double, Estimate> measureAt)
    {
        var values = OrderedParallel.Map([chance, Inward * chance, 1 - chance, 1 - (Inward * chance), 0.5], level => measureAt(parameter.Quantile(level)));
        TailProbe Probe(Estimate far, Estimate near)
        {
            double ratio = (Math.Abs(far.Value) - far.Error) / (Math.Max(Math.Abs(near.Value), Math.Abs(values[^1].Value)) + near.Error);
            return new(chance, far, ratio > 1 ? Math.Log(ratio) / Math.Log(Inward) : 0);
        }

        return [Probe(values[0], values[1]), Probe(values[2], values[3])];
    }

    /// <summary>How much the tail may add to the mean of |measure − centre|^order; infinite where that mean may not exist.</summary>
    public double Bound(int order, double centre) =>
        order * Growth < 0.9 ? 2 * Chance * Math.Pow(Math.Abs(Value.Value - centre) + Value.Error, order) / (1 - (order * Growth)) : double.PositiveInfinity;
}
