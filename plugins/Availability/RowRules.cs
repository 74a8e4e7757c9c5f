using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Solving;

namespace PetriRel.Plugins.Availability;

/// <summary>What the three solvers do alike with their rows.</summary>
internal static class RowRules
{
    /// <summary>The error that the tolerance allows in a row.</summary>
    private static double Allowed(this SolverDeclaration declaration, Row row, double tolerance) =>
        tolerance * Math.Max(Math.Abs(row.Estimate.Value), declaration.Measures.First(measure => measure.Name == row.Measure).HeldRelatively ? 0 : 1);

    /// <summary>The greatest ratio of a row's error to what is allowed.</summary>
    public static double Shortfall(this SolverDeclaration declaration, IEnumerable<Row> rows, double tolerance) =>
        rows.Select(row => row.Estimate.Error == 0 ? 0 : row.Estimate.Error / declaration.Allowed(row, tolerance))
            .Select(ratio => double.IsNaN(ratio) ? double.PositiveInfinity : ratio).DefaultIfEmpty().Max();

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
