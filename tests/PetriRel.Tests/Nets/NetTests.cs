using PetriRel.Nets;
using PetriRel.Tests.Reachability;

namespace PetriRel.Tests.Nets;

public class NetTests
{
    [Fact]
    public void Every_mistake_is_listed_once_with_its_item()
    {
        var model = Explored.Model(""" "ok": 1.5, "down": "x", "n": 0 """, """
            "both": {"rate": 1, "weight": 1},
            "typo": {"rate": "-2", "in": ["okk"], "priority": 2},
            "shape": {"delay": "weibul(1, 2)", "memory": "resum"},
            "range": {"delay": "uniform(3, 1)", "out": {"ok": -1}},
            "read": {"delay": "det(ok)", "guard": "deadlock"}
            """, """ "parameters": {"x": "y + 1", "y": "x", "n": 1} """);
        string[] items =
        [
            "places.ok", "places.n", "transitions.both", "transitions.typo.rate", "transitions.typo.in", "transitions.typo.priority", "transitions.shape.delay",
            "transitions.shape.memory", "transitions.range.delay", "transitions.range.out.ok", "transitions.read.delay",
            "transitions.read.guard", "parameters.x",
        ];
        var mistakes = Assert.Throws<InputException>(model.CompileNet).Mistakes;
        Assert.Equal(items.Order(), mistakes.Select(mistake => mistake.Item).Order());
        Assert.All(mistakes, mistake => Assert.NotNull(mistake.Position));
    }

    [Theory]
    [InlineData(""" "rate": 2, "in": {"a": 2} """, 2)]
    [InlineData(""" "rate": 2, "in": {"a": 2}, "servers": "infinite" """, 6)]
    [InlineData(""" "rate": 2, "in": ["a", "b"], "servers": 5 """, 4)]
    [InlineData(""" "rate": 2, "in": ["a"], "servers": 5 """, 10)]
    [InlineData(""" "rate": 2, "in": {"a": 8} """, 0)]
    [InlineData(""" "rate": 2, "inhibit": {"b": 2} """, 0)]
    [InlineData(""" "rate": 2, "inhibit": {"b": 3, "a": "b - 2"} """, 2)]
    [InlineData(""" "rate": "a / b", "in": {"a": "b - 2"} """, 3.5)]
    [InlineData(""" "rate": "-a", "guard": "b > 2" """, 0)]
    public void Arcs_guards_and_servers_decide_the_rate(string transition, double rate)
    {
        var net = Explored.Net("\"a\": 7, \"b\": 2", $"\"t\": {{{transition}}}");
        Assert.Equal(rate, net.Intensity(0, net.InitialMarking));
    }

    [Fact]
    public void Only_the_enabled_immediates_of_the_highest_priority_fire()
    {
        var net = Explored.Net("\"a\": 1", """
            "timed": {"rate": 1}, "low": {"weight": 1}, "first": {"weight": 2, "priority": 2},
                "idle": {"weight": "a - 1", "priority": 3}, "second": {"weight": 3, "priority": 2}
            """);
        var firings = new Firing[5];
        Assert.Equal([new(2, 2), new Firing(4, 3)], firings[..net.Firings(net.InitialMarking, firings, out bool vanishing)]);
        Assert.True(vanishing);
    }

    [Fact]
    public void Multiplicities_are_read_before_the_firing()
    {
        var net = Explored.Net("\"a\": 7, \"b\": 2", """ "swap": {"rate": 1, "in": {"a": "a", "b": "b"}, "out": {"a": "b", "b": "a"}} """);
        Assert.Equal([2, 7], RandomNets.Play(net, [0]));
    }

    [Fact]
    public void Too_many_tokens_are_refused_and_do_not_wrap_round() => Assert.Contains(
        "'a'",
        Assert.ThrowsAny<UnsolvableException>(() => Explored.Space("\"a\": 1", """ "double": {"rate": 1, "out": {"a": "a"}} """)).Message);
}
