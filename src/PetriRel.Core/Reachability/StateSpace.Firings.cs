using System.Runtime.CompilerServices;
using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Numerics.Markov;

namespace PetriRel.Reachability;

// How often transitions fire. An immediate's firings are charged to the timed firing that sets them off.
public sealed partial class StateSpace
{
    /// <summary>
    /// For each state, a transition's expected firings: per unit of time through the exponential moves, or each time a given clock runs out.
    /// They have the relative error <see cref="ClockedProcess.WeightError"/>, and two roundings.
    /// </summary>
    public double[] Firings(string transition, int clock = Move.Exponential)
    {
        var growth = GrowthOf(new(ObservableKind.Firings, IndexOf(transition, TransitionNames, "transition")));
        return clock == Move.Exponential ? growth.Weights : growth.PerFiring?.ElementAtOrDefault(clock) ?? new double[Count];
    }

    /// <summary>The firings per unit of time of every transition, in the order of <see cref="TransitionNames"/>.</summary>
    /// <param name="time">The fraction of time in each state.</param>
    /// <param name="clockFirings">For each clock, how often per unit of time it runs out in each state. A Markov process needs none.</param>
    public Estimate[] Throughputs(EstimateVector time, IReadOnlyList<EstimateVector>? clockFirings = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(time.Count, Count);
        ArgumentOutOfRangeException.ThrowIfLessThan(clockFirings?.Count ?? 0, Process.IsMarkov ? 0 : Process.Clocks.Count, nameof(clockFirings));
        var tallies = new Tally[Net.Transitions.Count + (2 * RewardNames.Count)];
        AddFirings(time, Move.Exponential, tallies);
        var kind = time.Kind;
        for (int clock = 0; clock < Process.Clocks.Count && !Process.IsMarkov; clock++)
        {
            AddFirings(clockFirings![clock], clock, tallies);
            kind = clockFirings[clock].Kind > kind ? clockFirings[clock].Kind : kind;
        }

        var totals = new Estimate[TransitionNames.Count];
        foreach (var (transition, path) in Net.PathOf.Index().Where(own => own.Item >= 0))
        {
            totals[path] += tallies[transition].Total(Process.WeightError, kind);
        }

        return totals;
    }

    /// <summary>The mean tokens of every place, in the order of <see cref="PlaceNames"/>, given the chance of each state.</summary>
    public Estimate[] MeanTokens(EstimateVector chances)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(chances.Count, Count);
        if (Net.Definition.Totals is not null)
        {
            return [.. PlaceNames.Select(Tokens).Select(tokens => chances.Dot(state => tokens[state]))];
        }

        var (tallies, marked) = (new Tally[PlaceNames.Count], new List<(int Place, int Tokens)>());
        for (int state = 0; state < Count; state++)
        {
            Graph.Markings.Layout.ListMarked(chances[state] is { Value: 0, Error: 0 } ? [] : Graph.Markings[MarkingOf(state)], marked);
            foreach (var (place, tokens) in marked)
            {
                tallies[place].Add(chances.Values[state], chances.Errors[state], tokens);
            }
        }

        return Array.ConvertAll(tallies, tally => tally.Total(0, chances.Kind));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddFirings(EstimateVector cause, int clock, Tally[] tallies)
    {
        ReadOnlySpan<double> values = cause.Values, errors = cause.Errors;
        var (rowStart, firings, clockOf) = (Graph.RowStart, Graph.Firings, assembled.ClockOfTransition);
        for (int state = 0; state < values.Length; state++)
        {
            var (value, error, marking) = (values[state], errors[state], MarkingOf(state));
            for (int edge = rowStart[marking], end = value == 0 && error == 0 ? 0 : rowStart[marking + 1]; edge < end; edge++)
            {
                var firing = firings[edge];
                if (clockOf[firing.Transition] != clock)
                {
                    continue;
                }

                tallies[firing.Transition].Add(value, error, firing.Intensity);
                foreach (var count in ImmediatesAfter(edge))
                {
                    tallies[count.Transition].Add(value, error, Math.Max(firing.Intensity * count.Value, double.Epsilon));
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<Vanishing.Outcome> ImmediatesAfter(int edge) =>
        assembled.Outcomes is { } outcomes && Graph.IsVanishing(Graph.Targets[edge]) ? outcomes.Counts(Graph.Targets[edge]) : [];

    private struct Tally
    {
        private CompensatedSum sum;
        private double error;
        private long terms;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(double value, double valueError, double factor)
        {
            sum.Add(value * factor);
            error += valueError * factor;
            terms++;
        }

        public readonly Estimate Total(double weightError, ErrorKind kind) => new(
            sum.Value,
            (error * (1 + weightError + (terms * Estimate.RoundingUnit))) + (Math.Abs(sum.Value) * (weightError + (4 * Estimate.RoundingUnit)))
                + (terms * double.Epsilon),
            kind);
    }
}
