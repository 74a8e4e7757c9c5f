namespace PetriRel.Numerics.Planning;

/// <summary>
/// Every limit that decides which method is offered, and at what cost, each with its reason. There is one file for each area.
/// Costs are counted in operations of about a nanosecond and are never timed, so no result depends on the machine.
/// </summary>
internal static partial class Policy
{
    /// <summary>The most that one offer may cost: some minutes. Past that, a user is better served by a refusal or a simulation.</summary>
    public const double MostCost = 2e11;

    /// <summary>The default limit on the states of a process. A graph of this size takes a few gigabytes.</summary>
    public const int MaxStates = 20_000_000;

    /// <summary>Where no analysis needs the graph, about this many markings are explored to describe it. That takes some hundredths of a second.</summary>
    public const int DescribedMarkings = 20_000;

    /// <summary>Fewer are explored where their number times that of the places would pass this.</summary>
    public const double DescribedWork = 1e7;

    /// <summary>Where a simulation could follow, a general net is explored no further, since its phases or its calendar would be out of reach.</summary>
    public const int MostMarkingsForPhases = 500_000, MostMarkingsForCalendar = 120_000;

    /// <summary>The usual limit on a simulation's work, in plain firings: about a quarter of a minute of one core.</summary>
    public const double SimulatedWork = 2e8;

    /// <summary>About the least error that a simulation reaches. A numerical value with a smaller one is never simulated.</summary>
    public const double LeastSimulatedError = 1e-4;

    /// <summary>Under a time limit, the numerical methods get this share where a simulation could follow, which gives a value in any time.</summary>
    public const double NumericalShareOfTime = 0.8;

    /// <summary>The slack of an offer that is taken only if no other has given a value.</summary>
    public const double LastResort = double.MaxValue;

    /// <summary>A step of a cdf that ends this close to a quantile's level, relative to its size, ends on it.</summary>
    public const double SameChance = 1e-12;

    /// <summary>Two times this close, relative to their size, are the same instant. It covers the rounding in a sum of some thousands of delays.</summary>
    public const double SameInstant = 1e-12;
}
