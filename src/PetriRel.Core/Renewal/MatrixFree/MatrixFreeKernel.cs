using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PetriRel.Numerics.Transforms.Algebra;

namespace PetriRel.Renewal.MatrixFree;

/// <summary>
/// Applies a kernel at four points without forming it. Backward, a vector holds the value of entering each node.
/// Forward, it holds the time and the firings in each slot. An instance serves one thread.
/// </summary>
internal sealed class MatrixFreeKernel : IBatchSystem
{
    private readonly KernelLayout layout;
    private readonly bool isForward;
    private readonly SparseRows exits, inside;
    private readonly ComplexVector4[] inputs, even, odd;
    private readonly BatchSolver solver;

    public MatrixFreeKernel(KernelLayout layout, bool isForward)
    {
        (this.layout, this.isForward, Size) = (layout, isForward, isForward ? layout.SlotCount : layout.NodeCount);
        (exits, inside) = layout.Rows(isForward);
        inputs = new ComplexVector4[layout.Units.Select(unit => unit.Size * unit.Functions).DefaultIfEmpty().Max()];
        (even, odd) = inside.Columns.Length == 0 ? ([], []) : (new ComplexVector4[layout.NodeCount], new ComplexVector4[layout.NodeCount]);
        solver = new(Size, layout.Model.Cancellation);
    }

    public int Size { get; }

    /// <summary>The constant term of each kind's integrals.</summary>
    public ChainSeries?[] Flows
    {
        get;
        set => field = Roughness == 0 ? value : Array.ConvertAll(value, series => series is { Count: > 1 } ? series.WithRoughness(Roughness) : series);
    } = [];

    /// <summary>The share of each flow that a rough sweep leaves out.</summary>
    public double Roughness { get; init; }

    public double RoughGain { get; init; }

    /// <summary>About how many nanoseconds it has worked. It is counted, not timed, so that no result depends on the machine's load.</summary>
    public long Work { get; private set; }

    public ReadOnlySpan<ComplexVector4> Residual => solver.Residual;

    public bool Solve(ComplexVector4[] source, ComplexVector4[] values, double[] weights, double allowed, int mostRounds = 12) =>
        solver.Solve(this, source, values, weights, allowed, mostRounds);

    public void Sweep(ComplexVector4[] values, ComplexVector4[]? source, bool isRough = false) =>
        Pass(Flows, layout.SweepOrder, values, null, source, values, isRough);

    public void AddProduct(ComplexVector4[] values, ComplexVector4[] sum) => Pass(Flows, layout.Units, values, null, sum, sum);

    /// <summary>Applies the exits to some values, adds an inflow, and adds the chains' integrals of the sum to the result. Either input may be null.</summary>
    public void AddFlows(ChainSeries?[] flows, ComplexVector4[]? values, ComplexVector4[]? inflow, ComplexVector4[] sum) =>
        Pass(flows, layout.Units, values, inflow, sum, sum);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pass(
        ChainSeries?[] flows, Unit[] order, ComplexVector4[]? values, ComplexVector4[]? inflow, ComplexVector4[]? addend, ComplexVector4[] result,
        bool isRough = false)
    {
        Work += (20L * order.Length) + (30L * Size) + (2L * exits.Columns.Length);
        foreach (var (firstNode, firstSlot, size, functions, kind) in order)
        {
            if (flows[kind] is not { } series)
            {
                continue;
            }

            var (first, count) = isForward ? (firstNode, size) : (firstSlot, size * functions);
            for (int index = 0; index < count; index++)
            {
                var gathered = values is null ? default : exits.Times(first + index, values);
                inputs[index] = inflow is null ? gathered : gathered + inflow[first + index];
            }

            for (int index = 0; index < count && series.Alive is { } alive; index++)
            {
                inputs[index] *= alive[layout.RewardRateOfNode[firstNode + (index % size)]];
            }

            for (int output = 0; output < (isForward ? functions : 1); output++)
            {
                int target = isForward ? firstSlot + (output * size) : firstNode, used = isForward ? 1 : functions;
                if (size == 1)
                {
                    var sum = addend is null ? default : addend[target];
                    for (int function = 0; function < used; function++)
                    {
                        sum = sum.Plus(series.Weights[output + function], inputs[function]);
                    }

                    result[target] = sum.Flushed();
                    continue;
                }

                // Most chains have no exponential exits, so the time spent in them leads nowhere.
                int skipped = !isForward && inflow is null && exits.Start[first] == exits.Start[first + size] ? 1 : 0;
                var flow = Horner(
                    series, isRough ? series.RoughCount : series.Count, firstNode, size, inputs.AsSpan((skipped * size)..count), output + skipped);
                for (int node = 0; node < size; node++)
                {
                    result[target + node] = (addend is null ? flow[firstNode + node] : flow[firstNode + node] + addend[target + node]).Flushed();
                }
            }
        }
    }

    /// <summary>Sums the series of some functions, each applied to its own part of the inputs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ComplexVector4[] Horner(ChainSeries series, int count, int firstNode, int size, ReadOnlySpan<ComplexVector4> terms, int firstFunction)
    {
        var (current, next, rewardRates, functions) = (even, odd, series.Steps.Length / 2, series.Weights.Length / series.Count);
        Work += count * ((4L * size) + inside.Start[firstNode + size] - inside.Start[firstNode]);
        for (int term = count - 1; term >= 0; term--, (current, next) = (next, current))
        {
            ReadOnlySpan<ComplexVector4> weights = series.Weights.AsSpan((term * functions) + firstFunction);
            if (term == count - 1)
            {
                next.AsSpan(firstNode, size).Clear();
            }
            else
            {
                Step(series.Steps.AsSpan(term % 2 * rewardRates, rewardRates), firstNode, current, weights[0], terms[..size], next.AsSpan(firstNode, size));
            }

            for (int function = term == count - 1 ? 0 : 1; function * size < terms.Length; function++)
            {
                BatchSolver.AddMultiple(next.AsSpan(firstNode, size), weights[function], terms.Slice(function * size, size));
            }
        }

        return current;
    }

    /// <summary>Nearly all the time goes here. The layout's indexes are all in range, so they go unchecked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Step(
        ReadOnlySpan<SeriesStep<ComplexVector4>> steps, int firstNode, ComplexVector4[] current, ComplexVector4 weight, ReadOnlySpan<ComplexVector4> terms,
        Span<ComplexVector4> next)
    {
        ref var values = ref MemoryMarshal.GetArrayDataReference(current);
        ref int column = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(inside.Columns), inside.Start[firstNode]);
        ref double rate = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(inside.Weights), inside.Start[firstNode]);
        ref int start = ref inside.Start[firstNode], rewardRate = ref layout.RewardRateOfNode[firstNode];
        ref double outflow = ref layout.Outflows[firstNode];
        for (nint node = 0, entry = 0, first = start; node < next.Length; node++)
        {
            var own = Unsafe.Add(ref values, firstNode + node);
            var moved = Vector256.Create(-Unsafe.Add(ref outflow, node)) * own;
            for (nint end = Unsafe.Add(ref start, node + 1) - first; entry < end; entry++)
            {
                moved = moved.Plus(Unsafe.Add(ref rate, entry), Unsafe.Add(ref values, Unsafe.Add(ref column, entry)));
            }

            ref readonly var step = ref steps[Unsafe.Add(ref rewardRate, node)];
            next[(int)node] = (weight * terms[(int)node]).Plus(step.Keep, own).Plus(step.Gain, moved);
        }
    }
}
