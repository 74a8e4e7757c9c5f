using System.Numerics;
using PetriRel.Numerics;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Numerics.Transforms.Inversion;
using PetriRel.Renewal.Transforms;
using static MathNet.Numerics.SpecialFunctions;

namespace PetriRel.Renewal.MatrixFree;

/// <summary>The times that one contour serves: from the reach over the ratio to the reach.</summary>
internal readonly record struct Span(double Reach, double Ratio = 1)
{
    public bool Holds(double time) => time <= Reach && time * Ratio >= Reach;
}

/// <summary>A Markov renewal equation prepared for some times and errors: its truncated kernel, and the cheapest contours that reach those errors.</summary>
internal sealed class MatrixFreeStage
{
    // In the unit of ITransform.Cost: the most that the first terms may cost, and the least that may be spent on further ones.
    private const double MostCost = 2e11, QuickCost = 1e10, LeastEffort = 1e10;

    // A point costs more the higher its frequency, which the cost of a typical point leaves out.
    private const int MostTerms = 2048;

    private readonly Span spanU;
    private readonly Span? spanV;
    private readonly SlotReading[] readings;
    private readonly double[] missed, errors;
    private readonly MatrixFreeTransform transform;
    private readonly Inverter inverter;
    private readonly double mostCost;

    private MatrixFreeStage(
        RenewalEquation question, Span spanU, Span? spanV, BoundedTruncation truncation, PathBounds bounds, Monomials monomials,
        Goal wanted, Shifting? shifting)
    {
        (this.spanU, this.spanV) = (spanU, spanV);
        var (part, visitBounds, _) = truncation;
        var reach = new Reach(spanU.Reach, spanV?.Reach);
        readings = [.. part.Readings.Select((reading, index) => question.Readings[index].IsCrossing && reach.V > 0
            ? new[] { reading, part.Complement(reading) }.MinBy(choice => choice.SizeOn(visitBounds, reach, 0))!
            : reading)];
        int[] outputs = [.. Enumerable.Range(0, readings.Length * question.Powers)], used = Array.FindAll(outputs, output => IsWanted(wanted, bounds, output));
        double SizeOf(SlotReading[] among, int output) => Size(among[output / question.Powers], visitBounds, reach, bounds, output, output % question.Powers);
        Asked = Array.ConvertAll(outputs, output => used.Contains(output)
            ? wanted(output, SizeOf(part.Readings, output) / Factorial(output % question.Powers))
            : double.PositiveInfinity);
        missed = Array.ConvertAll(outputs, output => used.Contains(output) ? bounds.Missed(output, truncation) : double.PositiveInfinity);
        errors = [.. Asked.Zip(missed, Math.Max)];
        (IsPartial, mostCost) = (part.Escapes is not null, MostCostOf(wanted));

        var shape = ContourShape.For(used.Min(output => errors[output] / SizeOf(readings, output)) / 2, 1e-15 * (3 + visitBounds.PeriodCount), reach.Axes);
        int terms = shape.Terms(Math.Max(spanU.Ratio, spanV?.Ratio ?? 1));
        double magnification = 1.4 * terms * Math.Exp(shape.Damping / shape.Periods) / shape.Damping, margin = reach.Axes == 1 ? 64 : 8;

        // The paths that dominate a moment may be longer than most by some orders of magnitude.
        double Ceiling(int output) => output % question.Powers == 0 ? bounds.Ceiling(output)
            : 1e4 * SizeOf(part.Readings, output) * Math.Max(1, bounds.Ceiling(output) / SizeOf(part.Readings, output - (output % question.Powers)));
        double tail = used.Min(output => errors[output] / Ceiling(output)) / margin / Math.Pow(magnification * shape.Damping / shape.Periods, reach.Axes)
            / (50 * (1 + visitBounds.PeriodCount));
        FourierContour ContourOf(Axis axis, double time) => (axis == Axis.U ? spanU : spanV!.Value) is var span && span.Holds(time)
            ? new FourierContour(span.Reach, span.Ratio, 0, spanV is not null) { ContourShape = shape }
            : FourierContour.For(time, 1, 0, spanV is not null) with { ContourShape = shape };
        var resonances = new Resonances?[2];
        var envelope = new Lazy<Envelope>(
            () => new(truncation, shape.Digits, [.. used.Select(output => readings[output / question.Powers].YieldsAt(reach.At(1)))]));
        double Bandwidth(Band band) =>
            (resonances[(int)band.Axis] ??= new(
                part.Layout.Model.Top, part.Layout.RewardStructure, shifting is FixedPaths ? Splitting.Steps : Splitting.None, band.Axis))
                .Bandwidth(band, frequency => envelope.Value.DeadAbove(band, frequency), Envelope.Stride, () => 0);

        transform = new(
            part.Layout, readings, monomials, visitBounds, new(
                Array.ConvertAll(errors, error => error / margin), magnification, Math.Clamp(tail, 1e-120, 1e-12), truncation.Cut))
        {
            Shifting = shifting,
            BandwidthOf = Bandwidth,
        };
        inverter = new(transform, spanV is not null, question.Model.Cancellation)
        {
            Contours = ContourOf,
            Growth = 1.4,
            MostTerms = Math.Max(MostTerms, terms),
            MostCost = mostCost,
        };

        // A few points across the contours give the cost.
        Complex Typical(Axis axis, double? time, int step) =>
            time == 0 ? SinglePoint.Instant.At : time is < double.PositiveInfinity and { } own ? ContourOf(axis, own).Point(terms * step / 4) : 0;
        OrderedParallel.For(reach.Axes == 0 ? 0 : 2, step => transform.At(Typical(Axis.U, reach.U, (2 * step) + 1), Typical(Axis.V, reach.V, 2)));
    }

    /// <summary>The error that was asked of each output.</summary>
    public double[] Asked { get; }

    /// <summary>Whether it leaves states out.</summary>
    public bool IsPartial { get; }

    /// <summary>Whether a contour of one variable takes seconds.</summary>
    public bool IsDear => transform.Cost > 1e7;

    /// <summary>Null if the iteration does not converge, or the shifts are too many.</summary>
    /// <param name="question">The question.</param>
    /// <param name="parts">Its parts.</param>
    /// <param name="bounds">Its bounds for this reach.</param>
    /// <param name="spanU">The times along U.</param>
    /// <param name="spanV">Those along V, if it is a variable.</param>
    /// <param name="wanted">The error for each output, given its rough size. At least one output is wanted.</param>
    /// <param name="shifting">The shifts, if any.</param>
    public static MatrixFreeStage? Of(
        RenewalEquation question, Truncations parts, PathBounds bounds, Span spanU, Span? spanV, Goal wanted, Shifting? shifting = null)
    {
        var reach = new Reach(spanU.Reach, spanV?.Reach);
        int[] used = [.. Enumerable.Range(0, question.Readings.Count * question.Powers).Where(output => IsWanted(wanted, bounds, output))];
        int powers = used.Max(output => output % question.Powers) + 1;

        // The size of a moment is guessed as a power of the mean, so most truncations need visit bounds for the first power only.
        double AllowedEscape(TruncatedKernel part, VisitBounds visitBounds) => used.Min(output =>
        {
            var (reading, power) = Math.DivRem(output, question.Powers);
            double size = Size(part.Readings[reading], visitBounds, reach, bounds, output, 0);
            return bounds.Allowed(
                output, wanted(output, power == 0 ? size : size * Math.Pow(visitBounds.MeanTotal, power) / Factorial(power)) / 4, visitBounds);
        });
        return parts.Find(reach, powers, AllowedEscape, MostCostOf(wanted) / (spanV is null ? 40 * powers : 100)) is { } found
            && found.Lost(0) < Truncations.MostEscape && Array.TrueForAll(used, output => double.IsFinite(bounds.Missed(output, found)))
            && (shifting is null ? Shifts.None : shifting.ShiftsOn(found.TruncatedKernel.Layout)) is { } shifts
            ? new(question, spanU, spanV, found, bounds, new(shifts, powers), wanted, shifting)
            : null;
    }

    public static bool IsWanted(Goal goal, PathBounds bounds, int output) => double.IsFinite(goal(output, 1)) && bounds.Ceiling(output) > 0;

    public bool Serves(Query query) => spanU.Holds(query.U) && (query.V is not { } v || spanV!.Value.Holds(v));

    public bool Affords(Query query) => double.IsInfinity(query.U) || inverter.CostOf(query) <= mostCost;

    /// <summary>Each shift's share of each output.</summary>
    public List<(Shift Shift, Estimate[] Outputs)> ByShift(Query query, Goal goal)
    {
        if (double.IsInfinity(query.U))
        {
            return AtZero();
        }

        // The complement is taken from 1, integrated along V.
        Estimate Turned(int output, Estimate found) => readings[output * readings.Length / errors.Length] is { IsComplement: true, IntegralsV: var integrals }
            ? Estimate.Exact(Math.Pow(query.V!.Value, integrals - 1) / Factorial(integrals - 1)) - found
            : found;
        double cost = inverter.CostOf(query);
        double Left(int output, double value) => double.IsFinite(errors[output]) && goal(output, Turned(output, Estimate.Exact(value)).Value) is var allowed
            ? Math.Max(Math.Max(allowed - missed[output], allowed / 4), missed[output] / 2)
            : double.PositiveInfinity;
        var terms = inverter.ByShift(query, Left, Math.Clamp(4.2 * cost, Math.Min(LeastEffort, mostCost), Math.Max(cost, mostCost / 3)));
        transform.Rest();
        return terms.ConvertAll(term => (term.Shift, term.Outputs.Select((found, output) => Turned(output, found).Widened(missed[output])).ToArray()));
    }

    /// <summary>Each shift's coefficient where nothing is discounted.</summary>
    public List<(Shift Shift, Estimate[] Outputs)> AtZero()
    {
        var (values, noises) = transform.At([(0, 0)])[0];
        Estimate Read(int place, int output) =>
            new(values[place].Real, noises![place] + (transform.RelativeError * values[place].Magnitude) + missed[output], ErrorKind.Estimate);
        return [.. Enumerable.Range(0, transform.Shifts.Count)
            .Select(shift => (transform.Shifts[shift], missed.Select((_, output) => Read((output * transform.Shifts.Count) + shift, output)).ToArray()))];
    }

    /// <summary>A wide error is within quick reach of a simulation.</summary>
    private static double MostCostOf(Goal wanted) => wanted(0, 0) is >= 5e-4 and < 1 ? QuickCost : MostCost;

    private static double Size(SlotReading reading, VisitBounds visitBounds, Reach reach, PathBounds bounds, int output, int power) =>
        Math.Max(reading.SizeOn(visitBounds, reach, power), visitBounds.Floor * Math.Min(1, bounds.Ceiling(output)));
}
