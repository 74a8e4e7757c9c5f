using PetriRel.Methods.Passages;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Reachability.Lumping;

namespace PetriRel.Kernels;

/// <summary>A step of a distribution.</summary>
public readonly record struct Atom(double Time, Estimate Chance);

/// <summary>
/// The time until something first happens, which may be 0 and may be infinite. Each measure is worked out when it is asked for, by the
/// method that suits it, and throws <see cref="OutOfReachException"/> if there is none. An instance serves one thread.
/// </summary>
public sealed class FirstPassage
{
    private const double LeastAtom = 1e-14;

    private readonly IReadOnlyList<Lazy<PassageMethod?>> methods;
    private readonly List<PassageMethod> used = [];
    private readonly Aim aim;

    private FirstPassage(IReadOnlyList<Lazy<PassageMethod?>> methods, Aim aim) => (this.methods, this.aim) = (methods, aim);

    /// <summary>The chance that it ever happens.</summary>
    public Estimate Probability => Best(method => method.Probability, relative: true).Within(0, 1);

    /// <summary>The mean; infinite if it may never happen.</summary>
    public Estimate Mean => Moment(1);

    /// <summary>The mean, given that it happens. Its error is infinite if it never does.</summary>
    public Estimate FiniteMean => PartialMean / Probability;

    /// <summary>The methods used so far, as a phrase.</summary>
    public string Method => string.Join("; ", used.Select(method => method.Name).Where(name => name.Length > 0).Distinct().DefaultIfEmpty("elimination"));

    internal Estimate PartialMean => Best(method => method.PartialMean, relative: true);

    /// <summary>The time until a process first enters a set of states. Its cdf keeps its digits where it is tiny.</summary>
    /// <returns>Null if only a simulation can answer.</returns>
    public static FirstPassage? To(ClockedProcess process, bool[] target, double tolerance = 1e-8, CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(target.Length, process.StateCount);
        var aim = new Aim(tolerance, RelativeCdf: true, cancellation);
        var merged = process.IsMarkov ? null : LumpedProcess.Of(process, [], target, cancellation);
        return Of(TargetMethods.For(merged?.Process ?? process, merged?.Lift(target) ?? target, null, aim), aim);
    }

    /// <summary>The time until a job is done. It never is if the process enters one of the job's <see cref="Job.Rivals"/> first.</summary>
    /// <returns>Null if only a simulation can answer.</returns>
    public static FirstPassage? ToCompletion(ClockedProcess process, Job job, double tolerance = 1e-8, CancellationToken cancellation = default) =>
        OfJob(process, job, toRivals: false, new(tolerance, RelativeCdf: false, cancellation));

    /// <summary>The time until the process enters one of a job's <see cref="Job.Rivals"/>. It never does if the job is done first.</summary>
    /// <returns>Null if only a simulation can answer.</returns>
    public static FirstPassage? ToRival(ClockedProcess process, Job job, double tolerance = 1e-8, CancellationToken cancellation = default) =>
        OfJob(process, job, toRivals: true, new(tolerance, RelativeCdf: false, cancellation));

    /// <summary>E[T^order]; infinite if it may never happen.</summary>
    public Estimate Moment(int order)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(order, 1);
        return Best(method => method.Moment(order), relative: true);
    }

    /// <summary>P(T ≤ t).</summary>
    public Estimate Cdf(double t) => t < 0 ? Estimate.Exact(0) : Chance(Best(method => method.Cdf(t), aim.RelativeCdf));

    /// <summary>P(T &gt; t).</summary>
    public Estimate Survival(double t) => t < 0 ? Estimate.Exact(1) : Chance(Best(method => method.Survival(t), relative: false));

    /// <summary>P(T &lt; t), and the mean given that: what is left of the distribution if something else surely happens at t.</summary>
    public (Estimate Probability, Estimate Mean) Before(double t)
    {
        // The mean is a ratio, so both its parts need their digits however rare the event is, and no step is too small to count.
        var step = Best(method => method.Atoms(t).Where(atom => IsAt(atom, t)).Aggregate(Estimate.Exact(0), (sum, atom) => sum + atom.Chance), relative: false);
        var chance = Chance(Best(method => method.Cdf(t), relative: true) - step);
        return (chance, Estimate.Exact(t) - (Best(method => method.IntegratedCdf(t), relative: true) / chance));
    }

    /// <summary>The steps of the cdf up to a time, in order. Those below 1e-14 may be left out.</summary>
    public IReadOnlyList<Atom> Atoms(double until)
    {
        List<Atom>? best = null;
        double Doubt(List<Atom> atoms) => atoms.Select(atom => atom.Chance.Error).DefaultIfEmpty().Max();
        foreach (var (_, atoms) in Answers(method => method.Atoms(until)))
        {
            var merged = Merged(atoms);
            best = best is null || Doubt(merged) < Doubt(best) ? merged : best;
            if (Doubt(best) <= aim.Tolerance)
            {
                break;
            }
        }

        return best ?? throw new OutOfReachException("The distribution has too many steps to list.");
    }

    /// <summary>The least t with P(T ≤ t) ≥ p; infinite if there is none.</summary>
    public Estimate Quantile(double p)
    {
        var chance = Probability;
        if (p >= chance.Value - chance.Error)
        {
            return p > chance.Value + chance.Error ? Estimate.Exact(double.PositiveInfinity) : new(0, double.PositiveInfinity, chance.Kind);
        }

        double scale = Answers(method => method.Moment(1)).Select(answer => answer.Value.Value).FirstOrDefault();
        double high = scale is > 0 and < double.PositiveInfinity ? scale : 1;
        for (double factor = 1.2; Cdf(high).Value < p && factor < 1e6; factor *= Math.Min(factor, 2))
        {
            high *= factor;
        }

        // A step that surely passes p gives the quantile exactly, and spares a search that would close in on it from the right.
        var steps = Answers(method => method.Atoms(high)).Select(answer => Merged(answer.Value)).FirstOrDefault() ?? [];
        var (below, above) = (-1, steps.Count);
        while (above - below > 1)
        {
            int middle = (below + above) / 2;
            (below, above) = Cdf(steps[middle].Time).Value < p ? (middle, above) : (below, middle);
        }

        if (above < steps.Count && Cdf(steps[above].Time) is var after && after - steps[above].Chance is var before && before.Value + before.Error < p && after.Value - after.Error >= p)
        {
            return new(steps[above].Time, 4 * steps.Count * Estimate.RoundingUnit * steps[above].Time, after.Kind);
        }

        var found = Quantiles.Find(Cdf, p, high, aim.Tolerance, below < 0 ? 0 : steps[below].Time);
        return found.Widened(2 * Policy.SameInstant * found.Value);
    }

    internal static FirstPassage? OfJob(ClockedProcess process, Job job, bool toRivals, Aim aim)
    {
        job.Check(process);
        if (LumpedProcess.Of(process, [job.Speeds], job.Rivals, aim.Cancellation) is { } merged)
        {
            (process, job) = (merged.Process, job with { Speeds = merged.Lift(job.Speeds), Rivals = job.Rivals is null ? null : merged.Lift(job.Rivals) });
        }

        return Of(new JobMethods(process, job, toRivals, aim).All(), aim);
    }

    internal static FirstPassage? Of(IEnumerable<Func<PassageMethod?>> makers, Aim aim)
    {
        List<Lazy<PassageMethod?>> methods = [.. makers.Select(make => new Lazy<PassageMethod?>(make))];
        return methods.Exists(method => method.Value is not null) ? new(methods, aim) : null;
    }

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

        return [.. merged.Where(atom => atom.Chance.Value > Math.Max(LeastAtom, atom.Chance.Error)).Select(atom => atom with { Chance = atom.Chance.Within(0, 1) })];
    }

    /// <summary>The answer of each method that has one, as they are needed.</summary>
    private IEnumerable<(PassageMethod Method, T Value)> Answers<T>(Func<PassageMethod, T> ask)
    {
        foreach (var method in methods.Select(method => method.Value).OfType<PassageMethod>())
        {
            T answer;
            try
            {
                answer = ask(method);
            }
            catch (OutOfReachException)
            {
                continue;
            }

            yield return (method, answer);
        }
    }

    private Estimate Best(Func<PassageMethod, Estimate> ask, bool relative)
    {
        (PassageMethod Method, Estimate Value)? best = null;
        foreach (var answer in Answers(ask).Where(answer => double.IsFinite(answer.Value.Error) && !double.IsNaN(answer.Value.Value)))
        {
            best = best is not { } known ? answer : (answer.Value.Error < known.Value.Error ? answer.Method : known.Method, known.Value.Better(answer.Value));
            if (best.Value.Value.Error <= aim.Tolerance * Math.Max(relative ? 0 : 1, Math.Abs(best.Value.Value.Value)))
            {
                break;
            }
        }

        if (best is { Method: var method } && !used.Contains(method))
        {
            used.Add(method);
        }

        return best?.Value ?? throw OutOfReachException.TooCostly();
    }
}
