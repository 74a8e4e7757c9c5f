using PetriRel.Methods.Inversion;
using PetriRel.Methods.Jobs;
using PetriRel.Methods.Passages;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Planning;

namespace PetriRel.Methods;

/// <summary>A cdf that is the sum of its steps needs no inversion in time.</summary>
internal sealed class Staircase : MultiMethod
{
    private const string NotFixed = "The time is not made of fixed delays alone.";

    public Staircase()
        : base("staircase", "the sum of the steps", "Adds up the steps of a cdf, where the time is made of fixed delays alone.")
    {
        Takes<PassageQuestion, PassageSolution>(Passage, typeof(MomentsQuestion));
        Takes<JobQuestion, PassageSolution>(Job, typeof(WorkStepsQuestion));
    }

    private static Offer<PassageSolution>[] Passage(PassageQuestion question, Planner planner) =>
    [
        question.Process.IsMarkov ? new(NotFixed) : new(Policy.Weight.Staircase * question.KernelCost, ErrorKind.Estimate, () =>
            question.Renewal(planner) is not { } model ? null
            : model.Top.Chains.All(chain => chain.EndsOnlyOnTime) ? new AllSteps(new(question, model, planner), question.Tolerance, planner)
            : planner.Decline<PassageSolution>(NotFixed)),
    ];

    private static Offer<PassageSolution>[] Job(JobQuestion question, Planner planner) =>
    [
        question is { Process.IsMarkov: false, ToRivals: false, Job: { Policy: WorkPolicy.Resume, Work.FixedValue: > 0 and var work } }
            ? new(Policy.Weight.Staircase * Policy.Weight.DoubleInversion * question.KernelCost, ErrorKind.Estimate, () =>
                question.Renewal(planner) is not { } model ? null
                : new WorkTransform(question, model, planner) is not { IsStaircase: true } transform ? planner.Decline<PassageSolution>(NotFixed)
                : transform.IsLargeStaircase || planner.IsRequested ? new JobSteps(transform, work)
                : planner.Decline<PassageSolution>("The kernel is small enough to invert."))
            : new(NotFixed),
    ];

    private sealed class JobSteps(WorkTransform transform, double work) : PassageSolution
    {
        public override Estimate? Cdf(double t) => Atoms(t).Total();

        public override IReadOnlyList<Atom> Atoms(double until) => transform.Lag(work, until) is null ? [] : transform.Steps(work, until, transform.Fastest);
    }

    /// <summary>Lists the steps up to far in the tail. What they lack of 1 is the error.</summary>
    private sealed class AllSteps(RenewalPassage passage, double tolerance, Planner planner) : PassageSolution
    {
        private readonly Lazy<List<Atom>?> steps = new(() =>
            List(passage) is { } found && Unlisted(found) <= tolerance / 4 ? found : planner.Decline<List<Atom>>("There are too many steps to list."));

        public override Estimate? Cdf(double t) => steps.Value?.FindAll(atom => atom.Time <= t * (1 + Policy.SameInstant)) is [_, ..] earlier
            ? earlier.Total().Widened(Unlisted(steps.Value))
            : null;

        private static double Unlisted(List<Atom> steps) => Math.Abs(1 - steps.Total().Value) + steps.Total().Error;

        private static List<Atom>? List(RenewalPassage passage)
        {
            if (passage.MayBeLost || (passage.Arrival with { Powers = 4 }).Expand(Splitting.None, default, 1) is not { Cost: < Policy.CheapEvaluation })
            {
                return null;
            }

            double mean = passage.Coefficient(1).Value, deviation = Math.Sqrt(Math.Max(0, (2 * passage.Coefficient(2).Value) - (mean * mean)));
            Shift horizon = new((2 * Math.Max(0, mean - passage.Offset)) + (25 * deviation), 0);
            return passage.Arrival.Expand(Splitting.Steps, horizon, Policy.MostListedSteps) is { Cost: < 10 * Policy.CheapEvaluation } transform
                ? StoredKernel.Steps(transform).ConvertAll(step => new Atom(passage.Offset + step.Shift.U, step.Value))
                : null;
        }
    }
}
