using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PetriRel.Numerics.Transforms.Algebra;

/// <summary>A matrix whose entries are series: one block of complex numbers for each monomial that occurs. It is filled first, then only read.</summary>
internal sealed partial class SeriesMatrix(Monomials monomials, int rows, int columns) : IOperand<SeriesMatrix>
{
    private int[] terms = [];
    private Complex[] blocks = [];
    private int[]? slotOfTerm;
    private double? norm;

    public Monomials Monomials => monomials;

    public int Size => rows;

    public int Columns => columns;

    /// <summary>How many monomials occur.</summary>
    public int TermCount { get; private set; }

    public SeriesMatrix One => Diagonal(monomials, rows, 0, _ => 1);

    public double Norm => norm ??= RowSums().Max();

    public bool IsZero => TermCount == 0;

    public static SeriesMatrix operator +(SeriesMatrix a, SeriesMatrix b) => Combine([1, 1], [a, b]);

    public static SeriesMatrix operator *(SeriesMatrix a, SeriesMatrix b)
    {
        var product = new SeriesMatrix(a.Monomials, a.Size, b.Columns);
        if (a.Size * a.Columns * b.Columns == 1)
        {
            return a.TermCount >= b.TermCount ? product.SetToProduct(a, b) : product.SetToProduct(b, a);
        }

        for (int right = 0; right < b.TermCount; right++)
        {
            for (int left = 0; left < a.TermCount; left++)
            {
                if (a.Monomials.Product(a.terms[left], b.terms[right]) is var term and not Shifts.Beyond)
                {
                    AddProduct(a.Block(left), b.Block(right), product.Writable(term), a.Columns, b.Columns);
                }
            }
        }

        return product.Flushed();
    }

    /// <summary>A diagonal matrix times one monomial, which may lie beyond the horizon.</summary>
    public static SeriesMatrix Diagonal(Monomials monomials, int size, int term, Func<int, Complex> entry)
    {
        var matrix = new SeriesMatrix(monomials, size, size);
        for (int row = 0; row < size; row++)
        {
            matrix.Add(term, row, row, entry(row));
        }

        return matrix;
    }

    public static SeriesMatrix Combine(ReadOnlySpan<double> weights, ReadOnlySpan<SeriesMatrix> items)
    {
        var sum = new SeriesMatrix(items[0].Monomials, items[0].Size, items[0].Columns);
        int length = sum.Size * sum.Columns;
        for (int index = weights.Length - 1; index >= 0; index--)
        {
            var (item, weight) = (items[index], weights[index]);
            for (int slot = 0; weight != 0 && slot < item.TermCount; slot++)
            {
                int to = slot < sum.TermCount && sum.terms[slot] == item.terms[slot] ? slot : sum.SlotFor(item.terms[slot]);
                var source = MemoryMarshal.Cast<Complex, Vector128<double>>(item.blocks.AsSpan(slot * length, length));
                var target = MemoryMarshal.Cast<Complex, Vector128<double>>(sum.blocks.AsSpan(to * length, length));
                for (int entry = 0; entry < source.Length; entry++)
                {
                    target[entry] += source[entry] * weight;
                }
            }
        }

        return sum;
    }

    /// <summary>Adds a multiple of one row to another.</summary>
    public static void AddMultiple(Complex factor, ReadOnlySpan<Complex> source, Span<Complex> target)
    {
        int index = 0;
        if (Vector256.IsHardwareAccelerated && source.Length >= 2)
        {
            var from = MemoryMarshal.Cast<Complex, Vector256<double>>(source);
            var to = MemoryMarshal.Cast<Complex, Vector256<double>>(target)[..from.Length];
            var (real, imaginary) = (Vector256.Create(factor.Real), Vector256.Create(-1.0, 1, -1, 1) * factor.Imaginary);
            for (int pair = 0; pair < from.Length; pair++)
            {
                to[pair] += (real * from[pair]) + (imaginary * Vector256.Shuffle(from[pair], Vector256.Create(1L, 0, 3, 2)));
            }

            index = 2 * from.Length;
        }

        for (; index < source.Length; index++)
        {
            target[index] += factor * source[index];
        }
    }

    public int Term(int slot) => terms[slot];

    /// <summary>The entries of one monomial, row by row.</summary>
    public ReadOnlySpan<Complex> Block(int slot) => blocks.AsSpan(slot * rows * columns, rows * columns);

    public ReadOnlySpan<Complex> Row(int slot, int row) => blocks.AsSpan(((slot * rows) + row) * columns, columns);

    /// <summary>One coefficient of one entry.</summary>
    public Complex At(int term, int row, int column) => SlotOf(term) is var slot and >= 0 ? Row(slot, row)[column] : 0;

    public Complex Diagonal(int row) => At(0, row, row);

    /// <summary>Adds to a coefficient, unless its monomial lies beyond the horizon.</summary>
    public void Add(int term, int row, int column, Complex value)
    {
        if (term != Shifts.Beyond && value != 0)
        {
            Writable(term)[(row * columns) + column] += value;
        }
    }

    /// <summary>The entries of one monomial, to fill. The span holds until another monomial is added.</summary>
    public Span<Complex> Writable(int term)
    {
        int slot = SlotFor(term);
        return blocks.AsSpan(slot * rows * columns, rows * columns);
    }

    /// <summary>A matrix with as many rows, in which each entry goes to the column given, or is dropped for -1.</summary>
    public SeriesMatrix Select(int newColumns, Func<int, int, int> columnOf)
    {
        var selected = new SeriesMatrix(monomials, rows, newColumns);
        for (int slot = 0; slot < TermCount; slot++)
        {
            for (int index = 0; index < rows * columns; index++)
            {
                if (Block(slot)[index] is var value && value != 0 && columnOf(index / columns, index % columns) is var column and >= 0)
                {
                    selected.Add(terms[slot], index / columns, column, value);
                }
            }
        }

        return selected;
    }

    public SeriesMatrix Squared(Span<Complex> excess)
    {
        var square = this * this;
        if (SlotOf(0) is var slot and >= 0)
        {
            var constant = Block(slot);
            for (int row = 0; row < rows; row++)
            {
                excess[row] *= 2 + excess[row];
                for (int other = 0; other < rows; other++)
                {
                    excess[row] += other == row ? 0 : constant[(row * rows) + other] * constant[(other * rows) + row];
                }

                if (Scalar.Size1(excess[row]) < 0.5)
                {
                    square.Writable(0)[(row * rows) + row] = 1 + excess[row];
                }
            }
        }

        return square;
    }

    private static void AddProduct(ReadOnlySpan<Complex> a, ReadOnlySpan<Complex> b, Span<Complex> sum, int inner, int columns)
    {
        for (int row = 0, index = 0; index < a.Length; row++)
        {
            for (int step = 0; step < inner; step++, index++)
            {
                if (a[index] != Complex.Zero)
                {
                    AddMultiple(a[index], b.Slice(step * columns, columns), sum.Slice(row * columns, columns));
                }
            }
        }
    }

    private int SlotOf(int term)
    {
        int slot = slotOfTerm is null ? TermCount - 1 : slotOfTerm[term] - 1;
        while (slot >= 0 && terms[slot] != term)
        {
            slot--;
        }

        return slot;
    }

    private int SlotFor(int term)
    {
        int slot = SlotOf(term);
        if (slot < 0)
        {
            if (TermCount == terms.Length)
            {
                Array.Resize(ref terms, Math.Min(monomials.Count, TermCount == 0 && rows * columns > 4 ? 1 : Math.Max(4, 4 * TermCount)));
                Array.Resize(ref blocks, terms.Length * rows * columns);
            }

            terms[slot = TermCount++] = term;
            if (slotOfTerm is not null)
            {
                slotOfTerm[term] = TermCount;
            }
            else if (TermCount > 8)
            {
                IndexTerms();
            }
        }

        return slot;
    }

    private void IndexTerms()
    {
        slotOfTerm = new int[monomials.Count];
        for (int slot = 0; slot < TermCount; slot++)
        {
            slotOfTerm[terms[slot]] = slot + 1;
        }
    }

    /// <summary>Sets tiny entries to 0, and drops the monomials that are left with none.</summary>
    private SeriesMatrix Flushed()
    {
        int kept = 0, length = rows * columns;
        for (int slot = 0; slot < TermCount; slot++)
        {
            bool any = false;
            for (int index = 0; index < length; index++)
            {
                var value = blocks[(slot * length) + index];
                bool tiny = Scalar.Size1(value) < Scalar.Tiny;
                blocks[(kept * length) + index] = tiny ? 0 : value;
                any |= !tiny;
            }

            terms[kept] = terms[slot];
            kept += any ? 1 : 0;
        }

        if (kept < TermCount)
        {
            blocks.AsSpan(kept * length).Clear();
            (TermCount, slotOfTerm) = (kept, null);
            if (kept > 8)
            {
                IndexTerms();
            }
        }

        return this;
    }

    private double[] RowSums()
    {
        double[] sums = new double[rows];
        for (int slot = 0; slot < TermCount; slot++)
        {
            for (int row = 0; row < rows && terms[slot] % monomials.Powers == 0; row++)
            {
                foreach (var value in Row(slot, row))
                {
                    sums[row] += Scalar.Size1(value);
                }
            }
        }

        return sums;
    }
}
