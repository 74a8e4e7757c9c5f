using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Renewal.Regeneration;

namespace PetriRel.Planning;

/// <summary>The time until a job is done. It never is if the process enters one of the job's <see cref="Job.Rivals"/> first.</summary>
public sealed class JobQuestion : ProcessQuestion<PassageSolution>, IPassageQuestion
{
    /// <param name="process">The process.</param>
    /// <param name="job">The job.</param>
    /// <param name="tolerance">The error to aim for.</param>
    public JobQuestion(ClockedProcess process, Job job, double tolerance)
        : base(process, tolerance)
    {
        job.Check(process);
        Job = job;
    }

    /// <summary>The job.</summary>
    public Job Job { get; }

    /// <summary>Whether the time wanted is that of entering a rival instead. That never happens if the job is done first.</summary>
    public bool ToRivals { get; init; }

    /// <inheritdoc/>
    public Tolerance CdfTolerance => new(Tolerance);

    /// <summary>Whether a random amount of work is drawn once and then repeated. Only the answers for constant work can give that.</summary>
    internal bool RepeatsRandomWork => Job is { Policy: WorkPolicy.Repeat, Work.FixedValue: null };

    internal IEnumerable<int> WorkingStates => Enumerable.Range(0, Process.StateCount).Where(state => Job.SpeedIn(state) > 0);

    /// <summary>Whether no clock runs while there is progress.</summary>
    internal bool WorksUnclocked => Workspace.Get(() => Process.IsMarkov || WorkingStates.All(state => Process.RunningClocks(state).Length == 0));

    internal override Observation? Observed => new([Job.Speeds], Job.Rivals);

    internal override double? PhaseWeight => RepeatsRandomWork ? null : Policy.Weight.PhasesUnderJob;

    /// <summary>The time past which the reward of a Markov chain is found sooner by inversion than by uniformization.</summary>
    internal static double LongestUniformized(ClockedProcess chain) =>
        chain.StateCount > Policy.ManyKernelStates ? Policy.ManyRewardSteps / chain.ToMarkovChain().Moves.Outflows().Max() : double.PositiveInfinity;

    internal override ProcessQuestion<PassageSolution> On(ClockedProcess process, IReadOnlyList<int> origins)
    {
        var job = Job with { Speeds = Lift(Job.Speeds, origins), Rivals = Job.Rivals is null ? null : Lift(Job.Rivals, origins) };
        return new JobQuestion(process, job, Tolerance) { ToRivals = ToRivals };
    }

    private protected override RenewalModel? Periods(CancellationToken cancellation)
    {
        bool[] wanted = [.. Enumerable.Range(0, Process.StateCount).Select(state => ToRivals ? Job.IsRival(state) : Job.SpeedIn(state) > 0)];
        return RenewalModel.Of(Process, Job.Rivals?.ToArray(), wanted, cancellation);
    }
}
