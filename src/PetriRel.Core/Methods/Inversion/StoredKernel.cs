using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Numerics.Transforms.Inversion;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Methods.Inversion;

/// <summary>What a single evaluation of the stored kernel gives: the moments from its series at s = 0, and the steps from its limit as s grows.</summary>
internal sealed class StoredKernel : MultiMethod
{
    public StoredKernel()
        : base("stored-kernel", "elimination on the kernel", "Finds moments and steps from one solve with the stored kernel, without inversion.")
    {
        Takes<MomentsQuestion, Estimate[]>((question, _) => [new(Policy.MostInversionCost, ErrorKind.Estimate, () => Moments(Affordable(question.Transform)))]);
        Takes<StepsQuestion, List<ShiftedTerm>>((question, _) =>
        [
            new(Policy.MostInversionCost, ErrorKind.Estimate, () =>
                Steps(Affordable(question.Arrival.Expand(Splitting.Steps, question.Horizon, Policy.MostListedSteps)))),
        ]);
    }

    /// <summary>A step is the limit of its shift's coefficient as s grows.</summary>
    public static List<ShiftedTerm> Steps(RenewalTransform transform) =>
    [
        .. from limit in transform.At(SinglePoint.Instant.At, 0).Index()
           let chance = limit.Item.Real
           where chance > 1e-60
           select new ShiftedTerm(
               transform.Shifts[limit.Index], new(chance, (transform.RelativeError * chance) + (4 * Estimate.RoundingUnit), ErrorKind.Estimate)),
    ];

    private static Estimate[] Moments(RenewalTransform transform) =>
        Array.ConvertAll(transform.At(0, 0), value => new Estimate(value.Real, transform.RelativeError * value.Real, ErrorKind.Estimate));

    private static RenewalTransform Affordable(RenewalTransform? transform) =>
        transform is { Cost: <= Policy.MostInversionCost } ? transform : throw OutOfReachException.TooCostly();
}
