using PetriRel.Numerics;

namespace PetriRel.Renewal.Steps;

/// <summary>The longest step of which all the delays of a process are whole multiples.</summary>
internal static class DelayGrid
{
    /// <summary>How far a delay may lie from its multiple, relative to its size: a few roundings, as in 0.1 + 0.2.</summary>
    public const double Mismatch = 8 * Estimate.RoundingUnit;

    private const int MostParts = 1000;

    /// <summary>The clocks that run anywhere.</summary>
    public static List<Clock> ClocksOf(ClockedProcess process)
    {
        bool[] runs = new bool[process.Clocks.Count];
        for (int state = 0; state < process.StateCount; state++)
        {
            foreach (var move in process.Moves(state))
            {
                if (move.Clock != Move.Exponential)
                {
                    runs[move.Clock] = true;
                }
            }
        }

        return [.. process.Clocks.Where((_, clock) => runs[clock])];
    }

    /// <summary>Null if the shortest delay would have to be cut into too many steps.</summary>
    public static double? StepOf(double[] delays) => Enumerable.Range(1, MostParts).Select(parts => (double?)delays.Min() / parts)
        .FirstOrDefault(step => Array.TrueForAll(delays, delay => Math.Abs((Math.Round(delay / step!.Value) * step.Value) - delay) <= Mismatch * delay));
}
