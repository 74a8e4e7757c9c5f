namespace PetriRel.Numerics.Transforms.Integration;

/// <summary>Some functions on an interval: a polynomial for each, or the same on its two halves.</summary>
internal sealed class Panel
{
    private readonly double[]?[] moments;

    public Panel(double start, double width, double[][] coefficients)
    {
        (Start, Width, Coefficients, moments) = (start, width, coefficients, new double[coefficients.Length][]);
        Mass = Array.ConvertAll(coefficients, polynomial => width * SumOfSizes(polynomial));
        (Terms, Leaves) = (coefficients.Max(polynomial => polynomial.Length), 1);
    }

    public Panel(Panel left, Panel right)
    {
        (Start, Width, Left, Right, moments) = (left.Start, 2 * left.Width, left, right, new double[left.Mass.Length][]);
        Mass = [.. left.Mass];
        for (int function = 0; function < Mass.Length; function++)
        {
            Mass[function] += right.Mass[function];
        }

        (Terms, Leaves) = (Math.Max(left.Terms, right.Terms), left.Leaves + right.Leaves);
    }

    public double Start { get; }

    public double Width { get; }

    public Panel? Left { get; }

    public Panel? Right { get; }

    /// <summary>Each function's Legendre coefficients, unless the panel is halved.</summary>
    public double[][]? Coefficients { get; }

    /// <summary>A bound on the integral of each function's size.</summary>
    public double[] Mass { get; }

    /// <summary>The most coefficients that a polynomial in it has.</summary>
    public int Terms { get; }

    public int Leaves { get; }

    /// <summary>The integrals of a function times the powers of the position in the panel, which runs from 0 to 1.</summary>
    public double[] Moments(int function) => moments[function] ??= Coefficients is null ? JoinedMoments(function) : OwnMoments(Coefficients[function]);

    /// <summary>The panels that are not halved, from left to right.</summary>
    public void ForEachLeaf(Action<Panel> visit)
    {
        if (Coefficients is not null)
        {
            visit(this);
        }

        Left?.ForEachLeaf(visit);
        Right?.ForEachLeaf(visit);
    }

    private static double SumOfSizes(double[] numbers)
    {
        double sum = 0;
        foreach (double number in numbers)
        {
            sum += Math.Abs(number);
        }

        return sum;
    }

    private double[] OwnMoments(double[] polynomial)
    {
        double[] found = new double[Legendre.MostPowers];
        for (int degree = polynomial.Length - 1; degree >= 0; degree--)
        {
            double[] integrals = Legendre.PowerIntegrals[degree];
            for (int power = degree; power < found.Length; power++)
            {
                found[power] += Width * polynomial[degree] * integrals[power];
            }
        }

        return found;
    }

    private double[] JoinedMoments(int function)
    {
        double[] left = Left!.Moments(function), moved = [.. Right!.Moments(function)], found = new double[left.Length];

        // Each pass turns the moments of u^j · v^n into those of u^j · v^(n+1), where v = (1 + u) / 2.
        for (int power = 0; power < found.Length; power++)
        {
            found[power] = Math.ScaleB(left[power], -power) + moved[0];
            for (int index = 0; index + power + 1 < found.Length; index++)
            {
                moved[index] = (moved[index] + moved[index + 1]) / 2;
            }
        }

        return found;
    }
}
