using System.Text.Json;
using PetriRel.Graphs;
using PetriRel.Kernels;
using PetriRel.Nets;
using PetriRel.Tests.Reachability;
using QuikGraph.Algorithms;

namespace PetriRel.Tests.Graphs;

public class GraphReportTests
{
    [Fact]
    public void Random_nets_agree_with_the_definitions()
    {
        for (int seed = 0; seed < 200; seed++)
        {
            var net = RandomNets.Draw(seed);
            var report = GraphAnalyzer.Analyze(net, new(), TestContext.Current.CancellationToken);
            var (markings, edges) = RandomNets.Search(net);
            var leaving = edges.ToLookup(edge => edge.From);
            int[] all = [.. Enumerable.Range(0, markings.Count)];
            var ahead = Array.ConvertAll(all, start =>
            {
                HashSet<int> seen = [start];
                for (List<int> level = [start]; level.Count > 0;)
                {
                    level = [.. level.SelectMany(marking => leaving[marking]).Select(edge => edge.To).Where(seen.Add)];
                }

                return seen;
            });
            var canFire = Array.ConvertAll(
                ahead, set => set.SelectMany(marking => leaving[marking]).Select(edge => net.TransitionNames[edge.Firing.Transition]).ToHashSet());
            int[] terminals = [.. all.Where(marking => ahead[marking].All(other => other >= marking && ahead[other].Contains(marking)))];
            Assert.Equal(all.Count(marking => !leaving[marking].Any()), report.Deadlocks.Count);
            Assert.Equal(terminals.Length, report.TerminalComponents.Count);
            Assert.Equal(terminals.Count(marking => ahead[marking].All(report.Graph.IsVanishing)), report.TimelessTraps.Count);
            Assert.Equal(net.TransitionNames.Except(canFire[0]), report.DeadTransitions);
            Assert.Equal(all.All(marking => canFire[marking].Count == net.Transitions.Count), report.IsLive);
            Assert.All(report.NotLive, lost =>
                Assert.All(lost.Transitions, name => Assert.Equal(all.First(marking => !canFire[marking].Contains(name)), lost.From.Number)));
            Assert.Equal(all.Cast<int?>().FirstOrDefault(marking => !ahead[marking.Value].Contains(0)), report.NoReturn?.Number);
            Assert.Equal(report.Graph.AsQuikGraph().StronglyConnectedComponents(new Dictionary<int, int>()) == 1, report.IsReversible);
            Assert.All(report.Bounds, (bound, place) => Assert.Equal(markings.Max(marking => marking[place]), bound.Most));
            Assert.All(report.Bounds, (bound, place) => Assert.Equal(bound.Most, Play(net, bound.At.Sequence)[place]));
            Assert.NotEmpty(report.PlaceInvariants.Items);
            Assert.All(report.PlaceInvariants.Items, invariant => Assert.All(markings, marking =>
                Assert.Equal(invariant.Tokens, invariant.Weights.Sum(term => term.Weight * marking[net.PlaceNames.ToList().IndexOf(term.Name)]))));
        }
    }

    [Fact]
    public void Ways_to_fail_in_random_nets_are_the_minimal_ones_of_all_short_sequences()
    {
        const int Longest = 5;
        int found = 0;
        for (int seed = 0; seed < 500; seed++)
        {
            var net = RandomNets.Draw(seed);
            var report = GraphAnalyzer.Analyze(net, new(), TestContext.Current.CancellationToken);
            var view = report.Graph.AsQuikGraph();
            HashSet<string> failing = [];
            HashSet<(int Marking, string Firings)> level = [(0, "")];
            for (int length = 0; length <= Longest; length++)
            {
                failing.UnionWith(
                    level.Where(end => !report.Graph.IsVanishing(end.Marking) && report.Graph.Tokens(end.Marking)[0] == 0).Select(end => end.Firings));
                level = [.. level.SelectMany(
                    end => view.OutEdges(end.Marking).Select(edge => (edge.Target, string.Concat(end.Firings.Append(edge.Transition[1]).Order()))))];
            }

            var minimal = failing.Where(way => !failing.Any(part => part != way && part.All(digit => part.Count(digit.Equals) <= way.Count(digit.Equals))));
            var ways = report.WaysToFail.Items.Where(way => way.Count <= Longest).ToList();
            Assert.Equal(minimal.Order(), ways.Select(way => string.Concat(way.Select(name => name[1]).Order())).Order());
            Assert.All(ways, way => Assert.Equal(0, Play(net, way)[0]));
            found += ways.Count;
        }

        Assert.True(found > 200, $"Only {found} ways were compared.");
    }

    [Fact]
    public void The_ways_to_fail_of_a_bridge_are_its_minimal_cut_sets()
    {
        var report = Analyze(Explored.Model(
            string.Join(",", "abcde".Select(unit => $"\"{unit}\": 1, \"{unit}Down\": 0")),
            string.Join(",", "abcde".Select(unit => $$"""
                "{{char.ToUpperInvariant(unit)}}": {"rate": 1, "in": ["{{unit}}"], "out": ["{{unit}}Down"]},
                    "mend{{unit}}": {"rate": 9, "in": ["{{unit}}Down"], "out": ["{{unit}}"]}
                """)),
            """ "up": "a && c || b && d || a && e && d || b && e && c", "rewards": {"left": "a + b", "tenths": "0.1 * a + 0.2 * b + 0.3 * c"} """));
        Assert.Equal(["AB", "CD", "ADE", "BCE"], report.WaysToFail.Items.Select(way => string.Concat(way)));
        Assert.True(report.WaysToFail.IsComplete);
        Assert.Equal((16, 16), (report.UpMarkings, report.DownMarkings));
        Assert.Equal([(0.0, 8), (1, 16), (2, 8)], report.Rewards[0].Sets);
        Assert.Equal((0.3, 8), report.Rewards[1].Sets[3]);
    }

    [Fact]
    public void Readers_and_writers_have_the_textbook_invariants()
    {
        var report = Analyze(Explored.Model(""" "idle": 5, "reading": 0, "writing": 0, "keys": 3 """, """
            "read": {"rate": 1, "in": ["idle", "keys"], "out": ["reading"]}, "endRead": {"rate": 1, "in": ["reading"], "out": ["idle", "keys"]},
            "write": {"rate": 1, "in": {"idle": 1, "keys": 3}, "out": ["writing"]}, "endWrite": {"rate": 1, "in": ["writing"], "out": {"idle": 1, "keys": 3}}
            """), "reading > 0 && writing > 0", "reading == 2");
        Assert.Contains("Place invariants\n  idle + reading + writing = 5\n  reading + 3 writing + keys = 3\n", report.ToTable());
        Assert.Contains("Transition invariants\n  read + endRead\n  write + endWrite\n", report.ToTable());
        Assert.Equal(0, report.Matches[0].Markings.Count);
        Assert.Equal(["read", "read"], Assert.Single(report.Matches[1].Markings.Examples).Sequence);
    }

    [Theory]
    [InlineData(6, true)]
    [InlineData(30, false)]
    public void Exponentially_many_invariants_are_listed_or_the_search_says_it_stopped(int stages, bool complete)
    {
        // A ring of forks and joins: one of two places at each stage makes an invariant.
        var ring = Enumerable.Range(0, stages);
        var found = Analyze(Explored.Model(
            string.Join(",", ring.Select(i => $"\"a{i}\": {(i == 0 ? 1 : 0)}, \"b{i}\": {(i == 0 ? 1 : 0)}")),
            string.Join(
                ",", ring.Select(i =>
                    $$""" "t{{i}}": {"rate": 1, "in": ["a{{i}}", "b{{i}}"], "out": ["a{{(i + 1) % stages}}", "b{{(i + 1) % stages}}"]} """)))).PlaceInvariants;
        Assert.Equal(complete, found.IsComplete);
        Assert.Equal(complete ? 1 << stages : 0, found.Items.Count);
    }

    [Fact]
    public void The_class_names_the_firing_that_a_delay_outlives_even_through_immediates()
    {
        var report = Analyze(Explored.Model(""" "ok": 2, "check": 0, "failed": 0 """, """
            "reset": {"rate": 1, "in": ["failed"], "out": ["ok"]}, "fail": {"rate": 1, "in": ["ok"], "out": ["check"]},
            "note": {"weight": 1, "in": ["check"], "out": ["failed"]}, "repair": {"delay": 2, "in": ["failed"], "out": ["ok"]}
            """));
        Assert.Equal(ProcessClass.MarkovRegenerative, report.StateSpace.Process);
        Assert.Equal(
            ("repair", "fail", "{ok: 1, failed: 1}"), (Assert.Single(report.ClassWitness.Delays), report.ClassWitness.Firing, report.ClassWitness.At.Marking));
    }

    [Fact]
    public void An_unbounded_net_gets_its_pump_and_no_claim_that_the_part_cannot_support()
    {
        var report = Analyze(Explored.Model(""" "off": 1, "on": 0, "queue": 0 """, """
            "start": {"delay": 1, "in": ["off"], "out": ["on"]}, "arrive": {"rate": 1, "in": ["on"], "out": ["on", "queue"]},
                "late": {"rate": 1, "guard": "queue > 1e6"}
            """));
        var graph = JsonDocument.Parse(report.ToJson()).RootElement.GetProperty("graph");
        Assert.Equal("""[{"places":["queue"],"prefix":["start"],"round":["arrive"]}]""", JsonSerializer.Serialize(graph.GetProperty("growth")));
        Assert.Equal("Infinity", graph.GetProperty("bounds").GetProperty("queue").GetString());
        Assert.False(report.StateSpace.IsComplete);
        Assert.Empty(report.DeadTransitions);
        Assert.Equal((0, 0), (report.Deadlocks.Count, report.TerminalComponents.Count));
    }

    [Fact]
    public void Every_mistake_in_the_conditions_is_listed()
    {
        var problem = Assert.Throws<InputException>(
            () => Analyze(Explored.Model("\"queue\": 0", """ "serve": {"rate": 1, "in": ["queue"]} """), "qeueu > 1", "queue = 1"));
        Assert.Collection(
            problem.Mistakes, first => Assert.Contains("Did you mean 'queue'", first.Message), second => Assert.Contains("write ==", second.Message));
    }

    private static GraphReport Analyze(Model model, params string[] find) => model.AnalyzeGraph(new() { Find = find }, TestContext.Current.CancellationToken);

    private static int[] Play(Net net, IEnumerable<string> sequence) =>
        RandomNets.Play(net, sequence.Select(name => net.TransitionNames.ToList().IndexOf(name)));
}
