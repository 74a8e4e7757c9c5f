using System.Numerics;
using System.Runtime.CompilerServices;

namespace PetriRel.Simulation.Engine;

/// <summary>Rates or weights, with a change and a random pick in logarithmic time. Each sum is added afresh, so no rounding builds up.</summary>
internal sealed class SumTree
{
    private readonly double[] sums;
    private readonly int size;

    public SumTree(int count)
    {
        size = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(1, count));
        sums = new double[2 * size];
    }

    public double Total => sums[1];

    /// <summary>The number of leaves above 0.</summary>
    public int Count { get; private set; }

    /// <summary>The leaf above 0, where there is just one. It is the sum of all such leaves.</summary>
    public int Only { get; private set; }

    public double this[int leaf]
    {
        get => sums[size + leaf];
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            double[] own = sums;
            int node = size + leaf;
            if (own[node] == value)
            {
                return;
            }

            int change = (value > 0 ? 1 : 0) - (own[node] > 0 ? 1 : 0);
            (Count, Only) = (Count + change, Only + (change * leaf));
            for (own[node] = value; node > 1; node >>= 1)
            {
                own[node >> 1] = value += own[node ^ 1];
            }
        }
    }

    public void CopyFrom(SumTree other)
    {
        other.sums.AsSpan().CopyTo(sums);
        (Count, Only) = (other.Count, other.Only);
    }

    /// <summary>The first leaf above 0. There must be one.</summary>
    public int First()
    {
        int node = 1;
        while (node < size)
        {
            node = (2 * node) + (sums[2 * node] > 0 ? 0 : 1);
        }

        return node - size;
    }

    /// <summary>The leaf in which a point of the running sum lies. Rounding never leads to a leaf of 0.</summary>
    public int At(double point)
    {
        double[] own = sums;
        int node = 1;
        while (node < size)
        {
            // Arithmetic in place of a branch, which would be mispredicted half the time.
            double left = own[2 * node];
            int right = (point >= left ? 1 : 0) & (own[(2 * node) + 1] > 0 ? 1 : 0);
            point -= BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(left) & -(long)right);
            node = (2 * node) + right;
        }

        return node - size;
    }

    /// <summary>The sum of the leaves before one.</summary>
    public double Before(int leaf)
    {
        double sum = leaf == size ? Total : 0;
        for (int node = size + leaf; leaf < size && node > 1; node >>= 1)
        {
            sum += (node & 1) == 1 ? sums[node - 1] : 0;
        }

        return sum;
    }

    /// <summary>Any leaf above 0 before an end, whatever its size. There must be one.</summary>
    public int Any(int end, Random random)
    {
        while (true)
        {
            int node = 1;
            while (node < size)
            {
                node = (2 * node) + (sums[2 * node] == 0 || (sums[(2 * node) + 1] > 0 && random.NextDouble() < 0.5) ? 1 : 0);
            }

            if (node - size < end)
            {
                return node - size;
            }
        }
    }
}
