using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;
using PetriRel.Renewal.Regeneration;

namespace PetriRel.Methods;

/// <summary>The reward by t is at most x exactly if the reward lost against the highest rate has reached r t − x by t. That is a completion time.</summary>
internal sealed class RewardAsJob() : Method<RewardQuestion, RewardTail>(
    MethodName, "the reward as a job", "Finds the distribution of an accumulated reward from the completion time of that much work.")
{
    public const string MethodName = "reward-as-job";

    public override IEnumerable<Type> Asks(Type question) => [typeof(JobQuestion)];

    // Where a chain's methods have come close, an inversion would take long to do no better.
    protected override IEnumerable<Offer<RewardTail>> OffersFor(RewardQuestion question, Planner planner) =>
    [
        question is { IsExpanded: true, Process.IsMarkov: true }
            ? Declined("The expanded chain is solved as it is.")
            : new(question.KernelCost, ErrorKind.Estimate, () =>
                question.Renewal(planner) is { } model ? point => Estimate.Exact(1) - AtMost(question, model, point, planner) : null)
            {
                Slack = Math.Max(20, 1e-9 / question.Tolerance),
            },
    ];

    private static Estimate AtMost(RewardQuestion question, RenewalModel model, RewardPoint point, Planner planner)
    {
        var (process, rates, t, x) = (question.Process, question.Rates, point.Time, point.Amount);
        double[] levels = [.. model.Lift(rates).Distinct().Order()];
        double gained = x - (levels[0] * t), lost = (levels[^1] * t) - x, slack = Policy.SameInstant * Math.Abs(x);
        if (lost <= slack || gained < -slack)
        {
            return Estimate.Exact(lost <= slack ? 1 : 0);
        }

        FirstPassage Completion(Func<double, double> speed, double work)
        {
            Job job = new([.. rates.Select(rate => Math.Max(0, speed(rate)))], new Deterministic(work));
            return FirstPassage.Of(new JobQuestion(process, job, question.Tolerance) { IsLumped = question.Observed is not null }, planner);
        }

        // With two rates, either the reward or its loss can be the job. One whose working states have no clocks needs a single inversion.
        bool gainsUnclocked = levels.Length == 2 && gained > slack && !process.IsMarkov
            && model.Origins.All(state => rates[state] == levels[0] || process.RunningClocks(state).Length == 0);
        return gainsUnclocked
            ? (Estimate.Exact(1) - Completion(rate => rate - levels[0], gained).CdfBefore(t)).Within(0, 1)
            : Completion(rate => levels[^1] - rate, gained <= slack ? (levels[^1] - levels[0]) * t : lost).Cdf(t);
    }
}
