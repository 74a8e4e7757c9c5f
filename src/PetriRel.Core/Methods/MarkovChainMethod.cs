using PetriRel.Methods.Passages;
using PetriRel.Numerics;
using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Markov.Linear;
using PetriRel.Numerics.Markov.Transient;
using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Rewards;
using PetriRel.Planning;

namespace PetriRel.Methods;

/// <summary>Hands a Markov process to the methods for chains.</summary>
internal sealed class MarkovChainMethod : MultiMethod
{
    private const string HasClocks = "The net has delays that are not exponential.";

    public MarkovChainMethod()
        : base("markov-chain", "Markov chain", "Solves a net whose delays are all exponential as a Markov chain in continuous time.")
    {
        Takes<LongRunQuestion, KernelLongRun>(LongRun, typeof(Block));
        Takes<TransientQuestion, TransientValues>((question, planner) => Offer(question, () => Transient(question, planner)), typeof(EvolutionQuestion));
        Takes<PassageQuestion, PassageSolution>(Passage, typeof(Block), typeof(EvolutionQuestion));
        Takes<RewardQuestion, RewardTail>(Reward, typeof(ExceedanceQuestion), typeof(EvolutionQuestion));
        Takes<JobQuestion, PassageSolution>(Job, typeof(ExceedanceQuestion), typeof(EvolutionQuestion));
    }

    private static Offer<T>[] Offer<T>(ProcessQuestion<T> question, Func<T> start, double weight = Policy.Weight.Chain)
        where T : class => [question.Process.IsMarkov ? new(weight * question.KernelCost, ErrorKind.Bound, start) : new(HasClocks)];

    // If the first offer falls short, rare states or rewards that cancel are the likely cause.
    private static Offer<KernelLongRun>[] LongRun(LongRunQuestion question, Planner planner)
    {
        KernelLongRun Solve(Accuracy accuracy) => new(question.Process.ToMarkovChain().LongRun(question.Process.InitialVector(), accuracy), []);
        return
        [
            .. Offer(question, () => Solve(new(question.Tolerance, planner) { Rare = Policy.RareChance })),
            .. Offer(question, () => Solve(new(question.Tolerance / 100, planner)), 2 * Policy.Weight.Chain),
        ];
    }

    private static TransientValues Transient(TransientQuestion question, Planner planner)
    {
        var quantities = question.Quantities;
        var evolution = new Evolution(question.Process.ToMarkovChain(), question.Process.InitialVector(), quantities, new(question.Tolerance / 4, planner));
        return (t, accumulated) =>
        {
            var values = accumulated ? evolution.Accumulated(t) : evolution.At(t);
            return [.. (accumulated ? question.Accumulated : question.Instant).Select(quantity => values[quantities.IndexOf(quantity)])];
        };
    }

    private static Offer<PassageSolution>[] Passage(PassageQuestion question, Planner planner) =>
    [
        question.Timing is not null ? new(HasClocks) : new(Policy.Weight.Chain * question.KernelCost, ErrorKind.Bound, () =>
            question.Trimmed(planner.Cancellation) is PassageQuestion { Process.IsMarkov: true } before
                ? new ChainPassage(before, new(question, planner))
                : planner.Decline<PassageSolution>(HasClocks)),
    ];

    private static Offer<RewardTail>[] Reward(RewardQuestion question, Planner planner)
    {
        RewardTail Prepare()
        {
            var reward = new AccumulatedReward(
                question.Process.ToMarkovChain(), question.Process.InitialVector(), [.. question.Rates], new(question.Tolerance, planner));
            return point => Estimate.Exact(1) - reward.AtMost(point.Time, point.Amount);
        }

        return Offer(question, Prepare, question.IsLong ? Policy.Weight.LongChain : Policy.Weight.Chain);
    }

    private static Offer<PassageSolution>[] Job(JobQuestion question, Planner planner)
    {
        if (question is not { Process.IsMarkov: true, ToRivals: false, Job: { Policy: WorkPolicy.Resume, Rivals: null, Work.FixedValue: > 0 and var work } })
        {
            return [new(question.Process.IsMarkov ? "By itself it only takes constant work that resumes." : HasClocks)];
        }

        PassageSolution UpTo(double longest) => new ChainRewardPassage(question.Process, [.. question.Job.Speeds], work, new(question, planner), longest);
        double quick = JobQuestion.LongestUniformized(question.Process);
        return [.. Offer(question, () => UpTo(quick)),
            .. double.IsFinite(quick) ? Offer(question, () => UpTo(double.PositiveInfinity), Policy.Weight.LongChain) : []];
    }
}
