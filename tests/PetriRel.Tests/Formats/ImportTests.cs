using static PetriRel.Tests.Formats.Samples;

namespace PetriRel.Tests.Formats;

public class ImportTests
{
    private const string Exponential = """property-data-type="3.type.exponential" lambda="1" """;
    private const string Fixed = """property-data-type="2.type.deterministic" value="1" """;

    [Fact]
    public void Pnml_goes_by_ids_across_pages_and_warns_that_it_has_no_timing()
    {
        Behaviour.AssertSame(
            """
            {"places": {"a": 3, "b": 0}, "transitions": {
              "back": {"rate": 1, "in": ["b"], "out": {"a": 2}}, "go": {"rate": 1, "in": {"a": 2}, "out": ["b"], "inhibit": ["b"]}}}
            """,
            Pnml);
        Assert.Collection(Model.Parse(Pnml).Warnings, first => Assert.Contains("rate 1", first), second => Assert.Contains("a is labelled b", second));
        Assert.Contains("\"a\": [5, 7]", Model.Parse(Pnml).ToJson());
    }

    [Fact]
    public void Pipe_keeps_rate_parameters_servers_priorities_and_capacities() => Behaviour.AssertSame(
        """
        {"places": {"P0": 3, "P1": 0, "P2": 0}, "transitions": {
          "T0": {"rate": "0.5 * P0", "in": ["P0"], "out": ["P1"], "inhibit": {"P1": 2}},
          "T1": {"rate": "2 * P0", "in": ["P1"], "out": ["P2"]},
          "T2": {"weight": "1 + P2", "in": ["P2"], "out": ["P0"], "inhibit": ["P1"]},
          "T3": {"rate": 1, "in": ["P1"], "out": ["P1"]}}}
        """,
        Pipe);

    [Fact]
    public void GreatSpn_has_infinite_servers_and_divides_whole_numbers_wholly() => Behaviour.AssertSame(
        """
        {"places": {"A": 3, "B": 0, "C": 0}, "transitions": {
          "go": {"rate": "A / 4", "in": ["A"], "out": ["B"]},
          "two": {"rate": "min(B, 2)", "in": ["B"], "out": ["C"], "guard": "B >= 2"},
          "pick": {"weight": "if(A, 2, 0.5)", "in": ["C"], "out": ["A"]},
          "slow": {"delay": "erlang(2, 1.5)", "in": {"B": "B"}, "out": {"A": "B"}, "inhibit": {"A": 2}}}}
        """,
        GreatSpn);

    [Fact]
    public void A_GreatSpn_rate_that_reads_the_marking_has_one_server()
    {
        var model = Model.Parse(GreatSpn.Replace("delay=\"rate\"", "delay=\"rate * #A\""));
        Assert.Equal(Behaviour.Of(Model.Parse(GreatSpn)), Behaviour.Of(model));
        Assert.Contains(model.Warnings, warning => warning.Contains("rate of go"));
    }

    [Fact]
    public void A_template_without_a_value_must_be_set()
    {
        var model = Model.Parse(GreatSpn.Replace("last-binding=\"7\"", ""));
        Assert.Contains("--set N=", Assert.Single(model.Validate()).Message);
        Assert.Equal(2, model.WithParameter("N", 5).CompileNet().InitialMarking[0]);
    }

    [Fact]
    public void A_page_can_be_chosen()
    {
        Assert.Equal(["Only"], Model.Parse(GreatSpn, "second").CompileNet().PlaceNames);
        Assert.Contains("Did you mean 'second'", Assert.Throws<InputException>(() => Model.Parse(GreatSpn, "secnd")).Message);
    }

    [Fact]
    public void Oris_follows_joints_and_updates_the_marking_after_the_arcs() => Behaviour.AssertSame(
        """
        {"places": {"A": 2, "B": 0, "C": 0}, "transitions": {
          "go": {"rate": "A * A / 2", "in": ["A"], "out": ["B"], "guard": "B <= 1"},
          "pick": {"weight": "if(A == 0, 2, 1)", "in": {"C": 1, "B": "B"}, "out": {"A": "B + 1"}},
          "wait": {"delay": "uniform(1, 3)", "in": ["B"], "out": ["C"], "inhibit": ["A"]}}}
        """,
        Oris);

    [Theory]
    [InlineData("", "A tick", "tick A")]
    [InlineData("timer", "S tick", "tick S")]
    public void An_Oris_firing_restarts_the_clocks_that_it_resets_or_takes_a_token_from(string resets, string taking, string giving)
    {
        var model = Model.Parse(OrisNet(
            OrisPlace("A", 1) + OrisPlace("S", 1) + OrisTransition("timer", Fixed) + OrisTransition("tick", Exponential, resets: resets)
                + OrisArcs("A timer", taking, giving)));
        Assert.Contains(Behaviour.Of(model), line => line.EndsWith("tick_done Immediate 1 {A: 1, S: 1}", StringComparison.Ordinal));
        var net = model.CompileNet();
        int[] between = new int[3];
        net.Fire(1, net.InitialMarking, between);
        Assert.True(net.IsEnabled(0, net.InitialMarking));
        Assert.False(net.IsEnabled(0, between));
    }

    [Fact]
    public void Reset_and_read_arcs_are_carried_over() => Behaviour.AssertSame(
        """{"places": {"a": 3, "b": 1}, "transitions": {"t": {"rate": 1, "in": {"a": "a"}, "guard": "b > 0"}}}""",
        """
        <pnml><net id="n"><place id="a"><initialMarking><text>3</text></initialMarking></place>
            <place id="b"><initialMarking><text>1</text></initialMarking></place><transition id="t"/>
        <arc source="a" target="t"><arctype><text>reset</text></arctype></arc><arc source="b" target="t"><type value="read"/></arc></net></pnml>
        """);

    [Theory]
    [InlineData("<type value=\"inhibitorArc\"/>", "<toolspecific tool=\"other\"><arcType>Inhibitor</arcType></toolspecific>")]
    [InlineData("><type value=\"inhibitorArc\"/>", " type=\"inhibitor\">")]
    [InlineData("><inscription><text>2</text></inscription>", " weight=\"2\">")]
    [InlineData("><inscription><text>2</text></inscription>", " inscription=\"2\">")]
    public void No_arc_is_lost_to_the_way_a_tool_marks_it(string part, string replacement)
    {
        Assert.Contains(part, Pnml);
        Behaviour.AssertSame(Pnml, Pnml.Replace(part, replacement));
    }

    [Theory]
    [InlineData(Pnml, "grammar/ptnet", "grammar/symmetricnet", "coloured")]
    [InlineData(Pnml, "<transition id=\"go\"/>", "<transition id=\"go\"><delay/></transition>", "<delay>")]
    [InlineData(Pnml, "inhibitorArc", "transfer", "transfer")]
    [InlineData(Pnml, "source=\"go\" target=\"b\"", "source=\"go\" target=\"c\"", "'c'")]
    [InlineData(Pnml, "source=\"go\" target=\"b\"", "source=\"a\" target=\"b\"", "both places")]
    [InlineData(Pnml, "ref=\"a\"", "ref=\"r2\"", "no place or transition")]
    [InlineData(Pnml, "<place id=\"b\"/>", "<place id=\"b\"/><transition id=\"b\"/>", "both called 'b'")]
    [InlineData(Pnml, "</page>", "", "well-formed")]
    [InlineData(Pnml, "pnml", "svg", "<svg>")]
    [InlineData(Pipe, "<token id=\"Default\" enabled=\"true\"/>", "<token id=\"Default\"/><token id=\"Red\"/>", "Default, Red")]
    [InlineData(Pipe, "Default,3", "Default,3,Red,1", "coloured")]
    [InlineData(Pipe, "<value>1.0</value>", "<value>1,5</value>", "decimal comma")]
    [InlineData(GreatSpn, "<text-box name=\"t\">words</text-box>", "<color-class name=\"K\"/>", "coloured")]
    [InlineData(GreatSpn, "Erlang[1.5, 2]", "Pareto[1, 2]", "Pareto")]
    [InlineData(GreatSpn, "name=\"C\"", "name=\"C\" type=\"CONTINUOUS\"", "continuous")]
    [InlineData(GreatSpn, "1/4", "Sin[1]", "Sin")]
    public void What_cannot_be_carried_over_is_refused_by_name(string file, string part, string replacement, string named) =>
        Assert.Contains(named, Behaviour.Refusal(file.Replace(part, replacement)));

    [Theory]
    [InlineData("1.type.uniform", "5.type.expolynomial", "expolynomial")]
    [InlineData("12.default.resetTransitions", "transition.preemptive", "preemptive")]
    [InlineData("<arc from=\"j1\" to=\"j2\"/>", "", "joint")]
    public void What_Oris_has_and_we_lack_is_refused_by_name(string part, string replacement, string named) =>
        Assert.Contains(named, Behaviour.Refusal(Oris.Replace(part, replacement)));

    [Fact]
    public void A_document_type_is_skipped_and_its_entities_stay_unknown()
    {
        const string Declared = """<!DOCTYPE pnml [<!ENTITY three "3">]>""";
        string file = Declared + Pnml[Pnml.IndexOf("<pnml", StringComparison.Ordinal)..];
        Assert.Equal(Behaviour.Of(Model.Parse(Pnml)), Behaviour.Of(Model.Parse(file)));
        Assert.Contains("three", Behaviour.Refusal(file.Replace(" 3 ", "&three;")));
    }

    [Fact]
    public void A_mistake_in_an_imported_file_has_its_line() =>
        Assert.Equal(6, Assert.Single(Model.Parse(GreatSpn.Replace("N/2", "M/2")).Validate()).Position?.Line);
}
