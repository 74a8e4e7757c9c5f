namespace PetriRel.Tests.Formats;

public class GreatSpnRuleTests
{
    private const string NetFile = """
        |0|
        Any comment.
        |
        f 2 3 1 5 2 0 0
        N 3 1.0 1.0 0
        K 2 1.0 1.5 0
        Up|tag -1 1.0 2.0 1.1 2.2 0
        Down 0 2.0 2.0 2.1 2.2 1 2 0
        Check 0 3.0 2.0 3.1 2.2 0
        lambda 2.500000e-01 4.0 1.0 0
        G1 0.0 0.0 1
        G2 0.0 0.0 4
        fail -1 0 0 1 0 1.0 3.0 1.0 3.2 1.0 3.4 0
           1 1 1 0
        1.5 2.5
           1
           -1 3 0 0
           0
        fix -5.100000e+02 1 0 1 0 2.0 3.0 2.0 3.2 2.0 3.4 0
           1 2 0 0
           1
           1 1 0 0
           0
        renew 1.5 0 127 1 0 2.0 4.0 2.0 4.2 2.0 4.4 0 2.0 4.6 [#Up = 0 | #Up <> 2 & #Down >= 2]
           1 2 0 0 0.0 0.0 #Down
           1
           1 1 0 0 0.0 0.0 #Down
           0
        keep 3.0 1 2 1 0 3.0 3.0 3.0 3.2 3.0 3.4 0
           1 3 0 0
           1
           1 2 0 0
           1
           20001 2 0 0
        drop 1.0 1 1 1 0 3.0 4.0 3.0 4.2 3.0 4.4 0
           1 3 0 0
           1
           1 1 0 0
           0

        """;

    private const string DefFile = "|2\nwhen (#Down = 1) : lambda * 4;\never 2.5;\n|256\n%\n|mean 1.0 1.0 : E{#Down};\n|\n";

    [Theory]
    [InlineData("""delay="0.5" """, "0.5 * A")]
    [InlineData("""delay="r" """, "0.25 * A")]
    [InlineData("""delay="r" nservers="Single" """, "0.25")]
    [InlineData("""delay="1/r" """, "4")]
    [InlineData("""delay="(r)" nservers="2" """, "0.25")]
    [InlineData("""delay="n" """, "2")]
    public void Servers_count_only_for_one_number_or_one_real_constant(string timing, string rate) => Behaviour.AssertSame(
        """{"places": {"A": 3, "B": 0}, "transitions": {"t": {"in": ["A"], "rate": "RATE"}}}""".Replace("RATE", rate), Project(timing, ""));

    [Theory]
    [InlineData("0", 0)]
    [InlineData("n - 2", 0)]
    [InlineData("#A - 1", 2)]
    public void An_inhibitor_of_0_always_blocks(string multiplicity, int firings) => Assert.Equal(
        firings, Behaviour.Of(Model.Parse(Project("", $"""<arc tail="B" head="t" kind="INHIBITOR" mult="{multiplicity}"/>"""))).Count);

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    public void A_net_is_read_with_its_def(string lineEnd)
    {
        var model = Load(NetFile.ReplaceLineEndings(lineEnd), DefFile.ReplaceLineEndings(lineEnd));
        var same = Model.Parse("""
            {"parameters": {"N": 3, "K": 2}, "places": {"Up": "N", "Down": 0, "Check": 0}, "transitions": {
              "fail": {"rate": "Up / 4", "in": ["Up"], "out": ["Check"]},
              "fix": {"rate": "if(Down == 1, 1, 2.5)", "in": ["Down"], "out": ["Up"]},
              "renew": {"delay": 1.5, "in": {"Down": "Down"}, "out": {"Up": "Down"}, "guard": "Up == 0 || (Up != 2 && Down >= 2)"},
              "keep": {"weight": 3, "priority": 4, "in": ["Check"], "out": ["Down"], "inhibit": {"Down": "K"}},
              "drop": {"weight": 1, "in": ["Check"], "out": ["Up"]}}}
            """);
        Assert.Equal(Behaviour.Of(same), Behaviour.Of(model));
        Assert.Equal(Behaviour.Of(same.WithParameter("N", 4).WithParameter("K", 3)), Behaviour.Of(model.WithParameter("N", 4).WithParameter("K", 3)));
        Assert.Contains("not read: mean", Assert.Single(model.Warnings));
    }

    [Fact]
    public void A_table_gives_the_rate_by_the_enabling_degree() => Assert.Equal(
        Behaviour.Of(Model.Parse("""{"places": {"A": 9}, "transitions": {"t": {"rate": "if(A >= 6, 7, if(A >= 4, 5, 2))", "in": {"A": 2}}}}""")),
        Behaviour.Of(Load("|0|\n|\nf 0 1 0 1 0 0 0\nA 9 1 1 1 1 0\nt 2.0 -3 0 1 0 1 1 1 1 1 1 0\n5.0\n7.0\n2 1 0 0\n0\n0\n", "|256\n%\n|\n")));

    [Theory]
    [InlineData("N 3 ", "N -7134 ", "--set N=")]
    [InlineData("3.1 2.2 0", "3.1 2.2 0 3.1 2.4 Colour", "coloured")]
    [InlineData("-1 3 0 0", "-1 4 0 0", "no place 4")]
    [InlineData("fail -1", "fail -2", "parameter")]
    [InlineData("fail -1", "fail -510", "lacks the expression of 'fail'")]
    [InlineData("f 2 3 1 5", "f 2 3 1 6", "ends too early")]
    [InlineData("keep 3.0 1 2", "keep 3.0 1 3", "priority group")]
    public void A_fault_in_a_net_is_named_with_its_line(string part, string replacement, string named)
    {
        var mistake = Assert.Single(Assert.Throws<InputException>(() => Load(NetFile.Replace(part, replacement), DefFile).CompileNet()).Mistakes);
        Assert.Contains(named, mistake.Message);
        Assert.NotNull(mistake.Position);
    }

    [Fact]
    public void Half_of_the_pair_is_refused_with_the_way_out()
    {
        Assert.Matches(@"\.def.*\.PNPRO", Behaviour.Refusal(NetFile));
        Assert.Contains("Open the .net", Behaviour.Refusal(DefFile));
    }

    [Fact]
    public void A_damaged_net_is_read_or_refused_but_never_crashes()
    {
        string[] words = NetFile.Split(' '), junk = ["", "-1", "0", "2147483647", "-2147483647", "1e300", "x", "\n", "*", "127", "[", "0.5"];
        Random random = new(1);
        for (int trial = 0; trial < 2000; trial++)
        {
            int at = random.Next(words.Length);
            string text = string.Join(' ', [.. words[..at], junk[random.Next(junk.Length)], .. words[(at + 1)..]]);
            var problem = Record.Exception(() => new Model(PetriRel.Formats.ModelFile.Parse(text, [], null, DefFile), []).CompileNet());
            Assert.True(problem is null or InputException, $"{problem}\n{text}");
        }
    }

    private static Model Load(string net, string definitions)
    {
        using Scratch scratch = new();
        scratch.Write("a plant.def", definitions);
        return Model.Load(scratch.Write("a plant.net", net));
    }

    private static string Project(string timing, string arcs) => $"""
        <project><gspn name="n"><nodes><constant name="r" consttype="REAL" value="0.25"/><constant name="n" consttype="INTEGER" value="2"/>
        <place name="A" marking="3"/><place name="B"/><transition name="t" type="EXP" {timing}/></nodes>
        <edges><arc tail="A" head="t" kind="INPUT"/>{arcs}</edges></gspn></project>
        """;
}
