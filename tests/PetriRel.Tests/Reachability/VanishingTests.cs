using MathNet.Numerics.LinearAlgebra;
using PetriRel.Kernels;
using PetriRel.Numerics.Markov;
using PetriRel.Reachability;

namespace PetriRel.Tests.Reachability;

public class VanishingTests
{
    private const string Places = """ "idle": 1, "a": 0, "b": 0, "won": 0, "lost": 0 """;

    [Fact]
    public void A_loop_that_is_almost_never_left_keeps_its_digits()
    {
        var space = Explored.Space(Places, """
            "go": {"rate": 2, "in": ["idle"], "out": ["a"]}, "on": {"weight": 1, "in": ["a"], "out": ["b"]}, "back": {"weight": 1, "in": ["b"], "out": ["a"]},
            "win": {"weight": 1e-20, "in": ["a"], "out": ["won"]}, "lose": {"weight": 3e-20, "in": ["b"], "out": ["lost"]}
            """);
        double error = space.Process.WeightError;
        Assert.InRange(error, 0, 1e-13);
        Assert.Equal(0.5, space.Weight("{idle: 1}", "{won: 1}"), 0.5 * error);
        Assert.Equal(1.5, space.Weight("{idle: 1}", "{lost: 1}"), 1.5 * error);
        Assert.Equal(5e19, space.Firings("on")[0], 5e19 * error);
    }

    [Fact]
    public void A_long_walk_among_vanishing_markings_ends_as_the_gamblers_ruin_says()
    {
        var space = Explored.Space("\"purse\": 300", """
            "win": {"weight": 1, "in": ["purse"], "out": {"purse": 2}, "inhibit": {"purse": 1000}},
                "lose": {"weight": 1, "in": ["purse"], "inhibit": {"purse": 1000}}
            """);
        Assert.Equal(0.3, space.Process.InitialVector()[space.State("{purse: 1000}")], 0.3 * space.Process.WeightError);
        Assert.InRange(space.Process.WeightError, 0, 1e-10);
    }

    [Fact]
    public void Random_nets_agree_with_dense_algebra_on_moves_and_firings()
    {
        int compared = 0;
        for (int seed = 0; seed < 400; seed++)
        {
            StateSpace space;
            try
            {
                space = Explored.Space(RandomNets.Draw(seed));
            }
            catch (InputException trap) when (trap.Message.Contains("Timeless trap"))
            {
                continue;
            }

            if (space.Graph is { VanishingCount: > 0, MarkingCount: < 120 })
            {
                CompareWithDenseAlgebra(space);
                compared++;
            }
        }

        Assert.True(compared > 60, $"Only {compared} nets were compared.");
    }

    [Fact]
    public void A_timeless_trap_names_its_transitions_and_the_way_in()
    {
        var problem = Assert.Throws<InputException>(() => Explored.Space(Places, """
            "go": {"rate": 2, "in": ["idle"], "out": ["a"]}, "on": {"weight": 1, "in": ["a"], "out": ["b"]}, "back": {"weight": 1, "in": ["b"], "out": ["a"]}
            """));
        Assert.Contains("from {a: 1} (reached by go), only the immediate 'on', 'back'", problem.Message);
    }

    [Theory]
    [InlineData("restart", 0.25)]
    [InlineData("resume", 0)]
    public void A_clock_restarts_on_just_those_ways_that_disable_it(string memory, double restartChance)
    {
        // Both ways meet again in the vanishing marking 'b'; only the one through 'lost' takes the timer's token for a moment.
        var space = Explored.Space(Places + ", \"armed\": 1", $$"""
            "timer": {"delay": 5, "in": ["armed"], "out": ["armed"], "memory": "{{memory}}"}, "go": {"rate": 1, "in": ["idle"], "out": ["a"]},
            "spare": {"weight": 3, "in": ["a"], "out": ["b"]}, "borrow": {"weight": 1, "in": ["a", "armed"], "out": ["lost"]},
            "return": {"weight": 1, "in": ["lost"], "out": ["b", "armed"]}, "end": {"weight": 1, "in": ["b"], "out": ["idle"]}
            """);
        var moves = space.MovesFrom(0).Where(move => move.Clock == Move.Exponential).ToList();
        Assert.Equal(1, moves.Sum(move => move.Weight), 1e-15);
        Assert.Equal(restartChance, moves.Where(move => space.Process.ClockSet(move.Restarted) is [0]).Sum(move => move.Weight), 1e-15);
        Assert.Equal(ProcessClass.MarkovRegenerative, space.Class);
    }

    [Fact]
    public void A_clock_that_is_disabled_somewhere_in_a_loop_survives_only_the_direct_way()
    {
        var space = Explored.Space(Places, """
            "timer": {"delay": 5, "guard": "b == 0"}, "go": {"rate": 1, "in": ["idle"], "out": ["a"]},
            "on": {"weight": 9, "in": ["a"], "out": ["b"]}, "back": {"weight": 1, "in": ["b"], "out": ["a"]}, "end": {"weight": 1, "in": ["a"], "out": ["idle"]}
            """);
        Assert.Equal(0.1, space.MovesFrom(0).Single(move => move is { Clock: Move.Exponential, Restarted: 0 }).Weight, 1e-15);
        Assert.Equal(9, space.Firings("back")[0], 1e-13);
    }

    [Fact]
    public void Immediates_after_a_clock_are_counted_for_that_clock()
    {
        var space = Explored.Space(Places, """
            "inspect": {"delay": 4, "in": ["idle"], "out": ["a"]}, "retry": {"weight": 2, "in": ["a"], "out": ["a"]},
                "pass": {"weight": 1, "in": ["a"], "out": ["idle"]}
            """);
        Assert.Equal([0.0], space.Firings("retry"));
        Assert.Equal([2.0], space.Firings("retry", clock: 0));
        var throughputs = space.Throughputs(EstimateVector.Of([1]), [EstimateVector.Of([0.25])]);
        Assert.Equal([0.25, 0.5, 0.25], throughputs.Select(throughput => throughput.Value));
    }

    [Fact]
    public void An_exponential_delay_is_a_rate()
    {
        var space = Explored.Space(Places, """ "go": {"delay": "exponential(mean: 4)", "in": ["idle"], "out": ["a"], "memory": "resume"} """);
        Assert.Equal(ProcessClass.Markov, space.Class);
        Assert.Equal(0.25, space.Weight("{idle: 1}", "{a: 1}"));
    }

    private static void CompareWithDenseAlgebra(StateSpace space)
    {
        var graph = space.Graph;
        var view = graph.AsQuikGraph();
        int size = graph.MarkingCount;
        Matrix<double> instant = Matrix<double>.Build.Dense(size, size), timed = instant.Clone();
        double Chance(FiringEdge edge) => edge.Intensity / view.OutEdges(edge.Source).Sum(rival => rival.Intensity);
        foreach (var edge in view.Edges)
        {
            (graph.IsVanishing(edge.Source) ? instant : timed)[edge.Source, edge.Target] += graph.IsVanishing(edge.Source) ? Chance(edge) : edge.Intensity;
        }

        var visits = (Matrix<double>.Build.DenseIdentity(size) - instant).Inverse();
        var flow = timed * visits;
        double[] initial = space.Process.InitialVector();
        var totals = space.Throughputs(EstimateVector.Of([.. Enumerable.Repeat(1.0, space.Count)]));
        for (int state = 0; state < space.Count; state++)
        {
            Assert.Equal(visits[0, space.MarkingOf(state)], initial[state], 1e-11);
            var weights = space.MovesFrom(state).ToLookup(move => move.Target, move => move.Weight);
            Assert.True(Enumerable.Range(0, space.Count)
                .All(target => Math.Abs(flow[space.MarkingOf(state), space.MarkingOf(target)] - weights[target].Sum()) < 1e-10));
        }

        foreach (var (index, transition) in space.TransitionNames.Index())
        {
            var own = view.Edges.Where(edge => edge.Transition == transition).ToList();
            double[] expected = [.. Enumerable.Range(0, space.Count).Select(space.MarkingOf).Select(marking =>
                own.Sum(edge => graph.IsVanishing(edge.Source) ? flow[marking, edge.Source] * Chance(edge) : edge.Source == marking ? edge.Intensity : 0))];
            Assert.Equal(expected, space.Firings(transition), (a, b) => Math.Abs(a - b) < 1e-9 * Math.Max(1, a));
            Assert.Equal(expected.Sum(), totals[index].Value, 1e-9 * Math.Max(1, expected.Sum()));
        }
    }
}
