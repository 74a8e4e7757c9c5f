using PetriRel.Numerics.Transforms.Algebra;

namespace PetriRel.Numerics.Transforms.Inversion;

/// <summary>
/// A nearly periodic system still oscillates after many cycles. A series that stops short of that frequency looks converged, and is wrong.
/// So the probe starts at a time short enough for every period to be in sight, and follows the oscillation from octave to octave:
/// what has died out in one cannot matter in the next, and what outlives the effort allowed becomes part of the error.
/// </summary>
internal sealed class RingingProbe(Inverter inverter)
{
    /// <summary>A series resolves an oscillation if it has this many terms for each of its cycles in a period.</summary>
    public const double Oversampling = 1.3;

    private const double Quiet = 1e-11;

    // Smoothing over the other variable spreads an oscillation out, which lowers it by up to about this much.
    private const double Smoothing = 30;

    // Fractions of a contour's reach that round delays are unlikely to land on.
    private static readonly double[] Samples = [0.6883, 0.9371];

    private readonly Dictionary<(Axis, FourierContour, Contour), Finding> findings = [];
    private double findingsEffort;

    private ITransform Transform => inverter.Transform;

    /// <summary>Gives a grid enough terms for the oscillations that are left at its reach.</summary>
    public void Prepare(Grid grid, double effort)
    {
        if (effort > findingsEffort)
        {
            findings.Clear();
            findingsEffort = effort;
        }

        double[] unseen = new double[Transform.Outputs];
        foreach (var axis in Enum.GetValues<Axis>())
        {
            if (grid.Along(axis) is not FourierContour own || own.Terms >= TermsToSee(axis, own))
            {
                continue;
            }

            // Where points are dear, a few more terms can cost less than a probe.
            var line = own.Line();
            var inSight = grid.Terms.With(axis, Math.Max(grid.Terms[axis], (int)Math.Min(1e6, Math.Ceiling(TermsToSee(axis, own)))));
            if (own.ContourShape is not null && inSight.Points - grid.Terms.Points <= 2 * line.Terms
                && inverter.Affords(inSight, Transform.Shifts.Count, effort))
            {
                grid.Terms = inSight;
                continue;
            }

            // The other variable is smoothed over, which takes a single point.
            var other = grid.Along(axis == Axis.U ? Axis.V : Axis.U);
            var (point, factor) = other.Gauge(0);
            var across = new SinglePoint(point, factor);
            var finding = own == line ? Inherited(axis, line, across, effort) : Follow(axis, line, across, effort);
            int terms = own.Terms * (finding.Terms / line.Terms);
            if (own != line && terms > own.Terms && !inverter.Affords(grid.Terms.With(axis, terms), 1, effort))
            {
                (terms, finding) = (own.Terms, finding with { Unseen = [.. finding.Unseen.Zip(finding.BeyondFirstTerms, Math.Max)] });
            }

            grid.Terms = grid.Terms.With(axis, Math.Max(grid.Terms[axis], terms));
            unseen = [.. unseen.Zip(finding.Unseen, (sum, more) => sum + (more * (other is FourierContour ? Smoothing : 1)))];
        }

        grid.Unseen = unseen;
    }

    private static TermCounts Counts(Axis axis, int terms) => new TermCounts(1, 1).With(axis, terms);

    private double TermsToSee(Axis axis, FourierContour contour) => Oversampling * contour.Period / Transform.OscillationOf(axis).Shortest;

    /// <summary>The terms to start with, and the error that they leave unseen.</summary>
    private Finding Inherited(Axis axis, FourierContour line, Contour across, double effort)
    {
        double[] nothing = new double[Transform.Outputs];
        var earlier = line with { Reach = line.Reach / 2 };
        int terms = line.Terms;
        while (terms < TermsToSee(axis, line) && inverter.Affords(Counts(axis, 2 * terms), Transform.Shifts.Count, effort))
        {
            terms *= 2;
        }

        if (terms >= TermsToSee(axis, line) && (terms <= 2 * line.Terms || earlier.Reach < 2 * Transform.OscillationOf(axis).LatestOnset))
        {
            return new(terms, nothing, nothing);
        }

        // Earlier times say nothing of an oscillation that may begin only now.
        if (earlier.Reach < 2 * Transform.OscillationOf(axis).LatestOnset)
        {
            return new(line.Terms, Array.ConvertAll(nothing, _ => double.PositiveInfinity), nothing);
        }

        var finding = Follow(axis, earlier, across, effort);
        return finding.Terms >= TermsToSee(axis, line) ? finding with { Unseen = nothing } : finding;
    }

    /// <summary>The fewest terms that resolve an octave.</summary>
    private Finding Follow(Axis axis, FourierContour line, Contour across, double effort)
    {
        if (findings.TryGetValue((axis, line, across), out var known))
        {
            return known;
        }

        var start = Inherited(axis, line, across, effort);
        if (start.Unseen.Contains(double.PositiveInfinity))
        {
            return start;
        }

        var grid = axis == Axis.U ? inverter.StoredGrid(line, across) : inverter.StoredGrid(across, line);
        Inverted[][] Read(int terms) => [.. Samples.Select(sample => sample * line.Reach).SelectMany(time =>
            Enumerable.Range(0, Transform.Shifts.Count)
                .Select(shift => grid.Invert(shift, axis == Axis.U ? new Shift(time, 0) : new Shift(0, time), Counts(axis, terms))))];
        double[] Sum(Inverted[][] readings, Func<Inverted, int, int, double> part) =>
            [.. Enumerable.Range(0, Transform.Outputs).Select(output => readings.Select((terms, index) => part(terms[output], index, output)).Sum())];

        int count = start.Terms;
        var finest = Read(count);
        double[] Doubt(Inverted[][] readings) => Sum(readings, (term, index, output) => term.Cut(axis) + Math.Abs(term.Value - finest[index][output].Value));
        bool IsQuiet(Inverted[][] readings) =>
            Doubt(
                readings).Zip(
                    Sum(readings, (term, _, _) => ((line.ContourShape?.Quiet ?? Quiet) * Math.Abs(term.Value)) + (30 * (term.Rounding - term.Noise))
                        + term.Noise)).All(pair => pair.First <= pair.Second);

        while (!IsQuiet(finest) && inverter.Affords(Counts(axis, 2 * count), Transform.Shifts.Count, effort))
        {
            finest = Read(count *= 2);
        }

        double[] unseen = IsQuiet(finest) ? start.Unseen : [.. start.Unseen.Zip(Doubt(finest), Math.Max)];
        while (count > line.Terms && IsQuiet(finest) && IsQuiet(Read(count / 2)))
        {
            count /= 2;
        }

        // What passes for quiet on a shortened contour is not so far below the goal that it could be forgotten.
        unseen = line.ContourShape is null ? unseen : [.. unseen.Zip(Doubt(Read(count)), Math.Max)];
        return findings[(axis, line, across)] = new(count, unseen, Doubt(Read(line.Terms)));
    }

    /// <param name="Terms">The terms needed.</param>
    /// <param name="Unseen">For each output, the error that even they leave.</param>
    /// <param name="BeyondFirstTerms">The error that a contour's first terms would leave.</param>
    private sealed record Finding(int Terms, double[] Unseen, double[] BeyondFirstTerms);
}
