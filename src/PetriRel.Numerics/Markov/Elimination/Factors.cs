using System.Runtime.InteropServices;

namespace PetriRel.Numerics.Markov.Elimination;

/// <summary>A set of states, eliminated without subtraction (Grassmann, Taksar and Heyman), ready for any inflow.</summary>
internal abstract class Factors
{
    /// <summary>How many times slower elimination is on wide numbers.</summary>
    private const double WideCost = 8;

    /// <summary>
    /// A bound on the relative rounding error of every entry of a solution. By the Markov chain tree theorem, changing the rates
    /// of one state by a factor 1 ± e changes a solution by at most 1 ± 2e; each step does so to the states that lead to its pivot.
    /// </summary>
    public double RelativeError { get; protected set; }

    /// <summary>Eliminates in doubles, and again in wide numbers if doubles would underflow; null if that takes more work than allowed.</summary>
    public static Factors? Of(RateMatrix moves, RateMatrix inflows, double[] exits, EliminationPlan plan, double maxWork, CancellationToken cancellation)
    {
        var plain = new Factors<double, PlainArithmetic>(plan);
        if (plain.Eliminate(moves, inflows, exits, dropTiny: false, cancellation))
        {
            return plain;
        }

        if (plan.Work * WideCost > maxWork)
        {
            return null;
        }

        var wide = new Factors<Wide, WideArithmetic>(plan);
        wide.Eliminate(moves, inflows, exits, dropTiny: false, cancellation);
        return wide;
    }

    /// <summary>
    /// Turns the inflow to each state into the expected time in it. Where no state has an exit, the inflow must be 0,
    /// and the result is a multiple of the stationary distribution.
    /// </summary>
    public abstract void Solve<TValue, TValueMath>(Span<TValue> vector)
        where TValueMath : IArithmetic<TValue>;
}

/// <summary>The multifrontal method: each front is a small dense matrix, and hands what is left of it to a later one.</summary>
internal sealed partial class Factors<T, TMath>(EliminationPlan plan) : Factors
    where T : struct
    where TMath : IArithmetic<T>
{
    private const int Panel = 32;

    // For each pivot: its outflow, the chances of going to each later state of its front, and the rates from those to it.
    private readonly List<T> entries = new((int)(2 * plan.Fill) + plan.Order.Length);
    private readonly List<int> frontStates = [];
    private readonly List<int> frontEnd = [0];
    private int largestFront;

    /// <summary>False if a product might underflow, unless such products are to be dropped.</summary>
    public bool Eliminate(RateMatrix moves, RateMatrix inflows, double[] exits, bool dropTiny, CancellationToken cancellation)
    {
        int count = moves.Count, fronts = plan.FrontStart.Length - 1;
        int[] position = new int[count], frontAt = new int[count], slot = new int[count];
        for (int front = 0; front < fronts; front++)
        {
            for (int at = plan.FrontStart[front]; at < plan.FrontStart[front + 1]; at++)
            {
                (position[plan.Order[at]], frontAt[at], slot[at]) = (at, front, -1);
            }
        }

        var waiting = new Front?[fronts];
        List<int> members = [];
        double roundings = moves.EdgeCount;
        for (int index = 0; index < fronts; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            int first = plan.FrontStart[index], pivots = plan.FrontStart[index + 1] - first;
            ListMembers(first, pivots, waiting[index]);
            var front = new Front([.. members], pivots);
            AddRates(front, first);
            for (var child = waiting[index]; child is not null; child = child.Sibling)
            {
                front.Add(child, slot);
                roundings += 2 * (child.Size - child.Pivots);
            }

            waiting[index] = null;
            members.ForEach(member => slot[member] = -1);
            if (!front.Eliminate(dropTiny, cancellation))
            {
                return false;
            }

            roundings += Keep(front);
            if (front.Size > pivots)
            {
                int parent = frontAt[members[pivots]];
                (front.Sibling, waiting[parent]) = (waiting[parent], front);
            }
        }

        RelativeError = roundings * Estimate.RoundingUnit;
        return true;

        void ListMembers(int first, int pivots, Front? children)
        {
            members.Clear();
            for (int at = first; at < first + pivots; at++)
            {
                Include(at);
                foreach (var matrix in (ReadOnlySpan<RateMatrix>)[moves, inflows])
                {
                    for (int edge = matrix.RowStart[plan.Order[at]]; edge < matrix.RowStart[plan.Order[at] + 1]; edge++)
                    {
                        Include(Math.Max(at, position[matrix.Targets[edge]]));
                    }
                }
            }

            for (var child = children; child is not null; child = child.Sibling)
            {
                foreach (int at in child.Members.AsSpan(child.Pivots))
                {
                    Include(at);
                }
            }

            members.Sort();
            for (int member = 0; member < members.Count; member++)
            {
                slot[members[member]] = member;
            }
        }

        void Include(int at)
        {
            if (slot[at] < 0)
            {
                slot[at] = 0;
                members.Add(at);
            }
        }

        void AddRates(Front front, int first)
        {
            for (int pivot = 0; pivot < front.Pivots; pivot++)
            {
                int state = plan.Order[first + pivot];
                front.Add(pivot, front.Size, exits[state]);
                for (int edge = moves.RowStart[state]; edge < moves.RowStart[state + 1]; edge++)
                {
                    if (position[moves.Targets[edge]] > first + pivot)
                    {
                        front.Add(pivot, slot[position[moves.Targets[edge]]], moves.Rates[edge]);
                    }
                }

                for (int edge = inflows.RowStart[state]; edge < inflows.RowStart[state + 1]; edge++)
                {
                    if (position[inflows.Targets[edge]] > first + pivot)
                    {
                        front.Add(slot[position[inflows.Targets[edge]]], pivot, inflows.Rates[edge]);
                    }
                }
            }
        }
    }

    public override void Solve<TValue, TValueMath>(Span<TValue> vector)
    {
        var factors = CollectionsMarshal.AsSpan(entries);
        var local = new TValue[largestFront];
        int at = 0, fronts = frontEnd.Count - 1;
        for (int front = 0; front < fronts; front++)
        {
            var states = CollectionsMarshal.AsSpan(frontStates)[frontEnd[front]..frontEnd[front + 1]];
            for (int pivot = 0; pivot < plan.FrontStart[front + 1] - plan.FrontStart[front]; pivot++)
            {
                var later = states[(pivot + 1)..];
                var chances = factors.Slice(at + 1, later.Length);
                var inflow = vector[states[pivot]];
                at += 1 + (2 * later.Length);
                for (int index = 0; index < later.Length && !TValueMath.IsZero(inflow); index++)
                {
                    ref var target = ref vector[later[index]];
                    target = TValueMath.Add(target, TValueMath.Multiply(inflow, TMath.To<TValue, TValueMath>(chances[index])));
                }
            }
        }

        for (int front = fronts - 1; front >= 0; front--)
        {
            var states = CollectionsMarshal.AsSpan(frontStates)[frontEnd[front]..frontEnd[front + 1]];
            for (int member = 0; member < states.Length; member++)
            {
                local[member] = vector[states[member]];
            }

            for (int pivot = plan.FrontStart[front + 1] - plan.FrontStart[front] - 1; pivot >= 0; pivot--)
            {
                var later = local.AsSpan((pivot + 1)..states.Length);
                at -= 1 + (2 * later.Length);
                var rates = factors.Slice(at + 1 + later.Length, later.Length);
                var inflow = local[pivot];
                for (int index = 0; index < later.Length; index++)
                {
                    inflow = TValueMath.Add(inflow, TValueMath.Multiply(later[index], TMath.To<TValue, TValueMath>(rates[index])));
                }

                vector[states[pivot]] = local[pivot] =
                    TMath.IsZero(factors[at]) ? TValueMath.From(1.0) : TValueMath.Divide(inflow, TMath.To<TValue, TValueMath>(factors[at]));
            }
        }
    }

    /// <summary>Turns the reward rate in each state into the reward that is expected from it until an exit.</summary>
    public void SolveBackward(Span<double> vector)
    {
        var factors = CollectionsMarshal.AsSpan(entries);
        List<(int At, int First, int End)> pivots = [];
        for (int front = 0, at = 0; front < frontEnd.Count - 1; front++)
        {
            for (int first = frontEnd[front]; first < frontEnd[front] + plan.FrontStart[front + 1] - plan.FrontStart[front]; first++)
            {
                int later = frontEnd[front + 1] - first - 1;
                double own = vector[frontStates[first]] /= TMath.To<double, PlainArithmetic>(factors[at]);
                for (int index = 1; index <= later; index++)
                {
                    vector[frontStates[first + index]] += own * TMath.To<double, PlainArithmetic>(factors[at + later + index]);
                }

                pivots.Add((at, first, frontEnd[front + 1]));
                at += 1 + (2 * later);
            }
        }

        foreach (var (at, first, end) in Enumerable.Reverse(pivots))
        {
            for (int index = 1; first + index < end; index++)
            {
                vector[frontStates[first]] += vector[frontStates[first + index]] * TMath.To<double, PlainArithmetic>(factors[at + index]);
            }
        }
    }

    /// <summary>Stores a front's factors, and counts the roundings that they cause here and in a solve.</summary>
    private double Keep(Front front)
    {
        double roundings = 0;
        for (int pivot = 0; pivot < front.Pivots; pivot++)
        {
            entries.AddRange(front.Row(pivot)[pivot..front.Size]);
            roundings += 12;
            for (int row = pivot + 1; row < front.Size; row++)
            {
                entries.Add(front.Row(row)[pivot]);
                roundings += TMath.IsZero(entries[^1]) ? 0 : 10;
            }
        }

        foreach (int at in front.Members)
        {
            frontStates.Add(plan.Order[at]);
        }

        frontEnd.Add(frontStates.Count);
        largestFront = Math.Max(largestFront, front.Size);
        return roundings;
    }
}
