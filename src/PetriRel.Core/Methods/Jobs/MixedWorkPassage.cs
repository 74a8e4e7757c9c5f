using PetriRel.Methods.Passages;
using PetriRel.Numerics;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Planning;

namespace PetriRel.Methods.Jobs;

/// <summary>Random work that is drawn once: the answers for constant work, averaged over its distribution.</summary>
/// <param name="process">The process.</param>
/// <param name="job">The job.</param>
/// <param name="passageFor">The completion time for a constant amount of work.</param>
/// <param name="mayEnd">Whether enough work is known to stay undone with some chance.</param>
/// <param name="aim">The error to aim for.</param>
internal sealed class MixedWorkPassage(ClockedProcess process, Job job, Func<double, FirstPassage?> passageFor, bool mayEnd, Aim aim) : PassageSolution
{
    private const int MostKept = 2000;

    private readonly Expectation expectation = new(job.Work);
    private readonly Dictionary<double, FirstPassage> known = [];
    private readonly double least = Race.EarliestEnd(job.Work), most = Race.LatestEnd(job.Work);
    private (double Finite, double Infinite)? orders;

    public override Estimate? Probability =>
        Cuts(x => 1).Skip(1).Select(x => x * (1 - 1e-9)).Prepend(job.Work.Mean).All(x => At(x).Probability is { Value: 1, Error: 0 }) && !mayEnd
            ? new(1, double.IsFinite(most) ? 0 : Expectation.Negligible, ErrorKind.Bound)
            : Average(passage => passage.Probability);

    public override Estimate? PartialMean => Average(passage => passage.PartialMean);

    public override Estimate? Moment(int order)
    {
        bool isInfinite = double.IsFinite(most) ? double.IsInfinity(At(most * (1 - 1e-9)).Mean.Value)
            : job.Policy == WorkPolicy.Resume ? mayEnd
            : Diverges(order);
        return isInfinite ? Infinite : Average(passage => passage.Moment(order));
    }

    public override Estimate? Cdf(double t)
    {
        double[] speeds = [.. job.Speeds.Where(speed => speed > 0).Distinct()];
        var cuts = Cuts(_ => 1);
        double end = Math.Min(cuts[^1], t * speeds.DefaultIfEmpty().Max());
        if (end <= least)
        {
            return Estimate.Exact(0);
        }

        // The cdf for constant work has a step wherever the work is done at one speed in the time that fixed delays leave.
        var delays = Shifts.Generate(process.Clocks.Select(clock => new Shift(clock.Delay.FixedValue ?? 0, 0)).Where(shift => !shift.IsZero), new(t, 0), 2000)
            ?? Shifts.None;
        double[] steps = [.. speeds.SelectMany(speed => Enumerable.Range(0, delays.Count).Select(index => speed * (t - delays[index].U)))
            .Where(x => x > least && x < end)];
        double[] edges = [.. cuts.Concat(steps.Length <= 24 ? steps : []).Where(x => x < end * (1 - 1e-7)).Append(end).Distinct().Order()];
        return expectation.Of(x => At(x).Cdf(t), edges, aim.ForCdf, edges.Length + 24).Widened(Expectation.Negligible);
    }

    public override IReadOnlyList<Atom> Atoms(double until) => [];

    private bool Diverges(int order)
    {
        var (finite, infinite) = orders ??= RepeatTail.Orders(process, job, x => At(x).Mean);
        return order >= infinite || order < finite
            ? order >= infinite
            : throw new OutOfReachException("It cannot be told whether the work's tail falls fast enough for a moment to be finite.");
    }

    private FirstPassage At(double work)
    {
        if (known.Count > MostKept)
        {
            known.Clear();
        }

        return known.TryGetValue(work, out var passage) ? passage : known[work] = passageFor(work) ?? throw OutOfReachException.TooCostly();
    }

    private Estimate Average(Func<FirstPassage, Estimate> measure)
    {
        var average = expectation.Of(x => measure(At(x)), Cuts(x => measure(At(x)).Value), aim.Relative, 150);
        return average.Widened(100 * Expectation.Negligible * average.Value);
    }

    private List<double> Cuts(Func<double, double> size) => expectation.Cuts(size) ?? throw OutOfReachException.TooCostly();
}
