using System.Runtime.CompilerServices;
using PetriRel.Numerics.Markov.Elimination;

namespace PetriRel.Numerics.Markov.Transient;

/// <summary>
/// Implicit steps through a stiff chain, each by the series p e^(Qτ) = Σ L_k(γτ) p D^k R, where R is the <see cref="Resolvent"/> and D = I − R.
/// Cut after m terms, the path has the residual p D^m L_m′. Its integral bounds the error, since e^(Qτ) never lengthens a vector in the 1-norm.
/// The steps grow as the fast modes die out, and stay short while the chain oscillates.
/// </summary>
internal sealed class LaguerreSteps
{
    /// <summary>Entries below this become 0, since subnormal numbers are slow.</summary>
    public const double Flushed = 1e-150;

    // The step is lengthened fourfold after one that took few terms.
    private const int FewTerms = 40;
    private const double Growth = 4, Rounding = Estimate.RoundingUnit;

    private readonly TransientProblem problem;
    private readonly EliminationPlan plan;
    private readonly double allowed, horizon;

    // For each part, a bound on what one unit of chance in each state can be worth at any time up to the horizon; null for the part's greatest weight.
    private readonly double[]?[] worth;
    private readonly List<Step> steps = [];
    private (Resolvent? Now, Resolvent? Shorter) resolvents;
    private double[] chances;
    private double rate, holdsUntil;

    /// <param name="problem">The chain.</param>
    /// <param name="plan">The order of elimination.</param>
    /// <param name="horizon">The latest time that will be asked for, if any part must keep its digits.</param>
    public LaguerreSteps(TransientProblem problem, EliminationPlan plan, double horizon)
    {
        (this.problem, this.plan, this.horizon, chances) = (problem, plan, horizon, problem.Initial);
        (rate, allowed) = (Math.ScaleB(Laguerre.Span, Math.ILogB(problem.Rate)), Math.Max(4 * Rounding, problem.Accuracy.Tolerance / 2e4));
        worth = [.. problem.Observed.Select(observed => observed.Relative ? Worth(observed) : null)];
    }

    /// <summary>About how many operations the steps so far took.</summary>
    public double Spent { get; private set; }

    private double Reached => steps.Count == 0 ? 0 : steps[^1].End;

    private double SolveWork => SolveWorkOf(problem, plan);

    /// <summary>About how many operations it takes to reach a time, unless the chain oscillates.</summary>
    public static double WorkFor(TransientProblem problem, EliminationPlan plan, double t) =>
        Math.Log2(4 + (problem.Rate * t)) * ((plan.Work / 4) + (120 * SolveWorkOf(problem, plan)));

    /// <summary>Null if the time is not reached within some work in all.</summary>
    public Estimate[]? Solve(Horizon horizon, double mostWork)
    {
        while (Reached < horizon.Time)
        {
            if (Spent > mostWork)
            {
                return null;
            }

            Advance();
        }

        var used = steps[..(steps.FindIndex(step => step.End >= horizon.Time) + 1)];
        double longest = used.Max(step => step.End - step.Start);
        return [.. problem.Observed.Select((observed, part) =>
        {
            double value = horizon.Averaged
                ? VectorMath.Sum([.. used.Select(step => step.Integral(part, Math.Min(horizon.Time, step.End)))]) / horizon.Time
                : used[^1].At(part, horizon.Time);

            // An error that is a share of the chances at a step's start stays that share of the value, at a time up to one step earlier.
            double peak = used.Where(step => horizon.Averaged || step.End >= horizon.Time - longest).Max(step => step.Parts[part].Peak);
            double error = Math.Min(used.Sum(step => step.Error) * observed.Most, used.Sum(step => (step.Share * peak) + step.Parts[part].Rest));
            error += (200 * Rounding * peak) + (1e-130 * observed.Most) + problem.RateEffect(part, horizon.Time, Math.Max(0, value));
            return new Estimate(value, 1.01 * error, ErrorKind.Bound);
        })];
    }

    private static double SolveWorkOf(TransientProblem problem, EliminationPlan plan) =>
        (2 * plan.Fill) + (3.0 * problem.Moves.EdgeCount) + ((25.0 + problem.Observed.Count) * problem.Moves.Count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddSize(double[] sum, double factor, double[] terms)
    {
        for (int state = 0; state < sum.Length; state++)
        {
            sum[state] += factor * Math.Abs(terms[state]);
        }
    }

    /// <summary>A part is 0 until its states are entered, at a time T. And P(T ≤ horizon) ≤ e E[e^(−T / horizon)].</summary>
    private double[] Worth(Observed observed)
    {
        double[] arrivals = Array.ConvertAll(observed.Weights, weight => weight > 0 ? 1e20 * (problem.Rate + (1 / horizon)) : 0);
        var factors = new Factors<double, PlainArithmetic>(plan);
        factors.Eliminate(
            problem.Moves, problem.Inflows, Array.ConvertAll(arrivals, own => own + (1 / horizon)), dropTiny: true, problem.Accuracy.Cancellation);
        factors.SolveBackward(arrivals);
        Spent += plan.Work;
        return Array.ConvertAll(arrivals, chance => observed.Most * Math.Min(1, 3 * chance));
    }

    /// <summary>
    /// A vector's size: in the plain norm or, if that is more, by its worth to some part beside that part's value.
    /// With a share, only what exceeds that share of the chances is worth anything.
    /// </summary>
    private Func<double[], double, double> Measure()
    {
        // A part that is entered with some chance by the horizon keeps at least about this much of it.
        var norms = worth.Zip(problem.Observed).Where(part => part.First is not null).Select(part => (Worth: part.First!, Value:
            VectorMath.Dot(chances, part.Second.Weights) + (VectorMath.Dot(chances, part.First) / (4 + (problem.Rate * horizon))) + 1e-110)).ToList();
        double[] sizes = new double[chances.Length];
        return (vector, share) =>
        {
            Array.Clear(sizes);
            AddSize(sizes, 1, vector);
            double plain = VectorMath.Sum(sizes);
            for (int state = 0; state < sizes.Length && norms.Count > 0; state++)
            {
                sizes[state] = Math.Max(0, sizes[state] - (share * chances[state]));
            }

            return norms.Aggregate(plain, (most, norm) => Math.Max(most, VectorMath.Dot(sizes, norm.Worth) / norm.Value));
        };
    }

    private void Advance()
    {
        if (resolvents.Now?.Rate != rate)
        {
            Spent += resolvents.Shorter?.Rate == rate ? 0 : plan.Work / 2;
            resolvents = (resolvents.Shorter?.Rate == rate ? resolvents.Shorter : new(problem, plan, rate), resolvents.Now);
        }

        int terms = TryStep(resolvents.Now!);
        if (terms == 0)
        {
            (rate, holdsUntil) = (rate * Growth, 1.5 * Reached);
        }
        else if (terms <= FewTerms && Reached >= holdsUntil && Growth * Laguerre.Span / rate <= Reached)
        {
            rate /= Growth;
        }
    }

    /// <summary>Takes one step, and gives its number of terms; 0 if they were too many.</summary>
    private int TryStep(Resolvent resolvent)
    {
        int count = chances.Length, terms = 0;
        double[] left = [.. chances], term = new double[count], first = new double[count], rest = new double[count];
        double[] sizes = new double[count], error = new double[count], doubt = new double[count];
        List<double>[] values = [.. problem.Observed.Select(_ => new List<double>())];
        var sizeOf = Measure();

        // What the last step left in the fast modes hardly shrinks, so it is carried on.
        double size = 1, before = double.PositiveInfinity;
        for (; size > allowed && (size > 16 * allowed || size < 0.9 * before); terms++)
        {
            problem.Accuracy.Cancellation.ThrowIfCancellationRequested();
            if (terms == Laguerre.MostTerms)
            {
                return 0;
            }

            double gain = (terms == 0 ? 1 : Laguerre.Largest) + Laguerre.Variation[terms + 1];
            bool refines = sizeOf(left, 0) * resolvent.RelativeError > Math.Max(Rounding, allowed / 1e3);
            resolvent.Apply(left, term, refines, doubt, gain);
            VectorMath.AddScaled(left, -1, term);
            VectorMath.AddScaled(terms == 0 ? first : rest, Laguerre.AtEnd[terms], term);
            AddSize(sizes, terms == 0 ? 1 : Laguerre.Largest, term);
            AddSize(error, gain * Rounding, term);
            AddSize(error, gain * Rounding, left);
            Array.ForEach([.. values.Index()], part => part.Item.Add(VectorMath.Dot(term, problem.Observed[part.Index].Weights)));
            (before, size, Spent) = (size, sizeOf(left, allowed), Spent + ((refines ? 2 : 1) * SolveWork));
        }

        AddSize(error, Laguerre.Variation[terms], left);
        resolvent.Solve(doubt);
        AddSize(error, 1.01, doubt);
        for (int state = 0; state < count; state++)
        {
            double next = first[state] + rest[state];
            error[state] += (Rounding * (Math.Abs(next) + (terms * (sizes[state] - Math.Abs(first[state]))))) + Math.Max(0, -next);
            first[state] = Math.Max(0, next);
        }

        Record(error, sizes, values);
        chances = first;
        return terms;
    }

    private void Record(double[] error, double[] sizes, List<double>[] values)
    {
        double whole = VectorMath.Sum(error), share = 0;
        for (int state = 0; state < error.Length; state++)
        {
            double covered = Math.Min(error[state], 100 * allowed * chances[state]);
            share = covered > 0 ? Math.Max(share, covered / chances[state]) : share;
            error[state] -= covered;
        }

        var parts = problem.Observed.Select((observed, part) => new StepPart(
            [.. values[part]], VectorMath.Dot(sizes, observed.Weights), worth[part] is { } own ? VectorMath.Dot(error, own) : whole * observed.Most));
        steps.Add(new(Reached, rate, whole, share, [.. parts]));
    }

    /// <param name="Terms">The coefficient of each Laguerre polynomial.</param>
    /// <param name="Peak">A bound on the value during the step.</param>
    /// <param name="Rest">What the step's error can be worth to the part, beyond its share of the chances.</param>
    private sealed record StepPart(double[] Terms, double Peak, double Rest);

    /// <param name="Start">Its start.</param>
    /// <param name="Rate">γ.</param>
    /// <param name="Error">The 1-norm of its error.</param>
    /// <param name="Share">A share of the chances at its start that covers most of that error.</param>
    /// <param name="Parts">What was observed.</param>
    private sealed record Step(double Start, double Rate, double Error, double Share, StepPart[] Parts)
    {
        public double End => Start + (Laguerre.Span / Rate);

        public double At(int part, double t) => VectorMath.Dot(Parts[part].Terms, Laguerre.At(Rate * (t - Start)));

        /// <summary>The integral from the start, since L_k is the derivative of L_k − L_(k+1).</summary>
        public double Integral(int part, double t)
        {
            double[] values = Laguerre.At(Rate * (t - Start));
            return VectorMath.Dot(Parts[part].Terms, [.. values.Zip(values.Skip(1), (own, next) => own - next)]) / Rate;
        }
    }
}
