namespace PetriRel.Numerics.Transforms.Integration;

/// <summary>Writes the values of some functions at a position.</summary>
internal delegate void Sampler(double position, Span<double> values);

/// <summary>Halves an interval until each function is a polynomial on each part, to rounding and relative to its size there.</summary>
/// <param name="sample">The functions, which are smooth except at 0.</param>
/// <param name="floors">For each function, the integral below which its digits do not matter.</param>
/// <param name="innermost">How narrow the panel at 0 must be; infinite where the functions need no care there.</param>
/// <param name="meanNearZero">The functions' means on the panel at 0, given its width, where a singularity rules out sampling.</param>
internal sealed class PanelFitter(Sampler sample, double[] floors, double innermost, Sampler? meanNearZero)
{
    private const double Rounding = 6e-15, MostNoise = 1e-10, LeastRelativeWidth = 1e-13;

    private readonly double[] errors = new double[floors.Length];

    /// <summary>The integral of each function's distance from its polynomials, over the panels fitted so far.</summary>
    public IReadOnlyList<double> Errors => errors;

    public Panel Fit(double width) => Fit(0, width, double.PositiveInfinity);

    private static double[] Project(ReadOnlySpan<double> values, out double size)
    {
        double[] polynomial = new double[Legendre.Count];
        size = 0;
        for (int degree = 0; degree < polynomial.Length; degree++)
        {
            size = Math.Max(size, Math.Abs(values[degree]));
            double[] weights = Legendre.Projection[degree];
            for (int node = 0; node < weights.Length; node++)
            {
                // Taking a constant away keeps the rounding of the weights out of a function that hardly varies.
                polynomial[degree] += weights[node] * (values[node] - values[Legendre.Count / 2]);
            }
        }

        polynomial[0] += values[Legendre.Count / 2];
        return polynomial;
    }

    /// <summary>The last coefficients, and the misses at both ends, which show a step that lies outside all nodes.</summary>
    private static double Misfit(double[] polynomial, double atStart, double atEnd)
    {
        for (int degree = 0; degree < polynomial.Length; degree++)
        {
            atStart -= degree % 2 == 0 ? polynomial[degree] : -polynomial[degree];
            atEnd -= polynomial[degree];
        }

        return Math.Max(Math.Max(Math.Abs(polynomial[^1]), Math.Abs(polynomial[^2])), Math.Max(Math.Abs(atStart), Math.Abs(atEnd)) / 8);
    }

    private Panel Fit(double start, double width, double parentMisfit)
    {
        int functions = floors.Length;
        if (start == 0 && width > innermost)
        {
            return Halve(start, width, double.PositiveInfinity);
        }

        double[] point = new double[functions];
        if (start == 0 && meanNearZero is not null)
        {
            meanNearZero(width, point);
            return new(start, width, Array.ConvertAll(point, mean => new[] { mean }));
        }

        const int Points = Legendre.Count + 2;
        double[] values = new double[functions * Points];
        for (int node = 0; node < Points; node++)
        {
            sample(start + (width * (node < Legendre.Count ? Legendre.Nodes[node] : node - Legendre.Count)), point);
            for (int function = 0; function < functions; function++)
            {
                values[(function * Points) + node] = point[function];
            }
        }

        double[][] polynomials = new double[functions][];
        double worst = 0;
        for (int function = 0; function < functions; function++)
        {
            var own = values.AsSpan(function * Points, Points);
            double[] polynomial = Project(own, out double size);
            point[function] = Misfit(polynomial, own[^2], own[^1]);
            worst = point[function] * width > floors[function] ? Math.Max(worst, point[function] / size) : worst;
            polynomials[function] = polynomial[..(Array.FindLastIndex(polynomial, coefficient => Math.Abs(coefficient) > 4e-16 * size) + 1)];
        }

        // A misfit that halving no longer reduces is rounding, either in the functions or in the position, as where a function falls to 0.
        if (worst > Rounding * Math.Max(1, start / width / 16) && (worst > MostNoise || worst < parentMisfit / 8) && width > LeastRelativeWidth * start)
        {
            return Halve(start, width, worst);
        }

        for (int function = 0; function < functions; function++)
        {
            errors[function] += point[function] * width;
        }

        return new(start, width, polynomials);
    }

    private Panel Halve(double start, double width, double misfit) => new(Fit(start, width / 2, misfit), Fit(start + (width / 2), width / 2, misfit));
}
