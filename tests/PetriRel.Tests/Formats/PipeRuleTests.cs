namespace PetriRel.Tests.Formats;

public class PipeRuleTests
{
    [Fact]
    public void An_input_arc_needs_a_token_even_at_weight_0() => Behaviour.AssertSame(
        """{"places": {"a": 2, "b": 1}, "transitions": {"t": {"rate": 1, "in": {"a": "a"}, "out": ["b"], "guard": "a > 0"}}}""",
        Net(Place("a", 2), Place("b", 1), Timed("t"), Arc("a", "t", "#(a)"), Arc("t", "b")));

    [Fact]
    public void A_weight_is_needed_in_full_but_only_its_whole_part_moves() => Behaviour.AssertSame(
        """{"places": {"a": 5, "b": 0}, "transitions": {"t": {"rate": 1, "in": {"a": 2}, "out": {"b": "if(a == 5, 2, 1)"}, "guard": "a >= 3"}}}""",
        Net(Place("a", 5), Place("b", 0), Timed("t"), Arc("a", "t", "2.5"), Arc("t", "b", "#(a)/2")));

    [Fact]
    public void A_missing_priority_is_0() => Behaviour.AssertSame(
        """{"places": {"a": 1}, "transitions": {"high": {"weight": 1, "in": ["a"]}}}""",
        Net(Place("a", 1), Immediate("low", "1"), Immediate("high", "1", "<priority><value>1</value></priority>"), Arc("a", "low"), Arc("a", "high")));

    [Theory]
    [InlineData("0")]
    [InlineData("#(empty)")]
    public void An_immediate_of_weight_0_fires_only_where_it_has_no_rival(string weight)
    {
        string file = Net(
            Place("a", 2), Place("once", 1), Place("empty", 0), Immediate("zero", weight), Immediate("rival", "3"), Timed("late"),
            Arc("a", "zero"), Arc("a", "rival"), Arc("once", "rival"), Arc("a", "late"));
        Assert.Equal(["{a: 2, once: 1} rival Immediate 3 {a: 1}", "{a: 1} zero Immediate 1 {}"], Behaviour.Of(Model.Parse(file)));
        Assert.Contains("weight of zero", Assert.Single(Model.Parse(file).Warnings));
    }

    [Fact]
    public void An_unknown_label_is_skipped_aloud_unless_it_sounds_like_behaviour()
    {
        static string With(string label) => Net(Place("a", 1), Immediate("t", "1", label), Arc("a", "t"));
        Assert.Empty(Model.Parse(With("<exported>true</exported>")).Warnings);
        Behaviour.AssertSame(With(""), With("<author>me</author>"));
        Assert.Contains("<author>", Assert.Single(Model.Parse(With("<author>me</author>")).Warnings));
        Assert.Contains("<delay>", Behaviour.Refusal(With("<delay>2</delay>")));
    }

    [Theory]
    [InlineData("2", 2)]
    [InlineData("0", 0)]
    public void Storms_inhibition_blocks_from_its_weight_on(string weight, int firings) => Assert.Equal(
        firings, Behaviour.Of(Model.Parse(Net(Place("a", 0), Timed("t"), Arc("t", "a"), Arc("a", "t", weight, "inhibition")))).Count);

    [Fact]
    public void Up_takes_ids_and_labels_but_no_name_that_fits_two_places()
    {
        var model = Model.Parse(Net(Place("P0", 1, "P1"), Place("P1", 0, "spare"), Place("P2", 0, "twin"), Place("P3", 0, "twin")));
        static bool IsUp(Model model) => model.CompileNet() is var net && net.IsUp(net.InitialMarking);
        Assert.Contains("id(P0) or id(P1)", Assert.Single(model.WithUp("P1 > 0").Validate()).Message);
        Assert.Contains("P2, P3", Assert.Single(model.WithAnalysis("a", "steady-state").WithUp("twin > 0").Validate()).Message);
        Assert.True(IsUp(model.WithUp("P1 > 0").WithUp("P0 > 0")));
        Assert.True(IsUp(model.WithUp("id(P1) == 0 && spare == 0")));
    }

    [Theory]
    [InlineData("""<pnml><net id="n"><place id="a" invariant="&lt; 3"/><transition id="t"/><arc source="a" target="t" type="timed"/></net></pnml>""", "TAPAAL")]
    [InlineData("""<net id="0" netclass="eDSPN"/>""", "TimeNET")]
    public void A_tool_that_cannot_be_read_is_named_once(string file, string tool) =>
        Assert.Contains(tool, Assert.Single(Assert.Throws<InputException>(() => Model.Parse(file)).Mistakes).Message);

    private static string Net(params string[] parts) => $"""<pnml><net id="n"><token id="Default"/>{string.Concat(parts)}</net></pnml>""";

    private static string Place(string id, int tokens, string label = null) =>
        $"""<place id="{id}"><name><value>{label ?? id}</value></name><initialMarking><value>Default,{tokens}</value></initialMarking></place>""";

    private static string Timed(string id) => $"""<transition id="{id}"><rate><value>1</value></rate><timed><value>true</value></timed></transition>""";

    private static string Immediate(string id, string weight, string more = "") =>
        $"""<transition id="{id}"><rate><value>{weight}</value></rate><timed><value>false</value></timed>{more}</transition>""";

    private static string Arc(string from, string to, string weight = "1", string type = "normal") =>
        $"""<arc source="{from}" target="{to}"><inscription><value>Default,{weight}</value></inscription><type value="{type}"/></arc>""";
}
