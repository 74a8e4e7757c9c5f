using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Transforms.Algebra;

namespace PetriRel.Numerics.Transforms.Inversion;

/// <summary>Where a function is wanted.</summary>
/// <param name="U">The first variable.</param>
/// <param name="V">The second; null for a function of one variable.</param>
/// <param name="BeforeU">Whether to take the limit from below in U, which leaves out a step there.</param>
/// <param name="Slack">How far the rounding of a difference may have moved U and V.</param>
/// <param name="OneOfMany">Whether many other points follow, so that fewer, wider contours pay.</param>
internal readonly record struct Query(double U, double? V = null, bool BeforeU = false, double Slack = 0, bool OneOfMany = false);

/// <summary>The error to aim for in an output, given its value.</summary>
internal delegate double Goal(int output, double value);

/// <summary>Inverts each coefficient of a transform at its own shifted time, adding terms until the goal is met or the effort is spent.</summary>
internal sealed class Inverter(ITransform transform, bool isDouble, CancellationToken cancellation)
{
    // The numbers that are kept for later queries.
    private const double MostStored = 2e7;

    private readonly Dictionary<(Contour U, Contour V), Grid> grids = [];
    private readonly Dictionary<(Contour U, Contour V), TermCounts> leastTerms = [];

    public ITransform Transform => transform;

    /// <summary>The most terms along an axis.</summary>
    public int MostTerms { get; init; } = 204_800;

    /// <summary>The most that the terms for an oscillation may cost. A query that needs more gets no value.</summary>
    public double MostCost { get; init; } = Policy.MostInversionCost;

    /// <summary>The factor by which the terms grow while a goal is missed.</summary>
    public double Growth { get; init; } = 2;

    /// <summary>If given, the contour along each axis for each time above 0.</summary>
    public Func<Axis, double, FourierContour>? Contours { get; init; }

    /// <summary>Whether in the latest answer only rounding kept any output from its goal.</summary>
    public bool IsDownToRounding { get; private set; }

    /// <summary>The cost of a query before any terms are added, whatever is stored.</summary>
    public double CostOf(Query query) => Pieces(query).GroupBy(piece => piece.Contours)
        .Sum(group => new TermCounts(group.Key.U.Terms, group.Key.V.Terms).Points * (transform.Cost + (ReadingCost * group.Count())));

    /// <summary>The same, less what is stored.</summary>
    public double FurtherCostOf(Query query) => CostOf(query) - Pieces(query).Select(piece => piece.Contours).Distinct()
        .Sum(contours => grids.TryGetValue(contours, out var grid) && grid.PointCount > 0
            ? new TermCounts(contours.U.Terms, contours.V.Terms).Points * transform.Cost
            : 0);

    /// <summary>Whether the terms that cover every oscillation at a query are affordable.</summary>
    public bool Covers(Query query, double mostCost) => Pieces(query).GroupBy(piece => piece.Contours).All(group =>
        LeastTerms(group.Key) is var terms && (terms == new TermCounts(group.Key.U.Terms, group.Key.V.Terms) || Affords(terms, group.Count(), mostCost)));

    /// <summary>Each output at a point.</summary>
    /// <param name="query">The point.</param>
    /// <param name="goal">The error to aim for.</param>
    /// <param name="effort">The most that a grid may cost after terms are added, in the unit of <see cref="ITransform.Cost"/>.</param>
    public Estimate[] At(Query query, Goal goal, double effort)
    {
        var terms = ByShift(query, goal, effort);
        return [.. Enumerable.Range(0, transform.Outputs).Select(output => terms.Aggregate(Estimate.Exact(0), (sum, term) => sum + term.Outputs[output]))];
    }

    /// <summary>The same, with each shift's share kept apart.</summary>
    public List<(Shift Shift, Estimate[] Outputs)> ByShift(Query query, Goal goal, double effort)
    {
        if (grids.Values.Sum(grid => (double)grid.PointCount) * ((transform.Shifts.Count * transform.Outputs) + 2) > MostStored)
        {
            grids.Clear();
        }

        IsDownToRounding = false;
        if (!Covers(query, Math.Max(effort, MostCost)))
        {
            return [(default, [.. Enumerable.Repeat(Estimate.Unknown, transform.Outputs)])];
        }

        var groups = Pieces(query).GroupBy(piece => piece.Contours).Select(group => new Group(GridOf(group.Key), [.. group])).ToList();
        groups.ForEach(group => group.Read());
        while (Weakest(groups, goal, effort) is var (group, finer))
        {
            group.Grid.Terms = finer;
            group.Read();
        }

        IsDownToRounding = Enumerable.Range(0, transform.Outputs).All(output =>
        {
            var total = groups.SelectMany(group => group.Terms).Aggregate(default(Inverted), (sum, terms) => sum + terms[output]);
            return total.Error <= Math.Max(goal(output, total.Value), 20 * total.Rounding);
        });
        static Estimate Finished(Inverted term) => term.Value == 0 && term.Error == 0 ? Estimate.Exact(0)
            : double.IsFinite(term.Value + term.Error) ? new(term.Value, term.Error, ErrorKind.Estimate)
            : Estimate.Unknown;

        return [.. groups.SelectMany(
            group => group.Pieces.Zip(group.Terms, (piece, terms) => (transform.Shifts[piece.Shift], Array.ConvertAll(terms, Finished))))];
    }

    private bool Affords(TermCounts terms, int shifts, double effort) =>
        Math.Max(terms.U, terms.V) <= MostTerms
        && terms.Points * (transform.Cost + (ReadingCost * shifts)) <= effort
        && terms.Points * transform.Shifts.Count * transform.Outputs <= MostStored;

    private double ReadingCost => 10 * (transform.Outputs + (isDouble ? 0 : 4));

    private static double? Since(double time, double shift, double slack, bool before = false) =>
        Math.Abs(time - shift) <= (Policy.SameInstant * time) + slack ? (before ? null : 0) : time > shift ? time - shift : null;

    private Grid GridOf((Contour U, Contour V) contours) => grids.TryGetValue(contours, out var grid)
        ? grid
        : grids[contours] = new(transform, contours.U, contours.V, cancellation) { Terms = LeastTerms(contours) };

    private TermCounts LeastTerms((Contour U, Contour V) contours)
    {
        int Along(Axis axis, Contour contour, Contour other)
        {
            if (contour is not FourierContour { FrequencyPerTerm: var step } own)
            {
                return contour.Terms;
            }

            Band band = new(
                axis, own.Reach / own.Ratio, other.Gauge(0).Point, own.Terms * step, MostTerms * step, transform.Cost * ((2 * other.Terms) - 1) / step);
            return (int)Math.Clamp(Math.Ceiling((transform.Bandwidth(band) / step) - 1e-6), own.Terms, int.MaxValue);
        }

        return leastTerms.TryGetValue(contours, out var terms)
            ? terms
            : leastTerms[contours] = new(Along(Axis.U, contours.U, contours.V), Along(Axis.V, contours.V, contours.U));
    }

    private IEnumerable<Piece> Pieces(Query query)
    {
        Contour ContourOf(Axis axis, double since)
        {
            bool wide = !isDouble || query.OneOfMany || (axis == Axis.U ? transform.Shifts.Extent.U : transform.Shifts.Extent.V) > 0;
            return since == 0 ? SinglePoint.Instant
                : Contours?.Invoke(axis, since) ?? FourierContour.For(since, wide ? 1 : 4, transform.GrowthOf(axis), isDouble);
        }

        for (int shift = 0; shift < transform.Shifts.Count; shift++)
        {
            if (Since(query.U, transform.Shifts[shift].U, query.Slack, query.BeforeU) is { } u
                && (query.V is { } second ? Since(second, transform.Shifts[shift].V, query.Slack) : 0) is { } v)
            {
                yield return new(shift, new(u, v), (ContourOf(Axis.U, u), query.V is null ? SinglePoint.Unused : ContourOf(Axis.V, v)));
            }
        }
    }

    /// <summary>The grid and the terms that would do most for an output that misses its goal; null if none would help.</summary>
    private (Group Group, TermCounts Finer)? Weakest(List<Group> groups, Goal goal, double effort)
    {
        ((Group, TermCounts)? Choice, double Gain) best = (null, 0);
        for (int output = 0; output < transform.Outputs; output++)
        {
            var sums = groups.ConvertAll(group => group.Terms.Aggregate(default(Inverted), (sum, terms) => sum + terms[output]));
            var total = sums.Aggregate(default(Inverted), (a, b) => a + b);
            double allowed = goal(output, total.Value);
            for (int index = 0; index < groups.Count && total.Error > allowed; index++)
            {
                foreach (var axis in Enum.GetValues<Axis>())
                {
                    // Differences at the level of the rounding are noise, which more terms only add to.
                    double cut = sums[index].Cut(axis), gain = cut / Math.Max(allowed, double.Epsilon);
                    var finer = groups[index].Grid.Terms.With(axis, Raised(groups[index].Grid.Terms[axis]));
                    if (cut > 10 * sums[index].Rounding && cut > total.Error / 10 / groups.Count && gain > best.Gain
                        && Affords(finer, groups[index].Pieces.Length, effort))
                    {
                        best = ((groups[index], finer), gain);
                    }
                }
            }
        }

        return best.Choice;
    }

    /// <summary>In whole batches, since a part of one costs as much.</summary>
    private int Raised(int terms) => (int)Math.Ceiling(Growth * terms / transform.Batch) * transform.Batch;

    private readonly record struct Piece(int Shift, Shift Since, (Contour U, Contour V) Contours);

    private sealed record Group(Grid Grid, Piece[] Pieces)
    {
        public Inverted[][] Terms { get; private set; } = [];

        public void Read() => Terms = Array.ConvertAll(Pieces, piece => Grid.Invert(piece.Shift, piece.Since, Grid.Terms));
    }
}
