using PetriRel.Tests.CrossChecks;

namespace PetriRel.Tests.Plugins;

public class CalendarTests
{
    private const string Shifts = """
        {"places": {"on": 1, "off": 0}, "up": "on > 0",
         "transitions": {"stop": {"delay": 8, "in": ["on"], "out": ["off"]}, "start": {"delay": 16, "in": ["off"], "out": ["on"]}}}
        """;

    // Two units that are tested in turn, and repaired at a rate once a test has found them failed.
    private const string Staggered = """
        {"places": {"a": 1, "b": 1, "fa": 0, "fb": 0, "shop": 0, "wa": 1, "wb": 0, "ta": 0, "tb": 0}, "up": "a + b + shop > 1",
         "rewards": {"speed": "a + b"}, "transitions": {
          "failA": {"rate": 0.2, "in": ["a"], "out": ["fa"]}, "failB": {"rate": 0.1, "in": ["b"], "out": ["fb"]},
          "dueA": {"delay": 1, "in": ["wa"], "out": ["ta"]}, "dueB": {"delay": 1.5, "in": ["wb"], "out": ["tb"]},
          "findA": {"weight": 1, "priority": 2, "guard": "ta > 0", "in": ["fa"], "out": ["a"]},
          "findB": {"weight": 1, "priority": 2, "guard": "tb > 0", "in": ["fb"], "out": ["shop"]}, "mend": {"rate": 2, "in": ["shop"], "out": ["b"]},
          "nextA": {"weight": 1, "in": ["ta"], "out": ["wb"]}, "nextB": {"weight": 1, "in": ["tb"], "out": ["wa"]}}}
        """;

    [Theory]
    [InlineData("steady-state", "")]
    [InlineData("transient", "times=0.4, 2.5, 6.3")]
    [InlineData("reliability", "times=1, 7.7;quantiles=0.6;measures=mttf, unreliability, quantile")]
    [InlineData("iad-su", "times=6.2;levels=0.5, 0.9")]
    [InlineData("completion-time", "work=4.1;times=4.1, 5.3")]
    [InlineData("completion-time", "work=7.3;reward=speed;times=4.4;measures=moment, cdf")]
    [InlineData("downtime-constraint", "work=4.1;limit=0.7;downtimePolicy=resume")]
    public void It_agrees_with_the_kernel(string solver, string options)
    {
        (string, object)[] given = [.. options.Split(';', StringSplitOptions.RemoveEmptyEntries).Select(own => (own.Split('=')[0], (object)own.Split('=')[1]))];
        string other = solver switch
        {
            "steady-state" => "embedded-chain",
            "transient" or "reliability" => "markov-renewal",
            _ => "double-inversion",
        };

        // The inversion in two variables is slow to converge on so many kinks.
        double tolerance = other == "double-inversion" ? 5e-3 : 1e-6;
        var found = Solved.Analysis(Staggered, solver, [.. given, ("method", "calendar")]);
        var reference = Solved.Analysis(Staggered, solver, [.. given, ("method", other), ("tolerance", tolerance)]);
        Assert.Equal(reference.Rows.Count, found.Rows.Count);
        Assert.All(found.Rows.Zip(reference.Rows), pair => Kernels.RandomProcesses.Meets(pair.First.Estimate, pair.Second.Estimate, tolerance));
        Assert.All(found.Rows, row => Assert.True(row.Estimate.Error <= 1e-7 * Math.Max(1, row.Estimate.Value), $"{row}"));
    }

    [Theory]
    [InlineData(24e7 + 7.9, 1)]
    [InlineData(24e7 + 8, 0)]
    [InlineData(24e7, 1)]
    public void The_ten_millionth_shift_is_where_it_belongs(double t, double availability) =>
        Solved.Analysis(Shifts, "transient", ("times", t)).Get("availability", t).Holds(availability);

    [Fact]
    public void Random_work_in_shifts_ends_after_the_whole_breaks_that_it_needs()
    {
        var found = Solved.Analysis(Shifts, "completion-time", ("work", "weibull(2, 30)"), ("times", 51), ("measures", "mean, cdf"));
        found.Get("cdf", 51).Holds(ExactSums.Chance(19.0 * 19 / 900));
        found.Get("mean").Holds((15 * Math.Sqrt(Math.PI)) + (16 * Enumerable.Range(1, 40).Sum(n => Math.Exp(-64.0 * n * n / 900))));
    }
}
