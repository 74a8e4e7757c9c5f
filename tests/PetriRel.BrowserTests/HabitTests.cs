using System.Text.Json.Nodes;
using PetriRel.Tests.Cli;
using PetriRel.Tests.Editor;
using PetriRel.Tests.Hosting;

namespace PetriRel.BrowserTests;

public sealed class HabitTests(Chromium chromium)
{
    [Fact]
    public async Task The_timing_buttons_keep_what_was_typed()
    {
        using Served served = new(Probe.Net);
        await using var editor = await chromium.Open(served.Address);
        await editor.Pick("Transition t");
        await editor.Enter("Servers", "2");
        await editor.Click("Any delay");
        await Expect(editor.Field("Delay")).ToHaveValueAsync("exponential(x)");
        await editor.Enter("Delay", "weibull(2, y)");
        await editor.Click("Immediate");
        await editor.Click("Exponential");
        await Expect(editor.Field("Rate")).ToHaveValueAsync("x");
        await Expect(editor.Field("Servers")).ToHaveValueAsync("2");
        await editor.Click("Any delay");
        await Expect(editor.Field("Delay")).ToHaveValueAsync("weibull(2, y)");
    }

    [Fact]
    public async Task A_pasted_part_keeps_its_own_parameters_where_the_model_has_others_of_their_names()
    {
        using Served served = new(Probe.Net);
        await using var editor = await chromium.Open(served.Address);
        await editor.Pick("Transition u");
        await editor.Press("Control+c", "Escape");
        await editor.Page.GetByLabel("Value of the parameter").First.FillAsync("7");
        await editor.Press("Enter", "Control+v");
        await Expect(editor["#toast"]).ToContainTextAsync("This model has another 'x', so the pasted one is 'x2'.");
        await editor.Save();
        var saved = JsonNode.Parse(File.ReadAllText(served.Path));
        Assert.Equal("""{"x":7,"y":"3 * x","x2":2,"y2":"3 * x2"}""", saved["parameters"].ToJsonString());
        Assert.Equal("y2", (string)saved["transitions"]["u2"]["rate"]);
    }

    [Fact]
    public async Task A_cycle_is_drawn_and_named_by_keys_and_changed_from_the_menu_with_completion()
    {
        using Served served = new();
        await using var editor = await chromium.Open(served.Address);
        await editor.Press("p");
        foreach (var (key, name) in new[] { ("F2", "working"), ("Shift+T", "fail"), ("Shift+P", "broken") })
        {
            await editor.Press(key);
            await editor.Page.Keyboard.TypeAsync($"{name}\n");
        }

        await editor.Press("F2", "x", "Escape");
        await editor.Pick("Place working", MouseButton.Right);
        await editor.Choose("Add a token");
        await editor.Press("Escape");
        await editor.Field("Up where").PressSequentiallyAsync("0 < wo");
        await editor.Press("Tab", "Enter");
        await editor.Save();
        var saved = JsonNode.Parse(File.ReadAllText(served.Path));
        Assert.Equal("""{"working":1,"broken":0}""", saved["places"].ToJsonString());
        Assert.Equal("""{"fail":{"rate":1,"in":["working"],"out":["broken"]}}""", saved["transitions"].ToJsonString());
        Assert.Equal("0 < working", (string)saved["up"]);

        await editor.Page.EmulateMediaAsync(new() { ColorScheme = ColorScheme.Dark });
        await Expect(editor["body"]).ToHaveCSSAsync("background-color", "rgb(27, 32, 39)");
    }

    [Fact]
    public async Task On_a_small_screen_the_words_stay_legible_and_no_arc_runs_through_a_node()
    {
        const string Crossings = """
            () => [...document.querySelectorAll('.arc')].flatMap(arc => {
              const line = arc.querySelector('.line'), toScreen = line.getScreenCTM(), length = line.getTotalLength(), ends = arc.ariaLabel.split(' ');
              const points = Array.from({ length: length / 3 }, (_, step) => line.getPointAtLength(3 * step).matrixTransform(toScreen));
              return [...document.querySelectorAll('.node')].filter(node => !ends.includes(node.ariaLabel.split(' ')[1])).filter(node => {
                const box = node.querySelector('.figure').getBoundingClientRect();
                return points.some(({ x, y }) => x > box.left && x < box.right && y > box.top && y < box.bottom);
              }).map(node => `${arc.ariaLabel} meets ${node.ariaLabel}`);
            })
            """;
        using Served served = new(File.ReadAllText(Tool.Example("workstation-cluster")));
        await using var editor = await chromium.NewPage();
        await editor.Page.SetViewportSizeAsync(1280, 720);
        await editor.Go(served.Address);
        await editor.Press("Control+Enter");
        await Expect(editor.Answer("Unavailability")).ToBeVisibleAsync();
        await editor.IsRouted();
        Assert.Empty(await editor.Page.EvaluateAsync<string[]>(Crossings));
        Assert.InRange((await editor.Drawn("Place idle").Locator(".name").BoundingBoxAsync()).Height, 7, 30);
        var (tools, canvas) = (await editor["#tools"].BoundingBoxAsync(), await editor["#canvas"].BoundingBoxAsync());
        Assert.InRange(tools.X + tools.Width, 0, canvas.X);
    }
}
