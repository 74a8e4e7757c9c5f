using MathNet.Numerics.Random;
using PetriRel.Simulation.Engine;

namespace PetriRel.Simulation;

/// <summary>
/// Tells quickly that a net has far more markings than some number, by the birthday problem. Of n independent walks, on average at least
/// n² / 2N pairs are in the same marking after the same number of stays, if there are only N markings.
/// </summary>
internal static class SizeTest
{
    // Where 12 pairs are expected, fewer than 2 are found once in 10,000 tests.
    private const int ExpectedPairs = 12, FewPairs = 2;

    /// <summary>Walks are compared after 8, 16, … 512 stays, since a net that winds down has most markings half way.</summary>
    private const int Lengths = 7, Shortest = 8;

    public static bool HasMoreThan(CompiledNet net, double markings, CancellationToken cancellation)
    {
        SamplePath path = new(net, new Xoshiro256StarStar(1, threadSafe: false), new(cancellation));
        var seen = Array.ConvertAll(new int[Lengths], _ => new HashSet<ulong>());
        int[] pairs = new int[Lengths];
        try
        {
            for (int walk = 0; (double)walk * walk < 2 * ExpectedPairs * markings; walk++)
            {
                int last = Array.FindLastIndex(pairs, count => count < FewPairs);
                if (last < 0)
                {
                    return false;
                }

                path.Restart(double.PositiveInfinity, 1_000_000, long.MaxValue);
                for (int length = 0, stays = 0; length <= last; length++)
                {
                    for (; stays < Shortest << length && path.Advance(); stays++)
                    {
                    }

                    pairs[length] += seen[length].Add(Hash(path.Marking)) ? 0 : 1;
                }
            }
        }
        catch (HistoryTooLongException)
        {
            return false;
        }

        return pairs.Min() < FewPairs;
    }

    private static ulong Hash(ReadOnlySpan<int> marking)
    {
        ulong hash = 0;
        foreach (int tokens in marking)
        {
            hash = (hash + (ulong)tokens + 1) * 0x9E3779B97F4A7C15;
            hash ^= hash >> 29;
        }

        return hash;
    }
}
