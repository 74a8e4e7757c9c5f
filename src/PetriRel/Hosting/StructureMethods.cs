using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Parts;
using PetriRel.Planning;
using PetriRel.Solving;

namespace PetriRel.Hosting;

/// <summary>Counting like copies puts the same analysis to its solver on a net with far fewer markings.</summary>
internal sealed class SymmetryMethod(IReadOnlyList<Type> questions) : Method<AnalysisQuestion, RowSource>(
    "symmetry", "counting like copies", "Counts how many copies of a component are in each state, so that their product is never built.")
{
    public override IEnumerable<Type> Asks(Type question) => new NumericalMethod(questions).Asks(question);

    protected override IEnumerable<Offer<RowSource>> OffersFor(AnalysisQuestion question, Planner planner) =>
    [
        question.Context.MustSimulate ? Declined("A simulation was asked for.")
        : question.Context.Run.Document.Net.Components.Count == 0 ? Declined("The model has no components.")
        : question.ReadsMarkings ? Declined("Some measures tell single markings apart.")
        : new(Policy.Rank.Symmetry, ErrorKind.Estimate, () => known => Solve(question, known, planner)),
    ];

    private static Row[]? Solve(AnalysisQuestion question, Row[]? known, Planner planner)
    {
        var (counted, obstacles) = question.Context.Run.Counted(onlyCoupled: false);
        if (counted is null)
        {
            return planner.Decline<Row[]>(obstacles.Count > 0 ? obstacles[0] : "No component has several copies.");
        }

        try
        {
            var rows = NumericalMethod.Solve(question, question.Context.On(counted), planner, known);
            question.WholeIsHarder = "The net that counts the copies is smaller.";
            return rows;
        }
        catch (Nets.GeneratedLimitException problem)
        {
            return planner.GiveUp<Row[]>(problem.Message);
        }
    }
}

internal sealed class IndependentPartsMethod() : Method<AnalysisQuestion, RowSource>(
    "independent-parts", "independent parts", "Solves the parts that do not affect each other alone, and joins them by a decision diagram.")
{
    public override IEnumerable<Type> Asks(Type question) => [typeof(LongRunQuestion), typeof(TransientQuestion), typeof(PassageQuestion)];

    protected override IEnumerable<Offer<RowSource>> OffersFor(AnalysisQuestion question, Planner planner) =>
    [
        question.Context.MustSimulate ? Declined("A simulation was asked for.")
        : question.ReadsMarkings ? Declined("Some measures tell single markings apart.")
        : new(Policy.Rank.Parts, () => Split(question, planner)),
    ];

    private static Plan<RowSource>? Split(AnalysisQuestion question, Planner planner)
    {
        var context = question.Context;
        var net = (context.Run.Counted(onlyCoupled: true).Run ?? context.Run).Net;
        var split = new NetSplit(net);
        if (split.Groups.Count < 2 || net.Rewards.Append(net.Up).Any(function => function?.ReadsDeadlock == true))
        {
            return planner.Decline<Plan<RowSource>>(split.Groups.Count > 1 ? "A deadlock depends on all parts at once."
                : split.Link is null ? "The net is one part." : $"The net is one part: '{split.Link}' joins its places.");
        }

        // The methods for the parts are recorded under this one, within the share of the time that a numerical method has.
        var own = planner.Within(NumericalMethod.BudgetOf(question, planner));
        IndependentParts parts;
        try
        {
            parts = new(net, split, context.Tolerance, own);
        }
        catch (UnsolvableException problem)
        {
            return planner.Decline<Plan<RowSource>>($"A part cannot be explored. {problem.Message}");
        }

        Row[]? Solve(Row[]? known)
        {
            var rows = NumericalMethod.Solve(question, context, own, known, parts);
            question.WholeIsHarder = rows is not null && parts.JointStates > Policy.MostPartStates ? "The parts' product is too large." : null;
            return rows;
        }

        return planner.Revised(new Offer<RowSource>(parts.AreWorthSplitting ? Policy.Rank.Parts : Policy.Rank.FewParts, ErrorKind.Estimate, () => Solve));
    }
}
