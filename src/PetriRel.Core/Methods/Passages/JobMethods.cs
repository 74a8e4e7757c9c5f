using PetriRel.Renewal.Transforms;
using PetriRel.Numerics.Distributions;

namespace PetriRel.Methods.Passages;

/// <summary>The ways to find when a job ends, best first. Those with one inversion or none come before those with two.</summary>
/// <param name="process">The process.</param>
/// <param name="job">The job.</param>
/// <param name="toRivals">Whether the end wanted is the arrival at a rival, not the completion.</param>
/// <param name="aim">The error to aim for.</param>
/// <param name="isExpanded">Whether the process's phases are expanded already.</param>
internal sealed class JobMethods(ClockedProcess process, Job job, bool toRivals, Aim aim, bool isExpanded = false)
{
    private const int FewPhases = 12, MostStates = 5_000_000, MostExpanded = 200_000;

    private IEnumerable<int> Working => Enumerable.Range(0, process.StateCount).Where(state => job.SpeedIn(state) > 0);

    public IEnumerable<Func<PassageMethod?>> All()
    {
        if (job.Work.FixedValue == 0)
        {
            var done = new ProcessBuilder<int>([]);
            done.Start(0, 1);
            return TargetMethods.For(done.Build(_ => { }), [!toRivals], null, aim);
        }

        return job.Policy == WorkPolicy.Repeat && job.Work.FixedValue is null ? [Repeated] : [.. Direct(), .. OnPhases()];
    }

    /// <summary>Methods that are made from something costly, which is only built once the first of them is needed.</summary>
    private static IEnumerable<Func<PassageMethod?>> Deferred(int most, Func<IEnumerable<Func<PassageMethod?>>> make)
    {
        var methods = new Lazy<Func<PassageMethod?>[]>(() => [.. make()]);
        return Enumerable.Range(0, most).Select(index => new Func<PassageMethod?>(() => methods.Value.ElementAtOrDefault(index)?.Invoke()));
    }

    private List<Func<PassageMethod?>> Direct()
    {
        var phases = job.Work.Phases is { } found && (double)found.Count * process.StateCount <= MostStates ? found : null;
        bool resumes = job.Policy == WorkPolicy.Resume, worksUnclocked = Working.All(state => process.RunningClocks(state).Length == 0);

        // Phases that pass under a clock make its epoch larger; elsewhere they only add sparse states.
        bool phasesFirst = phases is not null && (worksUnclocked || phases.Count == 1);
        var withPhases = phases is null ? [] : Joined(() => JobJoin.WithPhases(process, job, phases, aim.Cancellation), _ => null);
        List<Func<PassageMethod?>> methods = [.. phasesFirst ? withPhases : []];
        List<Func<PassageMethod?>> last = [];
        if (process.IsMarkov && resumes && !toRivals && job is { Rivals: null, Work.FixedValue: { } level })
        {
            double longest = ChainRewardPassage.LongestQuick(process);
            methods.Add(() => new ChainRewardPassage(process, [.. job.Speeds], level, aim, longest));
            last.Add(() => double.IsFinite(longest) ? new ChainRewardPassage(process, [.. job.Speeds], level, aim) : null);
        }

        double[] speeds = [.. Working.Select(state => job.Speeds[state]).Distinct().DefaultIfEmpty(1).Take(2)];
        if (speeds.Length == 1 || worksUnclocked)
        {
            var duration = speeds is [var speed and not 1] ? new Stretched(job.Work, speed) : job.Work;
            double SpeedIn(int state) => state == JobJoin.Done ? 0 : job.SpeedIn(state);
            Timing? TimingOf(int[] origins) =>
                speeds.Length > 1 ? new([.. origins.Select(state => SpeedIn(state) > 0 ? 1 / SpeedIn(state) : 1).Select(time => new RewardRate(time, Moments: time))])
                : resumes && worksUnclocked && !toRivals && duration.FixedValue is { } working ? new([.. origins.Select(state => new RewardRate(SpeedIn(state) > 0 ? 0 : 1, Moments: 1))], working)
                : null;
            methods.AddRange(Joined(() => JobJoin.WithClock(process, job, duration, speeds.Length > 1, aim.Cancellation), TimingOf));
        }

        var engine = new Lazy<RewardEngine?>(() => RewardEngine.Of(process, job, toRivals, aim));
        bool viaEngine = resumes && job.Work.FixedValue is null && !toRivals, few = phases is { Count: <= FewPhases };
        methods.AddRange(!phasesFirst && few ? withPhases : []);
        if (viaEngine)
        {
            methods.Add(() => engine.Value is { } reward ? SmoothWorkPassage.For(reward, job.Work, aim) : null);
            methods.Add(() => engine.Value is { } reward ? new MixedWorkPassage(process, job, x => FirstPassage.Of([() => reward.At(x, oneOfMany: true)], aim), reward.MayEnd, aim) : null);
        }
        else if (resumes && job.Work.FixedValue is { } work)
        {
            methods.Add(() => engine.Value is not { } reward ? null : toRivals ? new RivalPassage(reward, work, process, job, aim) : reward.At(work));
        }
        else if (!resumes)
        {
            methods.Add(() => AttemptsPassage.For(process, job, toRivals, aim));
        }

        return [.. methods, .. !phasesFirst && !few ? withPhases : [], .. last];
    }

    private IEnumerable<Func<PassageMethod?>> Joined(Func<JobJoin> make, Func<int[], Timing?> timingOf) => Deferred(4, () =>
    {
        var join = make();
        return TargetMethods.For(
            join.Process,
            Array.ConvertAll(join.Origins, state => state == JobJoin.Done ? !toRivals : toRivals && job.IsRival(state)),
            timingOf(join.Origins),
            aim);
    });

    /// <summary>The same again with the phase-type delays expanded.</summary>
    private IEnumerable<Func<PassageMethod?>> OnPhases() => process.IsMarkov || isExpanded || process.Clocks.All(clock => clock.Delay.Phases is null) ? [] : Deferred(16, () => process.ExpandPhasesWherePossible(MostExpanded, aim.Cancellation) is { } expansion
        ? new JobMethods(expansion.Process, job with { Speeds = expansion.Lift(job.Speeds), Rivals = job.Rivals is null ? null : expansion.Lift(job.Rivals) }, toRivals, aim, isExpanded: true).All()
        : []);

    private MixedWorkPassage? Repeated()
    {
        FirstPassage? At(double work) => FirstPassage.OfJob(process, job with { Work = new Deterministic(work) }, toRivals, aim with { Tolerance = aim.Tolerance / 8 });
        return toRivals || At(job.Work.Mean) is null ? null : new(process, job, At, mayEnd: false, aim);
    }
}
