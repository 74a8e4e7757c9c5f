using System.Numerics;
using PetriRel.Formats.Json;
using PetriRel.Pictures;

namespace PetriRel.Tests.Trees;

public class TreePictureTests
{
    [Fact]
    public void A_tree_with_shared_gates_is_drawn_whole_within_a_page_and_nothing_crosses_a_box()
    {
        for (int seed = 0; seed < 10; seed++)
        {
            var tree = RandomTree(seed, gates: 10 + (8 * seed));
            var diagram = TreeDiagram.Of("tree", tree, new Dictionary<string, double>(), "");
            var inputs = diagram.Links.ToLookup(link => link.From, link => diagram.Nodes[link.To].Text[0]);
            Assert.Equal(tree.Nodes.Keys.Where(name => name[0] == 'G').Order(), inputs.Select(gate => diagram.Nodes[gate.Key].Text[0]).Order());
            Assert.All(inputs, gate => Assert.Equal(tree.Nodes[diagram.Nodes[gate.Key].Text[0]].Inputs, gate));
            Assert.Distinct(diagram.Links.Select(link => link.To));
            Assert.All(
                diagram.Nodes.Where(node => node.Emblem.Shape == EmblemShape.Transfer),
                transfer => Assert.Equal(transfer.Text, Assert.Single(diagram.Nodes, node => node.TransferNumber == transfer.Emblem.Text).Text));

            Box[] boxes = [.. diagram.Nodes.Zip(diagram.Arranged.Centres, (node, centre) => new Box(centre, node.Size - Vector2.One))];
            var lines = diagram.Arranged.Routes.SelectMany(route => route.Bends.Zip(route.Bends.Skip(1))).ToList();
            Assert.All(boxes, box => Assert.Single(boxes, box.Overlaps));
            Assert.All(boxes, box => Assert.DoesNotContain(lines, line => box.IsCrossedBy(line.First, line.Second)));
            Assert.All(boxes, box => Assert.InRange(box.Centre.X, 0, 1000));
        }
    }

    [Fact]
    public void A_very_large_tree_keeps_the_way_to_what_matters_and_counts_what_is_left_out()
    {
        var tree = RandomTree(1, gates: 1000);
        string deepest = tree.Nodes["G999"].Inputs[0];
        var diagram = TreeDiagram.Of("tree", tree, new Dictionary<string, double> { [deepest] = 0.5 }, "at time 1");
        int drawn = diagram.Nodes.Select(node => node.Text[0]).Distinct().Count(tree.Nodes.ContainsKey);
        Assert.InRange(diagram.Nodes.Count, 100, 250);
        Assert.Contains(diagram.Links, link => diagram.Nodes[link.To] is { Figure: Figure.Down } node && node.Text[0] == deepest);
        Assert.Contains(diagram.Notes, note => note.Contains($"{tree.Nodes.Count - drawn} of {tree.Nodes.Count} gates and events", StringComparison.Ordinal));
    }

    [Fact]
    public void A_gate_with_a_nested_formula_is_not_drawn_as_a_plain_one()
    {
        string events = OpenPsaTests.Event("A", OpenPsaTests.Number(0.1)) + OpenPsaTests.Event("B", OpenPsaTests.Number(0.1));
        string dot = OpenPsaTests.Tree("<and><event name='A'/><not><event name='B'/></not></and>", events)
            .DrawTree(PictureFormat.Dot, [], TestContext.Current.CancellationToken);
        Assert.Contains("Top\\nLOGIC", dot);
    }

    /// <summary>Each gate hangs under an earlier one, and may be the input of one more.</summary>
    private static TreeOutline RandomTree(int seed, int gates)
    {
        Random random = new(seed);
        var inputs = Enumerable.Range(0, gates).Select(_ => Enumerable.Range(0, random.Next(1, 4)).Select(_ => $"E{random.Next(gates)}").ToList()).ToList();
        for (int gate = 1; gate < gates; gate++)
        {
            inputs[random.Next(gate)].Add($"G{gate}");
            inputs[random.Next(gate)].AddRange(random.Next(3) == 0 ? [$"G{gate}"] : []);
        }

        string[] kinds = ["and", "or", "or", "pand"];
        var nodes = inputs.Index().ToDictionary(own => $"G{own.Index}", own => (kinds[random.Next(4)], (IReadOnlyList<string>)[.. own.Item.Distinct()]));
        inputs.SelectMany(own => own).ToList().ForEach(name => nodes.TryAdd(name, ("0.01", [])));
        return new("G0", nodes, 1);
    }
}
