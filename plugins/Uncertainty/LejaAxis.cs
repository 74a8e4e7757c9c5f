namespace PetriRel.Plugins.Uncertainty;

/// <summary>
/// Newton's polynomials for one parameter, on weighted Leja points (Narayan and Jakeman): each further degree needs one further point.
/// Each polynomial has mean square 1, so that the size of its coefficient says how much it matters.
/// </summary>
internal sealed class LejaAxis
{
    public const int MostDegree = 30;

    private readonly UncertainParameter parameter;
    private readonly bool isLinear;
    private readonly double[] roots = new double[MostDegree + 1];
    private readonly double[] scales = new double[MostDegree + 1];

    public LejaAxis(UncertainParameter parameter)
    {
        // A range that reaches down to 0 is endless on the logarithmic scale.
        (this.parameter, isLinear) = (parameter, parameter.IsBounded && parameter.Distribution.Quantile(0) < parameter.Distribution.Quantile(1) / 100);
        var nodes = parameter.Nodes(parameter.PositionAt(0), parameter.PositionAt(1)).Where(node => node.Weight > 0).ToArray();
        double[] values = Array.ConvertAll(nodes, node => parameter.ValueAt(node.Position)), points = Array.ConvertAll(values, Coordinate);
        double mass = nodes.Sum(node => node.Weight);
        double[] newton = Array.ConvertAll(nodes, node => Math.Sqrt(node.Weight / mass));
        double[] pull = Array.ConvertAll(values, value => Math.Sqrt(parameter.Distribution.Density(value) * (isLinear ? 1 : value)));
        List<double[]> orthonormal = [newton];
        double[] plain = Array.ConvertAll(nodes, _ => 1.0);
        for (int degree = 0; degree <= MostDegree; degree++)
        {
            InOrthonormal[degree] = [.. orthonormal.Select(basis => Dot(basis, newton))];
            Values[degree] = degree == 0 ? parameter.ValueAt(0) : values[Enumerable.Range(0, nodes.Length).MaxBy(node => pull[node] * Math.Abs(plain[node]))];
            double root = roots[degree] = Coordinate(Values[degree]);
            newton = [.. newton.Select((entry, node) => entry * (points[node] - root))];
            double scale = scales[degree] = Normalize(newton);
            plain = [.. plain.Select((entry, node) => entry * (points[node] - root) * scale)];
            orthonormal.Add(NextOrthonormal(orthonormal, points));
        }
    }

    /// <summary>The parameter's value at each point.</summary>
    public double[] Values { get; } = new double[MostDegree + 1];

    /// <summary>Each of Newton's polynomials in those that are orthonormal under the distribution.</summary>
    public double[][] InOrthonormal { get; } = new double[MostDegree + 1][];

    /// <summary>Fills in Newton's polynomials from degree 0 up.</summary>
    public void Polynomials(double value, Span<double> polynomials)
    {
        double point = Coordinate(value);
        polynomials[0] = 1;
        for (int degree = 1; degree < polynomials.Length; degree++)
        {
            polynomials[degree] = polynomials[degree - 1] * (point - roots[degree - 1]) * scales[degree - 1];
        }
    }

    private static double Dot(double[] a, double[] b)
    {
        double sum = 0;
        for (int index = 0; index < a.Length; index++)
        {
            sum += a[index] * b[index];
        }

        return sum;
    }

    private static double Normalize(double[] vector)
    {
        double scale = 1 / Math.Sqrt(Dot(vector, vector));
        for (int index = 0; index < vector.Length; index++)
        {
            vector[index] *= scale;
        }

        return scale;
    }

    private static double[] NextOrthonormal(List<double[]> earlier, double[] points)
    {
        double[] next = [.. earlier[^1].Select((entry, node) => entry * points[node])];
        foreach (double[] basis in Enumerable.Reverse(earlier))
        {
            double overlap = Dot(next, basis);
            for (int node = 0; node < next.Length; node++)
            {
                next[node] -= overlap * basis[node];
            }
        }

        Normalize(next);
        return next;
    }

    private double Coordinate(double value) => isLinear ? value / parameter.ValueAt(0) : parameter.PositionOf(value);
}
