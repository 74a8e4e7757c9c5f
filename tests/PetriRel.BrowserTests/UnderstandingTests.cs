using PetriRel.Numerics;
using PetriRel.Tests.Editor;
using PetriRel.Tests.Hosting;

namespace PetriRel.BrowserTests;

public sealed class UnderstandingTests(Chromium chromium)
{
    private const string Spares = """
        {"places": {"spare": 2, "lost": 0, "choice": 0}, "up": "spare > 0",
         "transitions": {"fail": {"rate": 1, "in": ["spare"], "out": ["choice"]}, "scrap": {"weight": 1, "in": ["choice"], "out": ["lost"]}}}
        """;

    [Fact]
    public async Task The_token_game_and_undo_leave_each_other_alone()
    {
        using Served served = new(Spares);
        await using var editor = await chromium.Open(served.Address);
        await editor.Pick("Place spare");
        await editor.Press("3");
        await editor.Tab("Play");
        await Expect(editor[".node.enabled"]).ToHaveAttributeAsync("aria-label", "Transition fail");
        foreach (string transition in (string[])["scrap", "fail", "fail", "scrap", "fail", "scrap", "fail"])
        {
            await editor.Pick($"Transition {transition}");
        }

        await Expect(editor["#game"]).ToContainTextAsync("5 of 5: failvanishing");
        await editor.Click("Step back");
        await editor.HasTokens("spare", 1);
        await editor.Click("Step forward");

        // In the game, the keys for undo take back firings.
        await editor.Press("Control+z", "Control+z", "Control+y");
        await Expect(editor["#game"]).ToContainTextAsync("4 of 5: scrapup");
        await Expect(editor.Page.GetByLabel("Undo")).ToBeDisabledAsync();
        await editor.Press("Control+y");
        await Expect(editor["#game"]).ToContainTextAsync("5 of 5");
        await editor.Tab("Edit");
        await editor.HasTokens("spare", 3);

        // With two spares again, the last firing is no longer possible.
        await editor.Click("Undo");
        await editor.IsSaved();
        await editor.Tab("Play");
        await Expect(editor["#game"]).ToContainTextAsync("4 of 4: scrapdowndeadlock");
    }

    [Fact]
    public async Task A_marking_is_picked_and_a_deadlock_replayed()
    {
        using Served served = new(Spares);
        await using var editor = await chromium.Open(served.Address);
        await editor.Tab("Graph");
        await editor[".pick[data-marking='{spare: 1, lost: 1}']"].ClickAsync();
        await editor.HasTokens("lost", 1);
        await Expect(editor["#game .chip"]).ToHaveTextAsync("up");
        await editor.Page.GetByLabel("Deadlocks").GetByLabel("Replay the way there").ClickAsync();
        await Expect(editor["#game"]).ToContainTextAsync("4 of 4: scrapdowndeadlock");
        await editor.HasTokens("lost", 2);
        await editor.Enter("Find markings where", "choice > 0");
        await Expect(editor.Page.GetByLabel("Where choice > 0").Locator(".chip")).ToHaveTextAsync(["vanishing", "vanishing"]);
    }

    [Fact]
    public async Task An_outside_solver_gets_a_form_for_every_kind_of_option()
    {
        Probe probe = new(context => [new("plain", Estimate.Exact(
            context.Options.Number("number") + context.Options.Numbers("times").Sum() + context.Options.Distribution("work").Mean))]);
        using Served served = new(Probe.Net, SolverCatalog.Empty.With(probe));
        await using var editor = await chromium.Open(served.Address);
        await editor.Tab("Solve");
        await editor.Field("Add an analysis").SelectOptionAsync("probe");
        await editor.Enter("number", "-1");
        await Expect(editor[".mistake:not(:empty)"]).ToContainTextAsync("must be above 0");
        await editor.Enter("number", "100 * x");
        await editor.Enter("count", "4");
        await editor.Enter("times", "10, max(20, x)");
        await editor.Enter("work", "uniform(3, 5)");
        await editor.Field("policy").SelectOptionAsync("restart");
        await editor.Field("reward").SelectOptionAsync("speed");
        await editor.Click("Add a key");
        await editor.Field("Add a parameter").SelectOptionAsync("y");
        await editor.Field("plain").CheckAsync();
        await editor.Click("Solve");
        await Expect(editor["#results td"].Nth(1)).ToHaveTextAsync("234");
        Assert.Contains("<td>234</td>", await editor.Download(() => editor.Click("Report")));
        await editor.Save();
        var options = System.Text.Json.Nodes.JsonNode.Parse(File.ReadAllText(served.Path))["analyses"]["probe"];
        Assert.Equal(
            """{"solver":"probe","number":"100 * x","count":4,"times":[10,"max(20, x)"],"work":"uniform(3, 5)","policy":"restart","""
            + "\"reward\"" + """:"speed","at":{"t":1},"parameters":{"y":"uniform(1, 2)"},"measures":["plain"]}""",
            options.ToJsonString());
        await editor.Enter("count", "5");
        await Expect(editor["#dock-bar"]).ToContainTextAsync("The model has changed");
    }

    [Fact]
    public async Task A_run_shows_its_progress_and_stops_when_it_is_cancelled()
    {
        Endless endless = new();
        using Served served = new(Probe.Net, SolverCatalog.Empty.With(endless));
        await using var editor = await chromium.Open(served.Address);
        await editor.Tab("Solve");
        await editor.Field("Add an analysis").SelectOptionAsync("endless");
        await editor.Click("Solve");
        await Expect(editor["#dock-bar .progress"]).ToContainTextAsync("endless: waiting");
        await editor.Click("Cancel");
        await endless.Stopped.WaitAsync(TimeSpan.FromMinutes(1), TestContext.Current.CancellationToken);
        await Expect(editor["#results"]).ToHaveTextAsync("Cancelled.");
    }
}
