using MathNet.Numerics.Random;
using MathNet.Numerics.Statistics;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;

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
    private readonly Lazy<(double[][] Dense, double[][] Fitted, double[][] True, Solved[] ByFitted)> sorted;
    private readonly Budget budget;
    private int termCount;
    private Expansion expansion = null!;

    public JointSpread(UncertainParameter[] parameters, Func<double[], Estimate> measureAt, double tolerance, bool isSimulated, int seed, Budget budget)
    {
        (this.parameters, this.budget) = (parameters, budget);

        // The second set of probes sees a tail that a factor hides at the medians.
        IEnumerable<TailProbe> Probes(double[] others) =>
            parameters.SelectMany((parameter, axis) => TailProbe.Of(parameter, 1e-12, value => measureAt([.. others[..axis], value, .. others[(axis + 1)..]])));
        tails =
            [.. (isSimulated ? [0.5] : (double[])[0.5, 0.8]).SelectMany(level => Probes(Array.ConvertAll(parameters, parameter => parameter.Quantile(level))))];
        grid = new(OrderedParallel.Map(parameters, parameter => new LejaAxis(parameter)), measureAt, tolerance, isSimulated ? 4 * parameters.Length : 1500);
        Random random = new Xoshiro256StarStar(seed, threadSafe: false);
        sets = [.. Enumerable.Range(0, Sets).Select(_ => new HaltonPoints(parameters.Length, random))];
        sorted = new(Sort);
        int perSet = isSimulated ? 4 : 32;
        do
        {
            var fresh = Enumerable.Range(solved.Count, (Sets * perSet) - solved.Count)
                .Select(index => parameters.Select((parameter, axis) => parameter.Quantile(sets[index % Sets].Coordinate(index / Sets, axis))).ToArray());
            try
            {
                solved.AddRange(OrderedParallel.Map([.. fresh], point => new Solved(point, measureAt(point))));
            }
            catch (OperationCanceledException) when (budget.IsOutOfTime && solved.Count > 0)
            {
                break;
            }

            expansion = ChooseTerms();
            perSet *= 2;
        }
        while (!isSimulated && perSet <= 256 && Mean.Error > Math.Max(tolerance * Math.Abs(Mean.Value), 2 * InnerError));
    }

    public override Estimate Mean => Average(each => each.Residual, expansion.Mean).Widened(InnerError + FarTails + Diverging(1));

    public override Estimate Variance
    {
        get
        {
            var (square, shift) = (Average(each => each.Residual * (each.Value.Value + each.Fitted - (2 * expansion.Mean)), expansion.Variance),
                Mean - Estimate.Exact(expansion.Mean));
            return (square - (shift * shift))
                .Widened(Unwitnessed(each => Math.Pow(each.Fitted - expansion.Mean, 2), expansion.Variance) + SquareError(square.Value) + Diverging(2));
        }
    }

    private double InnerError => Math.Sqrt(solved.Average(each => each.Value.Error * each.Value.Error));

    /// <summary>What a sample cannot see, beyond its last point in an endless tail.</summary>
    private double FarTails =>
        parameters.Select((parameter, axis) => parameter.IsBounded ? 0 : grid.LastAlong(axis, termCount) / Math.Sqrt(solved.Count)).Sum();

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
        var rest = Between(
            Math.Max(0, products.Average() - margin), Math.Clamp(products.Average() + margin, 0, whole.Value + whole.Error), ErrorKind.Confidence);
        double unwitnessed = Unwitnessed(each => Math.Pow(expansion.MainEffect(parameter, each.Point[parameter]), 2), expansion.MainVariances[parameter]);
        var index = (known + rest).Widened(unwitnessed + SquareError(known.Value)) / Variance;
        return double.IsFinite(index.Error) ? index.Within(0, 1) : index;
    }

    public override Estimate Cdf(double x)
    {
        var (dense, fitted, truth, byFitted) = sorted.Value;
        Estimate Fitted(double at) => OverSets([.. dense.Select(set => Share(set, at))]).Widened(Unseen / (Sets * dense[0].Length));

        // The polynomial's cdf is corrected by the share of solved points that it puts on the wrong side.
        var corrected = Fitted(x) + OverSets([.. truth.Zip(fitted, (a, b) => Share(a, x) - Share(b, x))]);

        // Such points may be too rare to be seen. A close polynomial has them only where it is within its residual of the threshold.
        int above = byFitted.Count(each => each.Fitted <= x), window = Math.Max(32, solved.Count / 32);
        var near = byFitted[Math.Max(0, above - window)..Math.Min(solved.Count, above + window)];
        double inner = near.Max(each => each.Value.Error), reach = 4 * near.Average(each => Math.Abs(each.Residual));
        double Blurred(double by) => Fitted(x + by).Value - Fitted(x - by).Value;
        double unseen = reach <= 0.1 * Math.Sqrt(expansion.Variance) ? Math.Min(Unseen / solved.Count, Blurred(reach)) : Unseen / solved.Count;
        return corrected.Widened(unseen + Math.Max(Blurred(inner), truth.Average(set => Share(set, x + inner) - Share(set, x - inner)))).Within(0, 1);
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

    /// <summary>The part of a polynomial's figure that no solved point bears out. The rougher the polynomial, the less that part is trusted.</summary>
    private double Unwitnessed(Func<Solved, double> own, double known)
    {
        double roughness = 30 * solved.Select(each => each.Residual).StandardDeviation() / solved.Select(each => each.Value.Value).StandardDeviation();
        return Math.Abs(known - solved.Average(own)) * (roughness < 1 ? roughness : 1);
    }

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
        bool IsTame((int Count, double Misfit) choice)
        {
            var whole = grid.Expand(choice.Count);
            double seen = solved.Average(each => Math.Pow(grid.At(each.Point, choice.Count, scratch) - whole.Mean, 2));
            return whole.Variance <= seen * (choice.Misfit > 1e-4 * seen ? 1.5 : 100);
        }

        var counts = Enumerable.Range(0, 12).Select(halvings => Math.Max(1, grid.Count >> halvings)).Distinct();
        termCount = counts.Select(count => (Count: count, Misfit: solved.Select(each => each.Value.Value - grid.At(each.Point, count, scratch)).Variance()))
            .OrderBy(choice => choice.Misfit).FirstOrDefault(IsTame, (Count: 1, Misfit: 0)).Count;
        solved.ForEach(each => each.Fitted = grid.At(each.Point, termCount, scratch));
        return grid.Expand(termCount);
    }

    private (double[][] Dense, double[][] Fitted, double[][] True, Solved[] ByFitted) Sort()
    {
        int perSet = Math.Clamp(60_000_000 / (termCount + (40 * parameters.Length)), 1 << 10, 1 << 16);
        double[][] BySet(Func<Solved, double> value) =>
            [.. Enumerable.Range(0, Sets).Select(set => solved.Where((_, index) => index % Sets == set).Select(value).Order().ToArray())];
        double[][] dense = OrderedParallel.Map(sets, set =>
        {
            if (!budget.IsOutOfTime)
            {
                budget.Cancellation.ThrowIfCancellationRequested();
            }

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
        return (dense, BySet(each => each.Fitted), BySet(each => each.Value.Value), [.. solved.OrderBy(each => each.Fitted)]);
    }

    private sealed record Solved(double[] Point, Estimate Value)
    {
        public double Fitted { get; set; }

        public double Residual => Value.Value - Fitted;
    }
}
