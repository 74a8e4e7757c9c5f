using PetriRel.Numerics;
using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Markov.Transient;
using PetriRel.Numerics.Planning;
using PetriRel.Renewal.MatrixFree;
using PetriRel.Renewal.Regeneration;

namespace PetriRel.Renewal.Steps;

/// <summary>
/// Some quantities of a process with only fixed delays, at any time. It keeps the series of every step so far. A large process is followed
/// on its likely states, and begins anew on more of them once the chance of having left those is above the rounding.
/// </summary>
internal sealed class SteppedSolution(ClockedProcess process, double step, IReadOnlyList<Quantity> quantities, CancellationToken cancellation)
{
    private readonly IEnumerator<int[]?> sets =
        LikelyStates.Sets(MeanChain.Of(process), process.InitialVector(), cancellation).Append(null).GetEnumerator();
    private readonly List<(StepReading[] Readings, double Error)> steps = [];
    private StepLayout? layout;
    private Stepper? stepper;

    /// <summary>A quantity just after a time, or its integral up to then.</summary>
    /// <exception cref="OutOfReachException">The steps up to that time would cost more than is allowed for so many states.</exception>
    public Estimate At(double t, int quantity, bool accumulated, Func<int, double> mostCost)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(t);
        double whole = Math.Floor(t / step * (1 + Policy.SameInstant));
        Reach(whole + 1, mostCost);
        var ((readings, stray), own) = (steps[(int)whole], quantities[quantity]);
        var (reading, moves) = (readings[quantity], PoissonWeights.Of(layout!.Rate * Math.Max(0, t - (whole * step)), StepLayout.Tail));
        var sum = default(CompensatedSum);
        sum.Add(accumulated ? reading.Before : 0);
        for (int count = 0; count < reading.Values.Length; count++)
        {
            double value = reading.Values[count];
            sum.Add(accumulated ? moves.Above(count) / layout.Rate * (value + (reading.Rates?[count] ?? 0)) : moves[count] * value);
        }

        // The time and the delays are placed on the grid to within some roundings, in which a few more moves could fall.
        double error = stray + (4 * DelayGrid.Mismatch * (layout.Rate * t)) + moves.RelativeError + VectorMath.DotError;
        double least = own.Weights.Min(), most = own.Weights.Max(), span = accumulated ? t : 1, size = Math.Max(-least, most) * span;
        double price = accumulated ? own.PerFiring?.Max(prices => prices?.Max(Math.Abs)) ?? 0 : 0;
        Estimate found = new(sum.Value, error * (size + (price * (whole + 1))), ErrorKind.Bound);
        return price > 0 ? found : found.Within(least * span, most * span);
    }

    private void Reach(double count, Func<int, double> mostCost)
    {
        while (steps.Count < count)
        {
            layout ??= NextLayout();
            if (count * Stepper.CostOf(layout, quantities.Count) > mostCost(layout.Count)
                || layout.Memory + (count * (layout.Terms + 12) * (quantities.Count + 1)) > Policy.MostSteppedNumbers)
            {
                throw new OutOfReachException("The steps would be too many or too large.");
            }

            cancellation.ThrowIfCancellationRequested();
            stepper ??= new(layout, [.. quantities, Escapes()]);
            var readings = stepper.Step();

            // The chance of having left never falls, so its value at the step's end holds throughout. It has the same error as the rest.
            double escape = readings[^1].Values.Select((term, moves) => layout.Moves[moves] * Math.Abs(term)).Sum();
            steps.Add((readings, stepper.Error + (sets.Current is null ? 0 : 2 * (escape + stepper.Error))));
            if (escape > stepper.Error)
            {
                (layout, stepper) = (null, null);
                steps.Clear();
            }
        }
    }

    private StepLayout NextLayout() => sets.MoveNext() && RenewalModel.Of(process, sets.Current is null ? null : LeftOut(), null, cancellation) is { } model
        ? new(model, step)
        : throw OutOfReachException.TooCostly();

    private bool[] LeftOut()
    {
        bool[] isOut = [.. process.RowStart.Zip(process.RowStart.Skip(1), (first, end) => sets.Current is not null && first < end)];
        Array.ForEach(sets.Current ?? [], state => isOut[state] = false);
        return isOut;
    }

    private Quantity Escapes() => new(Array.ConvertAll(LeftOut(), isOut => isOut ? 1.0 : 0));
}
