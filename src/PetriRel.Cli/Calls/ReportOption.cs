using System.CommandLine;
using PetriRel.Formats.Files;
using PetriRel.Reports;

namespace PetriRel.Cli.Calls;

/// <summary>The flag <c>--report</c>.</summary>
internal sealed class ReportOption
{
    private readonly Option<string> file = new("--report") { HelpName = "FILE.html" };

    public ReportOption(Command command, string description = "Also writes the net, its graph's findings, plots and tables as one HTML file.")
    {
        file.Description = description;
        command.Add(file);
    }

    public bool IsGiven(Call call) => call.Get(file) is not null;

    /// <summary>Refuses before a long run what would fail after it. The extension also keeps a slip from replacing a model.</summary>
    public void CheckPath(Call call)
    {
        string? problem = call.Get(file) switch
        {
            null => null,
            var path when Path.GetExtension(path).ToUpperInvariant() is not (".HTML" or ".HTM") => "its name must end in .html",
            var path when Directory.Exists(path) => "that is a folder",
            var path when !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))) => "its folder does not exist",
            _ => null,
        };
        if (problem is not null)
        {
            throw new InputException($"Cannot write the report '{call.Get(file)}': {problem}.");
        }
    }

    public void Write(Call call, Model model, Func<ReportPage, string> write) => Write(call, () => write(new(model, call.Terminal.Cancellation)));

    public void Write(Call call, Func<string> page)
    {
        if (call.Get(file) is { } path)
        {
            AtomicFile.Write(path, page());
        }
    }
}
