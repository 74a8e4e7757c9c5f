using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Solving;

namespace PetriRel.Plugins.Availability;

/// <summary>The order in which the numerical methods are tried on a process, and the test of whether one has done enough.</summary>
internal static class Routes
{
    // Phases give bounds, so they go first while they are few.
    private const int FewPhases = 3000, MostPhases = 2_000_000;

    /// <summary>Each method that applies, made only when the ones before it have fallen short.</summary>
    /// <param name="context">The analysis.</param>
    /// <param name="process">The process.</param>
    /// <param name="byChain">Makes the method for a Markov chain: the process itself if the argument is null, or else its phases.</param>
    /// <param name="byKernel">Makes the method for a semi-Markov or Markov-regenerative process.</param>
    public static IEnumerable<T> For<T>(SolverContext context, ClockedProcess process, Func<PhaseExpansion?, T> byChain, Func<Kernel, T> byKernel)
    {
        if (process.IsMarkov)
        {
            yield return byChain(null);
            yield break;
        }

        var phases = process.ExpandPhases(FewPhases, context.Cancellation);
        if (phases is not null)
        {
            yield return byChain(phases);
        }

        if (Kernel.Of(process, context.Cancellation) is { } kernel)
        {
            yield return byKernel(kernel);
        }

        if (phases is null && process.ExpandPhases(Math.Min(MostPhases, context.MaxStates), context.Cancellation) is { } many)
        {
            yield return byChain(many);
        }
    }

    /// <summary>The error that the tolerance allows in a row.</summary>
    public static double Allowed(this SolverDeclaration declaration, Row row, double tolerance) =>
        tolerance * Math.Max(Math.Abs(row.Estimate.Value), declaration.Measures.First(measure => measure.Name == row.Measure).HeldRelatively ? 0 : 1);

    /// <summary>The greatest ratio of a row's error to what is allowed.</summary>
    public static double Shortfall(this SolverDeclaration declaration, IEnumerable<Row> rows, double tolerance) =>
        rows.Select(row => row.Estimate.Error == 0 ? 0 : row.Estimate.Error / declaration.Allowed(row, tolerance))
            .Select(ratio => double.IsNaN(ratio) ? double.PositiveInfinity : ratio).DefaultIfEmpty().Max();

    public static string Phrase(PhaseExpansion? phases, string method) => phases is null ? method : $"phase expansion, then {method}";

    /// <summary>Keeps an infinite error infinite, so that a value that was not found is not passed off as a wide one.</summary>
    public static Estimate AsChance(this Estimate value) => double.IsFinite(value.Error) ? value.Within(0, 1) : value;

    /// <summary>Hands rows to an answer, which simulates those that no method reached.</summary>
    public static Solution Finish(SolverContext context, string method, IEnumerable<Row> rows, Simulation.PathQuestion paths)
    {
        var answer = new Answer(context);
        foreach (var row in rows)
        {
            answer.Add(row.Measure, () => double.IsFinite(row.Estimate.Error) ? row.Estimate : throw new OutOfReachException("No method reached it."), [.. row.At]);
        }

        return answer.Finish(method, paths);
    }
}
