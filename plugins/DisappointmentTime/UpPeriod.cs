using PetriRel.Kernels;
using PetriRel.Numerics.Distributions;
using PetriRel.Simulation;

namespace PetriRel.Plugins.DisappointmentTime;

/// <summary>An up period that is one stay in one state: a race between new clocks and the state's rates.</summary>
internal sealed class UpPeriod
{
    private const double Negligible = 1e-170;

    private readonly (int Clock, Distribution Delay)[] racers;

    public UpPeriod(ClockedProcess net, int state)
    {
        foreach (var move in net.Moves(state))
        {
            TotalRate += move.Clock == Move.Exponential ? move.Weight : 0;
        }

        racers = [.. net.RunningClocks(state).Select(clock => (clock, net.Clocks[clock].Delay)),
            .. TotalRate > 0 ? [(Move.Exponential, new Exponential(TotalRate))] : Array.Empty<(int, Distribution)>()];
        double end = racers.Select(racer => End(racer.Delay)).DefaultIfEmpty().Min();
        double start = Math.Min(end, racers.Select(racer => racer.Delay.Quantile(0.5)).DefaultIfEmpty().Min()) * 1e-30;
        var octaves = Enumerable.Range(0, start > 0 ? (int)Math.Log2(end / start) + 1 : 0).Select(octave => Math.ScaleB(start, octave));
        var quantiles = racers.SelectMany(racer => Enumerable.Range(-6, 13).Select(step => racer.Delay.Quantile(1 / (1 + Math.Exp(5.0 * step))))
            .Where(_ => Corners(racer.Delay).Length == 0 || racer.Delay is Shifted));
        Edges = [.. octaves.Concat(quantiles).Concat(racers.SelectMany(racer => Corners(racer.Delay))).Where(edge => edge >= start && edge < end).Append(end)
            .Distinct().Order()];
    }

    public double TotalRate { get; }

    /// <summary>Times from almost 0 to the period's latest end, between which its densities are smooth and have no narrow peak.</summary>
    public double[] Edges { get; }

    public IEnumerable<(int Clock, Distribution Delay)> Racers => racers;

    /// <summary>The times at which a delay's distribution is not smooth.</summary>
    public static double[] Corners(Distribution delay) => delay switch
    {
        Deterministic fixedTime => [fixedTime.Value],
        Uniform uniform => [uniform.Min, uniform.Max],
        Triangular triangular => [triangular.Min, triangular.Mode, triangular.Max],
        Shifted shifted => [shifted.Shift],
        _ => [],
    };

    public double Survival(double t) => OthersSurvive(null, t);

    /// <summary>The chance that no racer but this one has ended before a time. Fixed delays that end together go in the clocks' order.</summary>
    public double OthersSurvive(int? clock, double t)
    {
        double chance = 1;
        foreach (var (other, delay) in racers)
        {
            bool ties = delay.FixedValue is { } time && SamplePath.IsAtOrBefore(time, t) && SamplePath.IsAtOrBefore(t, time);
            chance *= other == clock ? 1 : ties && clock is not null ? other > clock ? 1 : 0 : delay.Survival(t);
        }

        return chance;
    }

    private static double End(Distribution delay)
    {
        if (Corners(delay) is [.., var last])
        {
            return last;
        }

        double end = delay.Quantile(0.5);
        while (end is > 0 and < 1e150 && delay.Survival(end) > Negligible)
        {
            end *= 2;
        }

        return end;
    }
}
