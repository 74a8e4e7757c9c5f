using MathNet.Numerics.Random;
using PetriRel.Nets;
using PetriRel.Simulation;
using PetriRel.Simulation.Engine;

namespace PetriRel.Tests.Simulation;

public class EngineTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public void The_circuit_agrees_with_the_token_game_after_every_firing()
    {
        for (int seed = 0; seed < 150; seed++)
        {
            Random random = new(seed);
            var net = RandomNet(random).CompileNet();
            History history = new(new(net), new Xoshiro256StarStar(seed), new(Cancellation));
            history.Restart();
            var (tokens, buffer) = (net.InitialMarking.ToArray(), new Firing[net.Transitions.Count]);
            for (int step = 0; step < 200; step++)
            {
                var expected = buffer[..net.Firings(tokens, buffer, out bool vanishing)];
                Assert.Equal(tokens, history.Marking.Tokens.ToArray());
                Assert.Equal((vanishing, net.IsUp(tokens), net.Reward(0, tokens)), (history.IsVanishing, history.Marking.IsUp, history.Marking.Reward(0)));
                foreach (var (index, own) in net.Transitions.Index())
                {
                    double wanted =
                        expected.FirstOrDefault(firing => firing.Transition == index).Intensity / (vanishing ? expected.Sum(firing => firing.Intensity) : 1);
                    bool isClock = own.Timing == Timing.General;
                    Assert.Equal(
                        isClock ? (net.IsEnabled(index, tokens) ? 1 : 0) : wanted, isClock ? history.Clocks.CountOf(index) : history.Intensity(index), 1e-12);
                }

                if (expected.Length == 0)
                {
                    break;
                }

                int fired = vanishing ? history.PickImmediate() : Winner(history);
                Assert.Contains(expected, firing => firing.Transition == fired);
                net.Fire(fired, [.. tokens], tokens);
                history.Fire(fired);
            }
        }
    }

    [Fact]
    public void A_delay_with_a_thousand_servers_is_an_infinite_server_queue() => Solved.Analysis(
        """
        {"places": {"busy": 0}, "transitions": {"come": {"rate": 100, "out": ["busy"]},
          "go": {"delay": "uniform(5, 15)", "servers": "infinite", "in": ["busy"]}}}
        """,
        "transient",
        ("times", 10),
        ("tolerance", 0.01)).Get("tokens", "busy", 10).Holds(100 * (5 + 3.75), 0.01);

    [Fact]
    public void A_short_delay_keeps_its_digits_late_in_a_history()
    {
        const string Net = """
            {"places": {"a": 1, "b": 0, "c": 0}, "up": "b == 0", "transitions": {
              "long": {"delay": 1e15, "in": ["a"], "out": ["b"]}, "short": {"delay": 1e-3, "in": ["b"], "out": ["c"]}}}
            """;
        SamplePath path = new(new(Model.Parse(Net).CompileNet()), new Random(1), new(Cancellation));
        path.Restart(double.PositiveInfinity, 1000);
        Assert.True(path.Advance());
        Assert.Equal(1e-3, path.Duration, 1e-18);
    }

    [Fact]
    public void A_graph_that_is_out_of_reach_is_given_up_for_a_simulation()
    {
        // Each unit reads its neighbour, so the 2^60 markings neither split nor lump.
        ModelBuilder builder = new();
        for (int unit = 0; unit < 60; unit++)
        {
            builder.Place($"ok{unit}", 1).Exponential($"fail{unit}", 1).In($"ok{unit}").Guard($"ok{(unit + 1) % 60} < 2");
            builder.Exponential($"fix{unit}", 3).Out($"ok{unit}").Inhibit($"ok{unit}");
        }

        var model = builder.Up("ok0 > 0").Build().WithAnalysis("it", "transient", ("times", 1), ("measures", "availability"), ("tolerance", 0.02));
        var results = model.Solve(new() { Explain = true }, Cancellation);
        results["it"].Get("availability", 1).Holds(0.75 + (0.25 * Math.Exp(-4)), 0.02);
        Assert.Contains("out of reach", results["it"].Plan.Single(step => step.Method == "numerical").Reason);
        Assert.False(results.StateSpace.IsComplete);
    }

    [Theory]
    [InlineData(12, false)]
    [InlineData(40, true)]
    public void The_size_test_tells_a_large_net_even_where_it_winds_down(int units, bool isLarge)
    {
        ModelBuilder builder = new();
        Enumerable.Range(0, units).ToList().ForEach(unit => builder.Place($"ok{unit}", 1).Exponential($"fail{unit}", 1).In($"ok{unit}"));
        Assert.Equal(isLarge, SizeTest.HasMoreThan(new(builder.Build().CompileNet()), 5000, Cancellation));
    }

    private static int Winner(History history)
    {
        history.Race();
        history.EndStay();
        return history.Winner;
    }

    private static Model RandomNet(Random random)
    {
        string Place() => $"p{random.Next(5)}";
        string Pick(params string[] choices) => choices[random.Next(choices.Length)];
        string Number(int depth) => depth == 0 ? Pick(Place(), Place(), $"{random.Next(4)}", "0.5") : random.Next(7) switch
        {
            0 => $"min({Number(depth - 1)}, {Number(depth - 1)})",
            1 => $"if({Condition(depth - 1)}, {Number(depth - 1)}, {Number(0)})",
            2 => Condition(depth - 1),
            3 => $"(-{Number(depth - 1)})",
            _ => $"({Number(depth - 1)} {Pick("+", "+", "-", "*")} {Number(depth - 1)})",
        };
        string Condition(int depth) => random.Next(depth == 0 ? 1 : 4) switch
        {
            0 or 1 => $"({Number(depth)} {Pick("<", "<=", "==", "!=", ">", ">=")} {Number(0)})",
            2 => $"(!{Number(depth - 1)})",
            _ => $"({Condition(depth - 1)} {Pick("&&", "||")} {Condition(depth - 1)})",
        };

        ModelBuilder builder = new();
        Enumerable.Range(0, 5).ToList().ForEach(place => builder.Place($"p{place}", random.Next(4)));
        string shared = Condition(1);
        for (int index = 0; index < 30; index++)
        {
            string name = $"t{index}", from = Place(), to = Place(), size = Pick("1", "2", $"1 + {Place()}");
            var transition = random.Next(8) switch
            {
                0 => builder.Immediate(name, size, 1 + random.Next(2)).Inhibit(Place()),
                1 or 2 => builder.Delayed(name, "uniform(0, 1)", resumes: random.Next(2) == 0),
                _ => builder.Exponential(name, size, 1 + random.Next(2)),
            };
            string count = Pick("1", "1", "2", $"min({from}, 2)");
            transition.In(from, count).Out(to, count).Guard(Pick(shared, $"{shared} && {Condition(1)}", Condition(2), "true"));
        }

        return builder.Up(Pick(Condition(3), Number(2))).Reward("r", Number(3)).Build();
    }
}
