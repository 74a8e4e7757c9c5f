using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Numerics.Transforms.Inversion;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Methods.Inversion;

/// <summary>Puts each point of a Markov renewal equation to the planner, and keeps the methods' work between points.</summary>
/// <param name="equation">The equation.</param>
/// <param name="planner">The planner.</param>
/// <param name="derive">Turns the equation's transform into the one to invert, if that is another.</param>
internal sealed class KernelInverter(RenewalEquation equation, Planner planner, Func<RenewalTransform, ITransform>? derive = null)
{
    private bool? isDear;

    public RenewalEquation Equation => equation;

    public Func<RenewalTransform, ITransform>? Derive => derive;

    public Workspace Workspace { get; } = new();

    private (RaceParts Race, RewardRate RewardRate)[] Races => field ??=
    [
        .. equation.Model.Top.AllChains.Where(chain => chain.Race is not null)
            .SelectMany(chain => chain.States.Select(state => (chain.Race!.Parts(Splitting.None), equation.RewardStructure.OfState[state]))).Distinct(),
    ];

    /// <summary>Whether a matrix-free solve should go first.</summary>
    public bool IsDear(Query query) => isDear ??= derive is null && equation.IsDear(query.V is not null);

    /// <summary>Each output at a point. The parameters are those of <see cref="InversionPoint"/>.</summary>
    /// <exception cref="OutOfReachException">Every method would cost too much.</exception>
    public Estimate[] At(Query query, Goal goal, Goal? ahead = null)
    {
        double early = Math.Max(ErrorAt(Axis.U, query.U), ErrorAt(Axis.V, query.V ?? 0));
        var found = double.IsInfinity(early)
            ? throw new OutOfReachException("The time is too short beside the delays to be resolved.")
            : planner.Plan(new InversionPoint(this, query, goal, ahead ?? goal))
                .BestOfEach((attempt, best) => attempt(best), (output, own) => Tolerance.Shortfall(own, goal(output, own.Value)));
        return Array.ConvertAll(found ?? throw OutOfReachException.TooCostly(), own => own.Widened(early * Math.Abs(own.Value)));
    }

    private double ErrorAt(Axis axis, double amount) => amount == 0 ? 0
        : Races.Where(own => own.RewardRate.Along(axis) > 0).Select(own => own.Race.ErrorAt(amount / own.RewardRate.Along(axis))).DefaultIfEmpty().Max();
}
