using PetriRel.Numerics;
using PetriRel.Solving;

namespace PetriRel.Tests.Hosting;

public class HostTests
{
    private static readonly Row[] Both = [new("plain", new(1e-20, 1e-9, ErrorKind.Bound)), new("tiny", new(1e-20, 1e-9, ErrorKind.Bound))];

    [Fact]
    public void Only_a_relative_measure_misses_its_tolerance_with_a_small_error_on_a_smaller_value()
    {
        var answer = Probe.Run(Probe.Asking(), _ => Both)["q"];
        Assert.Collection(
            answer.Warnings,
            missed => Assert.StartsWith("tiny misses the relative tolerance of 1e-8", missed),
            lost => Assert.StartsWith("tiny is smaller than its own error", lost));
        Assert.False(answer.MetTolerance);
        Assert.Equal(2, Assert.Throws<PartlySolvedException>(() => Probe.Run(Probe.Asking(), _ => Both, strict: true)).Results["q"].Rows.Count);
    }

    [Fact]
    public void Rows_that_were_not_asked_for_or_that_need_up_are_dropped()
    {
        Assert.Equal([Both[0]], Probe.Run(Probe.Asking(("measures", "plain")), _ => Both, strict: true)["q"].Rows);
        var withoutUp = Model.Parse(Probe.Net.Replace("\"up\": \"a > 0\",", ""));
        Assert.Equal([Both[0]], Probe.Run(withoutUp.WithAnalysis("q", "probe"), _ => Both)["q"].Rows);
        Assert.Contains("--up", Assert.Single(withoutUp.WithAnalysis("q", "probe", ("measures", "tiny")).Validate(Probe.Catalog())).Message);
    }

    [Theory]
    [InlineData(1, double.PositiveInfinity)]
    [InlineData(1, double.NaN)]
    [InlineData(1, -1)]
    [InlineData(double.NaN, 0)]
    public void A_value_without_an_error_is_dropped_with_a_warning(double value, double error)
    {
        var answer = Probe.Run(Probe.Asking(), _ => [new("plain", new(value, error, ErrorKind.Bound))])["q"];
        Assert.Empty(answer.Rows);
        Assert.Contains("plain is left out", Assert.Single(answer.Warnings));
    }

    [Fact]
    public void Another_analysis_is_solved_with_its_options_following_the_changed_parameters()
    {
        var model = Probe.Asking(("of", "inner")).WithAnalysis("inner", "probe", ("number", "y + 1"));
        var results = Probe.Run(model, context => context.Options.Has("of")
            ? context.SolveAnalysis("inner", new Dictionary<string, double> { ["x"] = 10 }).Rows
            : [new("plain", Estimate.Exact(context.Options.Number("number")))]);
        Assert.Equal((31, 7), (results["q"].Get("plain").Value, results["inner"].Get("plain").Value));
    }

    [Fact]
    public void An_analysis_that_cannot_be_solved_leaves_the_others_their_answers()
    {
        var partly = Assert.Throws<PartlySolvedException>(() => Probe.Run(
            Probe.Asking(("count", 1)).WithAnalysis("fine", "probe"), context => context.Options.Has("count")
                ? throw new UnsolvableException("Too hard.")
                : [Both[0]]));
        Assert.Equal(("q: Too hard.", "fine"), (partly.Message, Assert.Single(partly.Results.Analyses).Name));
    }

    [Fact]
    public void A_solver_that_throws_or_breaks_its_declaration_is_named()
    {
        Assert.Matches(
            "'probe'.*Oops", Assert.Throws<SolverFaultException>(() => Probe.Run(Probe.Asking(), _ => throw new InvalidOperationException("Oops"))).Message);
        Assert.Contains("'other'", Assert.Throws<SolverFaultException>(() => Probe.Run(Probe.Asking(), _ => [new("other", default)])).Message);
    }

    [Fact]
    public void Cancellation_passes_through_a_parallel_loop()
    {
        using var stop = new CancellationTokenSource();
        var catalog = Probe.Catalog(context =>
        {
            stop.Cancel();
            Parallel.For(0, 4, _ => context.Cancellation.ThrowIfCancellationRequested());
            return [];
        });
        Assert.ThrowsAny<OperationCanceledException>(() => Probe.Asking().Solve(new() { Solvers = catalog }, stop.Token));
    }

    [Fact]
    public void A_missing_row_is_asked_for_with_advice() =>
        Assert.Contains("Did you mean 'plain'", Assert.Throws<KeyNotFoundException>(() => Probe.Run(Probe.Asking(), _ => Both)["q"].Get("plan")).Message);
}
