using PetriRel.Reachability;
using PetriRel.Reachability.Exploration;

namespace PetriRel.Tests.Reachability;

public class UnboundedTests
{
    [Theory]
    [InlineData(""" "arrive": {"rate": 1, "out": ["queue"]} """)]
    [InlineData(""" "arrive": {"rate": "1 / (1 + queue)", "out": ["queue"]} """)]
    [InlineData(""" "arrive": {"rate": "if(queue > 3000, 2, 1) * min(queue + 1, 4)", "out": ["queue"]} """)]
    [InlineData(""" "arrive": {"rate": 1, "out": ["queue", "other"], "guard": "queue - other < 2"} """)]
    [InlineData(""" "arrive": {"rate": 1, "out": ["queue"]}, "take": {"weight": 1, "in": ["queue"], "out": ["other"], "inhibit": ["other"]} """)]
    [InlineData(""" "tick": {"rate": 1, "out": ["other"]}, "carry": {"weight": 1, "in": {"other": 500}, "out": ["queue"]} """)]
    public void A_place_that_grows_is_named(string transitions)
    {
        var problem = Assert.Throws<TooManyMarkingsException>(() => Explored.Space("\"queue\": 0, \"other\": 0", transitions));
        Assert.True(problem.IsUnbounded, problem.Message);
        Assert.Contains("'queue'", problem.Message);
    }

    [Theory]
    [InlineData(""" "arrive": {"rate": 1, "out": ["queue"], "inhibit": {"queue": 5000}} """)]
    [InlineData(""" "arrive": {"rate": 1, "out": ["queue"], "guard": "queue != 5000"} """)]
    [InlineData(""" "arrive": {"rate": "abs(5000 - queue)", "out": ["queue"]} """)]
    [InlineData(""" "arrive": {"rate": 1, "out": {"queue": "if(queue < 5000, 1, 0)"}} """)]
    [InlineData(""" "arrive": {"rate": 1, "out": ["queue"]}, "spill": {"weight": 1, "in": {"queue": 5000}} """)]
    [InlineData(""" "arrive": {"rate": 1, "out": ["queue"]}, "spill": {"weight": "floor(queue / 5000)", "in": {"queue": "queue"}} """)]
    public void A_late_limit_is_not_taken_for_growth(string transitions) => Assert.Equal(5001, Explored.Space("\"queue\": 0", transitions).Graph.MarkingCount);

    [Fact]
    public void Growth_beside_a_huge_bounded_part_is_found_early()
    {
        var net = Explored.Net("\"up\": 100000, \"down\": 0, \"scrap\": 0", """
            "fail": {"rate": 1, "in": ["up"], "out": ["down", "scrap"], "servers": "infinite"}, "repair": {"rate": 1, "in": ["down"], "out": ["up"]}
            """);
        Assert.Contains("fail, repair can repeat", Assert.Throws<TooManyMarkingsException>(() => Explored.Space(net, maxStates: 2000)).Message);
    }

    [Fact]
    public void Growth_that_takes_no_time_is_refused_under_a_depth_limit_too()
    {
        var net = Explored.Net("\"queue\": 0", """ "arrive": {"weight": 1, "out": ["queue"]} """);
        Assert.True(Assert.Throws<TooManyMarkingsException>(() => Explored.Space(net, depth: 3)).IsUnbounded);
    }

    [Fact]
    public void The_summary_of_an_unbounded_net_describes_a_part_with_its_class()
    {
        var net = Explored.Net("\"queue\": 0", """ "arrive": {"rate": 1, "out": ["queue"]}, "serve": {"delay": 0.5, "in": ["queue"]} """);
        var summary = new PetriRel.Hosting.StateSpaces(net, new(), null).Summary();
        Assert.Equal((PetriRel.Kernels.ProcessClass.MarkovRegenerative, false), (summary.Process, summary.IsComplete));
    }

    [Fact]
    public void Every_pump_found_in_a_random_net_can_be_played()
    {
        int pumps = 0;
        for (int seed = 0; seed < 200; seed++)
        {
            var net = RandomNets.Draw(seed, mayGrow: true);
            try
            {
                foreach (var pump in Explorer.Explore(net, new(5000) { SampleOfUnbounded = 1000 }).Pumps)
                {
                    int[] before = RandomNets.Play(net, pump.Prefix);
                    int[] after = RandomNets.Play(net, pump.Prefix.Concat(Enumerable.Repeat(pump.Round, 80).SelectMany(round => round)));
                    Assert.All(pump.Places, place => Assert.True(after[place] >= before[place] + 80));
                    pumps++;
                }
            }
            catch (TooManyMarkingsException problem)
            {
                Assert.False(problem.IsUnbounded);
            }
        }

        Assert.True(pumps > 50, $"Only {pumps} pumps were found.");
    }
}
