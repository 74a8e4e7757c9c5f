using System.Numerics;

namespace PetriRel.Numerics.Transforms.Algebra;

/// <summary>A small dense matrix. Math.NET has no matrix exponential, and its general matrices cost more to set up than these take to multiply.</summary>
internal sealed class ComplexMatrix(int rows, int columns)
{
    private const int TaylorTerms = 13;

    private readonly Complex[] entries = new Complex[rows * columns];

    public int Rows => rows;

    public int Columns => columns;

    public ref Complex this[int row, int column] => ref entries[(row * columns) + column];

    public static ComplexMatrix operator *(ComplexMatrix a, ComplexMatrix b)
    {
        var product = new ComplexMatrix(a.Rows, b.Columns);
        for (int row = 0; row < a.Rows; row++)
        {
            for (int inner = 0; inner < a.Columns; inner++)
            {
                if (Scalar.Size1(a[row, inner]) > 1e-150)
                {
                    SeriesMatrix.AddMultiple(a[row, inner], b.Row(inner), product.Row(row));
                }
            }
        }

        return product;
    }

    public static ComplexMatrix Identity(int size) => new ComplexMatrix(size, size).PlusIdentity(1);

    public Span<Complex> Row(int row) => entries.AsSpan(row * columns, columns);

    /// <summary>e^(this × time), by a Taylor series and squaring.</summary>
    /// <param name="time">The time.</param>
    /// <param name="norm">A bound on the norm of the part that is not nilpotent.</param>
    public ComplexMatrix Exp(double time, double norm)
    {
        int squarings = norm * time > 0.25 ? Math.ILogB(norm * time) + 3 : 0;
        var power = Identity(rows);
        for (int term = TaylorTerms; term > 0; term--)
        {
            power = (this * power).PlusIdentity(Math.ScaleB(time, -squarings) / term);
        }

        for (; squarings > 0; squarings--)
        {
            power *= power;
        }

        return power;
    }

    /// <summary>Turns it into I + factor × this.</summary>
    private ComplexMatrix PlusIdentity(double factor)
    {
        foreach (ref var entry in entries.AsSpan())
        {
            entry *= factor;
        }

        for (int row = 0; row < rows; row++)
        {
            this[row, row] += 1;
        }

        return this;
    }
}
