using PetriRel.Expressions;
using PetriRel.Nets;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Solving;

namespace PetriRel.Hosting;

/// <summary>Nothing after the first failure matters to it, and in a large net most markings come after.</summary>
internal sealed class AbsorbingFailureMethod(IReadOnlyList<Type> questions) : Method<AnalysisQuestion, RowSource>(
    "absorbing-failure", "stopping at the first failure", "Explores a large net only up to the markings in which it is first down.")
{
    private const string Stopped = "#down";

    public override IEnumerable<Type> Asks(Type question) => new NumericalMethod(questions).Asks(question);

    protected override IEnumerable<Offer<RowSource>> OffersFor(AnalysisQuestion question, Planner planner) =>
    [
        question.Context.MustSimulate ? Declined("A simulation was asked for.")
        : question.Context.Run.Net.Up is not { ReadsDeadlock: false } ? Declined("Being up depends on whether anything can fire.")

        // A flat net's whole graph is described with its results, so that goes first.
        : new(question.Context.Run.Document.Net.Components.Count > 0 ? Policy.Rank.Absorbing
            : Policy.Rank.FewParts, ErrorKind.Estimate, () => known => Solve(question, known, planner)),
    ];

    private static Row[]? Solve(AnalysisQuestion question, Row[]? known, Planner planner)
    {
        var run = question.Context.Run;
        int lowest = run.Net.Transitions.Where(own => own.Timing == Timing.Immediate).Select(own => own.Priority).DefaultIfEmpty(1).Min();
        if ((question.WholeIsHarder ?? (lowest == 0 ? "An immediate transition has the priority 0." : null)
            ?? (planner.IsRequested || run.Spaces.IsLarge ? null : "The whole graph is within reach.")) is { } reason)
        {
            return planner.Decline<Row[]>(reason);
        }

        // The last of all immediates sees only markings that would be tangible.
        var net = run.Net.Definition;
        Named[] stopped = [new(new(Stopped), new("1"))];
        TransitionDefinition stop = new(new Written(Stopped))
        {
            Weight = new("1"),
            Priority = new("0"),
            Guard = Written.Of(new Unary(Operator.Not, Scope.Parse(net.Up!, "up", [])!)),
            Outputs = stopped,
            Path = "",
        };
        var absorbing = run.On(net with
        {
            Places = [.. net.Places, new(new(Stopped), new("0"))],
            Transitions = [.. net.Transitions.Append(stop).Select(own => own with { Inhibitors = [.. own.Inhibitors, .. stopped] })],
        });
        var rows = NumericalMethod.Solve(question, question.Context.On(absorbing), planner, known);
        question.WholeIsHarder = "The net that stops at its first failure is smaller.";
        return rows;
    }
}
