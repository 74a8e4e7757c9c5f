using System.Text;
using PetriRel.Formats.Files;

namespace PetriRel.Tests.Formats;

public class JsonReadingTests
{
    private const string Clean = """
        {
          "places": {"arrêt": 0, "marche": 2},
          "transitions": {"t": {"rate": 0.5, "servers": "infinite", "in": ["marche"], "out": ["arrêt"]}}
        }
        """;

    [Theory]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-8", false, "\r")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16", false, "\n")]
    [InlineData("utf-16BE", true, "\n")]
    [InlineData("utf-32", true, "\n")]
    [InlineData("iso-8859-1", false, "\r\n")]
    public void Any_encoding_and_line_end_gives_the_same_model(string name, bool mark, string lineEnd)
    {
        var encoding = Encoding.GetEncoding(name);
        using var scratch = new Scratch();
        File.WriteAllBytes(
            scratch["net"], [.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes(("// a comment\n" + Clean).ReplaceLineEndings(lineEnd))]);
        Assert.Equal(Model.Parse(Clean).ToJson(), Model.Load(scratch["net"]).ToJson());
    }

    [Theory]
    [InlineData("2}", "2, /* spare */ }")]
    [InlineData("\"places\"", "\"Places\"")]
    [InlineData("\"rate\": 0.5", "\"RATE\": \"0.5\", \"guard\": null")]
    [InlineData("infinite", "Infinite")]
    [InlineData("[\"arrêt\"]", "[\"arre\u0302t\"]")]
    [InlineData("[\"marche\"]", "\"marche\"")]
    [InlineData("[\"marche\"]", "{\"marche\": \"1\"}")]
    public void What_people_type_gives_the_same_model(string clean, string typed) =>
        Assert.Equal(Model.Parse(Clean).ToJson(), Model.Parse(Clean.Replace(clean, typed)).ToJson());

    [Theory]
    [InlineData("0.5", "0,5", "decimal comma", 3)]
    [InlineData("0.5", "\"0,5\"", "decimal comma", 3)]
    [InlineData("0.5,", "0.5", "comma is missing", 3)]
    [InlineData("\"rate\"", "rate", "double quotes", 3)]
    [InlineData("\"rate\"", "“rate”", "straight double quotes", 3)]
    [InlineData("\"marche\": 2", "\"marche\": 2, \"marche\": 1", "Duplicate", 2)]
    [InlineData("\"servers\"", "\"Rate\"", "Duplicate", 3)]
    [InlineData("\"servers\"", "\"server\"", "Did you mean 'servers'", 3)]
    [InlineData("\"places\"", "\"version\": 2, \"places\"", "version 2", 2)]
    [InlineData("\n}", "", "ends too early", 3)]
    public void A_mistake_is_named_with_its_line(string clean, string typed, string message, int line)
    {
        var mistake = Assert.Single(Assert.Throws<InputException>(() => Model.Parse(Clean.Replace(clean, typed)).CompileNet()).Mistakes);
        Assert.Contains(message, mistake.Message);
        Assert.Equal(line, mistake.Position?.Line);
    }

    [Fact]
    public void Every_mistake_is_listed_at_once_in_the_order_of_the_file()
    {
        var mistakes = Model.Parse("""
            {"analyses": {"a": {"solver": "probe", "tims": [1]}, "b": {"solver": "prob"}},
             "parameters": {"x": "y", "y": "x"},
             "places": {"é": 1}, "rewrads": {},
             "transitions": {"t": {"delay": "uniform(2, 1)", "in": ["e"]}}}
            """).Validate(Hosting.Probe.Catalog());
        Assert.Equal(
            ["analyses.a.tims 1:40", "analyses.b.solver 1:70", "parameters.x 2:22", "rewrads 3:22", "transitions.t.delay 4:33", "transitions.t.in 4:57"],
            mistakes.Select(mistake => $"{mistake.Item} {mistake.Position?.Line}:{mistake.Position?.Column}"));
    }

    [Fact]
    public void Past_a_limit_a_file_is_refused()
    {
        Assert.Contains("limit of 64", Behaviour.Refusal(new string('[', 100_000)));
        Assert.Contains("limit of 64", Behaviour.Refusal(string.Concat(Enumerable.Repeat("<a>", 100_000))));
        using var scratch = new Scratch();
        using (var large = File.Create(scratch["large"]))
        {
            large.SetLength(FileLimits.MaxBytes + 1L);
        }

        Assert.Contains("limit of 32 MB", Assert.Throws<InputException>(() => Model.Load(scratch["large"])).Message);
    }
}
