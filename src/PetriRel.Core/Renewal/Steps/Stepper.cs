using System.Runtime.CompilerServices;
using PetriRel.Numerics;
using PetriRel.Numerics.Markov;

namespace PetriRel.Renewal.Steps;

/// <summary>What one step gives of a quantity.</summary>
/// <param name="Values">The terms of its value within the step.</param>
/// <param name="Rates">The terms of the rate at which firings add to its integral; null if none do.</param>
/// <param name="Before">Its integral up to the step's start, with the firings at that instant.</param>
internal readonly record struct StepReading(double[] Values, double[]? Rates, double Before);

/// <summary>
/// Solves the forward equations p′ = pQ + entries − firings step by step. Within a step each of the three is a series in the Poisson chances
/// e^(−Λτ) (Λτ)^j / j!, so the equations become a recursion on its terms. What is cut off or rounded is a source of stray chance, which moves on
/// like any other and never grows. So the sum of those sources bounds the error of p in the 1-norm.
/// </summary>
internal sealed class Stepper
{
    /// <summary>Adding this and taking it away rounds a smaller number to 0, since subnormal ones are slow.</summary>
    private const double Flush = 1e-200;

    private readonly StepLayout layout;
    private readonly DelayLine[] lines;
    private readonly (double[] Weights, double[]? Prices)[] readings;
    private readonly CompensatedSum[] integrals;
    private readonly double[] firings, entries;
    private double[] chances, term, next;
    private bool hasStarted;

    /// <param name="layout">The process.</param>
    /// <param name="quantities">What to read, by the states that the layout's nodes stand for.</param>
    public Stepper(StepLayout layout, IReadOnlyList<Quantity> quantities)
    {
        (this.layout, lines) = (layout, Array.ConvertAll(layout.Delayed, nodes => new DelayLine(layout, nodes)));
        readings = [.. quantities.Select(quantity => (
            Array.ConvertAll(layout.States, state => quantity.Weights[state]),
            quantity.PerFiring is { } prices ? layout.Clocks.Select((clock, node) => prices[clock]?[layout.States[node]] ?? 0).ToArray() : null))];
        integrals = new CompensatedSum[readings.Length];
        double[] Vector() => new double[layout.Count];
        (firings, entries, chances, term, next) = (Vector(), Vector(), Vector(), Vector(), Vector());
    }

    /// <summary>A bound on the 1-norm of the error in the chances, at any time so far.</summary>
    public double Error { get; private set; }

    /// <summary>About how many nanoseconds a step takes.</summary>
    public static double CostOf(StepLayout layout, int quantities) => layout.Cost + (layout.Terms * quantities * (20 + (0.3 * layout.Count)));

    /// <summary>Takes the next step.</summary>
    public StepReading[] Step()
    {
        Array.ForEach(lines, line => line.Advance());
        Jump();
        var found = new StepReading[readings.Length];
        for (int index = 0; index < found.Length; index++)
        {
            double[]? prices = readings[index].Prices;
            integrals[index].Add(prices is null ? 0 : Price(prices));
            found[index] = new(new double[layout.Terms], prices is null ? null : new double[layout.Terms], integrals[index].Value);
        }

        (term, chances) = (chances, term);
        Array.Clear(chances);
        double largest = 1, sumError = layout.Moves.RelativeError + (layout.Terms * Estimate.RoundingUnit);
        for (int count = 0; count < layout.Terms; count++)
        {
            // A term weighs with the chance of its count at the step's end, and its integral with the chance of a higher count.
            double onward = layout.Moves.Above(count) + layout.Moves.Tail;
            var (moved, left) = Flow(count, onward / layout.Rate);
            largest = Math.Max(largest, left);
            Error += moved * ((onward * layout.MoveError) + (layout.Moves[count] * sumError));
            VectorMath.AddScaled(chances, layout.Moves[count], term);
            for (int index = 0; index < found.Length; index++)
            {
                double rate = found[index].Values[count] = VectorMath.Dot(readings[index].Weights, term);
                rate += found[index].Rates is { } rates ? rates[count] = Price(readings[index].Prices!) : 0;
                integrals[index].Add(layout.Moves.Above(count) / layout.Rate * rate);
            }

            (term, next) = (next, term);
        }

        Error += 2 * layout.Moves.Tail * largest;
        return found;
    }

    private double Price(double[] prices) => VectorMath.Dot(prices, firings.AsSpan(0, prices.Length));

    /// <summary>At a step's very start, the clocks fire that were started at such an instant.</summary>
    private void Jump()
    {
        ReadFirings(layout.Terms);
        double size = 0;
        for (int node = 0; node < chances.Length; node++)
        {
            entries[node] = hasStarted ? layout.Firings.Times(node, firings) : layout.Start[node];
            size += entries[node] + firings[node];
            chances[node] += entries[node] - firings[node];
        }

        hasStarted = true;
        Error += (size * layout.MoveError) + Estimate.RoundingUnit;
        WriteEntries(layout.Terms, 1);
    }

    /// <summary>Finds the next term from one. Gives the size of all that went into it, and its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Moved, double Left) Flow(int count, double share)
    {
        ReadFirings(count);
        var (own, outflows, stay) = (term, layout.Outflows, 1 / layout.Rate);
        double moved = 0, left = 0;
        for (int node = 0; node < own.Length; node++)
        {
            double entering = entries[node] = layout.Exits.Times(node, own) + layout.Firings.Times(node, firings) + Flush - Flush;
            double change = layout.Inside.Times(node, own) - (outflows[node] * own[node]) + (entering - firings[node]);
            left += Math.Abs(next[node] = own[node] + (stay * change) + Flush - Flush);
            moved += Math.Abs(own[node]) + (stay * Math.Abs(firings[node]));
        }

        WriteEntries(count, share);
        return (moved, left);
    }

    private void ReadFirings(int count)
    {
        foreach (var line in lines)
        {
            line.Read(count, firings);
        }
    }

    /// <summary>A wrong firing leaves stray chance both where it comes from and where it goes.</summary>
    private void WriteEntries(int count, double share)
    {
        foreach (var line in lines)
        {
            Error += 2 * line.Error * share * line.Write(count, entries);
        }
    }
}
