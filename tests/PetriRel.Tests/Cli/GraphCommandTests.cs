using System.Text.Json;
using System.Xml.Linq;

namespace PetriRel.Tests.Cli;

public class GraphCommandTests
{
    private static readonly string Series = Tool.Example("series-system");

    [Fact]
    public void Json_has_the_head_the_findings_and_the_matches()
    {
        var root = JsonDocument.Parse(
            Tool.Run("graph", Series, "--format", "json", "--find", "downB > 0", "--find", "downA && downB", "--set", "lambdaA=0").Succeeded()).RootElement;
        var graph = root.GetProperty("graph");
        Assert.Equal("""{"process":"semi-markov","tangible":2,"vanishing":0,"edges":2}""", JsonSerializer.Serialize(root.GetProperty("stateSpace")));
        Assert.Equal("""["failA","repairA"]""", JsonSerializer.Serialize(graph.GetProperty("deadTransitions")));
        Assert.Equal("""{"upA":1,"upB":1,"downA":0,"downB":1}""", JsonSerializer.Serialize(graph.GetProperty("bounds")));
        Assert.Equal([1, 0], graph.GetProperty("matches").EnumerateArray().Select(match => match.GetProperty("markings").GetInt32()));
    }

    [Fact]
    public void The_table_follows_the_condition_given_for_up() =>
        Assert.Contains("Minimal ways to fail\n  failB\n\n", Tool.Run("graph", Series, "--up", "upB > 0").Succeeded());

    [Fact]
    public void Pictures_show_the_graph_or_the_net()
    {
        Assert.Contains("upA, upB", XElement.Parse(Tool.Run("graph", Series, "--format", "svg").Succeeded()).Value);
        Assert.Contains("arrowhead=odot", Tool.Run("graph", Series, "--format", "dot", "--net").Succeeded());
    }

    [Theory]
    [InlineData(2, "--format svg", "--net")]
    [InlineData(2, "--format table", "--find", "upA", "--format", "dot")]
    [InlineData(2, "Did you mean 'upA'?", "--find", "upa")]
    [InlineData(3, "more than 2 markings", "--max-states", "2")]
    public void A_call_that_cannot_be_met_says_why(int code, string reason, params string[] flags)
    {
        var outcome = Tool.Run(["graph", Series, .. flags]);
        Assert.Equal((code, ""), (outcome.Code, outcome.Output));
        Assert.Contains(reason, outcome.Error);
    }
}
