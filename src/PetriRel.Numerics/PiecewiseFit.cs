namespace PetriRel.Numerics;

/// <summary>Chebyshev interpolation, piece by piece, of a function that is costly, known only within errors, and perhaps not smooth.</summary>
public sealed class PiecewiseFit
{
    private readonly Func<IReadOnlyList<double>, IReadOnlyList<Estimate>> function;
    private readonly Dictionary<double, Estimate> known = [];
    private FitPiece[] pieces;

    /// <summary>Fits one piece between each two edges.</summary>
    /// <param name="function">Gives finite values for several points at once, so that it can work in parallel.</param>
    /// <param name="edges">At least two, in rising order.</param>
    public PiecewiseFit(Func<IReadOnlyList<double>, IReadOnlyList<Estimate>> function, IReadOnlyList<double> edges)
    {
        this.function = function;
        pieces = Fit([.. edges.Zip(edges.Skip(1))]);
    }

    /// <summary>The pieces, from left to right.</summary>
    public IReadOnlyList<FitPiece> Pieces => pieces;

    /// <summary>The fit at a point; beyond the edges, its value at the nearest one.</summary>
    public double At(double x)
    {
        int low = 0;
        for (int high = pieces.Length - 1; low < high;)
        {
            int middle = (low + high) / 2;
            (low, high) = x <= pieces[middle].End ? (low, middle) : (middle + 1, high);
        }

        return pieces[low].At(Math.Clamp(x, pieces[low].Start, pieces[low].End));
    }

    /// <summary>Halves the pieces that are furthest from good enough, if halving can help them. False if there are none, or no room for more.</summary>
    /// <param name="excess">How many times too large a piece's error is for the caller's purpose.</param>
    /// <param name="mostPieces">The limit on the number of pieces.</param>
    public bool Refine(Func<FitPiece, double> excess, int mostPieces)
    {
        var wanting = pieces.Where(piece => piece.CanImprove).Select(piece => (Piece: piece, Excess: excess(piece))).Where(each => each.Excess > 1).ToList();
        double worst = wanting.Select(each => each.Excess).DefaultIfEmpty().Max();
        FitPiece[] halved = [.. wanting.Where(each => each.Excess >= worst / 16).OrderByDescending(each => each.Excess).Take(mostPieces - pieces.Length)
            .Select(each => each.Piece)];
        var halves = Fit([.. halved.SelectMany(piece => new[] { (piece.Start, piece.Middle), (piece.Middle, piece.End) })]);
        pieces = [.. pieces.Except(halved).Concat(halves).OrderBy(piece => piece.Start)];
        return halved.Length > 0;
    }

    private FitPiece[] Fit((double Start, double End)[] spans)
    {
        double[][] nodes = Array.ConvertAll(spans, span => FitPiece.Nodes(span.Start, span.End));
        double[] missing = [.. nodes.SelectMany(points => points).Distinct().Where(point => !known.ContainsKey(point))];
        foreach (var (point, value) in missing.Zip(function(missing)))
        {
            known[point] = value;
        }

        return [.. nodes.Select(points => new FitPiece(points[0], points[^1], Array.ConvertAll(points, point => known[point])))];
    }
}

/// <summary>One polynomial of a <see cref="PiecewiseFit"/>.</summary>
public sealed class FitPiece
{
    private const int Degree = 16;

    // Interpolation at these nodes magnifies the errors of the values by less than this.
    private const double Lebesgue = 3;

    private readonly double[] coefficients = new double[Degree + 1];

    internal FitPiece(double start, double end, Estimate[] values)
    {
        (Start, End, Kind) = (start, end, values.Max(value => value.Kind) == ErrorKind.Confidence ? ErrorKind.Confidence : ErrorKind.Estimate);

        // Taking a constant away keeps a flat piece exactly flat.
        double level = values[Degree / 2].Value;
        for (int degree = 0; degree <= Degree; degree++)
        {
            for (int node = 0; node <= Degree; node++)
            {
                double share = (node % Degree == 0 ? 0.5 : 1) * (degree % Degree == 0 ? 1.0 : 2) / Degree;
                coefficients[degree] += share * (values[node].Value - level) * double.CosPi((double)degree * (Degree - node) / Degree);
            }
        }

        double variation = coefficients.Sum(Math.Abs), tail = coefficients[^4..].Sum(Math.Abs);
        double noise = values.Max(value => value.Error) + (variation == 0 ? 0 : 8 * Estimate.RoundingUnit * (variation + Math.Abs(level)));
        coefficients[0] += level;

        // The factor makes the last coefficients cover a kink or a step, whose series fall off slowly.
        Error = (8 * tail) + (Lebesgue * noise);
        CanImprove = tail > noise && end - start > 1e-13 * Math.Max(Math.Abs(start), Math.Abs(end));
    }

    /// <summary>The left end.</summary>
    public double Start { get; }

    /// <summary>The right end.</summary>
    public double End { get; }

    /// <summary>How far the function may lie from the polynomial, its own errors included.</summary>
    public double Error { get; }

    /// <summary>What that error rests on.</summary>
    public ErrorKind Kind { get; }

    internal bool CanImprove { get; }

    internal double Middle => (Start + End) / 2;

    /// <summary>The polynomial, by Clenshaw's recurrence.</summary>
    public double At(double x)
    {
        double u = (x - Start - (End - x)) / (End - Start), next = 0, afterNext = 0;
        for (int degree = Degree; degree > 0; degree--)
        {
            (next, afterNext) = (coefficients[degree] + (2 * u * next) - afterNext, next);
        }

        return coefficients[0] + ((u * next) - afterNext);
    }

    internal static double[] Nodes(double start, double end) =>
        [start, .. Enumerable.Range(1, Degree - 1).Select(node => ((start + end) / 2) - ((end - start) / 2 * double.CosPi((double)node / Degree))), end];
}
