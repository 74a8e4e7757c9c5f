using System.Numerics;

namespace PetriRel.Numerics.Transforms.Inversion;

/// <summary>Where a function is wanted, between two of its breaks.</summary>
/// <param name="At">The point, from <paramref name="Start"/> to <paramref name="End"/>. At either, the limit from between them is meant.</param>
/// <param name="Start">The last break before it.</param>
/// <param name="End">The first break after it.</param>
/// <param name="Rate">A bound on how fast the function varies between breaks: its k-th derivative is at most this to the power k, times its size.</param>
internal readonly record struct SmoothPiece(double At, double Start, double End, double Rate);

/// <summary>
/// Inverts the transform of rising functions whose steps and kinks are known. A Fourier series that is faded out by a Gaussian's tail equals
/// the function convolved with sin(Ωu) / (πu) · e^(−σ²u²/2). That kernel is negligible beyond 8 / σ, and leaves frequencies below Ω − 8σ as they are.
/// So the distance to the nearest break and the function's rate give the number of terms, whatever the other breaks add up to.
/// </summary>
internal sealed class PiecewiseInverter
{
    private const double Damping = 32, Periods = 9, Widths = 8, Leak = 2e-12;

    // Closer to a break than this share of its piece, the value is extrapolated from nodes that are not.
    private const double Margin = 0.04;
    private const int Nodes = 12;

    private readonly (double At, double Weight)[] nodes;
    private readonly double period, spread;

    public PiecewiseInverter(SmoothPiece piece)
    {
        double reach = Math.Min(piece.End, piece.At + (2 / piece.Rate));
        double rate = piece.Rate + (Damping / Periods / reach), width = Math.Min(piece.End - piece.Start, 2 / rate);
        double distance = Math.Min(piece.At - piece.Start, piece.End - piece.At);
        double from = piece.At - piece.Start <= piece.End - piece.At ? piece.Start : piece.End - width;
        nodes = distance >= Margin * width ? [(piece.At, 1)] : Extrapolation(piece.At, from + (Margin * width), from + width - (Margin * width));
        (period, spread) = (Periods * Math.Max(reach, nodes.Max(node => node.At)), Widths / Math.Min(Math.Max(distance, Margin * width), 4 / rate));
    }

    /// <summary>How many points of the transform it needs.</summary>
    public double Terms => Math.Ceiling(((2 * Widths) + 1) * spread * period / (2 * Math.PI));

    /// <summary>Each function's value.</summary>
    /// <param name="transform">The functions' transforms with their errors. It is called from several threads.</param>
    /// <param name="cancellation">Stops the work.</param>
    public Estimate[] Invert(Func<Complex, Sample> transform, CancellationToken cancellation)
    {
        const int Batch = 512;
        var later = transform(3 / period).Values;
        var sums = OrderedParallel.Map([.. Enumerable.Range(0, (int)Math.Ceiling(Terms / Batch))], batch =>
        {
            cancellation.ThrowIfCancellationRequested();
            var own = new (double Value, double Outer, double Rounding)[later.Length];
            for (int term = batch * Batch; term < Math.Min(Terms, (batch + 1) * Batch); term++)
            {
                Complex point = new(Damping / period, 2 * Math.PI * term / period), factor = 0;
                Array.ForEach(nodes, node => factor += (term == 0 ? 1 : 2) * node.Weight * Complex.Exp(point * node.At) / period);
                double window = Window(point.Imaginary, Widths + 1), narrower = Window(point.Imaginary, Widths);
                double size = 2 * window * nodes.Sum(node => Math.Abs(node.Weight) * Math.Exp(point.Real * node.At)) / period;
                var (values, errors) = transform(point);
                for (int output = 0; output < own.Length; output++)
                {
                    double share = (factor * values[output]).Real;
                    double rounding = (window * factor.Magnitude * errors![output]) + (size * values[output].Magnitude * (term + 20) * Estimate.RoundingUnit);
                    own[output] = (own[output].Value + (window * share), own[output].Outer + ((window - narrower) * share), own[output].Rounding + rounding);
                }
            }

            return own;
        });

        // For a rising function, Markov's inequality bounds its later periods, and also its size near the point.
        double magnification = nodes.Sum(node => Math.Abs(node.Weight));
        return [.. later.Select((far, output) =>
        {
            double value = sums.Sum(sum => sum[output].Value), size = 3 / period * far.Magnitude;
            double error = sums.Sum(sum => sum[output].Rounding) + (10 * Math.Abs(sums.Sum(sum => sum[output].Outer)))
                + (magnification * size * (Leak + Math.Exp(4 - Damping)));
            return new Estimate(value, error, ErrorKind.Estimate);
        })];
    }

    /// <summary>Chebyshev nodes in a range, with their Lagrange weights at a point.</summary>
    private static (double, double)[] Extrapolation(double at, double from, double to)
    {
        double[] points = [.. Enumerable.Range(0, Nodes).Select(node => from + ((to - from) * (1 - double.CosPi(node / (Nodes - 1.0))) / 2))];
        return Array.ConvertAll(
            points, own => (own, points.Where(other => other != own).Aggregate(1.0, (weight, other) => weight * (at - other) / (own - other))));
    }

    private double Window(double frequency, double edge) => MathNet.Numerics.SpecialFunctions.Erfc(((frequency / spread) - edge) / Math.Sqrt(2)) / 2;
}
