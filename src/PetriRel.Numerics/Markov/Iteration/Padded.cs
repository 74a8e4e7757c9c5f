using System.Numerics;
using System.Runtime.InteropServices;

namespace PetriRel.Numerics.Markov.Iteration;

/// <summary>Vectors whose length is a multiple of 8, so that loops over them need no scalar tail.</summary>
internal static class Padded
{
    public static int Length(int count) => (count + 7) & ~7;

    public static double[] Vector(int count) => LargeArray.Cleared<double>(Length(count));

    public static Span<Vector<double>> Blocks(double[] vector, int first, int end) =>
        MemoryMarshal.Cast<double, Vector<double>>(vector.AsSpan(first..Length(end)));
}
