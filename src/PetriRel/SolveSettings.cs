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
    } = 20_000_000;

    /// <summary>The seed of simulations. The same seed gives the same results.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>Whether a missed tolerance raises a <see cref="PartlySolvedException"/>, and not just a warning.</summary>
    public bool Strict { get; init; }

    /// <summary>Whether each analysis is also simulated. A disagreement beyond chance raises a <see cref="PartlySolvedException"/>.</summary>
    public bool Check { get; init; }

    /// <summary>Hears what the solvers are doing, on any thread.</summary>
    public IProgress<SolveProgress>? Progress { get; init; }
}

/// <summary>What is being done.</summary>
/// <param name="Analysis">The analysis that it is done for.</param>
/// <param name="Activity">A phrase for the work.</param>
/// <param name="Fraction">How much of that work is done, from 0 to 1, if that is known.</param>
public readonly record struct SolveProgress(string Analysis, string Activity, double? Fraction);
