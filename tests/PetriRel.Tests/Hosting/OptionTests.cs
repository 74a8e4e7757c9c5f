using PetriRel.Solving;

namespace PetriRel.Tests.Hosting;

public class OptionTests
{
    [Theory]
    [InlineData("3, y, 1, 3", new[] { 1.0, 3, 6 })]
    [InlineData("[1, min(x, 5)]", new[] { 1.0, 2 })]
    [InlineData("7", new[] { 7.0 })]
    [InlineData("0:0.4:5", new[] { 0, 0.1, 0.2, 0.3, 0.4 })]
    [InlineData("""{"from": 0.001, "to": 1, "points": 4, "scale": "log"}""", new[] { 0.001, 0.01, 0.1, 1 })]
    public void Numbers_are_a_list_or_a_range(string typed, double[] expected) => Assert.Equal(expected, Read(("times", typed)).Numbers("times"));

    [Fact]
    public void Each_kind_is_evaluated_and_defaults_are_filled_in()
    {
        var options = Read(("Count", "y / x"), ("work", "erlang(2, mean: y)"), ("at", "place=a,t=x"), ("parameters", "x=uniform(1, 2)"), ("reward", "speed"));
        Assert.Equal((1, 3, "resume", "speed"), (options.Number("number"), options.WholeNumber("count"), options.Text("policy"), options.Text("reward")));
        Assert.Equal(6, options.Distribution("work").Mean, 12);
        Assert.Equal([new("place", "a"), new("t", 2)], options.Coordinates("at"));
        Assert.Equal(1.5, Assert.Single(options.ParameterDistributions("parameters")).Value.Mean);
        Assert.False(options.Has("times"));
    }

    [Theory]
    [InlineData("number", "0", "above 0")]
    [InlineData("number", "2,5", "decimal comma")]
    [InlineData("count", "2.5", "whole number")]
    [InlineData("times", "1, -1", "at least 0")]
    [InlineData("times", "0:1:3:log", "above 0")]
    [InlineData("times", "0:1:1e9", "at most 100000")]
    [InlineData("times", """{"from": 0, "to": 1}""", "'points'")]
    [InlineData("work", "weibul(1, 2)", "weibull")]
    [InlineData("policy", "restrat", "Did you mean 'restart'")]
    [InlineData("reward", "sped", "Did you mean 'speed'")]
    [InlineData("of", "q", "cycle: q -> q")]
    [InlineData("parameters", "zzzz=1", "no parameter 'zzzz'")]
    [InlineData("tolerance", "1e-16", "at least")]
    [InlineData("measures", "plane", "Did you mean 'plain'")]
    [InlineData("wrok", "1", "Did you mean 'work'")]
    public void A_wrong_option_is_named(string key, string typed, string message) =>
        Assert.Contains(message, Assert.Single(Probe.Asking((key, typed)).Validate(Probe.Catalog())).Message);

    private static SolverOptions Read(params (string, object)[] options)
    {
        SolverOptions seen = null;
        Probe.Run(Probe.Asking(options), context =>
        {
            seen = context.Options;
            return [];
        });
        return seen;
    }
}
