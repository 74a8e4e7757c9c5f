using PetriRel.Numerics;

namespace PetriRel.Tests.Plugins;

/// <summary>In a net of one marking a reward is any function of the parameters, so problems with known optima can be posed.</summary>
public class OptimizeTests
{
    [Theory]
    [InlineData("(x - 3)^2", "x=[-10, 10]", 0, 3)]
    [InlineData("abs(x - 3.3) + 1", "x=[0, 10]", 1, 3.3)]
    [InlineData("2 - 0.5 * exp(-9 * (x - 2)^2) - exp(-30 * (x - 7.7)^2)", "x=[0, 10]", 1, 7.7)]
    [InlineData("x / 10 + ceil(100 / x) * 0.4", "x=[1, 100]", 4, 20)]
    [InlineData("1e-12 * (x + 1e6 / x)", "x=[0.001, 1e9]", 2e-9, 1000)]
    [InlineData("1 + (1 - x)^2 + 10 * (y - x^2)^2", "x=[-2, 2],y=[-1, 3]", 1, 1)]
    public void The_optimum_and_its_place_hold_their_errors(string objective, string ranges, double least, double x)
    {
        var answer = Solve(objective, "0", ("parameters", ranges));
        answer.Get("optimum").Holds(least);
        answer.Get("argument", "x").Holds(x, 1e-4);
        Assert.Empty(answer.Warnings);
    }

    [Fact]
    public void Constraints_of_either_side_hold_at_the_optimum()
    {
        var answer = Solve("x + y", "-(x^2 + y^2)", ("parameters", "x=[-2, 2],y=[-2, 2]"), ("goal", "max"), Subject("\"min\": -1, \"max\": 5"));
        answer.Get("optimum").Holds(Math.Sqrt(2));
        answer.Get("argument", "y").Holds(Math.Sqrt(0.5), 1e-4);
        Assert.InRange(answer.Get("constraint", 1).Value, -1, -0.999);
    }

    [Fact]
    public void Whole_numbers_are_found_exactly_and_may_meet_a_limit_exactly()
    {
        var best = (from x in Enumerable.Range(0, 31)
                    from y in Enumerable.Range(0, 41)
                    where (3 * x) + (5 * y) <= 79
                    select (Math.Pow(0.5, x) + Math.Pow(0.3, y), x)).Min();
        var answer = Solve("0.5^x + 0.3^y", "3 * x + 5 * y", ("parameters", "x=[0, 30],y=[0, 40]"), ("whole", "x, y"), Subject("\"max\": 79"));
        answer.Get("optimum").Holds(best.Item1);
        answer.Get("argument", "x").Holds(best.x, 0);
        Solve("x + 1000 / x", "0", ("parameters", "x=[0.5, 100000]"), ("whole", "x")).Get("argument", "x").Holds(32, 0);
    }

    [Fact]
    public void Many_parameters_descend_from_a_scan_and_say_so()
    {
        var answer = Solve("x + 1 / x + y + 4 / y + z + 9 / z + w + 16 / w", "0", ("parameters", "x=[0.1, 100],y=[0.1, 100],z=[0.1, 100],w=[0.1, 100]"));
        answer.Get("optimum").Holds(20);
        answer.Get("argument", "w").Holds(4, 1e-4);
        Assert.Contains("local optimum", Assert.Single(answer.Warnings));
    }

    [Fact]
    public void An_edge_and_a_flat_curve_are_told()
    {
        Assert.Contains("edge", Assert.Single(Solve("exp(-x)", "0", ("parameters", "x=[0, 10]")).Warnings));
        var flat = Solve("max(1, 5 - x)", "0", ("parameters", "x=[0, 10]"));
        Assert.Contains("flat", flat.Warnings[0]);
        Assert.All([4.0, 10], x => flat.Get("argument", "x").Holds(x, 10));
        flat.Get("curve", "x", 0).Holds(5);
    }

    [Fact]
    public void A_simulated_measure_gives_intervals_that_hold()
    {
        // One unit with failures at rate 1 and repairs at rate x, which cost.
        var answer = Solved.Analysis("""
            {"parameters": {"x": 1}, "places": {"on": 1, "off": 0}, "rewards": {"cost": "9 * off + x"},
             "transitions": {"fail": {"rate": 1, "in": ["on"], "out": ["off"]}, "mend": {"rate": "x", "in": ["off"], "out": ["on"]}},
             "analyses": {"s": {"solver": "steady-state", "method": "simulation", "tolerance": 0.005}}}
            """, "optimize", ("of", "s"), ("measure", "reward"), ("goal", "min"), ("parameters", "x=[0.5, 8]"));
        answer.Get("optimum").Holds(5, 0.03);
        answer.Get("argument", "x").Holds(2, 1);
        Assert.Equal(ErrorKind.Confidence, answer.Get("optimum").Kind);
    }

    [Fact]
    public void Constraints_that_nothing_meets_name_the_nearest_point() => Assert.Contains(
        "x = 10, where reward is 100", Assert.ThrowsAny<UnsolvableException>(
            () => Solve("x", "x^2", ("parameters", "x=[0, 10]"), Subject("\"min\": 200"))).Message);

    [Theory]
    [InlineData("x=[3, 1]", "tolerance", "1e-6", "above the greatest")]
    [InlineData("x=3", "tolerance", "1e-6", "as in [10, 3000]")]
    [InlineData("x=[1.2, 1.8]", "whole", "x", "no whole number")]
    [InlineData("x=[1, 2]", "whole", "y", "no range")]
    [InlineData("n=[1, 2]", "tolerance", "1e-6", "in 'whole'")]
    [InlineData("x=[1, 2]", "subjectTo", "of=s,measure=reward", "'min' or 'max'")]
    [InlineData("x=[1, 2]", "subjectTo", "of=s,measure=reward,max=1", "must pick one row")]
    [InlineData("x=[1, 2]", "subjectTo", "of=optimize,measure=optimum,max=1", "optimize -> optimize")]
    public void A_wrong_question_is_named(string ranges, string option, string value, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Solve("x", "0", ("parameters", ranges), (option, value))).Message);

    private static (string, object) Subject(string limits) => ("subjectTo", $$"""[{"of": "s", "measure": "reward", "at": {"reward": "g"}, {{limits}}}]""");

    private static AnalysisResult Solve(string objective, string constrained, params (string Key, object Value)[] options) => Solved.Analysis(
        $$"""
        {"parameters": {"x": 1, "y": 1, "z": 1, "w": 1, "n": 1}, "places": {"p": "n"}, "transitions": {},
         "rewards": {"f": "{{objective}}", "g": "{{constrained}}"}, "analyses": {"s": {"solver": "steady-state"} } }
        """,
        "optimize",
        [.. options.Concat([("of", "s"), ("measure", "reward"), ("at", "reward=f"), ("goal", "min")]).DistinctBy(option => option.Key)]);
}
