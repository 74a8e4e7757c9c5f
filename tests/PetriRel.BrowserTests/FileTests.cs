using System.Text.Json;
using System.Xml.Linq;
using PetriRel.Tests.Editor;
using PetriRel.Tests.Hosting;

namespace PetriRel.BrowserTests;

public sealed class FileTests(Chromium chromium)
{
    [Fact]
    public async Task Unsaved_work_survives_a_reload_and_is_not_dropped_unasked()
    {
        using Served served = new(Probe.Net);
        await using var editor = await chromium.Open(served.Address);
        await editor.Press("p");
        await editor.Page.ReloadAsync();
        Assert.True(editor.WarnedOnLeaving);
        await Expect(editor.Nodes).ToHaveCountAsync(5);

        await editor.Click("Open");
        await editor.Click(Served.FileName);
        await Expect(editor["dialog[open]"]).ToContainTextAsync("changes that are not saved");
        await editor.Click("Cancel");
        await editor.Click("Undo");
        await editor.IsSaved();
        Assert.Equal(Probe.Net, File.ReadAllText(served.Path));
    }

    [Fact]
    public async Task Saving_asks_before_it_overwrites_a_change_on_disk()
    {
        using Served served = new(Probe.Net);
        await using var editor = await chromium.Open(served.Address);
        await editor.Enter("Up where", "a >");
        File.AppendAllText(served.Path, "\n// changed elsewhere");
        await editor.Click("Save");
        await Expect(editor["dialog"]).ToContainTextAsync("changed on disk");
        Assert.EndsWith("elsewhere", File.ReadAllText(served.Path));
        await editor.Click("Save anyway");
        await editor.IsSaved();
        Assert.Equal(Probe.Net.Replace("a > 0", "a >"), File.ReadAllText(served.Path));
    }

    [Fact]
    public async Task A_misspelt_key_stays_a_mistake_until_the_user_does_without_it()
    {
        using Served served = new(Probe.Net.Replace("\"rewards\"", "\"rewrads\""));
        await using var editor = await chromium.Open(served.Address);
        await Expect(editor["#mistakes summary"]).ToContainTextAsync("Did you mean 'rewards'?");
        await editor.Click("Go on without them");
        await Expect(editor["#mistakes"]).ToBeHiddenAsync();
        await editor.Save();
        Assert.Empty(Model.Load(served.Path).Validate());
    }

    [Fact]
    public async Task Work_done_after_the_server_has_stopped_is_downloaded_and_offered_at_the_next_start()
    {
        const string Text = """
            {"name": "a \"b\"", "parameters": {"10": 1, "2": 1.50}, "places": {"crew": 1}, "up": "count(pump, up) > 0",
             "templates": {"unit": {"parameters": {"r": 1}, "places": {"ok": 1}, "up": "ok",
                 "transitions": {"t": {"delay": "det(r)", "memory": "resume", "in": {"ok": 1, "fitter": 2}, "guard": "ok > 0"}}}},
             "components": {"pump": {"template": "unit", "count": 2, "parameters": {"r": "index"}, "bind": {"fitter": "crew"}}},
             "rewards": {"cost": {"rate": "crew", "impulses": {"pump.t": 5}}},
             "analyses": {"a": {"solver": "transient", "times": [1, "max(2, 3)"], "levels": {"from": 0, "to": 1, "points": 2}}},
             "layout": {"places": {"crew": [1, 2]}, "blocks": {"pump": [200, 2]}}}
            """;
        using Served served = new(Text);
        await using var editor = await chromium.Open(served.Address);
        served.Stop();
        await editor.Enter("Up where", "crew > 0");
        await editor.Click("Save");
        await Expect(editor["dialog"]).ToContainTextAsync("server has stopped");
        await editor.Press("Escape");
        string changed = Text.Replace("count(pump, up) > 0", "crew > 0"), rescued = await editor.Download(() => editor.Click("Download the model"));
        Assert.Equal(Model.Parse(changed).ToJson(), Model.Parse(rescued).ToJson());
        Assert.Equal(rescued, await editor.Export("JSON"));

        // A new start has another token, so nothing of the tab's own is found.
        served.Start();
        await editor.Go(served.Address);
        await editor.Click("Restore");
        await Expect(editor.Field("Up where")).ToHaveValueAsync("crew > 0");
        await editor.Save();
        Assert.Equal(changed, File.ReadAllText(served.Path));
        await editor.Page.WaitForFunctionAsync("localStorage.length === 0");
    }

    [Fact]
    public async Task A_change_on_disk_is_shown_at_once_unless_it_would_replace_unsaved_work()
    {
        using Served served = new(Probe.Net);
        await using var editor = await chromium.Open(served.Address);
        File.WriteAllText(served.Path, Probe.Net.Replace("a > 0", "a > 1"));
        await Expect(editor.Field("Up where")).ToHaveValueAsync("a > 1");
        await editor.Enter("Up where", "b > 0");
        File.WriteAllText(served.Path, Probe.Net.Replace("a > 0", "a > 22"));
        await Expect(editor["#banner"]).ToContainTextAsync("changed on disk");
        await Expect(editor.Field("Up where")).ToHaveValueAsync("b > 0");
        await editor.Click("Load it, and drop my changes");
        await Expect(editor.Field("Up where")).ToHaveValueAsync("a > 22");
        await Expect(editor["#banner"]).ToBeHiddenAsync();
    }

    [Fact]
    public async Task An_exported_net_opens_again_and_its_names_stay_text()
    {
        const string Name = "<img src=x>&\"";
        using Served served = new(Probe.Net.Replace("\"t\"", JsonSerializer.Serialize(Name)));
        await using var editor = await chromium.Open(served.Address);
        Assert.Contains(XElement.Parse(await editor.Export("SVG")).Descendants(), element => element.Value == Name);
        string exported = served.Scratch.Write("elsewhere.pnml", await editor.Export("PNML"));
        await editor.Press("Escape");
        await editor.Click("Open");
        var chooser = await editor.Page.RunAndWaitForFileChooserAsync(() => editor[".card"].Last.ClickAsync());
        await chooser.SetFilesAsync(exported);
        await Expect(editor["#file"]).ToHaveTextAsync("elsewhere.jsonnot saved yet");
        await editor.Tab("Graph");
        await editor.Press("Control+Enter");
        await Expect(editor["#results"]).ToContainTextAsync($"throughput(transition={Name})");
        await Expect(editor["main img"]).ToHaveCountAsync(0);
    }
}
