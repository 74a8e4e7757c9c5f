using PetriRel.Numerics;
using PetriRel.Numerics.Planning;

namespace PetriRel.Planning;

/// <summary>The chance that the reward by a point's time is above its amount; null if the method does not reach that point.</summary>
public delegate Estimate? RewardTail(RewardPoint point);

/// <summary>A time, and a mean reward rate over it.</summary>
public readonly record struct RewardPoint(double Time, double Level)
{
    /// <summary>The reward that the level adds up to.</summary>
    public double Amount { get; internal init; } = Level * Time;
}

/// <summary>The distribution of the reward that a process has earned by a time.</summary>
/// <param name="process">The process.</param>
/// <param name="rates">The reward per unit time in each state, of either sign.</param>
/// <param name="points">The points that will be asked for. A method may find them all at once.</param>
/// <param name="tolerance">The error to aim for.</param>
public sealed class RewardQuestion(ClockedProcess process, IReadOnlyList<double> rates, IReadOnlyList<RewardPoint> points, double tolerance)
    : ProcessQuestion<RewardTail>(process, tolerance)
{
    /// <summary>The reward per unit time in each state.</summary>
    public IReadOnlyList<double> Rates => rates;

    /// <summary>The points that will be asked for.</summary>
    public IReadOnlyList<RewardPoint> Points => points;

    /// <summary>Whether it is about a large Markov chain over so many steps that an inversion is quicker.</summary>
    internal bool IsLong => Process is { IsMarkov: true, StateCount: <= Policy.MostLumpedStates } && !IsExpanded
        && Workspace.Get(() => JobQuestion.LongestUniformized(Process)) is var longest && points.Any(point => point.Time > longest);

    internal override Observation? Observed => Process.IsMarkov && !IsLong ? null : new([rates]);

    internal override int FewPhases => Policy.FewPhasesForReward;

    internal override ProcessQuestion<RewardTail> On(ClockedProcess process, IReadOnlyList<int> origins) =>
        new RewardQuestion(process, Lift(rates, origins), points, Tolerance);
}
