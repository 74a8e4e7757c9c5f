using System.Runtime.ExceptionServices;
using PetriRel.Solving;

namespace PetriRel.Hosting;

/// <summary>A solver with its declaration, which is read once, and the file or class that it came from.</summary>
internal sealed record LoadedSolver(Solver Solver, SolverDeclaration Declaration, string Origin)
{
    /// <summary>Whether it says how to read its measures off sample paths.</summary>
    public bool Simulates => Solver.GetType().GetMethod(nameof(Solver.ReadOffPaths), [typeof(SolverContext)])?.DeclaringType != typeof(Solver);

    /// <summary>Runs the solver's own code, and puts its name on any exception that the contract does not allow.</summary>
    public T Call<T>(Func<Solver, T> call)
    {
        try
        {
            return call(Solver);
        }
        catch (Exception problem) when (!PassesThrough(problem))
        {
            // A parallel loop wraps what its body throws.
            var cause = problem is AggregateException several ? several.Flatten().InnerExceptions[0] : problem;
            if (PassesThrough(cause))
            {
                ExceptionDispatchInfo.Throw(cause);
            }

            throw Fault($"{cause.GetType().Name}: {cause.Message}", cause);
        }
    }

    public SolverFaultException Fault(string what, Exception? cause = null) => new($"The solver '{Declaration.Name}' of '{Origin}' has a fault. {what}", cause);

    private static bool PassesThrough(Exception problem) =>
        problem is InputException or UnsolvableException or OperationCanceledException or OutOfMemoryException or SolverFaultException;
}
