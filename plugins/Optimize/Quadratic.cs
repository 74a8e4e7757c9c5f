using MathNet.Numerics.LinearAlgebra;

namespace PetriRel.Plugins.Optimize;

/// <summary>The polynomial c + g·x + x·Hx / 2.</summary>
internal sealed class Quadratic(double constant, double[] gradient, double[][] hessian)
{
    private double Constant => constant;

    private double[] Gradient => gradient;

    private double[][] Hessian => hessian;

    /// <summary>The one nearest to some values, by least squares.</summary>
    public static Quadratic Through(IReadOnlyList<double[]> places, double[] values)
    {
        int size = places[0].Length;
        (int A, int B)[] pairs = [.. Enumerable.Range(0, size).SelectMany(a => Enumerable.Range(a, size - a).Select(b => (a, b)))];
        var terms = Matrix<double>.Build.DenseOfRowArrays(
            places.Select(x => (double[])[1, .. x, .. pairs.Select(pair => x[pair.A] * x[pair.B] / (pair.A == pair.B ? 2 : 1))]));

        // Taking a constant away keeps the digits of a function that hardly varies.
        double[] found = [.. terms.QR().Solve(Vector<double>.Build.Dense(values) - values[0])];
        double[][] second = [.. Enumerable.Range(0, size).Select(_ => new double[size])];
        foreach (var (index, (a, b)) in pairs.Index())
        {
            second[a][b] = second[b][a] = found[1 + size + index];
        }

        return new(found[0] + values[0], found[1..(1 + size)], second);
    }

    public Quadratic Plus(double number) => new(constant + number, gradient, hessian);

    public Quadratic Plus(double factor, Quadratic other) => new(
        constant + (factor * other.Constant),
        [.. gradient.Zip(other.Gradient, (a, b) => a + (factor * b))],
        [.. hessian.Zip(other.Hessian, (row, added) => row.Zip(added, (a, b) => a + (factor * b)).ToArray())]);

    public double Slope(double[] x, int axis)
    {
        double slope = gradient[axis];
        for (int other = 0; other < x.Length; other++)
        {
            slope += hessian[axis][other] * x[other];
        }

        return slope;
    }

    public double At(double[] x)
    {
        double value = 0;
        for (int axis = 0; axis < x.Length; axis++)
        {
            value += x[axis] * (gradient[axis] + Slope(x, axis)) / 2;
        }

        return constant + value;
    }

    /// <summary>A lower bound within some distances of a place: exact along each axis, with the mixed terms at their worst.</summary>
    public double Least(double[] centre, double[] radius)
    {
        double least = At(centre);
        for (int axis = 0; axis < centre.Length; axis++)
        {
            double slope = Math.Abs(Slope(centre, axis)), bend = hessian[axis][axis], step = bend > 0 ? Math.Min(radius[axis], slope / bend) : radius[axis];
            least += step * ((bend * step / 2) - slope);
            for (int other = 0; other < axis; other++)
            {
                least -= Math.Abs(hessian[axis][other]) * radius[axis] * radius[other];
            }
        }

        return least;
    }
}
