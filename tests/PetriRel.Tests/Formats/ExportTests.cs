using System.Globalization;
using System.Xml.Linq;
using PetriRel.Formats;

namespace PetriRel.Tests.Formats;

public class ExportTests
{
    private const string Derived = """
        {"parameters": {"life": 500, "wear": "1 / life", "pairs": 1}, "places": {"Good": "2 * pairs", "Bad": 0}, "transitions": {
          "break": {"rate": "wear", "in": ["Good"], "out": ["Bad"], "inhibit": {"Bad": "pairs + 1"}}, "mend": {"rate": 2, "in": ["Bad"], "out": ["Good"]}}}
        """;

    [Fact]
    public void GreatSpns_solvers_get_computed_constants_and_markings_as_numbers() =>
        MeanOfBad(AsItsSolversRead(Derived)).Holds((1e-3 + 2e-6) / (1 + 1e-3 + 1e-6));

    [Theory]
    [InlineData("3", "1")]
    [InlineData("1", "0")]
    public void GreatSpns_solvers_get_a_computed_priority_as_a_number(string rank, string other) => MeanOfBad(AsItsSolversRead("""
        {"parameters": {"rank": RANK}, "places": {"Good": 1, "Fork": 0, "Bad": 0}, "transitions": {
          "break": {"rate": 1, "in": ["Good"], "out": ["Fork"]}, "mend": {"rate": 3, "in": ["Bad"], "out": ["Good"]},
          "stop": {"weight": 1, "priority": "rank", "in": ["Fork"], "out": ["Bad"]},
          "recover": {"weight": 1, "priority": OTHER, "in": ["Fork"], "out": ["Good"]}}}
        """.Replace("RANK", rank).Replace("OTHER", other))).Holds(0.25);

    [Fact]
    public void The_expressions_come_back_unless_their_numbers_were_edited()
    {
        string file = Written(Derived, ".PNPRO");
        Assert.Equal(0.1, Model.Parse(file).WithParameter("life", 10).CompileNet().Parameters["wear"]);
        Assert.Equal(6, Model.Parse(file).WithParameter("pairs", 3).CompileNet().InitialMarking[0]);
        Assert.Equal(0.5, Model.Parse(file.Replace("value=\"0.002\"", "value=\"0.5\"")).CompileNet().Parameters["wear"]);
    }

    [Fact]
    public void GreatSpn_gets_a_real_fixed_delay_and_a_guard_for_a_weight_of_0()
    {
        string file = Written(
            """
            {"parameters": {"n": 2}, "places": {"a": "n", "b": 0},
             "transitions": {"t": {"delay": "n", "in": ["a"]}, "u": {"weight": "b", "in": ["a"]}, "v": {"weight": "b", "in": ["b"]}}}
            """,
            ".PNPRO");
        Assert.Contains("I[(1.0 * n)]", file);
        Assert.Equal([null, "(#b > 0)", null], XDocument.Parse(file).Descendants("transition").Select(node => (string)node.Attribute("guard")));
    }

    [Theory]
    [InlineData("Pminmax Pminmin Pmaxmin Pmaxmax Rminmax Rminmin Rmaxmin Rmaxmax minmax minmin maxmin maxmax array")]
    [InlineData("A C E F G I P R S U W X Pmin Rmax init rate prob formula filter func label module system observables ma smg player")]
    public void Prisms_keywords_are_renamed(string keywords) => Assert.All(keywords.Split(' '), keyword =>
    {
        string file = Written("""{"places": {"NAME": 1}, "transitions": {"t": {"rate": "NAME", "in": ["NAME"]}}}""".Replace("NAME", keyword), ".sm");
        Assert.Contains($"  {keyword}_1 : [0..1] init 1;", file);
        Assert.DoesNotMatch($@"\b{keyword}\b", file.Split('\n').Single(line => line.Contains("[t]")));
    });

    [Fact]
    public void Prism_does_not_lose_the_impulses_of_a_net_with_immediates() => Assert.Contains("'cost'", Assert.Throws<InputException>(() => Written(
        """
        {"places": {"a": 1, "b": 0}, "rewards": {"cost": {"rate": 0, "impulses": {"t": 5}}},
         "transitions": {"t": {"rate": 1, "in": ["a"], "out": ["b"]}, "u": {"weight": 1, "in": ["b"], "out": ["a"]}}}
        """,
        ".sm")).Message);

    private static string Written(string json, string extension) => Model.Parse(json) is var model
        ? ModelWriter.Write(extension, model.Document, model.CompileNet(), [], TestContext.Current.CancellationToken)
        : null;

    /// <summary>The project as GreatSPN hands it to its solvers: without instructions, and with 1 for what is not plain.</summary>
    private static string AsItsSolversRead(string json)
    {
        var project = XDocument.Parse(Written(json, ".PNPRO"));
        project.DescendantNodes().OfType<XProcessingInstruction>().Remove();
        string[] wholeNames = [.. project.Descendants("constant").Where(node => node.Attribute("consttype").Value == "INTEGER")
            .Select(node => node.Attribute("name").Value)];
        foreach (var attribute in project.Descendants().Attributes().Where(own => own.Name.LocalName is "value" or "marking" or "priority" or "mult"))
        {
            bool isPlain = double.TryParse(attribute.Value, CultureInfo.InvariantCulture, out _)
                || (attribute.Name.LocalName is "marking" or "mult" && wholeNames.Contains(attribute.Value));
            attribute.Value = isPlain ? attribute.Value : "1";
        }

        return project.ToString();
    }

    private static PetriRel.Numerics.Estimate MeanOfBad(string file) => Solved.Analysis(file, "steady-state").Get("tokens", "Bad");
}
