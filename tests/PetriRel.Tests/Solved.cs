using PetriRel.Numerics;

namespace PetriRel.Tests;

/// <summary>Solves models through the bundled plugins, as a user of the library does.</summary>
internal static class Solved
{
    public static Results Model(string json, SolveSettings settings = null) =>
        PetriRel.Model.Parse(json).Solve(settings, TestContext.Current.CancellationToken);

    /// <summary>Asks one question of a net, whatever analyses it holds.</summary>
    public static AnalysisResult Analysis(string json, string solver, params (string Key, object Value)[] options) =>
        PetriRel.Model.Parse(json).WithAnalysis(solver, solver, options).Solve(new() { Analyses = [solver] }, TestContext.Current.CancellationToken)[solver];

    /// <summary>Asserts that the stated error covers the truth, allowing for the truth's own rounding, and that it is small enough.</summary>
    public static void Holds(this Estimate estimate, double truth, double tolerance = 1e-8, double accuracy = 2e-15)
    {
        double off = estimate.Value == truth ? 0 : Math.Abs(estimate.Value - truth);
        double slack = double.IsFinite(truth) ? accuracy * Math.Abs(truth) : 0;
        Assert.True(off <= estimate.Error + slack, $"{estimate} is off the truth {truth:R} by {off:G3}.");
        Assert.True(estimate.Error <= tolerance * Math.Max(1, Math.Abs(truth)), $"{estimate} misses the tolerance {tolerance}.");
    }
}
