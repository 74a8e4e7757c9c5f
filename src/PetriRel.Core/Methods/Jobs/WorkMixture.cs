using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;

namespace PetriRel.Methods.Jobs;

internal sealed class WorkMixture() : JobMethod(
    "work-mixture", "a sum over the work's values", "Averages the answers for constant work over the values of empirical work that is drawn once.")
{
    public override IEnumerable<Type> Asks(Type question) => [typeof(JobQuestion)];

    protected override bool TakesSteps => true;

    protected override Offer<PassageSolution> OfferFor(JobQuestion question, Planner planner)
    {
        FirstPassage At(double work) => FirstPassage.Of(
            new JobQuestion(question.Process, question.Job with { Work = new Deterministic(work) }, question.Tolerance / 2)
            {
                ToRivals = question.ToRivals,
                IsLumped = true,
            },
            planner);
        return question.Job is { Policy: not WorkPolicy.Restart, Work: Empirical own }
            ? new(own.Values.Count * question.KernelCost, ErrorKind.Estimate, () => new Mixture([.. own.Values.Select(At)], own.Chances))
            : Declined("It only takes empirical work that is drawn once.");
    }

    private sealed class Mixture(FirstPassage[] passages, IReadOnlyList<double> chances) : PassageSolution
    {
        public override Estimate? Probability => Average(passage => passage.Probability);

        public override Estimate? PartialMean => Average(passage => passage.PartialMean);

        public override Estimate? Moment(int order) => Average(passage => passage.Moment(order));

        public override Estimate? Cdf(double t) => Average(passage => passage.Cdf(t));

        public override IReadOnlyList<Atom> Atoms(double until) =>
            [.. passages.SelectMany((passage, index) => passage.Atoms(until).Select(atom => atom with { Chance = atom.Chance * Chance(index) }))];

        private Estimate Chance(int index) => new(chances[index], 4 * Estimate.RoundingUnit * chances[index], ErrorKind.Bound);

        private Estimate Average(Func<FirstPassage, Estimate> measure) =>
            passages.Select((passage, index) => measure(passage) * Chance(index)).Aggregate((a, b) => a + b);
    }
}
