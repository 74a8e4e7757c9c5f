using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;

namespace PetriRel.Kernels;

/// <summary>
/// The time until something first happens, which may be 0 and may be infinite. Each measure is worked out when it is asked for, by the
/// method that suits it, and throws <see cref="OutOfReachException"/> if there is none. An instance serves one thread.
/// </summary>
public sealed partial class FirstPassage
{
    private const double LeastAtom = 1e-14;

    private readonly Plan<PassageSolution> plan;
    private readonly Tolerance tolerance;
    private readonly Planner planner;

    internal FirstPassage(Plan<PassageSolution> plan, Tolerance tolerance, Planner planner) =>
        (this.plan, this.tolerance, this.planner) = (plan, tolerance, planner);

    /// <summary>The chance that it ever happens.</summary>
    public Estimate Probability => Best(solution => solution.Probability, relative: true).Within(0, 1);

    /// <summary>The mean; infinite if it may never happen.</summary>
    public Estimate Mean => Moment(1);

    /// <summary>The mean, given that it happens. Its error is infinite if it never does.</summary>
    public Estimate FiniteMean => PartialMean / Probability;

    /// <summary>The methods used so far, as a phrase.</summary>
    public string Method => planner.Phrase;

    internal Estimate PartialMean => Best(solution => solution.PartialMean, relative: true);

    /// <summary>Puts a question to a planner, such as that of an analysis.</summary>
    /// <exception cref="OutOfReachException">No method applies.</exception>
    public static FirstPassage Of(IPassageQuestion question, Planner planner) => IfAny(question, planner) ?? throw OutOfReachException.NoMethod();

    /// <summary>E[T^order]; infinite if it may never happen.</summary>
    public Estimate Moment(int order)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(order, 1);
        return Best(solution => solution.Moment(order), relative: true);
    }

    /// <summary>P(T ≤ t).</summary>
    public Estimate Cdf(double t) => t < 0 ? Estimate.Exact(0) : Chance(Best(solution => solution.Cdf(t), tolerance.Relative));

    /// <summary>P(T &gt; t).</summary>
    public Estimate Survival(double t) => t < 0 ? Estimate.Exact(1) : Chance(Best(solution => solution.Survival(t), relative: false));

    /// <summary>P(T &lt; t), with its digits kept however rare the event is.</summary>
    public Estimate ProbabilityBefore(double t)
    {
        // No step is too small to count.
        var step = Best(solution => solution.Atoms(t)?.Where(atom => IsAt(atom, t)).Total(), relative: false);
        return Chance(Best(solution => solution.Cdf(t), relative: true) - step);
    }

    /// <summary>P(T &lt; t), and the mean given that: what is left of the distribution if something else surely happens at t.</summary>
    public (Estimate Probability, Estimate Mean) Before(double t)
    {
        var chance = ProbabilityBefore(t);
        return (chance, Estimate.Exact(t) - (Best(solution => solution.IntegratedCdf(t), relative: true) / chance));
    }

    /// <summary>The steps of the cdf up to a time, in order. Those below 1e-14 may be left out.</summary>
    public IReadOnlyList<Atom> Atoms(double until) =>
        Steps(until, atoms => atoms.Select(atom => atom.Chance.Error).DefaultIfEmpty().Max() / tolerance.Value)
        ?? throw new OutOfReachException("The distribution has too many steps to list.");

    /// <summary>The least t with P(T ≤ t) ≥ p; infinite if there is none.</summary>
    public Estimate Quantile(double p)
    {
        var chance = Probability;
        if (p >= chance.Value - chance.Error)
        {
            return p > chance.Value + chance.Error ? Estimate.Exact(double.PositiveInfinity) : new(0, double.PositiveInfinity, chance.Kind);
        }

        // A step that lands on p but for rounding has reached it, as 0.1 + 0.2 has reached 0.3. The flat stretch after it then plays no part.
        bool IsLevel(Estimate cdf) =>
            cdf.Error <= Policy.SameChance && Math.Abs(cdf.Value - p) <= Math.Min(cdf.Error + Estimate.RoundingUnit, Policy.SameChance * p);
        bool Reaches(Estimate cdf) => cdf.Value >= p || IsLevel(cdf);

        // The mean only says where the search begins, so any value will do.
        double scale = plan.Best(solution => solution.Moment(1), new Tolerance(double.MaxValue)).Value;
        double high = scale is > 0 and < double.PositiveInfinity ? scale : 1;
        for (double factor = 1.2; !Reaches(Cdf(high)) && factor < 1e6; factor *= Math.Min(factor, 2))
        {
            high *= factor;
        }

        // A step that surely passes p gives the quantile exactly, and spares a search that would close in on it from the right.
        var steps = Steps(high, _ => 0) ?? [];
        var (below, above) = (-1, steps.Count);
        while (above - below > 1)
        {
            int middle = (below + above) / 2;
            (below, above) = Reaches(Cdf(steps[middle].Time)) ? (below, middle) : (middle, above);
        }

        if (above < steps.Count && Cdf(steps[above].Time) is var after && after - steps[above].Chance is var before && before.Value + before.Error < p
            && (after.Value - after.Error >= p || IsLevel(after)))
        {
            return new(steps[above].Time, 4 * steps.Count * Estimate.RoundingUnit * steps[above].Time, after.Kind);
        }

        var found = Quantiles.Find(Cdf, p, high, tolerance.Value, below < 0 ? 0 : steps[below].Time);
        return found.Widened(2 * Policy.SameInstant * found.Value);
    }

    internal static FirstPassage? IfAny(IPassageQuestion question, Planner planner) =>
        planner.Plan(question) is { Applies: true } plan ? new(plan, question.CdfTolerance, planner) : null;

    internal Estimate CdfBefore(double t) =>
        Chance(Atoms(t).Where(atom => IsAt(atom, t)).Aggregate(Cdf(t), (cdf, atom) => cdf - atom.Chance).Widened(LeastAtom));

    private static bool IsAt(Atom atom, double t) => atom.Time >= t * (1 - Policy.SameInstant);

    private static Estimate Chance(Estimate chance) => chance.Error < 1 ? chance.Within(0, 1) : throw OutOfReachException.TooCostly();

    private static List<Atom> Merged(IEnumerable<Atom> atoms)
    {
        List<Atom> merged = [];
        foreach (var atom in atoms.OrderBy(atom => atom.Time))
        {
            if (merged.Count > 0 && atom.Time - merged[^1].Time <= Policy.SameInstant * atom.Time)
            {
                merged[^1] = merged[^1] with { Chance = merged[^1].Chance + atom.Chance };
            }
            else
            {
                merged.Add(atom);
            }
        }

        return [.. merged.Where(atom => atom.Chance.Value > Math.Max(LeastAtom, atom.Chance.Error))
            .Select(atom => atom with { Chance = atom.Chance.Within(0, 1) })];
    }

    private List<Atom>? Steps(double until, Func<List<Atom>, double> shortfall) =>
        plan.Best(solution => solution.Atoms(until) is { } atoms ? Merged(atoms) : null, shortfall);

    private Estimate Best(Func<PassageSolution, Estimate?> ask, bool relative) =>
        plan.Best(ask, tolerance with { Relative = relative }) is { HasValue: true } best ? best : throw OutOfReachException.TooCostly();
}
