using PetriRel.Nets;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Solving;

namespace PetriRel.Hosting;

/// <summary>Clocks that cannot affect the measures may be all that keeps a net from the numerical methods.</summary>
internal sealed class ConeOfInfluenceMethod(IReadOnlyList<Type> questions) : Method<AnalysisQuestion, RowSource>(
    "cone-of-influence", "the cone of influence", "Leaves out the transitions that cannot affect which markings are up.")
{
    public override IEnumerable<Type> Asks(Type question) => new NumericalMethod(questions).Asks(question);

    protected override IEnumerable<Offer<RowSource>> OffersFor(AnalysisQuestion question, Planner planner) =>
    [
        question.Context.MustSimulate ? Declined("A simulation was asked for.")
        : !question.Context.Solver.Declaration.Measures.All(measure => measure.ReadsOnlyUp || !question.Context.Wants(measure.Name))
            ? Declined("Some measures read more than whether the net is up.")
        : new(Policy.Rank.Cone, ErrorKind.Estimate, () => known => Solve(question, known, planner)),
    ];

    private static Row[]? Solve(AnalysisQuestion question, Row[]? known, Planner planner)
    {
        var net = question.Context.Run.Net;
        if (question.WholeIsHarder is { } reason)
        {
            return planner.Decline<Row[]>(reason);
        }

        if (net.Up is null || ConeOfInfluence.Of(net, net.Up) is not { } cone)
        {
            return planner.Decline<Row[]>("Every transition can affect which markings are up.");
        }

        return NumericalMethod.Solve(question, question.Context.On(question.Context.Run.On(cone)), planner, known);
    }
}
