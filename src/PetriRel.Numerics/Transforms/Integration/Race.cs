using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Planning;

namespace PetriRel.Numerics.Transforms.Integration;

/// <summary>Which breaks of a race become shifts.</summary>
internal enum Splitting
{
    None,

    /// <summary>The ends of fixed delays.</summary>
    Steps,

    /// <summary>The corners of uniform, triangular and shifted delays as well.</summary>
    All,
}

/// <summary>
/// Delays that start together, of which the first to end wins. It is described by functions of time:
/// function 0 is the chance that none has ended, and function k + 1 is the density of delay k winning.
/// </summary>
internal sealed class Race
{
    private readonly Lazy<RaceParts>[] parts;
    private readonly Lazy<double> scale;

    public Race(IReadOnlyList<Distribution> delays)
    {
        Delays = delays;
        End = delays.Min(LatestEnd);
        FixedWinner = Enumerable.Range(0, delays.Count).FirstOrDefault(index => delays[index].FixedValue <= End * (1 + Policy.SameInstant), -1);
        FixedChance = delays.Where(delay => delay.FixedValue is null)
            .Aggregate(FixedWinner < 0 ? 0 : 1.0, (chance, delay) => chance == 0 ? 0 : chance * delay.Survival(End));
        scale = new(() => delays.Min(delay => Math.Max(1e-200, delay.Quantile(0.5))));
        parts = [.. Enum.GetValues<Splitting>().Select(splitting => new Lazy<RaceParts>(() => new(this, splitting)))];
    }

    public IReadOnlyList<Distribution> Delays { get; }

    /// <summary>The time by which the race is surely over; it may be infinite.</summary>
    public double End { get; }

    /// <summary>The fixed delay that ends the race at <see cref="End"/>, the first of several; -1 if there is none.</summary>
    public int FixedWinner { get; }

    /// <summary>The chance that it wins.</summary>
    public double FixedChance { get; }

    /// <summary>A typical length.</summary>
    public double Scale => scale.Value;

    public GammaEnvelope[] Envelopes => field ??= [.. Delays.Select(GammaEnvelope.Of)];

    /// <summary>The least rate at which it damps oscillations from some frequency up, beside exponential moves of some total rate.</summary>
    public double Damping(double rate, double frequency) =>
        Envelopes.Min(own => own.DampingBeside(rate + Envelopes.Where(other => !ReferenceEquals(other, own)).Sum(other => other.Rate), frequency));

    public static bool IsSplit(Distribution delay, Splitting splitting) =>
        splitting == Splitting.All ? delay.SurvivalPieces is not null || delay is Shifted : splitting == Splitting.Steps && delay.FixedValue is not null;

    /// <summary>Whether a delay can win, however small its chance.</summary>
    public bool CanWin(int index) => Delays[index].FixedValue is null
        ? EarliestEnd(Delays[index]) < End
        : index == FixedWinner && Delays.All(delay => delay.FixedValue is not null || LatestEnd(delay) > End);

    public RaceParts Parts(Splitting splitting) =>
        parts[(int)(splitting > Splitting.None && Delays.All(delay => IsSplit(delay, splitting) == IsSplit(delay, splitting - 1))
            ? splitting - 1
            : splitting)].Value;

    public static double LatestEnd(Distribution delay) => delay.SurvivalPieces?[^1].Start ?? double.PositiveInfinity;

    public static double EarliestEnd(Distribution delay) => delay.SurvivalPieces?.First(piece => piece.Coefficients is not [1]).Start
        ?? (delay as Shifted)?.Shift ?? 0;
}
