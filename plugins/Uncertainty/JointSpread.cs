using MathNet.Numerics.Random;
using MathNet.Numerics.Statistics;
using PetriRel.Numerics;

namespace PetriRel.Plugins.Uncertainty;

/// <summary>
/// Several uncertain parameters. A sparse grid's polynomial gives each figure, and solutions at randomized Halton points measure what it misses.
/// So a smooth measure gets the polynomial's accuracy, and any other gets an unbiased sample's.
/// </summary>
internal sealed class JointSpread : Spread
{
    private const int Sets = 16;

    // Student's 99% score for that many independent sets; and log 200, the expected count of an event that one run in 200 never sees.
    private const double Score = 2.947, Unseen = 5.3;

    private readonly UncertainParameter[] parameters;
    private readonly TailProbe[] tails;
    private readonly SparseGrid grid;
    private readonly HaltonPoints[] sets;
    private readonly List<Solved> solved = [];
    private readonly Lazy<(double[][] Dense, double[][] Fitted, double[][] True)> sorted;
    private readonly CancellationToken cancellation;
    private int termCount;
    private Expansion expansion;

    public JointSpread(UncertainParameter[] parameters, Func<double[], Estimate> measureAt, double tolerance, bool isSimulated, int seed, CancellationToken cancellation)
    {
        (this.parameters, this.cancellation) = (parameters, cancellation);
        double[] medians = Array.ConvertAll(parameters, parameter => parameter.ValueAt(0));
        tails = [.. parameters.SelectMany((parameter, axis) => TailProbe.Of(parameter, 1e-11, value => measureAt([.. medians[..axis], value, .. medians[(axis + 1)..]])))];
        grid = new(OrderedParallel.Map(parameters, parameter => new LejaAxis(parameter)), measureAt, tolerance, isSimulated ? 4 * parameters.Length : 1500);
        Random random = new Xoshiro256StarStar(seed, threadSafe: false);
        sets = [.. Enumerable.Range(0, Sets).Select(_ => new HaltonPoints(parameters.Length, random))];
        sorted = new(Sort);
        int perSet = isSimulated ? 4 : 32;
        do
        {
            var fresh = Enumerable.Range(solved.Count, (Sets * perSet) - solved.Count)
                .Select(index => parameters.Select((parameter, axis) => parameter.Quantile(sets[index % Sets].Coordinate(index / Sets, axis))).ToArray());
            solved.AddRange(OrderedParallel.Map([.. fresh], point => new Solved(point, measureAt(point))));
            expansion = ChooseTerms();
            perSet *= 2;
        }
        while (!isSimulated && perSet <= 256 && Mean.Error > Math.Max(tolerance * Math.Abs(Mean.Value), 2 * InnerError));
    }

    public override string Method => "a sparse grid corrected by randomized Halton points";

    public override Estimate Mean => Average(each => each.Residual, expansion.Mean).Widened(InnerError + FarTails + Diverging(1));

    public override Estimate Variance
    {
        get
        {
            var (square, shift) = (Average(each => each.Residual * (each.Value.Value + each.Fitted - (2 * expansion.Mean)), expansion.Variance), Mean - Estimate.Exact(expansion.Mean));
            return (square - (shift * shift)).Widened(SquareError(square.Value) + Diverging(2));
        }
    }

    private double InnerError => Math.Sqrt(solved.Average(each => each.Value.Error * each.Value.Error));

    /// <summary>What a sample cannot see, beyond its last point in an endless tail.</summary>
    private double FarTails => parameters.Select((parameter, axis) => parameter.IsBounded ? 0 : grid.LastAlong(axis, termCount) / Math.Sqrt(solved.Count)).Sum();

    public override Estimate SobolIndex(int parameter)
    {
        // The variance of the polynomial's main effect, twice its covariance with the residual, and the variance of the residual's own main effect.
        var known = Average(each => 2 * each.Residual * expansion.MainEffect(parameter, each.Point[parameter]), expansion.MainVariances[parameter]);
        double centre = solved.Average(each => each.Residual);
        var whole = Average(each => Math.Pow(each.Residual - centre, 2), 0);

        // Neighbours in one parameter share only its main effect (Gamboa, Gremaud, Klein and Lagnoux).
        double[] ordered = [.. solved.OrderBy(each => each.Point[parameter]).Select(each => each.Residual - centre)];
        double[] products = [.. ordered.Zip(ordered.Skip(1), (a, b) => a * b)];
        double margin = (4 * products.RootMeanSquare() / Math.Sqrt(products.Length)) + (Unseen * ordered.Max(residual => residual * residual) / ordered.Length);
        var rest = Between(Math.Max(0, products.Average() - margin), Math.Clamp(products.Average() + margin, 0, whole.Value + whole.Error), ErrorKind.Confidence);
        var index = (known + rest).Widened(SquareError(known.Value)) / Variance;
        return double.IsFinite(index.Error) ? index.Within(0, 1) : index;
    }

    public override Estimate Cdf(double x)
    {
        var (dense, fitted, truth) = sorted.Value;
        Estimate Fitted(double at) => OverSets([.. dense.Select(set => Share(set, at))]).Widened(Unseen / (Sets * dense[0].Length));
        double inner = solved.Max(each => each.Value.Error), reach = inner + (4 * solved.Max(each => Math.Abs(each.Residual)));

        // A close polynomial only blurs the threshold. A rough one is corrected by the share of solved points that it puts on the wrong side.
        var (below, above) = (Fitted(x - reach), Fitted(x + reach));
        var blurred = Between(below.Value - below.Error, above.Value + above.Error, ErrorKind.Confidence);
        var corrected = (Fitted(x) + OverSets([.. truth.Zip(fitted, (a, b) => Share(a, x) - Share(b, x))]))
            .Widened((Unseen / solved.Count) + truth.Average(set => Share(set, x + inner) - Share(set, x - inner)));
        bool isClose = reach - inner <= 0.1 * Math.Sqrt(expansion.Variance) && blurred.Error < corrected.Error;
        return (isClose ? blurred : corrected).Within(0, 1);
    }

    private static double Share(double[] ordered, double x)
    {
        int low = 0;
        for (int high = ordered.Length; low < high;)
        {
            int middle = (low + high) / 2;
            (low, high) = ordered[middle] <= x ? (middle + 1, high) : (low, middle);
        }

        return (double)low / ordered.Length;
    }

    private static Estimate OverSets(double[] means) => new(means.Mean(), Score * means.StandardDeviation() / Math.Sqrt(Sets), ErrorKind.Confidence);

    private double Diverging(int order) => tails.Sum(tail => tail.Bound(order, expansion.Mean));

    private double SquareError(double square) => (InnerError + FarTails) * ((2 * Math.Sqrt(Math.Max(0, square))) + InnerError + FarTails);

    /// <summary>A figure of the polynomial, plus the mean of what it misses at the solved points.</summary>
    private Estimate Average(Func<Solved, double> missed, double known)
    {
        double[] values = [.. solved.Select(missed)];
        var mean = OverSets([.. Enumerable.Range(0, Sets).Select(set => values.Where((_, index) => index % Sets == set).Average())]);
        return mean.Widened((Unseen * values.Max(value => Math.Abs(value - mean.Value)) / values.Length) + (1e-12 * Math.Abs(known))) + Estimate.Exact(known);
    }

    /// <summary>Keeps as many terms as fit the solved points best: past a kink or a step, further terms do harm.</summary>
    private Expansion ChooseTerms()
    {
        double[] scratch = grid.NewScratch();

        // A polynomial that swings wildly where no point fell has a variance that the points do not show.
        bool IsTame(int count) => grid.Expand(count) is var whole && whole.Variance <= 16 * solved.Average(each => Math.Pow(grid.At(each.Point, count, scratch) - whole.Mean, 2));
        var counts = Enumerable.Range(0, 12).Select(halvings => Math.Max(1, grid.Count >> halvings)).Distinct();
        termCount = counts.OrderBy(count => solved.Select(each => each.Value.Value - grid.At(each.Point, count, scratch)).Variance()).FirstOrDefault(IsTame, 1);
        solved.ForEach(each => each.Fitted = grid.At(each.Point, termCount, scratch));
        return grid.Expand(termCount);
    }

    private (double[][] Dense, double[][] Fitted, double[][] True) Sort()
    {
        int perSet = 1 << Math.Clamp((int)Math.Log2(2e7 / (termCount + (60.0 * parameters.Length))), 10, 16);
        double[][] BySet(Func<Solved, double> value) => [.. Enumerable.Range(0, Sets).Select(set => solved.Where((_, index) => index % Sets == set).Select(value).Order().ToArray())];
        double[][] dense = OrderedParallel.Map(sets, set =>
        {
            cancellation.ThrowIfCancellationRequested();
            var (values, point, scratch) = (new double[perSet], new double[parameters.Length], grid.NewScratch());
            for (int index = 0; index < perSet; index++)
            {
                for (int axis = 0; axis < point.Length; axis++)
                {
                    point[axis] = parameters[axis].RoughQuantile(set.Coordinate(index, axis));
                }

                values[index] = grid.At(point, termCount, scratch);
            }

            Array.Sort(values);
            return values;
        });
        return (dense, BySet(each => each.Fitted), BySet(each => each.Value.Value));
    }

    private sealed record Solved(double[] Point, Estimate Value)
    {
        public double Fitted { get; set; }

        public double Residual => Value.Value - Fitted;
    }
}
