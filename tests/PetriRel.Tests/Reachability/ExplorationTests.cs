using PetriRel.Nets;
using PetriRel.Reachability;
using PetriRel.Reachability.Exploration;
using QuikGraph.Algorithms;

namespace PetriRel.Tests.Reachability;

public class ExplorationTests
{
    [Fact]
    public void Random_nets_give_the_graph_of_a_plain_search()
    {
        for (int seed = 0; seed < 300; seed++)
        {
            AssertSameAsPlainSearch(RandomNets.Draw(seed), threads: 1);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void A_wide_net_gives_the_same_graph_on_any_number_of_threads(int threads)
    {
        // The counters outgrow their first fields, and the idle places and transitions spread the marking and the bit sets over several words.
        var units = Enumerable.Range(0, 4);
        var idle = Enumerable.Range(0, 70);
        var net = Explored.Net(
            string.Join(",", units.Select(i => $"\"count{i}\": 0").Concat(idle.Select(i => $"\"idle{i}\": 0")).Append("\"clock\": 1")),
            string.Join(",", idle.Select(i => $$"""  "never{{i}}": {"rate": 1, "in": ["idle{{i}}"]}  """).Concat(units.Select(i => $$"""
                "add{{i}}": {"rate": {{i + 1}}, "in": ["clock"], "out": ["clock", "count{{i}}"], "inhibit": {"count{{i}}": 12} },
                "take{{i}}": {"rate": 0.1, "in": ["count{{i}}"], "servers": "infinite"}
                """))));
        Assert.Equal(13 * 13 * 13 * 13, AssertSameAsPlainSearch(net, threads).MarkingCount);
    }

    [Fact]
    public void More_distinct_rates_than_codes_are_kept_in_full()
    {
        var net = Explored.Net("\"queue\": 0", """
            "arrive": {"rate": "1 + queue", "out": ["queue"], "inhibit": {"queue": 70000}}, "serve": {"rate": 2, "in": ["queue"]}
            """);
        Assert.Null(AssertSameAsPlainSearch(net, 2).Firings.Codes);
        Assert.Equal([70000.0, 2], Explored.Space(net).MovesFrom(69999).Select(move => move.Weight));
    }

    [Fact]
    public void A_net_without_places_or_transitions_has_one_state()
    {
        var net = Net.Compile(new NetDefinition(), null, []);
        Assert.Equal("{}", Explored.Space(net).Describe(0));
    }

    [Fact]
    public void Paths_are_as_short_as_those_that_QuikGraph_finds()
    {
        for (int seed = 0; seed < 60; seed++)
        {
            var net = RandomNets.Draw(seed);
            var graph = Explorer.Explore(net, new(10_000));
            var shortest = graph.AsQuikGraph().ShortestPathsDijkstra(_ => 1, 0);
            for (int marking = 1; marking < graph.MarkingCount; marking += 3)
            {
                Assert.True(shortest(marking, out var path));
                Assert.Equal(path.Count(), graph.PathTo(marking).Length);
                Assert.Equal(graph.Tokens(marking), RandomNets.Play(net, graph.PathTo(marking)));
            }
        }
    }

    [Fact]
    public void A_rate_that_turns_negative_names_the_transition_and_the_marking()
    {
        var problem = Assert.Throws<InputException>(() => Explored.Space("\"queue\": 0", """ "arrive": {"rate": "2.5 - queue", "out": ["queue"]} """));
        Assert.Contains("'arrive' is -0.5 in the marking {queue: 3}", problem.Message);
    }

    [Fact]
    public void A_rate_that_falls_to_zero_ends_the_graph_whatever_rounding_would_say() =>
        Assert.Equal(4, Explored.Space("\"queue\": 0", """ "arrive": {"rate": "0.3 - 0.1 * queue", "out": ["queue"]} """).Count);

    [Fact]
    public void The_error_of_the_weights_covers_a_rate_that_cancels()
    {
        var space = Explored.Space("\"load\": 1", """ "fail": {"rate": "1 - exp(-1e-10 * load)", "in": ["load"]} """);
        Assert.Equal(9.9999999995e-11, space.Weight("{load: 1}", "{}"), 1e-10 * space.Process.WeightError);
        Assert.InRange(space.Process.WeightError, 0, 1e-5);
    }

    [Fact]
    public void The_state_limit_is_exact_and_names_the_fullest_place()
    {
        var net = Explored.Net("\"queue\": 0", """ "arrive": {"rate": 1, "out": ["queue"], "inhibit": {"queue": 99}} """);
        Assert.Equal(100, Explored.Space(net, maxStates: 100).Count);
        var problem = Assert.Throws<TooManyMarkingsException>(() => Explored.Space(net, maxStates: 99));
        Assert.False(problem.IsUnbounded);
        Assert.Contains("'queue'", problem.Message);
    }

    [Fact]
    public void A_depth_counts_timed_firings_only()
    {
        // The slow way to 'far' has fewer firings, but the way through the immediates has fewer timed ones.
        var net = Explored.Net("""  "start": 1, "a": 0, "b": 0, "c": 0, "half": 0, "far": 0, "queue": 0 """, """
            "slow1": {"rate": 1, "in": ["start"], "out": ["half"]}, "slow2": {"rate": 1, "in": ["half"], "out": ["far"]},
            "quick": {"rate": 1, "in": ["start"], "out": ["a"]}, "i1": {"weight": 1, "in": ["a"], "out": ["b"]},
            "i2": {"weight": 1, "in": ["b"], "out": ["c"]}, "i3": {"weight": 1, "in": ["c"], "out": ["far"]},
            "arrive": {"rate": 1, "in": ["far"], "out": ["far", "queue"]}
            """);
        var space = Explored.Space(net, depth: 10);
        Assert.False(space.IsComplete);
        Assert.Equal(1, space.Weight("{far: 1, queue: 8}", "{far: 1, queue: 9}"));
        Assert.Empty(space.MovesFrom(Assert.Single(Enumerable.Range(0, space.Count), state => space.Frontier()[state])));
    }

    [Fact]
    public void A_depth_that_reaches_only_deadlocks_is_complete()
    {
        var net = Explored.Net("\"left\": 3", """ "use": {"rate": 1, "in": ["left"]} """);
        Assert.True(Explored.Space(net, depth: 3).IsComplete);
        Assert.Equal([false, false, true], Explored.Space(net, depth: 2).Frontier());
    }

    [Theory]
    [InlineData("fail", 0.37, true)]
    [InlineData("load", 2.5, true)]
    [InlineData("coverage", 0.5, true)]
    [InlineData("repair", 9, true)]
    [InlineData("coverage", 1, false)]
    [InlineData("fail", 0, false)]
    [InlineData("units", 4, false)]
    [InlineData("threshold", 2, false)]
    public void A_graph_is_reused_exactly_when_the_parameters_leave_it_alone(string parameter, double value, bool reusable)
    {
        var model = Explored.Model("""  "up": "units", "check": 0, "down": 0, "lost": 0 """, """
            "fails": {"rate": "fail", "in": ["up"], "out": ["check"], "servers": "infinite"},
            "covered": {"weight": "coverage", "in": ["check"], "out": ["down"]}, "missed": {"weight": "1 - coverage", "in": ["check"], "out": ["lost"]},
            "found": {"rate": "load * lost + 1", "in": ["lost"], "out": ["down"]},
            "mend": {"delay": "det(repair)", "in": ["down"], "out": ["up"], "guard": "down >= threshold"}
            """, """ "parameters": {"units": 3, "fail": 0.1, "coverage": 0.9, "load": 1, "repair": 2, "threshold": 1} """);
        var other = model.WithParameter(parameter, value).CompileNet();
        var reused = Explored.Space(model.CompileNet()).Reuse(other, TestContext.Current.CancellationToken);
        Assert.Equal(reusable, reused is not null);
        var fresh = Explored.Space(other);
        for (int state = 0; reusable && state < fresh.Count; state++)
        {
            Assert.Equal(fresh.MovesFrom(state), reused.MovesFrom(state));
            Assert.Equal(fresh.Process.Clocks, reused.Process.Clocks);
        }
    }

    private static ReachabilityGraph AssertSameAsPlainSearch(Net net, int threads)
    {
        var graph = Explorer.Explore(net, new(1_000_000) { Threads = threads });
        var (markings, edges) = RandomNets.Search(net);
        Assert.Equal(markings.Count, graph.MarkingCount);
        Assert.True(markings.Index().All(marking => marking.Item.SequenceEqual(graph.Tokens(marking.Index))));
        Assert.True(edges.Select(edge => new FiringEdge(edge.From, edge.To, net.TransitionNames[edge.Firing.Transition], edge.Firing.Intensity))
            .SequenceEqual(graph.AsQuikGraph().Edges));
        Assert.True(edges.All(edge => graph.IsVanishing(edge.From) == (net.Transitions[edge.Firing.Transition].Timing == Timing.Immediate)));
        return graph;
    }
}
