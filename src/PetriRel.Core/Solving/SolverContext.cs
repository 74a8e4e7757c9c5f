using PetriRel.Numerics.Planning;
using PetriRel.Planning;
using PetriRel.Simulation;

namespace PetriRel.Solving;

/// <summary>
/// What a solver is handed for one analysis. Whatever is costly is built once, on first use.
/// Only the host derives from it, so it can gain members without breaking a plugin.
/// </summary>
public abstract class SolverContext
{
    internal SolverContext()
    {
    }

    /// <summary>The analysis's options.</summary>
    public abstract SolverOptions Options { get; }

    /// <summary>The error for a numerical method to aim for; see <see cref="MeasureDeclaration.HeldRelatively"/>.</summary>
    public abstract double Tolerance { get; }

    /// <summary>The error for a simulation to aim for: the analysis's own tolerance, or a wider default.</summary>
    public abstract double SimulationTolerance { get; }

    /// <summary>Whether the model says which markings are up.</summary>
    public abstract bool HasUp { get; }

    /// <summary>The values of the model's parameters.</summary>
    public abstract IReadOnlyDictionary<string, double> Parameters { get; }

    /// <summary>The model's rewards, in the file's order, by which sample paths number them.</summary>
    public abstract IReadOnlyList<string> RewardNames { get; }

    /// <summary>The places, in the file's order. A component's place stands once, by its path, for the total over the copies.</summary>
    public abstract IReadOnlyList<string> PlaceNames { get; }

    /// <summary>The transitions, likewise.</summary>
    public abstract IReadOnlyList<string> TransitionNames { get; }

    /// <summary>The most states that the user allows.</summary>
    public abstract int MaxStates { get; }

    /// <summary>The seed for anything random.</summary>
    public abstract int Seed { get; }

    /// <summary>Signals that the user wants the work to stop.</summary>
    public abstract CancellationToken Cancellation { get; }

    /// <summary>Picks the methods for the solver's questions, within the user's budget and wishes, and records them for the result.</summary>
    public abstract Planner Planner { get; }

    /// <summary>The tangible markings of the net, with its process and its up and reward sets.</summary>
    /// <exception cref="Reachability.TooManyMarkingsException">The net is unbounded, or has more than <see cref="MaxStates"/> markings.</exception>
    public abstract Reachability.StateSpace StateSpace { get; }

    /// <summary>
    /// A part of <see cref="StateSpace"/>, which an unbounded net has too. Every state that is fewer timed firings than
    /// <paramref name="depth"/> from the start has all its moves; see <see cref="Reachability.StateSpace.Frontier"/>.
    /// </summary>
    /// <exception cref="Reachability.TooManyMarkingsException">Even that part has too many markings.</exception>
    public abstract Reachability.StateSpace StateSpaceToDepth(int depth);

    /// <summary>The whole state space or, of an unbounded net, the part that matters up to a time.</summary>
    /// <param name="horizon">The last time asked for; null if nothing with a horizon is wanted.</param>
    /// <param name="allowedMiss">The chance that may be missed; by default a small part of the tolerance.</param>
    /// <param name="ends">The states after which nothing matters, if there are any.</param>
    /// <exception cref="Reachability.TooManyMarkingsException">There is no such part.</exception>
    public ExploredSpace Explore(double? horizon = null, double? allowedMiss = null, Func<Reachability.StateSpace, bool[]>? ends = null)
    {
        try
        {
            return Planner.Plan(new GraphQuestion(() => StateSpace, StateSpaceToDepth, horizon, allowedMiss ?? Tolerance / 8, ends)).First()
                ?? new(StateSpace, 0);
        }
        catch (Reachability.TooManyMarkingsException problem) when (problem.IsUnbounded && horizon is not null)
        {
            // Up to a horizon an unbounded net can still be simulated.
            throw new Reachability.TooManyMarkingsException(problem.Message, isUnbounded: true) { IsOutOfReach = true };
        }
    }

    /// <summary>How being down depends on the basic components, at a time or in the long run. Null if the model has none, or no <c>up</c>.</summary>
    /// <exception cref="UnsolvableException">An independent part of the net is too large.</exception>
    public abstract Parts.Importance? ImportanceAt(double? time);

    /// <summary>The error for a numerical method to aim for in one measure, which may be relative.</summary>
    public abstract Numerics.Tolerance ToleranceOf(string measure);

    /// <summary>The greatest ratio of a row's error to what is allowed: at most 1 if they all meet the tolerance.</summary>
    public double Shortfall(IEnumerable<Row> rows) =>
        rows.Select(row => Math.Min(ToleranceOf(row.Measure).Shortfall(row.Estimate), double.MaxValue)).DefaultIfEmpty().Max();

    /// <summary>Whether a measure is asked for and, if it needs them, the up markings are known.</summary>
    public abstract bool Wants(string measure);

    /// <summary>Adds a warning to the result. Repeats are dropped.</summary>
    public abstract void Warn(string message);

    /// <summary>Says what the solver is doing and, if known, which fraction of that is done.</summary>
    public abstract void ReportProgress(string activity, double? fraction = null);

    /// <summary>A mistake that points at an option in the user's file, or at the analysis if the option is absent.</summary>
    public abstract Mistake MistakeIn(string optionName, string message);

    /// <summary>Answers by simulation, to <see cref="SimulationTolerance"/> or until a limit on work is reached. The method says so.</summary>
    /// <exception cref="UnsolvableException">The paths are too long to simulate, or the user has asked for a numerical method.</exception>
    public abstract Solution Simulate(PathQuestion paths);

    /// <summary>The declaration of the solver that another analysis of the model uses.</summary>
    public abstract SolverDeclaration DeclarationOf(string analysis);

    /// <summary>Solves another analysis of the model. Calls may run in parallel.</summary>
    /// <param name="analysis">Its name.</param>
    /// <param name="parameters">Values that replace those of some parameters; the parameters that depend on them follow.</param>
    /// <param name="measures">The measures wanted, in place of its own list.</param>
    /// <param name="tolerance">The tolerance, in place of its own.</param>
    /// <param name="warn">Receives its warnings, which are otherwise dropped.</param>
    public abstract Solution SolveAnalysis(
        string analysis,
        IReadOnlyDictionary<string, double>? parameters = null,
        IReadOnlyList<string>? measures = null,
        double? tolerance = null,
        Action<string>? warn = null);
}
