using System.Text.RegularExpressions;
using PetriRel.Tests.Cli;

namespace PetriRel.Tests;

/// <summary>
/// Which source folder names a type of which other. Released types keep their namespaces when their files move,
/// so the folders are read from the source and not from the assemblies.
/// </summary>
public partial class LayerTests
{
    private static readonly string[] CoreLayers = ["", "Expressions", "Nets", "Reachability", "Renewal", "Calendars", "Simulation", "Planning",
        "Methods", "Parts", "Solving"];

    public static TheoryData<string> Projects =>
        [.. Directory.GetDirectories(Path.Combine(Tool.Repository, "src")).Select(Path.GetFileName).Order(StringComparer.Ordinal)];

    [Fact]
    public void A_folder_of_the_core_uses_only_those_before_it()
    {
        static int Layer(string folder) => Array.IndexOf(CoreLayers, folder.Split('/')[0]);
        var uses = Uses("PetriRel.Core");
        Assert.All(uses, use => Assert.True(Layer(use.From) >= 0, $"{use.From} is not a layer."));
        Assert.Empty(uses.Where(use => Layer(use.To) > Layer(use.From)).Select(use => use.Text).ToList());
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void No_folders_form_a_cycle(string project)
    {
        var uses = Uses(project);
        string[] cycles = [.. Cycles(uses), .. Cycles([.. uses.Select(use => use with { From = use.From.Split('/')[0], To = use.To.Split('/')[0] })])];
        Assert.True(cycles.Length == 0, string.Join("\n", cycles.Distinct()));
    }

    [Fact]
    public void A_cycle_through_three_folders_is_found() =>
        Assert.Equal(["a", "b", "c"], Cycles([new("A", "B", "a"), new("B", "C", "b"), new("C", "A", "c"), new("C", "D", "d"), new("D", "D", "e")]));

    /// <summary>The uses that lie on a cycle, at most three for each pair of folders.</summary>
    private static IEnumerable<string> Cycles(List<Use> uses)
    {
        var next = uses.ToLookup(use => use.From, use => use.To);
        bool Reaches(string from, string to, HashSet<string> seen) => from == to || (seen.Add(from) && next[from].Any(other => Reaches(other, to, seen)));
        return uses.GroupBy(use => (use.From, use.To)).Where(pair => pair.Key.From != pair.Key.To && Reaches(pair.Key.To, pair.Key.From, []))
            .SelectMany(pair => pair.Take(3)).Select(use => use.Text);
    }

    private static List<Use> Uses(string project)
    {
        string root = Path.Combine(Tool.Repository, "src", project);
        var files = (from path in Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories).Order(StringComparer.Ordinal)
                     let name = Path.GetRelativePath(root, path).Replace('\\', '/')
                     where !name.StartsWith("obj/", StringComparison.Ordinal) && !name.StartsWith("bin/", StringComparison.Ordinal)
                     let code = CommentOrText().Replace(File.ReadAllText(path), " ")
                     select new Source(name, name.Contains('/') ? name[..name.LastIndexOf('/')] : "", code, Namespace().Match(code).Groups[1].Value)).ToList();

        // A partial type belongs to the file with its plain name. Its other files may add to it from a later folder.
        var homes = (from file in files
                     where Path.GetFileName(file.Name).Count(letter => letter == '.') == 1
                     from Match type in Declaration().Matches(file.Code)
                     select (Name: type.Groups["name"].Value, File: file)).ToLookup(type => type.Name, type => type.File);
        return
        [
            .. from file in files
               from word in TypeUse().Matches(file.Code).Select(match => match.Value).Distinct()
               where !homes[word].Any(home => home.Folder == file.Folder)
                   && !Regex.IsMatch(file.Code, $@"(private|protected)[\w ]* (class|record|struct|enum) {word}\b|[\w>\]?] {word} (\{{ get|=>)")
               from home in homes[word]
               where $"{file.Namespace}.".StartsWith($"{home.Namespace}.", StringComparison.Ordinal) || home.Namespace == "PetriRel.Kernels"
                   || file.Code.Contains($"using {home.Namespace};", StringComparison.Ordinal)
               select new Use(file.Folder, home.Folder, $"{file.Name} uses {word} of {home.Name}"),
        ];
    }

    [GeneratedRegex("""//.*|(?<!\$)"(\\.|[^"\\\n])*"(?!")""")]
    private static partial Regex CommentOrText();

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Namespace();

    [GeneratedRegex(@"^(public|internal) ([\w ]*(class|struct|record|interface|enum) (?<name>[A-Z]\w*)|delegate \S+ (?<name>\w+))", RegexOptions.Multiline)]
    private static partial Regex Declaration();

    // A word after a dot, or one that is declared or assigned, is a member and not a type.
    [GeneratedRegex(@"(?<![\w.]|[\w>\]?] (?<!\b(new|is|as|not|or|and|in|out|ref|this|params|return|case"
        + @"|public|private|internal|protected|static|readonly|override|virtual|abstract|const) ))[A-Z]\w*\b(?! = |:)")]
    private static partial Regex TypeUse();

    private sealed record Source(string Name, string Folder, string Code, string Namespace);

    private sealed record Use(string From, string To, string Text);
}
