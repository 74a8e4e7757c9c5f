using static PetriRel.Tests.Formats.Samples;

namespace PetriRel.Tests.Formats;

public class OrisRuleTests
{
    [Theory]
    [InlineData(2, 1.0)]
    [InlineData(1, 0.75)]
    [InlineData(0, 0.0)]
    public void A_delay_that_is_due_competes_with_an_immediate_by_priority_and_weight(int priority, double delivered)
    {
        string file = OrisNet(
            OrisPlace("Waiting", 1) + OrisPlace("Sent", 1) + OrisPlace("Late", 0) + OrisPlace("Delivered", 0)
            + OrisTransition("deliver", Fixed(priority, weight: 3)) + OrisTransition("timeout", Fixed(5))
            + OrisTransition("cancel", """property-data-type="0.type.immediate" priority="1" weight="1" """)
            + OrisArcs("Waiting timeout", "timeout Late", "Sent deliver", "deliver Delivered", "Late cancel", "Sent cancel"));
        Tokens(file, "Delivered").Holds(delivered, 0.01);
    }

    [Theory]
    [InlineData(1, 0.2)]
    [InlineData(2, 1.0)]
    public void Fixed_delays_that_race_go_by_priority_and_then_by_weight(int priority, double won)
    {
        string file = OrisNet(
            OrisPlace("A", 1) + OrisPlace("Won", 0) + OrisTransition("first", Fixed(1, weight: 4)) + OrisTransition("second", Fixed(priority))
            + OrisArcs("A first", "A second", "second Won"));
        Tokens(file, "Won").Holds(won, 0.01);
    }

    [Fact]
    public void Fixed_delays_whose_order_cannot_matter_get_no_helpers()
    {
        var model = Model.Parse(OrisNet(
            OrisPlace("A", 1) + OrisPlace("B", 1) + OrisTransition("a", Fixed(0)) + OrisTransition("b", Fixed(0)) + OrisArcs("A a", "B b")));
        Assert.Equal(["a", "b"], model.CompileNet().TransitionNames);
        Assert.Empty(model.Warnings);
    }

    [Theory]
    [InlineData("B = (A + 1) * 2, A = 0")]
    [InlineData("B = max(A, 4) + 2, A = 0")]
    [InlineData("B = If(A > 0, 6, 0); A = 0;")]
    public void Updates_are_parted_by_commas_or_semicolons(string update) => Behaviour.AssertSame(
        """{"places": {"A": 3, "B": 0}, "transitions": {"t": {"rate": 1, "in": {"A": 3}, "out": {"B": 6}}}}""",
        OrisNet(
            OrisPlace("A", 3) + OrisPlace("B", 0) + OrisTransition("t", """property-data-type="3.type.exponential" lambda="1" """, update: update)
            + OrisArcs("A t")));

    private static string Fixed(int priority, int weight = 1) =>
        $"""property-data-type="2.type.deterministic" value="2" priority="{priority}" weight="{weight}" """;

    private static PetriRel.Numerics.Estimate Tokens(string file, string place) =>
        Solved.Analysis(file, "steady-state", ("measures", "tokens")).Get("tokens", place);
}
