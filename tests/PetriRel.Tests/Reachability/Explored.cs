using PetriRel.Kernels;
using PetriRel.Nets;
using PetriRel.Reachability;

namespace PetriRel.Tests.Reachability;

/// <summary>Short ways to write a net and look into its state space.</summary>
internal static class Explored
{
    /// <summary>Takes the members of the two JSON objects, and any further members of the model.</summary>
    public static Model Model(string places, string transitions, string more = "") =>
        PetriRel.Model.Parse($$"""{"places": { {{places}} }, "transitions": { {{transitions}} }, {{more}} }""");

    public static Net Net(string places, string transitions, string more = "") => Model(places, transitions, more).CompileNet();

    public static StateSpace Space(Net net, int? depth = null, int maxStates = 1_000_000) =>
        StateSpace.Build(net, maxStates, depth, cancellation: TestContext.Current.CancellationToken);

    public static StateSpace Space(string places, string transitions, string more = "") => Space(Net(places, transitions, more));

    public static int State(this StateSpace space, string marking) => Enumerable.Range(0, space.Count).Single(state => space.Describe(state) == marking);

    public static List<Move> MovesFrom(this StateSpace space, int state) => [.. space.Process.Moves(state)];

    public static double Weight(this StateSpace space, string from, string to) =>
        space.MovesFrom(space.State(from)).Where(move => move.Target == space.State(to)).Sum(move => move.Weight);
}
