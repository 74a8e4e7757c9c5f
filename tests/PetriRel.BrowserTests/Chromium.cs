using PetriRel.BrowserTests;

[assembly: AssemblyFixture(typeof(Chromium))]
[assembly: CollectionBehavior(CollectionBehavior.CollectionPerAssembly)]

namespace PetriRel.BrowserTests;

/// <summary>The one browser of all the tests. Without one they are skipped, unless PETRIREL_BROWSER names one that must work.</summary>
public sealed class Chromium : IAsyncLifetime
{
    private const float PatienceMilliseconds = 60_000;
    private const string LeftOut = "The browser tests are left out: there is no chromium on the PATH, and PETRIREL_BROWSER is not set.";

    private IPlaywright playwright;
    private IBrowser browser;

    public async ValueTask InitializeAsync()
    {
        string path = Environment.GetEnvironmentVariable("PETRIREL_BROWSER")
            ?? (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Select(folder => Path.Combine(folder, "chromium"))
                .FirstOrDefault(File.Exists);
        if (path is not null)
        {
            playwright = await Playwright.CreateAsync();
            browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = path, Args = ["--disable-gpu", "--disable-quic"] });
            SetDefaultExpectTimeout(PatienceMilliseconds);
        }
        else
        {
            // 'dotnet test' does not print why a test is skipped.
            TestContext.Current.SendDiagnosticMessage(LeftOut);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await (browser?.DisposeAsync() ?? default);
        playwright?.Dispose();
    }

    internal async Task<EditorPage> NewPage()
    {
        Assert.SkipWhen(browser is null, LeftOut);
        var page = await browser.NewPageAsync(new() { ViewportSize = new() { Width = 1440, Height = 900 } });
        page.SetDefaultTimeout(PatienceMilliseconds);
        return new(page);
    }

    internal async Task<EditorPage> Open(string address)
    {
        var editor = await NewPage();
        await editor.Go(address);
        return editor;
    }
}
