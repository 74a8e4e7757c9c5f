using System.CommandLine.Parsing;
using System.Globalization;
using System.Text.RegularExpressions;

namespace PetriRel.Tests.Cli;

/// <summary>
/// Holds the manual to the product. In a <c>console</c> block each <c>$ petrirel</c> command is run, beside the models and the files that the page marks
/// with <c>&lt;!-- file: NAME --&gt;</c>. A <c>csharp</c> block must be part of code that the tests run.
/// </summary>
public partial class ManualTests
{
    public static TheoryData<string> Pages { get; } = [.. Directory.GetFiles(Path.Combine(Tool.Repository, "docs"), "*.md", SearchOption.AllDirectories)
        .Select(page => Path.GetRelativePath(Tool.Repository, page)).Append("README.md")];

    /// <summary>The commands in <c>sh</c> blocks that read an example and write no file.</summary>
    public static TheoryData<string> ExampleCommands { get; } = [.. Pages.SelectMany<TheoryDataRow<string>, Match>(page => Block().Matches(Read(page.Data)))
        .Where(block => block.Groups["language"].Value == "sh")
        .SelectMany(block => ExampleCommand().Matches(block.Groups["text"].Value)).Select(command => command.Groups["arguments"].Value).Distinct()];

    public static TheoryData<string> PagesWithSessions { get; } =
        ["README.md", "docs/tutorial.md", "docs/model-file.md", "docs/command-line.md", "docs/results.md", "docs/planner.md", "docs/other-tools.md"];

    [Theory]
    [MemberData(nameof(PagesWithSessions))]
    public void The_commands_print_what_the_page_shows(string page)
    {
        using var scratch = new Scratch();
        foreach (string model in Directory.GetFiles(Path.Combine(Tool.Repository, "models"), "*.json"))
        {
            scratch.Write($"models/{Path.GetFileName(model)}", File.ReadAllText(model));
        }

        int commands = 0;
        foreach (Match block in Block().Matches(Read(page)))
        {
            if (block.Groups["file"].Success)
            {
                scratch.Write(block.Groups["file"].Value, block.Groups["text"].Value);
            }

            foreach (Match command in Command().Matches(block.Groups["language"].Value == "console" ? block.Groups["text"].Value : ""))
            {
                var outcome = Tool.Dotnet(scratch.Folder, [Tool.Assembly, .. CommandLineParser.SplitCommandLine(command.Groups["arguments"].Value)]);
                string shown = command.Groups["output"].Value;
                Assert.True(shown.Contains("error: ") == (outcome.Code != 0), $"{command.Groups["arguments"]}: {outcome}");
                AssertShows(shown, outcome.Output + outcome.Error);
                commands++;
            }
        }

        Assert.NotEqual(0, commands);
    }

    [Theory]
    [MemberData(nameof(ExampleCommands))]
    public void The_commands_on_the_example_models_succeed(string arguments) => Assert.NotEmpty(Tool.Run(
        [.. CommandLineParser.SplitCommandLine(arguments)
            .Select(word => word.StartsWith("models/", StringComparison.Ordinal) ? Path.Combine(Tool.Repository, word) : word)]).Succeeded());

    [Theory]
    [InlineData("README.md")]
    [InlineData("docs/library.md")]
    [InlineData("docs/writing-a-plugin.md")]
    public void The_snippets_are_code_that_is_run(string page)
    {
        string code = Squeezed(Read("tests/PetriRel.Tests/Cli/LibraryTests.cs") + Read("src/PetriRel.Cli/Templates/solver.txt"));
        var snippets = Block().Matches(Read(page)).Where(block => block.Groups["language"].Value == "csharp" && !block.Groups["file"].Success).ToList();
        Assert.NotEmpty(snippets);
        Assert.All(snippets, snippet => Assert.Contains(Squeezed(snippet.Groups["text"].Value), code));
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_link_leads_to_a_file(string page) => Assert.All(
        Link().Matches(Block().Replace(Read(page), "")).Select(link => link.Groups[1].Value),
        target => Assert.True(Path.Exists(Path.Combine(Tool.Repository, Path.GetDirectoryName(page), target)), target));

    [Fact]
    public void The_page_on_methods_names_each_one() => Assert.All(
        SolverCatalog.Bundled.Declarations.SelectMany(solver => SolverCatalog.Bundled.Methods(solver.Name)),
        method => Assert.Contains($"`{method.Name}`", Read("docs/planner.md")));

    [Fact]
    public void The_plugin_of_the_guide_builds_from_the_public_api_and_holds_its_error()
    {
        using var scratch = new Scratch();
        Tool.Run("new", "--plugin", scratch["guide"]).Succeeded();
        var source = Block().Matches(Read("docs/writing-a-plugin.md")).Single(block => block.Groups["file"].Success);
        scratch.Write($"guide/{source.Groups["file"].Value}", source.Groups["text"].Value);
        Tool.Dotnet(scratch.Folder, "build", "guide", "-warnaserror").Succeeded();

        // Failures come at rate 2 and a repair takes 5. Before time 5 the net is down after its first failure; by time 400 the rest is worth nothing.
        const double Interest = 0.1;
        var model = Model.Load(Tool.Example("series-system")).WithAnalysis("it", "present-value", ("interest", Interest), ("times", "3, 400"));
        var settings = new SolveSettings { Analyses = ["it"], Solvers = SolverCatalog.Bundled.WithPlugins(scratch["guide"]) };
        var answer = model.Solve(settings, TestContext.Current.CancellationToken)["it"];
        static double Annuity(double rate, double t) => (1 - Math.Exp(-rate * t)) / rate;
        double failure = 2 / (2 + Interest);
        answer.Get("value", 3).Holds(Annuity(Interest, 3) - Annuity(Interest + 2, 3));
        answer.Get("value", 400).Holds(failure * Annuity(Interest, 5) / (1 - (failure * Math.Exp(-5 * Interest))));
    }

    [Fact]
    public void The_published_schema_is_that_of_the_bundled_solvers() => Assert.True(
        Read("docs/petrirel.schema.json") == SolverCatalog.Bundled.ToJsonSchema(),
        "A declaration has changed. Run: dotnet run --project src/PetriRel.Cli -- schema > docs/petrirel.schema.json");

    /// <summary>
    /// A row must agree within both errors, and a message in its words. Other lines may differ in their digits and in the method that they name.
    /// </summary>
    private static void AssertShows(string shown, string printed)
    {
        static double Number(Match row, string part) => double.Parse(row.Groups[part].Value, CultureInfo.InvariantCulture);
        var rows = Row().Matches(printed).ToLookup(row => row.Groups["label"].Value);
        foreach (Match row in Row().Matches(shown))
        {
            Assert.True(
                rows[row.Groups["label"].Value].Any(
                    real => Math.Abs(Number(real, "value") - Number(row, "value")) <= Number(real, "error") + Number(row, "error")),
                $"{row.Value} is not in:\n{printed}");
        }

        Assert.All(
            shown.Split('\n').Where(line => line.Contains("error: ") || line.Contains(" process: ") || line.StartsWith("  \"", StringComparison.Ordinal)),
            line => Assert.Contains(line, printed));
    }

    private static string Read(string file) => File.ReadAllText(Path.Combine(Tool.Repository, file)).ReplaceLineEndings("\n");

    private static string Squeezed(string code) => string.Join('\n', code.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries));

    [GeneratedRegex(@"(<!-- file: (?<file>\S+) -->\n)?```(?<language>\w*)\n(?<text>.*?)```", RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex(@"^\$ (petrirel|dotnet run --project src/PetriRel.Cli --) (?<arguments>.*)\n(?<output>((?!\$ ).*\n)*)", RegexOptions.Multiline)]
    private static partial Regex Command();

    [GeneratedRegex(@"^petrirel (?!.*--(report|out))(?<arguments>(solve|sweep|graph) models/[^>#|\\\n]*)$", RegexOptions.Multiline)]
    private static partial Regex ExampleCommand();

    [GeneratedRegex(@"^  (?<label>\S.*?)  +(?<value>\S+) +± (?<error>\S+)", RegexOptions.Multiline)]
    private static partial Regex Row();

    [GeneratedRegex(@"\]\((?!https?:)([^)#]+)[^)]*\)")]
    private static partial Regex Link();
}
