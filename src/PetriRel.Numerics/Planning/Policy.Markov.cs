namespace PetriRel.Numerics.Planning;

// The limits of the methods for Markov chains.
internal static partial class Policy
{
    /// <summary>The most multiplications of one elimination: a few minutes.</summary>
    public const double MostEliminationWork = 3e11;

    /// <summary>The most entries that an elimination may fill in: about a gigabyte.</summary>
    public const double MostFill = 1e8;

    /// <summary>Past this many moves, even ordering an elimination costs more than iteration, unless the chain is long and thin.</summary>
    public const int MovesWorthOrdering = 300_000;

    /// <summary>Iteration would not do much better than an elimination with this little rounding.</summary>
    public const double SmallRounding = 2e-9;

    /// <summary>A large chain is first solved as if no measure rested on a smaller chance than this, which saves half the work.</summary>
    public const double RareChance = 1e-7;

    /// <summary>The most states of a chain that is squared. One product of dense matrices then takes about a tenth of a second.</summary>
    public const int MostSquaredStates = 512;

    /// <summary>The most that uniformization may spend on a small chain. Squaring has failed by then, so more is unlikely to help.</summary>
    public const double MostSmallChainSteps = MostCost / 100;

    /// <summary>The most multiplications and entries of an elimination for implicit steps, which take a dozen eliminations and a thousand solves.</summary>
    public const double MostImplicitWork = 2e10, MostImplicitFill = 1e7;

    /// <summary>The first part of a chain that is tried in place of the whole. A smaller one would save less than it costs to try.</summary>
    public const int FirstProjectionStates = 1500;

    /// <summary>
    /// The work that each method for the time in a set is allowed, round by round. None can tell its cost in advance,
    /// and growing tenfold wastes little beside the round that succeeds.
    /// </summary>
    public static readonly double[] OccupationWorks = [3e7, 3e8, 3e9, 1e11];

    /// <summary>Elimination goes before iteration up to this many multiplications: a second, or the cost of some thousand sweeps.</summary>
    public static double CheapElimination(int moves) => 1e9 + (3000.0 * moves);

    /// <summary>The moves that an iteration may visit: some thousand sweeps of a large chain, and a minute or two of a small one.</summary>
    public static double MostIterationWork(int moves) => 1e11 + (4000.0 * moves);

    /// <summary>Uniformization runs this long before an elimination is ordered for implicit steps, which can take as long.</summary>
    public static double StepsBeforeOrdering(int moves) => 2e9 + (1000.0 * moves);
}
