using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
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

    /// <summary>Whether a matrix-free solve should go first.</summary>
    public bool IsDear(Query query) => isDear ??= derive is null && equation.IsDear(query.V is not null);

    /// <summary>Each output at a point. The parameters are those of <see cref="InversionPoint"/>.</summary>
    /// <exception cref="OutOfReachException">Every method would cost too much.</exception>
    public Estimate[] At(Query query, Goal goal, Goal? ahead = null) =>
        planner.Plan(new InversionPoint(this, query, goal, ahead ?? goal))
            .BestOfEach((attempt, best) => attempt(best), (output, found) => Tolerance.Shortfall(found, goal(output, found.Value)))
        ?? throw OutOfReachException.TooCostly();
}
