namespace PetriRel.Plugins.Optimize;

/// <summary>The problem in one box, with a quadratic below each measure. It tells where in the box a better point may still lie.</summary>
internal sealed class Relaxation
{
    private const int CellsPerVariable = 1500, Projections = 30;

    private readonly Surrogate objective;

    // Each constraint as a quadratic that is at most 0 wherever it may be met, and one that is at most 0 where it surely is.
    private readonly (Quadratic May, Quadratic Sure)[] constraints;
    private readonly int size;

    /// <param name="measures">The objective, and then each constrained measure.</param>
    /// <param name="limits">The greatest value of each of those.</param>
    /// <param name="size">The number of coordinates.</param>
    public Relaxation(Surrogate[] measures, double[] limits, int size)
    {
        (objective, this.size) = (measures[0], size);
        constraints = [.. measures.Skip(1).Zip(limits, (own, limit) => (own, Limit: Math.Clamp(own.Scaled(limit), -1e300, 1e300)))
            .Select(each => (each.own.Fit.Plus(-each.Limit - each.own.Error), each.own.Fit.Plus(-each.Limit + each.own.Error)))];
    }

    /// <summary>Halves cells and drops those that cannot beat a value. Null if none is left.</summary>
    /// <returns>The hull of those left, a lower bound on them, and the most promising place.</returns>
    public (double[] From, double[] To, double Lower, double[] Promising)? Below(double best)
    {
        List<Quadratic> bounds = [objective.Fit.Plus(-objective.Error)];
        double threshold = objective.Scaled(best);
        double Lower(Cell cell) => constraints.Any(own => own.May.Least(cell.Centre, cell.Radius) > 0)
            ? double.PositiveInfinity
            : bounds.Max(bound => bound.Least(cell.Centre, cell.Radius));
        bool IsLive(Cell cell) => Lower(cell) is < double.PositiveInfinity and var lower && lower <= threshold;

        List<Cell> cells = [new(new double[size], [.. Enumerable.Repeat(1.0, size)])];
        double[] promising = cells[0].Centre;
        for (int round = 1; round <= 2; round++)
        {
            for (int level = 0; level < 20 * size && cells.Count <= round * CellsPerVariable * size / (size == 1 ? 50 : 2); level++)
            {
                cells = [.. cells.SelectMany(cell => cell.Halves(level % size)).Where(IsLive)];
            }

            if (cells.Count == 0)
            {
                return null;
            }

            var candidates = cells.OrderBy(Lower).Take(64).Select(cell => Feasible(Downhill(cell))).Append(Feasible(promising));
            promising = candidates.MinBy(place => (constraints.Any(own => own.May.At(place) > 0), objective.Fit.At(place)))!;
            bounds.AddRange(constraints.Length > 0 ? [Lagrangian(bounds[0], promising)] : []);
            cells = cells.FindAll(IsLive);
        }

        double[] Edge(int side) => [.. Enumerable.Range(0, size).Select(axis => side * cells.Max(cell => (side * cell.Centre[axis]) + cell.Radius[axis]))];
        return cells.Count == 0 ? null : (Edge(-1), Edge(1), objective.Unscaled(cells.Min(Lower)), promising);
    }

    /// <summary>A cell's centre, moved onto the box's faces where it touches them and the objective falls that way.</summary>
    private double[] Downhill(Cell cell) => [.. cell.Centre.Select((x, axis) => -Math.Sign(objective.Fit.Slope(cell.Centre, axis)) is var side
        && (side * x) + cell.Radius[axis] >= 1 ? side : x)];

    /// <summary>Newton steps onto the constraints that a place may break.</summary>
    private double[] Feasible(double[] place)
    {
        for (int step = 0; step < Projections && Array.Find(constraints, own => own.Sure.At(place) > 0).Sure is { } broken; step++)
        {
            double[] slopes = [.. place.Select((x, axis) => broken.Slope(place, axis) is var slope && x * Math.Sign(slope) > -1 ? slope : 0)];
            double length = 1.001 * broken.At(place) / slopes.Sum(slope => slope * slope);
            if (!double.IsFinite(length))
            {
                break;
            }

            place = [.. place.Zip(slopes, (x, slope) => Math.Clamp(x - (length * slope), -1, 1))];
        }

        return place;
    }

    /// <summary>
    /// The objective plus multiples of the constraints. That is a lower bound for any multiples that are not negative.
    /// Those that level it at the best place make it tight along a constraint, where the objective alone is not.
    /// </summary>
    private Quadratic Lagrangian(Quadratic bound, double[] place)
    {
        int[] inside = [.. Enumerable.Range(0, size).Where(axis => Math.Abs(place[axis]) < 1)];
        double Product(Quadratic a, Quadratic b) => inside.Sum(axis => a.Slope(place, axis) * b.Slope(place, axis));
        var active = constraints.Where(own => own.Sure.At(place) > -0.1 * Math.Sqrt(Product(own.May, own.May))).Select(own => own.May).ToList();
        double[] multiples = new double[active.Count];
        for (int sweep = 0; sweep < Projections * active.Count; sweep++)
        {
            var own = active[sweep % active.Count];
            double change = Product(own, own) > 0 ? Math.Max(-multiples[sweep % active.Count], -Product(bound, own) / Product(own, own)) : 0;
            multiples[sweep % active.Count] += change;
            bound = bound.Plus(change, own);
        }

        return bound;
    }

    private readonly record struct Cell(double[] Centre, double[] Radius)
    {
        public Cell[] Halves(int axis)
        {
            double[] radius = [.. Radius], below = [.. Centre], above = [.. Centre];
            radius[axis] /= 2;
            (below[axis], above[axis]) = (Centre[axis] - radius[axis], Centre[axis] + radius[axis]);
            return [new(below, radius), new(above, radius)];
        }
    }
}
