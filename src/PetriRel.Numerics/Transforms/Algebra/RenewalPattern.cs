using System.Numerics;
using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Markov.Elimination;

namespace PetriRel.Numerics.Transforms.Algebra;

/// <summary>Adds a row of K to a dense vector, and gives 1 minus its sum, found without that subtraction.</summary>
internal delegate Complex RowWriter(int row, Complex[] entries);

/// <summary>The entries that arise when I − K is eliminated. They are the same at every point of a transform.</summary>
internal sealed class RenewalPattern
{
    private const double MostWork = 2e8, MostFill = 1e7;

    private readonly int[] order;

    // By position in the order: the rows eliminated earlier, in that order, and then the later ones.
    private readonly int[] start, firstLater, columns;

    private RenewalPattern(int[] rowStart, int[] targets, int[] order, CancellationToken cancellation)
    {
        this.order = order;
        (start, firstLater) = (new int[order.Length + 1], new int[order.Length]);
        int[] positionOf = new int[order.Length], markedFor = new int[order.Length];
        for (int position = 0; position < order.Length; position++)
        {
            (positionOf[order[position]], markedFor[position]) = (position, -1);
        }

        List<int> found = [], later = [];
        PriorityQueue<int, int> earlier = new();
        for (int position = 0; position < order.Length; position++)
        {
            cancellation.ThrowIfCancellationRequested();
            void Touch(int column)
            {
                if (markedFor[column] != position && positionOf[column] != position)
                {
                    markedFor[column] = position;
                    if (positionOf[column] < position)
                    {
                        earlier.Enqueue(column, positionOf[column]);
                    }
                    else
                    {
                        later.Add(column);
                    }
                }
            }

            for (int entry = rowStart[order[position]]; entry < rowStart[order[position] + 1]; entry++)
            {
                Touch(targets[entry]);
            }

            while (earlier.TryDequeue(out int column, out int at))
            {
                found.Add(column);
                Work += start[at + 1] - firstLater[at] + 1;
                for (int entry = firstLater[at]; entry < start[at + 1]; entry++)
                {
                    Touch(found[entry]);
                }
            }

            firstLater[position] = found.Count;
            found.AddRange(later);
            later.Clear();
            start[position + 1] = found.Count;
        }

        (columns, PositionOf) = ([.. found], positionOf);
    }

    /// <summary>The multiplications that an elimination takes.</summary>
    public double Work { get; }

    /// <summary>The multiplications that a solve takes.</summary>
    public int Entries => columns.Length + order.Length;

    private int[] PositionOf { get; }

    /// <summary>Null if elimination would take too long.</summary>
    public static RenewalPattern? Of(int[] rowStart, int[] targets, CancellationToken cancellation)
    {
        var moves = new RateMatrix(rowStart, targets, new double[targets.Length]);
        return MinimumDegree.Plan(moves, moves.Transposed(), MostWork, MostFill, cancellation) is { } plan
            ? new(rowStart, targets, plan.Order, cancellation)
            : null;
    }

    /// <summary>
    /// GTH elimination: a pivot is the sum of what leaves its row, never 1 minus what stays.
    /// So a loop that is left only once in 1e20 rounds keeps its digits, and one that is never left gives NaN.
    /// It shares its ordering with the elimination for real chains, but has complex entries and repeats on one pattern at every point of a contour.
    /// </summary>
    public Factors Factor(RowWriter write)
    {
        Complex[] values = new Complex[columns.Length], inverse = new Complex[order.Length], deficits = new Complex[order.Length];
        Complex[] row = new Complex[order.Length];
        for (int position = 0; position < order.Length; position++)
        {
            var deficit = write(order[position], row);
            for (int entry = start[position]; entry < firstLater[position]; entry++)
            {
                int at = PositionOf[columns[entry]];
                var factor = values[entry] = row[columns[entry]] * inverse[at];
                row[columns[entry]] = 0;
                if (Scalar.Size1(factor) < Scalar.Tiny)
                {
                    values[entry] = 0;
                    continue;
                }

                deficit += factor * deficits[at];
                for (int other = firstLater[at]; other < start[at + 1]; other++)
                {
                    row[columns[other]] += factor * values[other];
                }
            }

            var pivot = deficits[position] = deficit;
            for (int entry = firstLater[position]; entry < start[position + 1]; entry++)
            {
                pivot += values[entry] = row[columns[entry]];
                row[columns[entry]] = 0;
            }

            (row[order[position]], inverse[position]) = (0, Complex.One / pivot);
        }

        return new(this, values, inverse);
    }

    internal sealed class Factors(RenewalPattern pattern, Complex[] values, Complex[] inverse)
    {
        /// <summary>Replaces b by the x with x = b + xK.</summary>
        public void Solve(Span<Complex> x)
        {
            for (int position = 0; position < inverse.Length; position++)
            {
                if (x[pattern.order[position]] != Complex.Zero)
                {
                    Pass(x, x[pattern.order[position]] *= inverse[position], pattern.firstLater[position], pattern.start[position + 1]);
                }
            }

            for (int position = inverse.Length - 1; position >= 0; position--)
            {
                Pass(x, x[pattern.order[position]], pattern.start[position], pattern.firstLater[position]);
            }
        }

        /// <summary>Replaces b by the x with x = b + Kx.</summary>
        public void SolveBackward(Span<Complex> x)
        {
            for (int position = 0; position < inverse.Length; position++)
            {
                x[pattern.order[position]] += Gather(x, pattern.start[position], pattern.firstLater[position]);
            }

            for (int position = inverse.Length - 1; position >= 0; position--)
            {
                x[pattern.order[position]] =
                    (x[pattern.order[position]] + Gather(x, pattern.firstLater[position], pattern.start[position + 1])) * inverse[position];
            }
        }

        private Complex Gather(Span<Complex> x, int from, int to)
        {
            Complex sum = 0;
            for (int entry = from; entry < to; entry++)
            {
                sum += values[entry] * x[pattern.columns[entry]];
            }

            return sum;
        }

        private void Pass(Span<Complex> x, Complex amount, int from, int to)
        {
            for (int entry = from; entry < to; entry++)
            {
                x[pattern.columns[entry]] += amount * values[entry];
            }
        }
    }
}
