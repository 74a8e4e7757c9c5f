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
    public async Task Work_can_be_downloaded_after_the_server_has_stopped()
    {
        await using var editor = await chromium.NewPage();
        using (Served served = new(Probe.Net))
        {
            await editor.Go(served.Address);
            await editor.Enter("Up where", "a >");
            await Expect(editor["#mistakes"]).ToBeVisibleAsync();
        }

        await editor.Click("Save");
        await Expect(editor["dialog"]).ToContainTextAsync("server has stopped");
        await editor.Press("Escape");
        Assert.Equal(Probe.Net.Replace("a > 0", "a >"), await editor.Export("JSON"));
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
