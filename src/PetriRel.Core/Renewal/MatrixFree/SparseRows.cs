using System.Runtime.CompilerServices;
using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Renewal.Regeneration;

namespace PetriRel.Renewal.MatrixFree;

/// <summary>A real matrix of any shape and sign, in compressed rows.</summary>
internal sealed record SparseRows(int[] Start, int[] Columns, double[] Weights)
{
    public int Count => Start.Length - 1;

    /// <summary>Takes each link from its row to its column, in any order.</summary>
    public static SparseRows Of(int rows, List<Link> links)
    {
        int[] start = RateMatrix.RowStartOf(rows, links.Select(link => link.From)), next = [.. start];
        var matrix = new SparseRows(start, new int[links.Count], new double[links.Count]);
        foreach (var (row, column, weight) in links)
        {
            (matrix.Columns[next[row]], matrix.Weights[next[row]++]) = (column, weight);
        }

        return matrix;
    }

    public static SparseRows Transposed(int rows, List<Link> links) => Of(rows, links.ConvertAll(link => new Link(link.To, link.From, link.Weight)));

    public ArraySegment<int> ColumnsOf(int row) => new(Columns, Start[row], Start[row + 1] - Start[row]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Times(int row, double[] values)
    {
        double sum = 0;
        for (int entry = Start[row], end = Start[row + 1]; entry < end; entry++)
        {
            sum += Weights[entry] * values[Columns[entry]];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexVector4 Times(int row, ComplexVector4[] values)
    {
        ComplexVector4 sum = default;
        for (int entry = Start[row], end = Start[row + 1]; entry < end; entry++)
        {
            sum = sum.Plus(Weights[entry], values[Columns[entry]]);
        }

        return sum;
    }
}
