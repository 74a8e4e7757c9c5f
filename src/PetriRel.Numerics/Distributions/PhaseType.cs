namespace PetriRel.Numerics.Distributions;

/// <summary>The time to leave a chain of exponential phases, in sparse form.</summary>
/// <param name="Initial">The chance of starting in each phase; the chances sum to 1.</param>
/// <param name="Steps">The moves between different phases.</param>
/// <param name="ExitRates">The rate at which each phase ends the delay.</param>
public sealed record PhaseType(IReadOnlyList<double> Initial, IReadOnlyList<PhaseStep> Steps, IReadOnlyList<double> ExitRates)
{
    /// <summary>The number of phases.</summary>
    public int Count => Initial.Count;
}

/// <summary>A move from one phase to another.</summary>
public readonly record struct PhaseStep(int From, int To, double Rate);
