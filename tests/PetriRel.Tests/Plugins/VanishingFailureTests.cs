namespace PetriRel.Tests.Plugins;

public class VanishingFailureTests
{
    private const string Switchover = """
        {"places": {"running": 1, "switching": 0}, "up": "running > 0", "transitions": {
          "trip": {"rate": 2, "in": ["running"], "out": ["switching"]}, "switch": {"weight": 1, "in": ["switching"], "out": ["running"]}}}
        """;

    [Fact]
    public void A_net_that_is_down_only_in_vanishing_markings_is_told_why_it_never_fails()
    {
        var result = Solved.Analysis(Switchover, "reliability");
        Assert.Equal(double.PositiveInfinity, result.Get("mttf").Value);
        Assert.Contains("vanishing", Assert.Single(result.Warnings));
    }

    [Fact]
    public void With_a_delay_it_fails_and_there_is_no_warning()
    {
        var result = Solved.Analysis(Switchover.Replace("weight", "rate"), "reliability");
        result.Get("mttf").Holds(0.5);
        Assert.Empty(result.Warnings);
    }
}
