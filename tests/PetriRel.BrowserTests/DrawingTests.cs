using System.Diagnostics;
using System.Text.Json.Nodes;
using PetriRel.Tests;
using PetriRel.Tests.Cli;
using PetriRel.Tests.Editor;
using PetriRel.Tests.Hosting;

namespace PetriRel.BrowserTests;

public sealed class DrawingTests(Chromium chromium)
{
    [Fact]
    public async Task The_series_system_is_drawn_from_nothing_solved_saved_and_reopened()
    {
        await using var editor = await chromium.NewPage();
        using Scratch scratch = new();
        await WithTool(scratch, [], async address =>
        {
            await editor.Go(address);
            await editor.Page.GetByRole(AriaRole.Button, new() { Name = "Empty net" }).ClickAsync();
            await Expect(editor["dialog"]).ToHaveCountAsync(0);
            await DrawSeriesSystem(editor);
            await editor.Tab("Solve");
            await editor.Field("Add an analysis").SelectOptionAsync("completion-time");
            await editor.Enter("work", "3");
            await SolvesTo33();
            await editor.Click("Save");
            await editor.Enter("File name", "series");
            await editor.IsSaved();
        });
        await WithTool(scratch, ["series.json"], async address =>
        {
            await editor.Go(address);
            await Expect(editor[".arc"]).ToHaveCountAsync(10);
            await editor.Tab("Solve");
            await SolvesTo33();
        });
        Assert.Matches(@"mean +33 ", Tool.Run("solve", scratch["series.json"]).Succeeded());

        async Task SolvesTo33()
        {
            await editor.Click("Solve");
            await Expect(editor["#results tr:has(td:text-is('mean')) td"].Nth(1)).ToHaveTextAsync("33");
        }
    }

    [Fact]
    public async Task A_net_is_drawn_with_keys_alone()
    {
        using Served served = new();
        await using var editor = await chromium.Open(served.Address);
        await editor.Press("p", "2", "Enter", "u", "p", "Enter", "i", "a", "n", "Enter", "h", "n", "Enter", "d", "ArrowDown", "t", "Delete");
        await editor.Save();
        var saved = JsonNode.Parse(File.ReadAllText(served.Path));
        Assert.Equal("""{"up":2}""", saved["places"].ToJsonString());
        Assert.Equal("""{"t1":{"weight":1,"out":["up"],"inhibit":["up"]},"t2":{"delay":"det(1)"}}""", saved["transitions"].ToJsonString());
    }

    [Fact]
    public async Task Many_nodes_are_copied_moved_and_taken_back()
    {
        using Served served = new(Probe.Net.Replace("\"rate\": \"y\"", "\"rate\": \"y * b\""));
        await using var editor = await chromium.Open(served.Address);
        await editor.Drag((80, 70), (1040, 820));
        await Expect(editor[".node.selected"]).ToHaveCountAsync(4);
        await editor.Press("Control+c", "Control+v");
        await Expect(editor.Drawn("Transition u2")).ToContainTextAsync("y * b2");
        await Expect(editor.Drawn("Arc from u2 to a2")).ToHaveCountAsync(1);

        var (held, other) = (await editor.Centre("Place a2"), await editor.Centre("Place b2"));
        await editor.Drag(held, (held.X, held.Y - 100));
        Assert.InRange(other.Y - (await editor.Centre("Place b2")).Y, 90, 110);
        await editor.Press("Control+z", "Control+z");
        await Expect(editor.Nodes).ToHaveCountAsync(4);
        await editor.IsSaved();
        await editor.Press("Control+y");
        await Expect(editor.Nodes).ToHaveCountAsync(8);
    }

    [Fact]
    public async Task Zooming_keeps_the_spot_under_the_mouse_and_panning_changes_nothing()
    {
        using Served served = new(Probe.Net);
        await using var editor = await chromium.Open(served.Address);
        var (held, other) = (await editor.Centre("Place a"), await editor.Centre("Place b"));
        await editor.Page.Mouse.MoveAsync(held.X, held.Y);
        await editor.Page.Mouse.WheelAsync(0, 200);
        await editor.Page.Keyboard.DownAsync("Space");
        await editor.Drag(held, (held.X + 50, held.Y));
        var (moved, nearer) = (await editor.Centre("Place a"), await editor.Centre("Place b"));
        Assert.Equal(held.X + 50, moved.X, tolerance: 1f);
        Assert.InRange((nearer.X - moved.X) / (other.X - held.X), 0.5, 0.9);
        await editor.IsSaved();
    }

    [Fact]
    public async Task A_bent_arc_stays_bent_in_the_file_and_in_its_picture()
    {
        using Served served = new("""
            {"places": {"p": 1}, "transitions": {"t": {"rate": 1, "out": ["p"]}}, "layout": {"places": {"p": [0, 0]}, "transitions": {"t": [300, 0]}}}
            """);
        await using var editor = await chromium.Open(served.Address);
        var (left, right) = (await editor.Centre("Place p"), await editor.Centre("Transition t"));
        float middle = (left.X + right.X) / 2;
        await editor.Drag((middle, left.Y), (middle, left.Y + ((right.X - left.X) / 3)));
        await editor.Save();
        Assert.EndsWith("""[300, 0]}, "arcs": {"t": {"out": {"p": 100}}}}}""", File.ReadAllText(served.Path));
        Assert.Contains("Q150,100", Model.Load(served.Path).Draw());
    }

    [Fact]
    public async Task Renaming_follows_every_mention_and_nothing_else()
    {
        const string Text = """
            {"parameters": {"mean": 2, "min": "min(mean,3)+1e2", "e2": 1}, "places": {"a": "e2", "aa": 0}, "up": "a>0 || 'a'>aa",
                "rewards": {"a": "a"},
             "transitions": {"a": {"delay": "exponential(mean: mean)", "in": {"a": "a"}, "out": ["aa"]}},
             "analyses": {"q": {"solver": "probe", "times": {"from": 0, "to": "mean", "points": 3}, "reward": "a",
                 "at": {"place": "a", "transition": "a"}, "parameters": {"mean": "det(min)"}}}}
            """;
        using Served served = new(Text, Probe.Catalog());
        await using var editor = await chromium.Open(served.Address);
        foreach (var (index, name) in ((string[])["m", "least", "n"]).Index())
        {
            await editor.Page.GetByLabel("Name of the parameter").Nth(index).FillAsync(name);
        }

        await editor.Pick("Place a");
        await editor.Enter("Name", "aa");
        await Expect(editor["#toast"]).ToContainTextAsync("is taken");
        await editor.Enter("Name", "it's");
        await editor.Save();
        const string Renamed = """
            {"parameters": {"m": 2, "least": "min(m,3)+1e2", "n": 1}, "places": {"it's": "n", "aa": 0}, "up": "'it''s'>0 || 'it''s'>aa",
                "rewards": {"a": "'it''s'"},
             "transitions": {"a": {"delay": "exponential(mean: m)", "in": {"it's": "'it''s'"}, "out": ["aa"]}},
             "analyses": {"q": {"solver": "probe", "times": {"from": 0, "to": "m", "points": 3}, "reward": "a",
                 "at": {"place": "it's", "transition": "a"}, "parameters": {"m": "det(least)"}}}}
            """;
        Assert.Equal(Renamed, File.ReadAllText(served.Path));
    }

    [Fact]
    public async Task A_delay_shows_its_density_or_its_mistake_as_it_is_typed()
    {
        using Served served = new(Probe.Net);
        await using var editor = await chromium.Open(served.Address);
        await editor.Pick("Transition u");
        await editor.Click("Any delay");
        await editor.Field("Delay").FillAsync("uniform(x, z)");
        await Expect(editor[".node.wrong"]).ToHaveAttributeAsync("aria-label", "Transition u");
        await Expect(editor[".mistake:not(:empty)"]).ToContainTextAsync("no parameter 'z'");
        await editor.Field("Delay").FillAsync("uniform(x, y)");
        await Expect(editor[".density:has(svg)"]).ToContainTextAsync("mean 4, standard deviation 1.155");
        await Expect(editor[".node.wrong"]).ToHaveCountAsync(0);
    }

    /// <summary>The times are printed for the manual, and not asserted.</summary>
    [Fact]
    public async Task A_net_of_200_nodes_is_laid_out_and_dragged()
    {
        var units = Enumerable.Range(0, 50);
        string places = string.Join(", ", units.Select(i => $"\"up{i}\": 1, \"down{i}\": 0"));
        string transitions = string.Join(", ", units.Select(i => $$"""
            "fail{{i}}": {"rate": 0.01, "in": ["up{{i}}"], "out": ["down{{i}}"], "inhibit": ["down{{(i + 1) % 50}}"]},
            "repair{{i}}": {"delay": "det(5)", "in": ["down{{i}}"], "out": ["up{{i}}"]}
            """));
        await using var editor = await chromium.NewPage();
        using Scratch scratch = new();
        scratch.Write("large.json", $"{{\"places\": {{{places}}}, \"transitions\": {{{transitions}}}}}");
        var clock = Stopwatch.StartNew();
        await WithTool(scratch, ["large.json"], async address =>
        {
            await editor.Page.GotoAsync(address);
            await editor.Page.EvaluateAsync("async () => { while (!document.querySelector('.node, dialog')) await new Promise(requestAnimationFrame); }");
            TestContext.Current.TestOutputHelper.WriteLine($"From the command to the drawn net: {clock.Elapsed.TotalSeconds:F2} s");
            await Expect(editor.Nodes).ToHaveCountAsync(200);
            foreach (string selection in (string[])["Escape", "Control+a"])
            {
                const int Steps = 60;
                await editor.Press(selection);
                var start = await editor.Centre("Place up25");
                clock.Restart();
                await editor.Drag(start, (start.X + 120, start.Y), Steps);
                TestContext.Current.TestOutputHelper.WriteLine($"Dragging after {selection}: {Steps / clock.Elapsed.TotalSeconds:F0} frames a second");
                Assert.InRange((await editor.Centre("Place up25")).X - start.X, 110, 130);
            }
        });
    }

    /// <summary>Runs <c>petrirel edit</c> in a process of its own, and hands over the address that it prints.</summary>
    private static async Task WithTool(Scratch scratch, string[] file, Func<string, Task> use)
    {
        using var tool = Tool.StartDotnet(scratch.Folder, [Tool.Assembly, "edit", .. file, "--no-browser"]);
        try
        {
            await use(await tool.StandardOutput.ReadLineAsync());
        }
        finally
        {
            tool.Kill();
            await tool.WaitForExitAsync();
        }
    }

    private static async Task DrawSeriesSystem(EditorPage editor)
    {
        async Task Add(string tool, string name, float x, float y, string label, string value)
        {
            await editor.Click(tool);
            await editor.Page.Mouse.ClickAsync(x, y);
            await editor.Enter("Name", name);
            await editor.Enter(label, value);
        }

        foreach (var (unit, outer, inner) in new[] { ("A", 200, 320), ("B", 620, 500) })
        {
            await Add("Place", $"up{unit}", 250, outer, "Initial tokens", "1");
            await Add("Exponential transition", $"fail{unit}", 400, inner, "Rate", "1");
            await Add("Place", $"down{unit}", 550, inner, "Initial tokens", "0");
            await Add("Transition with any delay", $"repair{unit}", 700, outer, "Delay", "det(5)");
            await editor.Click("Select");
            string[] cycle = [$"Place up{unit}", $"Transition fail{unit}", $"Place down{unit}", $"Transition repair{unit}"];
            foreach (var (index, node) in cycle.Index())
            {
                await editor.IsRouted();
                await editor.Drawn(node).Locator(".figure").HoverAsync(new() { Force = true });
                await editor.Drag(await editor.Centre(node, ".handle"), await editor.Centre(cycle[(index + 1) % cycle.Length]));
            }
        }

        await editor.Click("Inhibitor arc");
        await editor.Drag(await editor.Centre("Place downA"), await editor.Centre("Transition failB"));
        await editor.Pick("Place downB");
        await editor.Pick("Transition failA");
        await editor.Click("Model");
        await editor.Enter("Up where", "upA > 0 && upB > 0");
    }
}
