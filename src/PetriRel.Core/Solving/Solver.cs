using PetriRel.Numerics.Planning;
using PetriRel.Simulation;

namespace PetriRel.Solving;

/// <summary>
/// A method of analysis. A plugin is an assembly with public subclasses that have a constructor without arguments.
/// One instance serves every analysis, on any thread, so it keeps no state.
/// </summary>
public abstract class Solver
{
    /// <summary>The solver's name, options and measures.</summary>
    public abstract SolverDeclaration Declaration { get; }

    /// <summary>The types of question that it puts to <see cref="SolverContext.Planner"/>. The methods that a user can ask for follow from them.</summary>
    public virtual IReadOnlyList<Type> Questions => [];

    /// <summary>Methods that serve this solver alone. A plugin's public <see cref="Method"/> classes serve every solver.</summary>
    public virtual IReadOnlyList<Method> Methods => [];

    /// <summary>Whether nothing that follows the net's first being down matters to it. A large net is then explored only that far.</summary>
    public virtual bool EndsAtFirstFailure => false;

    /// <summary>
    /// Mistakes that the declaration cannot express, such as two options that exclude each other.
    /// Called on validation, once each option is right by itself; it must not explore the net.
    /// </summary>
    public virtual IEnumerable<Mistake> FindMistakes(SolverContext context) => [];

    /// <summary>Why the solver does not apply to this net, as a sentence; null where it does.</summary>
    public virtual string? Objection(SolverContext context) => null;

    /// <summary>Answers the question. The host drops rows that were not asked for, and warns of those that miss the tolerance.</summary>
    /// <exception cref="InputException">The question is wrong for this net.</exception>
    /// <exception cref="UnsolvableException">The question is right but cannot be answered.</exception>
    public abstract Solution Solve(SolverContext context);

    /// <summary>Answers from the net's independent parts, without its graph; null if the question cannot be answered so.</summary>
    public virtual Solution? SolveByParts(SolverContext context, Parts.IndependentParts parts) => null;

    /// <summary>How the measures are read off sample paths, so that a simulation can give or check them; null if they cannot be.</summary>
    public virtual PathQuestion? ReadOffPaths(SolverContext context) => null;
}
