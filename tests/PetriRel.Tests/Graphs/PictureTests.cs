using System.Globalization;
using System.Numerics;
using System.Xml.Linq;
using PetriRel.Graphs;
using PetriRel.Pictures;
using PetriRel.Tests.Reachability;

namespace PetriRel.Tests.Graphs;

public class PictureTests
{
    private const string Repairable = """
        "fail": {"rate": 1, "in": ["ok"], "out": ["failed"]}, "repair": {"delay": "det(2)", "in": ["failed"], "out": ["ok"]}
        """;

    [Fact]
    public void Down_markings_and_general_delays_differ_by_more_than_colour()
    {
        var svg = XElement.Parse(Report(Explored.Model("\"ok\": 1, \"failed\": 0", Repairable, "\"up\": \"ok\"")).Draw());
        Assert.Single(Elements(svg, "text"), text => text.Value == "DOWN");
        Assert.Single(Elements(svg, "rect"), box => box.Attribute("stroke") is not null && box.Attribute("rx") is null);
        Assert.Equal([false, true], Elements(svg, "path").Select(path => path.Attribute("stroke-dasharray") is not null));
    }

    [Fact]
    public void A_large_graph_is_condensed_and_keeps_every_marking_in_some_box()
    {
        var texts = Elements(XElement.Parse(Report(Explored.Model("\"ok\": 499, \"failed\": 0", Repairable, "\"up\": \"ok > 200\"")).Draw()), "text")
            .Select(text => text.Value).ToList();
        Assert.Contains(texts, text => text.StartsWith("Condensed: 500 markings", StringComparison.Ordinal));
        Assert.Equal(500, texts.Select(text => text.Split(' ')).Where(words => words is [_, "marking" or "markings"])
            .Sum(words => int.Parse(words[0], CultureInfo.InvariantCulture)));
    }

    [Fact]
    public void An_unbounded_graph_shows_its_start_and_where_it_goes_on()
    {
        string dot = Report(Explored.Model("\"queue\": 0", """ "arrive": {"rate": 1, "out": ["queue"]} """)).Draw(PictureFormat.Dot);
        Assert.Contains("The net is unbounded", dot);
        Assert.Contains("queue: 15\\n(goes on)", dot);
    }

    [Fact]
    public void Names_stay_text()
    {
        var model = Explored.Model(
            """ "<b>&amp;\\N\"": 1, "bell\u0007\uffff": 0 """, """ "]]>": {"rate": 1, "in": ["<b>&amp;\\N\""], "out": ["bell\u0007\uffff"]} """);
        foreach (string picture in (string[])[model.Draw(), Report(model).Draw()])
        {
            var texts = Elements(XElement.Parse(picture), "text").Select(text => text.Value).ToList();
            Assert.Contains("<b>&amp;\\N\"", texts);
            Assert.Contains("bell\\u0007\ufffd", texts);
        }

        Assert.Contains("""xlabel="<b>&amp;amp;\\N\"",""", model.Draw(PictureFormat.Dot));
    }

    [Fact]
    public void The_positions_in_a_layout_are_kept()
    {
        var model = Explored.Model("\"ok\": 9, \"failed\": 0", Repairable, """
            "layout": {"places": {"ok": [0, 0], "failed": [400, 0]}, "transitions": {"fail": [200, -100], "repair": [200, 100]}}
            """);
        Assert.Equal(["0", "400"], Elements(XElement.Parse(model.Draw()), "circle").Select(circle => circle.Attribute("cx").Value));
    }

    [Fact]
    public void Random_nets_and_their_graphs_are_laid_out_without_overlap_and_the_same_each_time()
    {
        for (int seed = 0; seed < 40; seed++)
        {
            var net = RandomNets.Draw(seed);
            var graph = GraphAnalyzer.Analyze(net, new(), TestContext.Current.CancellationToken);
            foreach (var diagram in (Diagram[])[NetDiagram.Of(net.Definition, net, new()), GraphDiagram.Of(graph.Graph, graph.Down, PictureFormat.Svg)])
            {
                AssertApart(diagram);
                string svg = diagram.Write(PictureFormat.Svg);
                Assert.DoesNotContain("NaN", svg);
                Assert.Equal(svg, diagram.Write(PictureFormat.Svg));
            }
        }
    }

    [Fact]
    public void A_net_too_large_for_layers_is_still_laid_out()
    {
        var ring = Enumerable.Range(0, 600);
        var net = Explored.Net(
            string.Join(",", ring.Select(i => $"\"p{i}\": 0")),
            string.Join(",", ring.Select(i => $$""" "t{{i}}": {"rate": 1, "in": ["p{{i}}"], "out": ["p{{i * 7 % 600}}"]} """)));
        AssertApart(NetDiagram.Of(net.Definition, net, new()));
        Assert.Equal(600, NetDiagram.Arrange(net.Definition).Places.Values.Distinct().Count());
    }

    [Theory]
    [InlineData(1, 60)]
    [InlineData(50, 2)]
    public void A_long_strip_is_folded_to_the_shape_of_a_page(int cycles, int length)
    {
        var places = Enumerable.Range(0, cycles * length);
        var net = Explored.Net(
            string.Join(",", places.Select(i => $"\"p{i}\": {(i % length == 0 ? 1 : 0)}")),
            string.Join(",", places.Select(i => $$""" "t{{i}}": {"rate": 1, "in": ["p{{i}}"], "out": ["p{{i - (i % length) + ((i + 1) % length)}}"]} """)));
        var diagram = NetDiagram.Of(net.Definition, net, new());
        AssertApart(diagram);
        var centres = Arrangement.Of(diagram).Centres;
        var extent = centres.Aggregate(Vector2.Max) - centres.Aggregate(Vector2.Min);
        Assert.InRange(extent.X / extent.Y, 0.7, 2.8);
    }

    [Fact]
    public void In_the_example_models_no_words_overlap_and_no_arc_meets_another_node()
    {
        var diagrams = Directory.GetFiles(Path.Combine(Cli.Tool.Repository, "models"), "*.json")
            .SelectMany(path => PetriRel.Reports.NetPictures.Of(Model.Load(path).Document));
        Assert.All(diagrams, diagram =>
        {
            var arrangement = Arrangement.Of(diagram);
            var boxes = diagram.Nodes.SelectMany((node, index) => arrangement.Stances[index].Boxes(node, arrangement.Centres[index])
                .Select((box, part) => (Box: box, Node: index, IsFigure: part == 0))).ToList();
            Assert.DoesNotContain(boxes, a => boxes.Exists(b => a.Node != b.Node && a.Box.Overlaps(b.Box)));
            foreach (var (link, route) in diagram.Links.Zip(arrangement.Routes))
            {
                Vector2[] way = [arrangement.Centres[link.From], .. route.Bends, arrangement.Centres[link.To]];
                Assert.DoesNotContain(boxes, own => own.Node != link.From && own.Node != link.To
                    && way.Zip(way[1..]).Any(stretch => own.Box.IsCrossedBy(stretch.First, stretch.Second)));
            }
        });
    }

    private static void AssertApart(Diagram diagram)
    {
        var nodes = Arrangement.Of(diagram).Centres.Zip(diagram.Nodes, (centre, node) => (Centre: centre, node.Room)).ToArray();
        Assert.DoesNotContain(
            nodes.Index(), a => nodes[..a.Index].Any(b => Vector2.LessThanAll(Vector2.Abs(a.Item.Centre - b.Centre) * 2.01f, a.Item.Room + b.Room)));
    }

    private static GraphReport Report(Model model) => model.AnalyzeGraph(cancellation: TestContext.Current.CancellationToken);

    private static IEnumerable<XElement> Elements(XElement svg, string name) => svg.Elements(svg.Name.Namespace + name);
}
