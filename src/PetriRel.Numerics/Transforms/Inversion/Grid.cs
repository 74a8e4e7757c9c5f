using System.Numerics;
using PetriRel.Numerics.Transforms.Algebra;

namespace PetriRel.Numerics.Transforms.Inversion;

/// <summary>How many terms are summed along each axis.</summary>
internal readonly record struct TermCounts(int U, int V)
{
    /// <summary>V runs both ways; along U, symmetry gives the lower half.</summary>
    public double Points => U * ((2.0 * V) - 1);

    public int this[Axis axis] => axis == Axis.U ? U : V;

    public TermCounts With(Axis axis, int count) => axis == Axis.U ? this with { U = count } : this with { V = count };
}

/// <summary>One coefficient, inverted.</summary>
/// <param name="Value">Its value.</param>
/// <param name="CutU">The error from ending the series along U.</param>
/// <param name="CutV">The same along V.</param>
/// <param name="Rounding">The error from rounding, and from that of the points.</param>
/// <param name="Aliasing">The error from the function's later periods.</param>
internal readonly record struct Inverted(double Value, double CutU, double CutV, double Rounding, double Aliasing)
{
    public double Error => CutU + CutV + Rounding + Aliasing;

    public static Inverted operator +(Inverted a, Inverted b) =>
        new(a.Value + b.Value, a.CutU + b.CutU, a.CutV + b.CutV, a.Rounding + b.Rounding, a.Aliasing + b.Aliasing);

    public double Cut(Axis axis) => axis == Axis.U ? CutU : CutV;
}

/// <summary>A transform's values on a pair of contours. They are found once, on all cores, and serve every time and shift within reach.</summary>
internal sealed class Grid(ITransform transform, Contour alongU, Contour alongV, CancellationToken cancellation)
{
    // A kink at the very time asked for leaves an error of up to about this many times the differences between the windows.
    private const double Safety = 10;

    // Columns alternate: 0, +1, −1, +2, …
    private readonly List<List<Sample>> rows = [];
    private readonly Dictionary<(double, double), Complex[]> gauges = [];

    /// <summary>The terms that it is read with.</summary>
    public TermCounts Terms { get; set; }

    public int PointCount { get; private set; }

    /// <summary>Each output's coefficient of one shift, at the times since that shift.</summary>
    public Inverted[] Invert(int shift, Shift since, TermCounts terms)
    {
        Fill(terms);
        double[][] windowsU = Windows(alongU, terms.U), windowsV = Windows(alongV, terms.V);
        Complex[] factorsU = new Complex[terms.U], factorsV = new Complex[terms.V], alongRows = new Complex[terms.U], alongColumns = new Complex[terms.V];
        for (int k = 0; k < terms.U; k++)
        {
            factorsU[k] = (k == 0 ? 1 : 2) * alongU.Factor(k, since.U);
        }

        for (int l = 0; l < terms.V; l++)
        {
            factorsV[l] = alongV.Factor(l, since.V);
        }

        static double Exponent(Contour contour, double time) => contour is FourierContour ? contour.Point(0).Real * time : 0;
        double undamping = Math.Exp(Exponent(alongU, since.U) + Exponent(alongV, since.V));
        var inverted = new Inverted[transform.Outputs];
        for (int output = 0; output < inverted.Length; output++)
        {
            int index = (output * transform.Shifts.Count) + shift;
            double sizes = 0, noise = 0;
            Array.Clear(alongRows);
            Array.Clear(alongColumns);
            for (int k = 0; k < terms.U; k++)
            {
                for (int column = 0; column < (2 * terms.V) - 1; column++)
                {
                    int l = (column + 1) / 2;
                    bool below = column > 0 && column % 2 == 0;
                    var (values, errors) = rows[k][column];
                    var term = values[index] * factorsU[k] * (below ? Complex.Conjugate(factorsV[l]) : factorsV[l]);
                    alongRows[k] += windowsV[2][l] * term;
                    alongColumns[l] += windowsU[2][k] * (below ? Complex.Conjugate(term) : term);
                    sizes += windowsU[2][k] * windowsV[2][l] * Scalar.Size1(term);
                    noise += errors is null ? 0 : windowsU[2][k] * windowsV[2][l] * errors[index] * (factorsU[k] * factorsV[l]).Magnitude;
                }
            }

            double value = 0;
            for (int k = terms.U - 1; k >= 0; k--)
            {
                value += windowsU[2][k] * alongRows[k].Real;
            }

            // At a finite s, the time after a step still adds a little. That shrinks as s grows, while the step itself does not.
            if (terms.Points == 1 && ReferenceEquals(alongU, SinglePoint.Instant) && value != 0
                && Gauge(1e9 * SinglePoint.Instant.At, alongV.Point(0).Real)[index].Magnitude < 1e-12 * rows[0][0].Values[index].Magnitude)
            {
                value = 0;
            }

            // The kernel's own error is relative to the function's size up to that time, which may be far above its value then.
            double rounding = noise + (terms.Points > 1 ? 8 * Estimate.RoundingUnit * sizes : 0);
            rounding += transform.RelativeError * Math.Max(Math.Abs(value), terms.Points > 1 ? sizes / undamping : 0);
            inverted[output] = new(value, Cut(alongRows, windowsU), Cut(alongColumns, windowsV), rounding, Aliasing(index, since));
        }

        return inverted;
    }

    private static double[][] Windows(Contour contour, int terms) => contour is FourierContour fourier ? fourier.Windows(terms) : [[1], [1], [1]];

    /// <summary>The modulus counts, not the real part, which can vanish by chance, and does at a step.</summary>
    private static double Cut(Complex[] terms, double[][] windows)
    {
        Complex early = 0, late = 0;
        for (int index = 0; index < terms.Length; index++)
        {
            early += (windows[1][index] - windows[0][index]) * terms[index];
            late += (windows[2][index] - windows[1][index]) * terms[index];
        }

        return Safety * (early.Magnitude + late.Magnitude);
    }

    private Complex[] Gauge(double s, double w) => gauges.TryGetValue((s, w), out var values) ? values : gauges[(s, w)] = transform.At(s, w);

    private double Aliasing(int index, Shift since)
    {
        double Size((double Point, double Factor) u, (double Point, double Factor) v) => Gauge(u.Point, v.Point)[index].Magnitude * u.Factor * v.Factor;
        return (alongU is FourierContour first ? Size(first.Alias(since.U), alongV.Gauge(since.V)) : 0)
            + (alongV is FourierContour second ? Size(alongU.Gauge(since.U), second.Alias(since.V)) : 0);
    }

    private void Fill(TermCounts terms)
    {
        List<(int Row, int Column)> missing = [];
        for (int column = 0; column < (2 * terms.V) - 1; column++)
        {
            // No row is longer than the one before.
            int first = Math.Min(rows.Count, terms.U);
            while (first > 0 && rows[first - 1].Count <= column)
            {
                first--;
            }

            missing.AddRange(Enumerable.Range(first, terms.U - first).Select(row => (row, column)));
        }

        (int Row, int Column)[][] batches = [.. missing.Chunk(transform.Batch)];
        Sample[] Find((int Row, int Column)[] batch)
        {
            cancellation.ThrowIfCancellationRequested();
            return transform.At(
                Array.ConvertAll(batch, cell => (alongU.Point(cell.Row), alongV.Point(cell.Column % 2 == 0 ? -cell.Column / 2 : (cell.Column + 1) / 2))));
        }

        Sample[] found = [.. (missing.Count * transform.Cost < 3e6 ? Array.ConvertAll(batches, Find) : OrderedParallel.Map(batches, Find))
            .SelectMany(samples => samples)];
        for (int index = 0; index < missing.Count; index++)
        {
            if (missing[index].Row == rows.Count)
            {
                rows.Add([]);
            }

            rows[missing[index].Row].Add(found[index]);
        }

        PointCount += missing.Count;
    }
}
