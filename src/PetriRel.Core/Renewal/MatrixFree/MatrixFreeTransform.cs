using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.Intrinsics;
using PetriRel.Numerics;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Inversion;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Renewal.MatrixFree;

/// <summary>How exact the points of a transform must be.</summary>
/// <param name="Errors">For each output, the error that they may cause in the function; infinite if it is not wanted.</param>
/// <param name="Magnification">An inversion multiplies a point's error by this and by the point's real part, along each axis.</param>
/// <param name="Tail">The share of a subordinated chain's integrals that may be left out, for an eighth of those errors.</param>
/// <param name="Cut">The chance with which a race is cut off.</param>
internal sealed record Precision(double[] Errors, double Magnification, double Tail, double Cut)
{
    public double At(Point point, int output) => Errors[output] / Along(point.S) / Along(point.W);

    private double Along(Complex variable) => variable == 0 ? 1 : Magnification * variable.Real;
}

/// <summary>
/// The outputs of a <see cref="RenewalTransform"/>, by iteration on a kernel that is never formed.
/// The error of a solve is the sum of its residuals, each times the discounted visits to its node, which the visit bounds limit.
/// </summary>
internal sealed class MatrixFreeTransform : ITransform
{
    private const double RoughGain = 1e-3;

    // The visit bounds include the discount of a shift, but a shift's coefficient does not.
    private static readonly double ShiftedVisits = Math.Exp(ContourShape.LeastAbscissa);

    private readonly KernelLayout layout;
    private readonly SlotReading[] readings;
    private readonly Monomials monomials;
    private readonly Precision precision;
    private readonly SeriesPlanner planner;
    private readonly double[][] visits;
    private readonly int powers;
    private readonly double periodCount;
    private readonly ConcurrentStack<Workspace> idle = [];
    private long work, batches;

    /// <param name="layout">The kernel.</param>
    /// <param name="readings">What to read.</param>
    /// <param name="monomials">The terms to work out: shifts or powers, not both.</param>
    /// <param name="visitBounds">Visit bounds with as many powers.</param>
    /// <param name="precision">The errors. An output that is not wanted is left at 0.</param>
    public MatrixFreeTransform(KernelLayout layout, SlotReading[] readings, Monomials monomials, VisitBounds visitBounds, Precision precision)
    {
        (this.layout, this.readings, this.monomials, this.precision, powers) =
            (layout, readings, monomials, precision, precision.Errors.Length / readings.Length);
        (planner, periodCount) =
            (new(monomials.Powers, precision.Tail, race => layout.LongestStay(race, visitBounds.Reach), precision.Cut), visitBounds.PeriodCount);
        visits = [.. Enumerable.Range(0, monomials.Powers).Select(visitBounds.Visits)];

        // Each regeneration period on a path adds the error of its integrals, and a rare path has more periods than most.
        double weightError = layout.Model.Process.WeightError;
        double ofPeriod = layout.Kinds.Select(kind => KernelAppraisal.ErrorOf(kind.Sample, weightError)).DefaultIfEmpty().Max() + weightError
            + Estimate.RoundingUnit;
        RelativeError = 8 * monomials.Powers * (periodCount + 50) * ofPeriod;
    }

    public Shifts Shifts => monomials.Shifts;

    public int Outputs => precision.Errors.Length;

    public int Batch => ComplexVector4.Count;

    /// <summary>
    /// The mean over the points so far, so that one must be evaluated first. It is counted in whole numbers, which any order of threads adds up alike.
    /// </summary>
    public double Cost => (double)work / batches / Batch;

    public double RelativeError { get; }

    /// <summary>The firings that are kept as shifts.</summary>
    public Shifting? Shifting { get; init; }

    public Func<Band, double> BandwidthOf { get; init; } = _ => 0;

    public double Bandwidth(Band band) => BandwidthOf(band);

    /// <summary>Lets go of the threads' vectors.</summary>
    public void Rest() => idle.Clear();

    public Complex[] At(Complex s, Complex w) => At([(s, w)])[0].Values;

    public Sample[] At((Complex S, Complex W)[] given)
    {
        Point[] points = [.. Enumerable.Range(0, Batch).Select(lane => given[Math.Min(lane, given.Length - 1)])
            .Select(point => new Point(point.S, point.W, (Shifting as FixedPaths)?.Only))];
        var flows = new KernelFlows(layout, monomials, planner, points, shifting: Shifting);
        var space = idle.TryPop(out var used) ? used : NewWorkspace();
        var samples = Array.ConvertAll(points, _ => new Sample(new Complex[Outputs * Shifts.Count], new double[Outputs * Shifts.Count]));
        long before = space.Kernel.Work;
        space.Kernel.Flows = flows.Constant;
        for (int reading = 0; reading < readings.Length; reading++)
        {
            if (precision.Errors.Skip(reading * powers).Take(powers).Any(double.IsFinite))
            {
                Read(reading, points, flows, space, samples);
            }
        }

        Interlocked.Add(ref work, space.Kernel.Work - before + flows.Work);
        Interlocked.Increment(ref batches);
        idle.Push(space);
        return samples[..given.Length];
    }

    private Workspace NewWorkspace() => new(
        new(layout, isForward: false) { RoughGain = RoughGain, Roughness = RoughGain / (1 + periodCount) },
        new ComplexVector4[layout.NodeCount],
        new ComplexVector4[layout.SlotCount],
        new ComplexVector4[monomials.Count][],
        new double[layout.NodeCount]);

    /// <summary>Solves for the terms in turn. Each passes its values on to the sources of its multiples.</summary>
    private void Read(int index, Point[] points, KernelFlows flows, Workspace space, Sample[] samples)
    {
        var (reading, kernel, values, yields) = (readings[index], space.Kernel, space.Values, space.Yields);
        var timeFactor = ComplexVector4.Of(lane => reading.TimeFactor(points[lane]));
        for (int slot = 0; slot < yields.Length; slot++)
        {
            yields[slot] = ComplexVector4.Of(reading.OfEnds[slot]).Plus(reading.OfTime[slot], timeFactor);
        }

        bool[] isFed = new bool[monomials.Count];
        ComplexVector4[] SourceOf(int term)
        {
            var source = space.Sources[term] ??= new ComplexVector4[values.Length];
            Array.Clear(source, 0, isFed[term] ? 0 : source.Length);
            isFed[term] = true;
            return source;
        }

        double[] allowed = [.. Enumerable.Range(0, monomials.Powers)
            .Select(power => points.Min(point => precision.At(point, (index * powers) + power) * reading.Divisor(point).Magnitude))];
        var errors = new Vector256<double>[monomials.Powers];
        double rounding = 2 * Estimate.RoundingUnit * (2 + Math.Sqrt(flows.Constant.Select(series => series!.Count).DefaultIfEmpty().Max()));
        double spread = Shifts.Count == 1 ? 1 : ShiftedVisits;
        kernel.AddFlows(flows.Constant, null, yields, SourceOf(0));
        for (int term = 0; term < monomials.Count; term++)
        {
            int power = term % monomials.Powers;
            Array.Clear(values);
            if (isFed[term])
            {
                kernel.Solve(SourceOf(term), values, Weigh(space.Weights, power, allowed), 0.75 / monomials.Count / spread);
                for (int later = power; later < monomials.Powers; later++)
                {
                    errors[later] += spread
                        * (BatchSolver.Norm(kernel.Residual, visits[later - power]) + (rounding * BatchSolver.Norm(values, visits[later - power])));
                }

                foreach (var (factor, ofKind) in flows.Terms.Where(factor => factor.Term > 0 && monomials.Product(term, factor.Term) != Shifts.Beyond))
                {
                    kernel.AddFlows(ofKind, values, term == 0 ? yields : null, SourceOf(monomials.Product(term, factor)));
                }
            }

            var total = layout.Model.Start.Where(start => start.State < values.Length)
                .Aggregate(ComplexVector4.Of(term == 0 ? reading.AtOnce : 0), (sum, start) => sum.Plus(start.Chance, values[start.State]));
            foreach (var (lane, point) in double.IsFinite(allowed[power]) ? points.Index() : [])
            {
                int output = (index * powers) + power, place = (output * Shifts.Count) + (term / monomials.Powers);
                var value = samples[lane].Values[place] = total[lane] / reading.Divisor(point);

                // A rounding error in s shifts the phase of e^(−st) in proportion to t.
                double turn = Estimate.RoundingUnit * (Slope(point.S) + Slope(point.W)) * value.Magnitude;
                samples[lane].Errors![place] = (errors[power][lane] / reading.Divisor(point).Magnitude) + turn + (precision.At(point, output) / 8);
            }
        }
    }

    private static double Slope(Complex variable) => variable == 0 ? 0 : variable.Magnitude / variable.Real;

    /// <summary>How much of the allowed errors a unit of residual at each node uses up.</summary>
    private double[] Weigh(double[] weights, int power, double[] allowed)
    {
        Array.Clear(weights);
        for (int later = power; later < monomials.Powers; later++)
        {
            for (int node = 0; node < weights.Length; node++)
            {
                weights[node] += visits[later - power][node] / allowed[later];
            }
        }

        return weights;
    }

    /// <summary>The vectors of one thread.</summary>
    private sealed record Workspace(MatrixFreeKernel Kernel, ComplexVector4[] Values, ComplexVector4[] Yields, ComplexVector4[]?[] Sources, double[] Weights);
}
