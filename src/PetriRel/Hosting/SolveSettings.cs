using PetriRel.Numerics.Planning;
using PetriRel.Simulation;

namespace PetriRel;

/// <summary>How to solve a model.</summary>
public sealed record SolveSettings
{
    private readonly SolverCatalog? solvers;

    /// <summary>The solvers to use; by default the bundled ones.</summary>
    public SolverCatalog Solvers
    {
        get => solvers ?? SolverCatalog.Bundled;
        init => solvers = value;
    }

    /// <summary>The names of the analyses to run; empty for all.</summary>
    public IReadOnlyList<string> Analyses { get; init; } = [];

    /// <summary>The most markings to explore before giving up.</summary>
    public int MaxStates
    {
        get;
        init => field = value > 0 ? value : throw new ArgumentOutOfRangeException(nameof(MaxStates), value, "The limit must be above 0.");
    } = Policy.MaxStates;

    /// <summary>About the most firings of one analysis's simulation. By default that is 2e8, and up to ten times more for a tolerance below 1e-3.</summary>
    public double? MaxFirings
    {
        get;
        init => field = value is null or (>= 1e6 and <= 1e15)
            ? value
            : throw new ArgumentOutOfRangeException(nameof(MaxFirings), value, "The limit must be from 1e6 to 1e15.");
    }

    /// <summary>The seed of simulations. The same seed gives the same results.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>Whether a missed tolerance raises a <see cref="PartlySolvedException"/>, and not just a warning.</summary>
    public bool Strict { get; init; }

    /// <summary>Whether each analysis is also simulated. A disagreement beyond chance raises a <see cref="PartlySolvedException"/>.</summary>
    public bool Check { get; init; }

    /// <summary>Whether each result lists the methods that were considered, in <see cref="AnalysisResult.Plan"/>.</summary>
    public bool Explain { get; init; }

    /// <summary>
    /// About how long all analyses, or all points of a sweep, may take together. A value is then given with the best error reached, and a warning.
    /// Without a limit, no result depends on the clock.
    /// </summary>
    public TimeSpan? TimeLimit
    {
        get;
        init => field = value is null || value > TimeSpan.Zero
            ? value
            : throw new ArgumentOutOfRangeException(nameof(TimeLimit), value, "The limit must be above 0.");
    }

    /// <summary>Hears what the solvers are doing, on any thread.</summary>
    public IProgress<SolveProgress>? Progress { get; init; }

    /// <summary>The blocks of the simulations, where they are spread over shards.</summary>
    internal IBlockStore? Blocks { get; init; }

    /// <summary>The time limit counts from this call.</summary>
    internal Budget NewBudget(CancellationToken cancellation) => new(cancellation, MaxStates, TimeLimit);
}

/// <summary>What is being done.</summary>
/// <param name="Analysis">The analysis that it is done for.</param>
/// <param name="Activity">A phrase for the work.</param>
/// <param name="Fraction">How much of that work is done, from 0 to 1, if that is known.</param>
public readonly record struct SolveProgress(string Analysis, string Activity, double? Fraction);
