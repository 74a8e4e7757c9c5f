using System.Xml.Linq;
using PetriRel.Formats;

namespace PetriRel.Tests.Formats;

public class RoundTripTests
{
    private static readonly string[] OddNames = ["pump 1", "é", "<script>", "a&b \"c\"", "=cmd()", "泵", "1", "it's", "net", "x ?> y", " padded ",
        "line\nbreak", "true"];

    [Fact]
    public void Json_and_Pnml_read_back_with_nothing_lost()
    {
        foreach (var model in Enumerable.Range(0, 150).Select(seed => RandomModel(new(seed), forGreatSpn: false)).Append(Model.Parse(Samples.Json)))
        {
            string json = model.ToJson();
            Assert.Equal(json, Model.Parse(json).ToJson());
            Assert.Equal(json, Model.Parse(Written(model, ".pnml")).ToJson());
        }
    }

    [Fact]
    public void GreatSpn_reads_back_as_the_same_net()
    {
        foreach (var model in Enumerable.Range(0, 150).Select(seed => RandomModel(new(seed), forGreatSpn: true)))
        {
            var back = Model.Parse(Written(model, ".PNPRO"));
            Assert.Equal(Behaviour.Of(model, 20), Behaviour.Of(back, 20));
            Assert.Equal(Behaviour.Of(model.WithParameter("r", 0.7), 20), Behaviour.Of(back.WithParameter("r", 0.7), 20));
            Assert.Empty(back.Warnings);
        }
    }

    [Fact]
    public void Every_importer_survives_every_writer()
    {
        foreach (var model in new[] { Samples.Pnml, Samples.Pipe, Samples.GreatSpn, Samples.Oris }.Select(file => Model.Parse(file)))
        {
            Assert.All([".json", ".pnml", ".PNPRO"], extension => Assert.Equal(Behaviour.Of(model), Behaviour.Of(Model.Parse(Written(model, extension)))));
        }
    }

    [Fact]
    public void Other_tools_see_the_arcs_of_our_Pnml_and_their_edits_count()
    {
        var model = Model.Parse(
            """
            {"parameters": {"n": 2}, "places": {"a": "2 * n", "b": 0},
             "transitions": {"t": {"rate": 1, "in": {"a": "n"}, "out": ["b"], "inhibit": {"b": 1}}}}
            """);
        var plain = XDocument.Parse(Written(model, ".pnml"));
        plain.Descendants().Where(element => element.Name.LocalName == "toolspecific").Remove();
        Assert.Equal(Behaviour.Of(model), Behaviour.Of(Model.Parse(plain.ToString())));
        Assert.Equal(9, Model.Parse(Written(model, ".pnml").Replace("<text>4</text>", "<text>9</text>")).CompileNet().InitialMarking[0]);
    }

    [Theory]
    [InlineData(".PNPRO", "'en marche'")]
    [InlineData(".PNPRO", "resumes")]
    [InlineData(".prism", "erlang(2, mu)")]
    [InlineData(".xlsx", ".pnml")]
    public void What_a_format_lacks_is_refused_and_no_file_is_left(string extension, string named)
    {
        using var scratch = new Scratch();
        Assert.Contains(
            named, Assert.Throws<InputException>(
                () => Model.Parse(Samples.Json).Save(scratch["net" + extension], TestContext.Current.CancellationToken)).Message);
        Assert.Empty(Directory.GetFiles(scratch.Folder));
    }

    [Fact]
    public void Prism_gets_a_bounded_variable_for_each_place_and_a_command_for_each_transition() => Assert.Equal(
        """
        ctmc

        const int n = 3;
        const double rate_1 = 2;

        module net
          is_up : [0..3] init n;
          down : [0..2] init 0;
          [fail] (is_up >= 1) & (down < 2) & (rate_1 > 0) -> (rate_1 * min(is_up, 2)) : (is_up' = is_up - 1) & (down' = down + 1);
          [fix] (down >= 1) & (down != 0) & ((1.0 / 4) > 0) -> (1.0 / 4) : (down' = down - 1) & (is_up' = is_up + 1);
        endmodule

        label "up" = (is_up > 1);

        rewards "r"
          true : ((down = 0) ? 1 : 0);
        endrewards
        // rate_1 stands for rate
        // is_up stands for is up

        """,
        Written(
            Model.Parse("""
                {"parameters": {"n": 3, "rate": 2}, "places": {"is up": "n", "down": 0}, "up": "'is up' > 1", "rewards": {"r": "down == 0"}, "transitions": {
                  "fail": {"rate": "rate", "servers": 2, "in": ["is up"], "out": ["down"], "inhibit": {"down": 2}},
                  "fix": {"delay": "exponential(mean: 4)", "in": ["down"], "out": ["is up"], "guard": "down"}}}
                """),
            ".sm"));

    [Fact]
    public void Prism_gets_the_tangible_chain_of_a_net_with_immediates()
    {
        string text = Written(
            Model.Parse("""
                {"places": {"a": 1, "b": 0, "c": 0}, "up": "a > 0", "transitions": {"go": {"rate": 8, "in": ["a"], "out": ["b"]},
                  "lose": {"weight": 1, "in": ["b"], "out": ["c"]}, "keep": {"weight": 3, "in": ["b"], "out": ["a"]}}}
                """),
            ".prism");
        Assert.Matches(@"\[\] marking = 0 -> .*2 : \(marking' = 1\)", text);
        Assert.Contains("label \"up\" = marking = 0;", text);
    }

    private static string Written(Model model, string extension) =>
        ModelWriter.Write(extension, model.Document, model.CompileNet(), [], TestContext.Current.CancellationToken);

    private static Model RandomModel(Random random, bool forGreatSpn)
    {
        string[] names = forGreatSpn ? ["p", "q", "s_1"] : [.. OddNames.OrderBy(_ => random.Next()).Take(3)];
        string Pick(params string[] choices) => choices[random.Next(choices.Length)];
        string Tokens() => ModelValue.Quote(Pick(names));
        string Count() => Pick("1", "1", "2", "0", "n", "n - 1", Tokens(), $"floor({Tokens()} / 2)", $"min({Tokens()}, 2)", $"{Tokens()} > 1", "4 / n");
        string Rate() =>
            Pick(
                "1", "2.5", "1E-07", "r", "n", "1 / n", "r^n", $"{Tokens()} / 2", $"if({Tokens()} == 1 || r > 1, sqrt(n), exp(-r))",
                $"abs({Tokens()} - 2) / n * 3");
        var builder = new ModelBuilder(Pick(names)).Parameter("r", "0.3 * n").Parameter("n", 2).Up($"{Tokens()} > 0 && !deadlock").Reward(Pick(names), Rate());
        Array.ForEach(names, name => builder.Place(name, Pick("0", "1", "3", "n", "2 * n")));
        foreach (string name in forGreatSpn ? ["t", "u", "v"] : OddNames.OrderBy(_ => random.Next()).Take(3))
        {
            string delay = Pick("det(r)", "3", "uniform(1, n)", "erlang(n, mean: r)", "exponential(mean: r)", "triangular(1, (1 + n) / 2, n)", forGreatSpn
                ? "r"
                : "weibull(n, 2)");
            var transition = random.Next(4) switch
            {
                0 => builder.Immediate(name, Rate(), random.Next(3)),
                1 => builder.Delayed(name, delay, resumes: !forGreatSpn && random.Next(2) == 0),
                _ => builder.Exponential(name, Rate(), Pick("1", "2", "n", "infinite")),
            };
            transition.In(names[0], Pick("1", "n")).In(names[random.Next(1, 3)], Count()).Out(Pick(names), Count())
                .Inhibit(Pick(names), Pick(Count(), "5", "6"));
            if (random.Next(2) == 0)
            {
                transition.Guard(Pick($"{Tokens()} / 2 != 1", $"!({Tokens()} > 2)", Tokens(), "true && n"));
            }
        }

        return builder.Build().WithAnalysis(Pick(names), "any", ("times", new[] { 1.5, 2 }), ("text", Pick(names)));
    }
}
