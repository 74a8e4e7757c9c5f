using PetriRel.Numerics;

namespace PetriRel.Plugins.Uncertainty;

/// <summary>
/// A polynomial through the measure on a sparse grid that grows where its terms are largest (Gerstner and Griebel).
/// Each term brings one point, and the first n terms interpolate the first n points.
/// </summary>
internal sealed class SparseGrid
{
    private const int FewAxes = 3;

    private readonly LejaAxis[] axes;
    private readonly List<Term> terms = [];
    private readonly Dictionary<string, int> numbers = [];
    private readonly int[] degreeCounts;

    public SparseGrid(LejaAxis[] axes, Func<double[], Estimate> measureAt, double tolerance, int mostTerms)
    {
        (this.axes, degreeCounts) = (axes, new int[axes.Length]);
        HashSet<int> grown = [];
        double noise = 0;
        for (List<int[]> wave = [new int[axes.Length]]; terms.Count < mostTerms;)
        {
            double[][] points = [.. wave.Select(degrees => degrees.Select((degree, axis) => axes[axis].Values[degree]).ToArray())];
            foreach (var (degrees, point, value) in wave.Zip(points, OrderedParallel.Map(points, measureAt)))
            {
                Add(degrees, point, value.Value);
                noise = terms.Count == 1 ? value.Error : noise;
            }

            double aim = Math.Max(noise, tolerance / 1000 * terms.Max(term => Math.Abs(term.Coefficient)));

            // The first terms always grow, since one point on an axis can match the centre by chance.
            int[] growing =
                [.. Enumerable.Range(0, terms.Count).Where(term => !grown.Contains(term) && (term <= axes.Length || Math.Abs(terms[term].Coefficient) > aim))
                    .OrderByDescending(term => Math.Abs(terms[term].Coefficient)).Take(1 + (terms.Count / 16))];
            if (growing.Length == 0)
            {
                break;
            }

            grown.UnionWith(growing);
            var children = growing.SelectMany(term => Enumerable.Range(0, axes.Length).Select(axis => Moved(terms[term].Degrees, axis, 1)))
                .Where(degrees => degrees.Max() <= LejaAxis.MostDegree);

            // A small parent can hide a large child, as where a factor is 0 at the centre. With few axes there is room to look past it.
            wave = [.. (axes.Length <= FewAxes ? children.SelectMany(WithMissingAncestors)
                : children.Where(degrees => Parents(degrees).All(parent => grown.Contains(numbers.GetValueOrDefault(Key(parent), -1)))))
                .Where(degrees => !numbers.ContainsKey(Key(degrees))).DistinctBy(Key).OrderBy(degrees => degrees.Sum())];
        }
    }

    public int Count => terms.Count;

    /// <summary>Room for <see cref="At"/> to work in.</summary>
    public double[] NewScratch() => new double[(axes.Length * (LejaAxis.MostDegree + 1)) + terms.Count + 1];

    /// <summary>The polynomial of the first terms at a point.</summary>
    public double At(double[] point, int count, Span<double> scratch)
    {
        for (int axis = 0; axis < axes.Length; axis++)
        {
            axes[axis].Polynomials(point[axis], scratch.Slice(axis * (LejaAxis.MostDegree + 1), Math.Max(1, degreeCounts[axis])));
        }

        var products = scratch[(axes.Length * (LejaAxis.MostDegree + 1))..];
        var all = System.Runtime.InteropServices.CollectionsMarshal.AsSpan(terms);
        double sum = 0;
        products[0] = 1;
        for (int term = 1; term < count; term++)
        {
            sum += all[term].Coefficient * (products[term] = products[all[term].Rest] * scratch[all[term].Factor]);
        }

        return sum + all[0].Coefficient;
    }

    /// <summary>The moments of the polynomial of the first terms, from its orthonormal expansion.</summary>
    public Expansion Expand(int count)
    {
        double[] coefficients = [.. terms.Take(count).Select(term => term.Coefficient)];
        for (int axis = 0; axis < axes.Length; axis++)
        {
            double[] changed = new double[count];
            for (int term = 0; term < count; term++)
            {
                int[] degrees = terms[term].Degrees;
                foreach (var (lower, share) in axes[axis].InOrthonormal[degrees[axis]].Index())
                {
                    changed[lower == degrees[axis] ? term : numbers[Key(Moved(degrees, axis, lower - degrees[axis]))]] += share * coefficients[term];
                }
            }

            coefficients = changed;
        }

        // A main effect is a polynomial in one parameter; back substitution writes it in Newton's polynomials again.
        double[][] mainEffects = new double[axes.Length][];
        double[] mainVariances = new double[axes.Length];
        for (int axis = 0; axis < axes.Length; axis++)
        {
            double[] own = [0,
                .. Enumerable.Range(1, count - 1).Where(term => terms[term].Degrees.Sum() == terms[term].Degrees[axis]).Select(term => coefficients[term])];
            mainVariances[axis] = own.Sum(coefficient => coefficient * coefficient);
            for (int degree = own.Length - 1; degree >= 0; degree--)
            {
                own[degree] /= axes[axis].InOrthonormal[degree][degree];
                for (int lower = 0; lower < degree; lower++)
                {
                    own[lower] -= own[degree] * axes[axis].InOrthonormal[degree][lower];
                }
            }

            mainEffects[axis] = own;
        }

        return new(coefficients[0], coefficients.Skip(1).Sum(coefficient => coefficient * coefficient), mainVariances, (axis, value) =>
        {
            double[] polynomials = new double[mainEffects[axis].Length];
            axes[axis].Polynomials(value, polynomials);
            return polynomials.Zip(mainEffects[axis], (a, b) => a * b).Sum();
        });
    }

    /// <summary>The size of the last term along an axis, which stands for what the polynomial misses far out in that parameter's tails.</summary>
    public double LastAlong(int axis, int count) =>
        Math.Abs(terms.Take(count).Skip(1).LastOrDefault(term => term.Degrees.Sum() == term.Degrees[axis]).Coefficient);

    private static string Key(int[] degrees) => new(Array.ConvertAll(degrees, degree => (char)degree));

    private static int[] Moved(int[] degrees, int axis, int by)
    {
        int[] moved = [.. degrees];
        moved[axis] += by;
        return moved;
    }

    private static IEnumerable<int[]> Parents(int[] degrees) =>
        Enumerable.Range(0, degrees.Length).Where(axis => degrees[axis] > 0).Select(axis => Moved(degrees, axis, -1));

    private List<int[]> WithMissingAncestors(int[] degrees)
    {
        List<int[]> found = [degrees];
        HashSet<string> seen = [];
        for (int index = 0; index < found.Count; index++)
        {
            found.AddRange(Parents(found[index]).Where(parent => !numbers.ContainsKey(Key(parent)) && seen.Add(Key(parent))));
        }

        return found;
    }

    private void Add(int[] degrees, double[] point, double value)
    {
        int last = Array.FindLastIndex(degrees, degree => degree > 0);
        numbers[Key(degrees)] = terms.Count;
        if (last < 0)
        {
            terms.Add(new(degrees, 0, 0, value));
            return;
        }

        degreeCounts[last] = Math.Max(degreeCounts[last], degrees[last] + 1);
        terms.Add(new(degrees, numbers[Key(Moved(degrees, last, -degrees[last]))], (last * (LejaAxis.MostDegree + 1)) + degrees[last], 0));
        double[] scratch = NewScratch();
        double missed = value - At(point, terms.Count, scratch);
        terms[^1] = terms[^1] with { Coefficient = missed / scratch[^2] };
    }

    /// <summary>
    /// A product of polynomials: that of the term <paramref name="Rest"/>, times the one that stands at <paramref name="Factor"/> in the scratch.
    /// </summary>
    private readonly record struct Term(int[] Degrees, int Rest, int Factor, double Coefficient);
}

/// <summary>A polynomial's mean and variance, and for each parameter the variance and the value of its conditional mean's deviation.</summary>
internal sealed record Expansion(double Mean, double Variance, double[] MainVariances, Func<int, double, double> MainEffect);
