using System.Numerics;

namespace PetriRel.Tests.Markov;

/// <summary>Reference values for a small chain, from whole numbers of any length.</summary>
internal sealed class ExactChain
{
    // Numbers are held as multiples of 2^-Bits.
    private const int Bits = 900;

    private static readonly BigInteger One = BigInteger.One << Bits;

    private readonly int count;
    private readonly BigInteger[][] generator;

    public ExactChain(double[][] rates)
    {
        count = rates.Length;
        generator = [.. rates.Select((row, state) => row.Select((rate, target) => target == state ? 0 : Fixed(rate)).ToArray())];
        for (int state = 0; state < count; state++)
        {
            generator[state][state] = -generator[state].Aggregate(BigInteger.Add);
        }
    }

    /// <summary>The stationary distribution of an irreducible chain, as exact fractions of its minors.</summary>
    public double[] Stationary()
    {
        BigInteger[] minors = [.. Enumerable.Range(0, count).Select(state => Determinant(Without(state)))];
        var total = minors.Aggregate(BigInteger.Add);
        return Array.ConvertAll(minors, minor => Ratio(minor, total));
    }

    /// <summary>The mean time from the first state to the last of an irreducible chain, by Cramer's rule.</summary>
    public double MeanPassage()
    {
        var replaced = Without(count - 1);
        Array.ForEach(replaced, row => row[0] = One);
        return Ratio(Determinant(replaced), Determinant(Without(count - 1)));
    }

    /// <summary>The chances at a time from the first state, and the times spent until then: Taylor's series, squared.</summary>
    public (double[] Chances, double[] Times) At(double t)
    {
        int halvings = Math.Max(0, Math.ILogB(t)) + 40;
        var step = Fixed(t) >> halvings;
        BigInteger[][] term = Matrix((row, column) => row == column ? One : 0), power = Matrix((_, _) => 0), integral = power;
        for (int order = 1; order <= 24; order++)
        {
            power = Matrix((row, column) => power[row][column] + term[row][column]);
            term = Matrix((row, column) => ((term[row][column] * step) >> Bits) / order);
            integral = Matrix((row, column) => integral[row][column] + term[row][column]);
            term = Product(term, generator);
        }

        for (int level = 0; level < halvings; level++)
        {
            var later = Product(power, integral);
            (power, integral) = (Product(power, power), Matrix((row, column) => integral[row][column] + later[row][column]));
        }

        return (Array.ConvertAll(power[0], chance => Ratio(chance, One)), Array.ConvertAll(integral[0], time => Ratio(time, One)));
    }

    private static BigInteger Fixed(double value) => new BigInteger(Math.ScaleB(value, 300)) << (Bits - 300);

    private static double Ratio(BigInteger top, BigInteger bottom)
    {
        int shift = (int)(70 + bottom.GetBitLength() - top.GetBitLength());
        return Math.ScaleB((double)((top << shift) / bottom), -shift);
    }

    /// <summary>Bareiss's elimination, which stays in whole numbers. The leading minors here are never 0.</summary>
    private static BigInteger Determinant(BigInteger[][] matrix)
    {
        BigInteger previous = 1;
        for (int pivot = matrix.Length - 1; pivot > 0; previous = matrix[pivot][pivot], pivot--)
        {
            for (int row = 0; row < pivot; row++)
            {
                for (int column = 0; column < pivot; column++)
                {
                    matrix[row][column] = ((matrix[row][column] * matrix[pivot][pivot]) - (matrix[row][pivot] * matrix[pivot][column])) / previous;
                }
            }
        }

        return matrix[0][0];
    }

    private BigInteger[][] Without(int state) =>
        [.. generator.Where((_, row) => row != state).Select(row => row.Where((_, column) => column != state).Select(rate => -rate).ToArray())];

    private BigInteger[][] Matrix(Func<int, int, BigInteger> entry) =>
        [.. Enumerable.Range(0, count).Select(row => Enumerable.Range(0, count).Select(column => entry(row, column)).ToArray())];

    private BigInteger[][] Product(BigInteger[][] a, BigInteger[][] b) =>
        Matrix((row, column) => Enumerable.Range(0, count).Aggregate(BigInteger.Zero, (sum, middle) => sum + (a[row][middle] * b[middle][column])) >> Bits);
}
