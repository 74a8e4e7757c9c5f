using System.Globalization;
using System.Xml.Linq;
using PetriRel.Tests.Editor;
using PetriRel.Tests.Hosting;

namespace PetriRel.BrowserTests;

public sealed class ResultsTests(Chromium chromium)
{
    [Fact]
    public async Task A_new_analysis_solves_as_it_is_and_its_plot_answers_the_pointer()
    {
        using Served served = new(Probe.Net);
        await using var editor = await chromium.Open(served.Address);
        await editor.Tab("Solve");
        await editor.Field("Add an analysis").SelectOptionAsync("transient");
        await Expect(editor.Field("times to")).ToHaveValueAsync("1");
        await editor.Click("Solve");
        await Expect(editor.Answer("Availability at time 1")).ToHaveTextAsync("75.0%");

        // The unavailability is (1 - exp(-8 t)) / 4.
        var plot = editor[".plot:has(small:text-is('unavailability'))"];
        await plot.Locator("svg").ScrollIntoViewIfNeededAsync();
        await plot.Locator("svg ellipse").Nth(10).HoverAsync(new() { Force = true });
        await Expect(editor[".tip"]).ToContainTextAsync("t = 0.5\n0.245421");
        await plot.GetByText("log").ClickAsync();
        await Expect(plot.Locator("svg ellipse")).ToHaveCountAsync(20);
        var picture = XElement.Parse(await editor.Download(() => plot.GetByText("SVG").ClickAsync()));
        Assert.Equal(20, picture.Descendants().Count(own => own.Name.LocalName == "ellipse"));
        string[] lines = (await editor.Download(() => plot.GetByText("CSV").ClickAsync())).TrimEnd().Split('\n');
        Assert.Equal("series,t,unavailability,error,errorKind", lines[0]);
        Assert.Equal((1 - Math.Exp(-8)) / 4, double.Parse(lines[^1].Split(',')[2], CultureInfo.InvariantCulture), 1e-8);
        await editor.Page.GetByText("How it was solved").ClickAsync();
        await Expect(editor[".plan td:text-is('used')"].First).ToBeVisibleAsync();

        await editor[".field:has([aria-label='times to'])"].GetByText("List").ClickAsync();
        await Expect(editor[".field:has([aria-label=times]) .mistake"]).ToContainTextAsync("needs the option 'times'");
        await Expect(editor[".mistake:not(:empty)"]).ToHaveCountAsync(1);
    }

    [Fact]
    public async Task A_slider_and_a_sweep_solve_at_other_values_and_leave_the_model_alone()
    {
        using Served served = new(Probe.Net.Replace("\"3 * x\"", "6"));
        await using var editor = await chromium.Open(served.Address);
        await editor.Press("Control+Enter");
        await editor.Field("Parameter to vary").SelectOptionAsync("x");
        await editor.Field("Slider").FocusAsync();
        await editor.Press("ArrowRight", "ArrowRight");

        // The availability is 6 / (x + 6).
        await Expect(editor.Answer("Availability")).ToHaveTextAsync("60.0%");
        await Expect(editor[".tried"]).ToContainTextAsync("With x = 4");
        await editor.IsSaved();
        await editor.Click("Keep");
        await Expect(editor[".tried"]).ToHaveCountAsync(0);
        await Expect(editor.Page.GetByLabel("Value of the parameter").First).ToHaveValueAsync("4");

        await editor.Tab("Solve");
        await editor.Page.GetByText("Sweep a parameter").ClickAsync();
        await editor.Field("Sweep from").FillAsync("2");
        await editor.Field("Sweep to").FillAsync("18");
        await editor.Click("Sweep");
        await Expect(editor["#results tr:has(td:text-is('18')):has(td:text-is('availability')) td"].Nth(2)).ToHaveTextAsync("0.25");
        await Expect(editor[".plot"].First).ToContainTextAsync("Availability");
    }

    [Fact]
    public async Task An_optimum_is_found_under_a_constraint_and_marked_on_its_curve()
    {
        using Served served = new(Probe.Net.Replace("\"3 * x\"", "6"));
        await using var editor = await chromium.Open(served.Address);
        await editor.Tab("Solve");
        await editor.Field("Add an analysis").SelectOptionAsync("optimize");
        await editor.Enter("x to", "y");
        await editor.Click("Add a constraint");
        await editor.Field("Constrained measure").SelectOptionAsync("mut");
        await editor.Enter("Constraint max", "0.5");

        // The least unavailability x / (x + 6) with an up time 1 / x of at most a half is at x = 2.
        await editor.Click("Solve");
        await Expect(editor.Answer("Best unavailability")).ToHaveTextAsync("25.0%");
        await Expect(editor[".plot:has(small:text-is('curve')) svg"]).ToContainTextAsync("best: 2.00");
        await editor.Tab("Edit");
        await editor.Enter("Name of the parameter", "mending");
        await editor.Save();
        var saved = System.Text.Json.Nodes.JsonNode.Parse(File.ReadAllText(served.Path))["analyses"]["optimize"];
        Assert.Equal("""{"x":[1,"mending"]}""", saved["parameters"].ToJsonString());
        Assert.Equal("""[{"of":"steady-state","measure":"mut","min":0,"max":0.5}]""", saved["subjectTo"].ToJsonString());
    }

    [Fact]
    public async Task A_pasted_column_is_fitted_and_becomes_a_delay()
    {
        using Served served = new(Probe.Net);
        await using var editor = await chromium.Open(served.Address);
        await editor.Pick("Transition u");
        await editor.Click("Any delay");
        await editor.Click("Fit to data…");
        await editor.Field("Ended").FillAsync("1\n2\nthree\n");
        await editor.Click("Fit");
        await Expect(editor["dialog .warning"]).ToContainTextAsync("'three' is not a duration");
        await editor.Field("Ended").FillAsync("1\n2\n3\n10\n");
        await editor.Field("Still running").FillAsync("4");
        await editor.Click("Fit");
        await editor["dialog label:has-text('exponential(')"].ClickAsync();
        await editor.Click("Use this delay");

        // Four failures in a time of 20.
        await Expect(editor[".density"]).ToContainTextAsync("mean 5, standard deviation 5");
    }
}
