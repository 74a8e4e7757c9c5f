namespace PetriRel.Tests.Formats;

/// <summary>A small file in each format.</summary>
internal static class Samples
{
    public const string Json = """
        {
          "name": "Pompe à eau",
          "parameters": {"λ": 0.25, "mu": "3 * λ"},
          "places": {"en marche": 2, "arrêtée": 0},
          "transitions": {
            "fail": {"rate": "λ", "servers": "infinite", "in": ["en marche"], "out": ["arrêtée"]},
            "repair": {"delay": "erlang(2, mu)", "memory": "resume", "in": {"arrêtée": 1}, "out": ["en marche"], "guard": "arrêtée > 0"}
          },
          "up": "'en marche' > 0",
          "rewards": {"flow": "min('en marche', 1.5)"},
          "analyses": {"a": {"solver": "probe", "times": {"from": 0, "to": 1, "points": 3}}},
          "layout": {"places": {"arrêtée": [10, 20.5]}, "zoom": 2}
        }
        """;

    public const string Pnml = """
        <?xml version="1.0"?>
        <pnml xmlns="http://www.pnml.org/version-2009/grammar/pnml">
          <net id="n" type="http://www.pnml.org/version-2009/grammar/ptnet">
            <page id="top">
              <place id="a"><name><text>b</text></name><graphics><position x="5" y="7"/></graphics><initialMarking><text> 3 </text></initialMarking></place>
              <place id="b"/>
              <transition id="back"/>
              <arc id="1" source="b" target="back"/><arc id="2" source="back" target="a"/><arc id="3" source="back" target="a"/>
              <page id="inner">
                <referencePlace id="r1" ref="a"/><referencePlace id="r2" ref="r1"/>
                <transition id="go"/>
                <arc id="4" source="r2" target="go"><inscription><text>2</text></inscription></arc>
                <arc id="5" source="go" target="b"/>
                <arc id="6" source="b" target="go"><type value="inhibitorArc"/></arc>
              </page>
            </page>
          </net>
        </pnml>
        """;

    public const string Pipe = """
        <?xml version="1.0" encoding="iso-8859-1"?>
        <pnml><net id="Net-One" type="P/T net">
          <token id="Default" enabled="true"/>
          <definition id="slow" name="slow" expression="0.5" defType="real"/>
          <definition id="load" name="load" expression="#(P0) * 2" defType="real"/>
          <place id="P0"><name><value>P1</value></name><initialMarking><value>Default,3</value></initialMarking><capacity><value>0</value></capacity></place>
          <place id="P1"><name><value>P1</value></name><initialMarking><value></value></initialMarking><capacity><value>2</value></capacity></place>
          <place id="P2"><initialMarking><value>0</value></initialMarking></place>
          <transition id="T0"><rate><value>9</value></rate><timed><value>true</value></timed><infiniteServer><value>true</value></infiniteServer>
            <toolspecific tool="PIPE" version="5" rateDefinition="slow"/></transition>
          <transition id="T1"><rate><value>load</value></rate><timed><value>true</value></timed></transition>
          <transition id="T2"><rate><value>ceil(cap(P1) / 4) + #(P2,Default)</value></rate>
              <timed><value>false</value></timed><priority><value>2</value></priority></transition>
          <transition id="T3"><rate><value>1.0</value></rate><timed><value>true</value></timed></transition>
          <arc id="a" source="P0" target="T0"><inscription><value>Default,1</value></inscription><type value="normal"/></arc>
          <arc id="b" source="T0" target="P1"><inscription><value>1</value></inscription></arc>
          <arc id="c" source="P1" target="T1"/><arc id="d" source="T1" target="P2"/>
          <arc id="e" source="P2" target="T2"/><arc id="f" source="T2" target="P0"/>
          <arc id="g" source="P1" target="T2"><inscription><value></value></inscription><type value="inhibitor"/></arc>
          <arc id="h" source="P1" target="T3"/><arc id="i" source="T3" target="P1"/>
        </net></pnml>
        """;

    public const string GreatSpn = """
        <project name="p" version="121">
          <gspn name="first"><nodes>
            <template name="N" type="INTEGER" last-binding="7"/>
            <template name="horizon" type="REAL"/>
            <constant name="rate" consttype="REAL" value="1/4"/>
            <constant name="half" consttype="INTEGER" value="N/2"/>
            <place name="A" marking="half" x="1.5" y="2"/><place name="B"/><place name="C"/>
            <transition name="go" type="EXP" delay="rate"/>
            <transition name="two" type="EXP" nservers="2" guard="!#B/2 == 0"/>
            <transition name="pick" type="IMM" weight="If[#A > 0, 2, 0.5]" priority="2"/>
            <transition name="slow" type="GEN" delay="Erlang[1.5, 2]"/>
            <text-box name="t">words</text-box>
          </nodes><edges>
            <arc tail="A" head="go" kind="INPUT"/><arc tail="go" head="B" kind="OUTPUT"/>
            <arc tail="B" head="two" kind="INPUT"/><arc tail="two" head="C" kind="OUTPUT"/>
            <arc tail="C" head="pick" kind="INPUT"/><arc tail="pick" head="A" kind="OUTPUT"/>
            <arc tail="B" head="slow" kind="INPUT" mult="#B"/><arc tail="slow" head="A" kind="OUTPUT" mult="#B"/>
            <arc tail="A" head="slow" type="INHIBITOR" multiplicity="2"/>
          </edges></gspn>
          <gspn name="second"><nodes><place name="Only" marking="1"/></nodes><edges/></gspn>
        </project>
        """;

    public static readonly string Oris = OrisNet(
        OrisPlace("A", 2) + OrisPlace("B", 0) + OrisPlace("C", 0)
        + OrisTransition("go", """property-data-type="3.type.exponential" lambda="0.5*A^2" """, guard: "!B > 1")
        + OrisTransition("pick", """property-data-type="0.type.immediate" priority="0" weight="If(A == 0, 2, 1)" """, update: "A = A + B; B = 0")
        + OrisTransition("wait", """property-data-type="1.type.uniform" eft="1" lft="3" """)
        + """<joint uuid="j1"/><joint uuid="j2"/>""" + OrisArcs("A go", "go j1", "j1 j2", "j2 B", "B wait", "wait C", "C pick", "pick A")
        + """<inhibitor-arc from="A" to="wait"/>""");

    public static string OrisNet(string entities) => $"<tpn-editor><tpn-entities>{entities}</tpn-entities></tpn-editor>";

    public static string OrisPlace(string name, int tokens) =>
        $"""
        <place uuid="{name}" x="1" y="2">
        <properties><property id="0.default.name" name="{name}"/><property id="default.marking" marking="{tokens}"/></properties></place>
        """;

    public static string OrisTransition(string name, string timing, string guard = "", string update = "", string resets = "") => $"""
        <transition uuid="{name}"><properties><property id="0.default.name" name="{name}"/>
            <property id="10.default.enablingFunction" enabling-function="{guard}"/>
        <property id="11.default.markingUpdate" marking-update="{update}"/><property id="12.default.resetTransitions" reset-transitions="{resets}"/>
        <property id="transition.stochastic" {timing}/></properties></transition>
        """;

    public static string OrisArcs(params string[] ends) =>
        string.Concat(ends.Select(pair => $"""<arc from="{pair.Split(' ')[0]}" to="{pair.Split(' ')[1]}"/>"""));
}
