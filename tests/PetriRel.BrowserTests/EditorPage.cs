using System.Collections.Concurrent;

namespace PetriRel.BrowserTests;

/// <summary>The editor as a user meets it. Closing it asserts that no script failed, and that it asked no other server for anything.</summary>
internal sealed class EditorPage : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> faults = [];

    public EditorPage(IPage page)
    {
        Page = page;
        page.PageError += (_, error) => faults.Enqueue(error);
        page.Request += (_, request) =>
        {
            if (!request.Url.StartsWith("http://127.0.0.1:", StringComparison.Ordinal))
            {
                faults.Enqueue($"It asked for {request.Url}");
            }
        };
        page.Dialog += async (_, dialog) =>
        {
            WarnedOnLeaving = dialog.Type == "beforeunload";
            await dialog.AcceptAsync();
        };
    }

    public IPage Page { get; }

    public bool WarnedOnLeaving { get; private set; }

    public ILocator Nodes => this[".node"];

    public ILocator this[string selector] => Page.Locator(selector);

    public async Task Go(string address)
    {
        await Page.GotoAsync(address);
        await Expect(this["#file b"]).ToBeVisibleAsync();
        await IsRouted();
    }

    public ILocator Field(string label) => Page.GetByLabel(label, new() { Exact = true }).And(this["input, select, textarea"]).Last;

    /// <summary>As in "Place upA" or "Arc from upA to failA".</summary>
    public ILocator Drawn(string description) => this["#canvas"].GetByLabel(description, new() { Exact = true });

    public Task Click(string button) => Page.GetByRole(AriaRole.Button, new() { Name = button, Exact = true }).Last.ClickAsync();

    /// <summary>The large figure of the answer with this title.</summary>
    public ILocator Answer(string title) => this[$".headline:has(> span:text-is('{title}')) b"];

    public Task Choose(string item) => Page.GetByRole(AriaRole.Menuitem, new() { Name = item, Exact = true }).ClickAsync();

    public Task Tab(string name) => Page.GetByRole(AriaRole.Tab, new() { Name = name }).ClickAsync();

    /// <summary>Waits for the arcs' routes, with which words may move and the view may be framed again.</summary>
    public Task IsRouted() => Expect(this["body[data-routing]"]).ToHaveCountAsync(0);

    public async Task Pick(string node, MouseButton button = MouseButton.Left)
    {
        await IsRouted();
        await Drawn(node).Locator(".figure").ClickAsync(new() { Force = true, Button = button });
    }

    public Task HasTokens(string place, int tokens) => Expect(Drawn($"Place {place}")).ToHaveAttributeAsync("data-tokens", $"{tokens}");

    public async Task Press(params string[] keys)
    {
        foreach (string key in keys)
        {
            await Page.Keyboard.PressAsync(key);
        }
    }

    public async Task Enter(string label, string text)
    {
        await Field(label).FillAsync(text);
        await Press("Enter");
    }

    public async Task<(float X, float Y)> Centre(string node, string part = ".figure")
    {
        await IsRouted();
        var box = await Drawn(node).Locator(part).BoundingBoxAsync();
        return (box.X + (box.Width / 2), box.Y + (box.Height / 2));
    }

    public async Task Drag((float X, float Y) from, (float X, float Y) to, int steps = 2)
    {
        await Page.Mouse.MoveAsync(from.X, from.Y);
        await Page.Mouse.DownAsync();
        await Page.Mouse.MoveAsync(to.X, to.Y, new() { Steps = steps });
        await Page.Mouse.UpAsync();
    }

    public async Task Save()
    {
        await Press("Control+s");
        await IsSaved();
    }

    public Task IsSaved() => Expect(this["#file span"]).ToHaveTextAsync("saved");

    public async Task<string> Download(Func<Task> start) => await File.ReadAllTextAsync(await (await Page.RunAndWaitForDownloadAsync(start)).PathAsync());

    public Task<string> Export(string format) => Download(async () =>
    {
        await Click("Export");
        await this[$".card:has(b:text-is('{format}'))"].ClickAsync();
    });

    public async ValueTask DisposeAsync()
    {
        await Page.CloseAsync();
        Assert.Empty(faults);
    }
}
