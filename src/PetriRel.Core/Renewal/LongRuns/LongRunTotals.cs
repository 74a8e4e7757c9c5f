using PetriRel.Numerics;
using PetriRel.Numerics.Markov;
using PetriRel.Renewal.Regeneration;

namespace PetriRel.Renewal.LongRuns;

/// <summary>Gathers times and firings by the states that a model was made from.</summary>
internal sealed class LongRunTotals(RenewalModel model, int stateCount)
{
    // The time comes first, then each clock.
    private readonly double[][] values = Rows(model, stateCount), errors = Rows(model, stateCount);

    public void AddValue(int state, int clock, double amount) => values[clock + 1][model.Origins[state]] += amount;

    public void AddError(int state, int clock, double amount) => errors[clock + 1][model.Origins[state]] += amount;

    /// <summary>Divides everything by the total time, which it gives.</summary>
    public double Normalize()
    {
        double total = EstimateVector.Of(values[0]).Sum().Value;
        foreach (double[] row in values.Concat(errors))
        {
            for (int state = 0; state < row.Length; state++)
            {
                row[state] /= total;
            }
        }

        return total;
    }

    /// <param name="relativeError">A further error of every value.</param>
    /// <param name="timeError">A further error of the time in each state that recurs.</param>
    /// <param name="firingError">The same for the firings.</param>
    public KernelLongRun Finish(double relativeError, double timeError = 0, double firingError = 0)
    {
        var components = StrongComponents.Find(model.Process.RowStart, model.Process.Targets, model.Cancellation);
        double[] floors =
            [.. values.Select((row, index) => (index == 0 ? timeError : firingError) + (model.LeastChance * (row.Max() is > 0 and var largest ? largest : 1)))];
        for (int state = 0; state < model.Origins.Length; state++)
        {
            int[] clocks = model.Process.RunningClocks(state);
            bool isInstant = Array.Exists(clocks, clock => model.Process.Clocks[clock].Delay.FixedValue == 0);
            foreach (int clock in !components.IsClosed(components.ComponentOf[state]) ? [] : isInstant ? clocks : [Move.Exponential, .. clocks])
            {
                AddError(state, clock, (relativeError * values[clock + 1][model.Origins[state]]) + floors[clock + 1]);
            }
        }

        EstimateVector[] vectors = [.. values.Zip(errors, (value, error) => new EstimateVector(value, error, ErrorKind.Estimate))];
        return errors.All(row => Array.TrueForAll(row, double.IsFinite)) ? new(vectors[0], vectors[1..]) : throw OutOfReachException.TooCostly();
    }

    private static double[][] Rows(RenewalModel model, int stateCount) =>
        [.. Enumerable.Range(0, model.Process.Clocks.Count + 1).Select(_ => new double[stateCount])];
}
