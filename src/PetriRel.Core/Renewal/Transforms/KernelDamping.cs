using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Numerics.Transforms.Inversion;

namespace PetriRel.Renewal.Transforms;

/// <summary>
/// Shows that the oscillations above a frequency have died out. There, each entry of K(s) is at most that of the kernel in which each state is
/// discounted at the rate δ of its <see cref="GammaEnvelope"/>. That is the kernel of the process killed at these rates. So an oscillation
/// outlasts a time with no more than the chance that the killed process does, which Markov's inequality bounds by a moment.
/// </summary>
internal static class KernelDamping
{
    /// <summary>A higher moment gives a sharper bound, at a cost that grows with its square.</summary>
    public const int Order = 12;

    private const double Negligible = 1e-14;

    /// <summary>δ in a state of a subordinated chain.</summary>
    /// <param name="race">The chain's clocks.</param>
    /// <param name="rate">The greatest rate of its exponential moves.</param>
    /// <param name="rewardRate">The state's reward rate.</param>
    /// <param name="band">The axis, and whether there is a second.</param>
    /// <param name="frequency">The frequency.</param>
    public static double RateOf(Race? race, double rate, RewardRate rewardRate, Band band, double frequency)
    {
        // Where a state adds to both variables, a frequency along the other axis could undo this one.
        double own = rewardRate.U > 0 && rewardRate.V > 0 && band.Across > 0 ? 0 : frequency * rewardRate.Along(band.Axis);
        return race?.Damping(rate, own) ?? GammaEnvelope.Damping(rate, own);
    }

    /// <summary>The moments of the killed process's life, in units of the band's earliest time; null if they are out of reach.</summary>
    public static RenewalTransform? Killed(RenewalEquation equation, Band band, double frequency)
    {
        var (model, given) = (equation.Model, equation.RewardStructure.OfState);
        double[] kills = Array.ConvertAll(model.IsEnd, isEnd => isEnd ? 1 : double.PositiveInfinity);
        foreach (var chain in model.Top.AllChains)
        {
            double rate = chain.FastestRate;
            Array.ForEach(chain.States, state => kills[state] = Math.Min(kills[state], RateOf(chain.Race, rate, given[state], band, frequency)));
        }

        // A trace of killing ends the paths that nothing damps, too late to pass for damping.
        double Time(int state) => given[state].Along(band.Axis) / band.Earliest;
        kills = [.. kills.Select((kill, state) => model.IsEnd[state] ? 1 : (double.IsFinite(kill) ? kill : 0) + (Time(state) / 100))];
        RewardRate[] rates =
            [.. kills.Select(
                (kill, state) => new RewardRate(kill + (band.Across * given[state].Along(band.Axis == Axis.U ? Axis.V : Axis.U)), 0, Time(state)))];
        return new RenewalEquation(model, new(rates), [new(kills)], Order + 1).Expand(Splitting.None, default, 1);
    }

    public static bool HasDied(RenewalTransform? killed) => killed is { Cost: <= Policy.MostInversionCost }
        && killed.At(1, 0)[Order].Real * MathNet.Numerics.SpecialFunctions.Factorial(Order) <= Negligible;
}
