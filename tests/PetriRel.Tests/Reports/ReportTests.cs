using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using PetriRel.Numerics;
using PetriRel.Reports;
using PetriRel.Solving;
using PetriRel.Tests.Cli;
using PetriRel.Tests.Hosting;

namespace PetriRel.Tests.Reports;

public sealed partial class ReportTests
{
    private static readonly string Series = Tool.Example("series-system");

    [Fact]
    public void A_report_holds_the_whole_story_and_needs_nothing_else()
    {
        using Scratch scratch = new();
        string printed = Tool.Run("solve", Series, "--set", "lambdaB=2 * lambdaA / 2", "--report", scratch["r.html"]).Succeeded();
        string page = File.ReadAllText(scratch["r.html"]);
        Assert.Matches(@"mean +33 ", printed);
        Assert.All(
            ["<td>mean</td><td>33</td>", "2 * lambdaA / 2 = 1", "Method: ", "<dt>cdf</dt>", "Minimal ways to fail", "<small>cdf</small>",
                "reachability graph</title>"], part => Assert.Contains(part, page));
        Assert.DoesNotMatch(@"<script|<link|\b(src|href)=|url\(|@import", page);
    }

    [Fact]
    public void A_report_opens_with_the_answers_and_draws_a_template_once()
    {
        var (model, cancellation) = (Model.Load(Tool.Example("safety-function")), TestContext.Current.CancellationToken);
        string page = model.Report(model.Solve(new() { Analyses = ["pfd"], Explain = true }, cancellation), cancellation);
        string[] parts =
            ["<span>Unavailability</span><b>", ">channel × 3</text>", "<title>Template tested</title>", "<td>used</td>", "<td>unavailability</td>"];
        int[] places = Array.ConvertAll(parts, part => WebUtility.HtmlDecode(page).IndexOf(part, StringComparison.Ordinal));
        Assert.DoesNotContain(-1, places);
        Assert.Equal(places.Order(), places);
        Assert.Equal(2, page.Split(">firstTest</text>").Length);
    }

    [Fact]
    public void A_log_scale_leaves_out_0_and_a_wide_error_gets_a_band()
    {
        static Drawn Draw(double error) => ChartPicture.Draw(
            new("curve", "t", [new("", [new(0, 0, 0), new(1, 1e-6, error * 1e-6), new(2, 1e-3, 0), new(3, 1, 0)], [(0, 0), (3, 1)])])
            {
                IsLogarithmic = true,
            });
        double[] heights = Array.ConvertAll([1e-6, 1e-3, 1], value => Draw(0).Locate(0, new(1, value, 0)).Y);
        Assert.Equal(heights[0] - heights[1], heights[1] - heights[2], 1e-6);
        Assert.DoesNotContain("<polygon", Draw(0).Svg);
        Assert.Contains("<polygon", Draw(2).Svg);
        Assert.DoesNotMatch("xception|NaN|Infinity", Draw(2).Svg);
    }

    [Fact]
    public void A_sweep_is_plotted_over_its_parameter_and_lists_its_failures()
    {
        using Scratch scratch = new();
        Tool.Run("sweep", Series, "--option", "measures=mean", "--vary", "repairTime=-1,1,2,5", "--report", scratch["r.html"]).Succeeded();
        string page = File.ReadAllText(scratch["r.html"]);

        // The mean is 3 + 3 × 2 × repairTime.
        Assert.All(["<td>2</td><td>mean</td><td>15</td>", ">repairTime</text>", "at repairTime = -1: failed", "varied: 4 values from -1 to 5"], part =>
            Assert.Contains(part, page));
    }

    [Fact]
    public void A_models_words_stay_text()
    {
        const string Words = "</style></svg><b onclick=x>&amp;\"]]>";
        string Name(string start) => JsonSerializer.Serialize(start + Words);
        string quoted = JsonSerializer.Serialize($"'p{Words}' > 0");
        var model = Model.Parse($$$"""
            {"name": {{{Name("\u0001")}}}, "description": {{{Name("d")}}}, "timeUnit": {{{Name("u")}}}, "parameters": { {{{Name("x")}}}: 1},
             "places": { {{{Name("p")}}}: 1, "q": 0}, "up": {{{quoted}}}, "rewards": { {{{Name("r")}}}: 1},
             "transitions": { {{{Name("t")}}}: {"rate": 1, "in": [{{{Name("p")}}}], "out": ["q"]}},
             "analyses": { {{{Name("a")}}}: {"solver": "transient", "times": [1, 2, 3]}, "s": {"solver": "steady-state"} } }
            """);
        var cancellation = TestContext.Current.CancellationToken;
        string[] pages =
        [
            model.Report(model.Solve(cancellation: cancellation), cancellation),
            model.ReportSweep(new Sweep(model, new SweepAxis($"x{Words}", 1, 2, 3, 4)).Solve(cancellation: cancellation), cancellation),
        ];
        Assert.All(pages, page => Assert.DoesNotMatch("<b onclick|</style></svg>|\u0001", page));
        Assert.All(pages, page => Assert.Contains($"d{Words}", WebUtility.HtmlDecode(page)));
    }

    [Fact]
    public void A_report_that_cannot_be_written_is_refused_before_solving()
    {
        using Scratch scratch = new();
        string model = scratch.Write("net.json", Probe.Net);
        string[][] calls =
        [
            ["solve", model, "--report", model],
            ["solve", model, "--report", scratch["nowhere/r.html"]],
            ["sweep", model, "--vary", "x=1,2", "--shard", "1/2", "--out", scratch["shards"], "--report", scratch["r.html"]],
        ];
        Assert.All(calls.Select(call => Tool.Run(call)), outcome => Assert.Equal((2, ""), (outcome.Code, outcome.Output)));
        Assert.Equal([model], Directory.GetFileSystemEntries(scratch.Folder));
    }

    [Fact]
    public void A_cdf_jumps_at_its_atoms_and_rises_evenly_by_the_rest()
    {
        Row[] rows = [At("cdf", 0, 0), At("cdf", 4, 0.75), At("cdf", 8, 1), At("atom", 2, 0.25), At("atom", 8, 0.25)];
        Assert.Equal([(0, 0), (2, 0.25), (2, 0.5), (4, 0.75), (8, 0.75), (8, 1), (8, 1)], Line(rows, mayJump: true));
    }

    [Fact]
    public void A_sudden_change_is_a_step_only_where_the_net_can_jump()
    {
        Row[] sudden = [.. Enumerable.Range(0, 10).Select(t => At("reliability", t, t < 5 ? 1 : 0))];
        Assert.Contains((5, 1), Line(sudden, mayJump: true));
        Assert.Equal(10, Line(sudden, mayJump: false).Count);
        Assert.Equal(10, Line([.. Enumerable.Range(0, 10).Select(t => At("unreliability", t, Math.Pow(10, t - 10)))], mayJump: true).Count);
    }

    [Fact]
    public void Staying_up_throughout_is_a_step_at_level_1()
    {
        (double Level, double Cdf)[] values = [(0, 0), (0.5, 0.25), (1, 1)];
        Row[] rows = [.. values.Select(value => new Row("cdf", Estimate.Exact(value.Cdf), new Coordinate("level", value.Level)))];
        Assert.Equal([(0, 0), (0.5, 0.25), (1, 0.5), (1, 1)], Line(rows, mayJump: false));
    }

    [Fact]
    public void Only_an_error_that_can_be_seen_gets_a_bar()
    {
        static int Strokes(double error) =>
            ChartPicture.Svg(new("curve", "t", [new("", [new(0, 0, 0), new(1, 0.5, error), new(2, 1, 0)], [(0, 0), (2, 1)])])).Split("<polyline").Length;
        Assert.Equal(Strokes(0), Strokes(1e-9));
        Assert.True(Strokes(0.1) > Strokes(0));
    }

    [Theory]
    [InlineData(0, 0, 0)]
    [InlineData(1, 0, 0)]
    [InlineData(1, -1e-15, 1e-16)]
    [InlineData(0.999999, 1e-10, 1e-13)]
    [InlineData(1e-300, 1e-301, 0)]
    [InlineData(5e-324, 0, 0)]
    [InlineData(-1e300, 1e299, 1e298)]
    [InlineData(0, 1e-20, 1e6)]
    public void Values_of_any_size_get_a_scale(double first, double step, double error)
    {
        Dot[] dots = [.. Enumerable.Range(0, 5).Select(i => new Dot(i, first + (i * step), error))];
        Chart[] charts =
        [
            new("curve", "t", [new("", dots, [.. dots.Select(dot => (dot.X, dot.Y))])]),
            new("bars", "", [.. dots.Select(dot => new Curve("a_{b", [dot], []))]) { IsBars = true },
        ];
        Assert.All(charts.Select(ChartPicture.Svg), svg =>
        {
            Assert.DoesNotMatch("xception|NaN|Infinity", svg);
            Assert.InRange(Numeral().Count(svg), 2, 30);
        });
    }

    private static Row At(string measure, double t, double value) => new(measure, Estimate.Exact(value), new Coordinate("t", t));

    private static IReadOnlyList<(double, double)> Line(Row[] rows, bool mayJump) =>
        new Charts(rows, varied: 0, mayJump, [], null).All().First().Curves[0].Line;

    [GeneratedRegex(">[-0-9.e]+</text>")]
    private static partial Regex Numeral();
}
