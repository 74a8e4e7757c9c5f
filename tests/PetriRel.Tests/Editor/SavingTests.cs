using PetriRel.Editor.Drafts;
using PetriRel.Editor.Files;
using PetriRel.Formats.Json;
using PetriRel.Tests.Cli;
using PetriRel.Tests.Formats;

namespace PetriRel.Tests.Editor;

public sealed class SavingTests
{
    private const string Commented = """
        // A pump, with "quotes" // and slashes
        {
            "Places": {
                "10": 1, // runs
                /* stands still */
                "2": 0,
                "spare": 0 // last
            },
            "name": "http://not.a/comment",
            "parameters": { "rate": 1.50e-3, "µ": "2 * rate", },
            "transitions": {
                "fail":   {"in": {"10": 1}, "out": "2", "Rate": "rate", "inhibit": [], "guard": null},
                "repair": {"delay": 5,
                           "in": ["2"], "out": ["10"]}   /* fixed */ ,
            },
            "analyses": {"a": {"times": [1,2], "solver": "transient", "tolerance": null}},
            "layout": {"zoom": 2, "places": {"2": [1.234, 5], "10": [0, 0], "gone": [1, 1]}}
        }

        """;

    [Fact]
    public void An_unchanged_model_is_saved_as_it_was()
    {
        string[] texts =
        [
            Commented, "\uFEFF" + Commented.Replace("\n", "\r\n"), Samples.Json, "{\"places\":{}}",
            .. Directory.GetFiles(Path.Combine(Tool.Repository, "models"), "*.json").Select(File.ReadAllText),
        ];
        Assert.All(texts, text => Assert.Equal(text, Changed(text, draft => draft)));
    }

    [Fact]
    public void Only_what_changed_is_rewritten()
    {
        Assert.Equal(
            Commented.Replace("\"2 * rate\"", "7"),
            Changed(Commented, draft => draft with { Parameters = [draft.Parameters[0], new("µ", "7")] }));
        Assert.Equal(
            Commented.Replace("\"spare\"", "\"reserve\""),
            Changed(Commented, draft => draft with { Places = [.. draft.Places.Take(2), draft.Places[2] with { Name = "reserve" }] }));
        Assert.Equal(
            Commented.Replace("0 // last", "0, // last\n        \"new\": 3"),
            Changed(Commented, draft => draft with { Places = [.. draft.Places, new("new", "3")] }));
        Assert.Equal(
            Commented.Replace("\"Rate\": \"rate\"", "\"weight\": 2").Replace("\"guard\": null", "\"guard\": \"spare > 0\""),
            Changed(Commented, draft =>
                draft with { Transitions = [draft.Transitions[0] with { Rate = null, Weight = "2", Guard = "spare > 0" }, draft.Transitions[1]] }));
        Assert.Equal(
            Commented.Replace("[0, 0]", "[30, 40]"),
            Changed(Commented, draft => draft with { Places = [draft.Places[0] with { At = new(30, 40) }, .. draft.Places.Skip(1)] }));
    }

    [Fact]
    public void Automatic_positions_are_not_saved()
    {
        const string Text = """{"places": {"a": 1}, "transitions": {"t": {"rate": 1, "in": ["a"]}}}""";
        Assert.Equal(Text, Changed(Text, draft => draft.Completed()));
    }

    [Fact]
    public void A_change_inside_a_template_is_patched_and_only_its_positions_are_kept()
    {
        string text = File.ReadAllText(Tool.Example("safety-function"));
        Draft WithTemplate(Draft draft, Func<ComponentDraft, ComponentDraft> change) => draft with { Templates = [change(draft.Templates[0])] };
        Assert.Equal(text.Replace("ok > 0", "ok == 1"), Changed(text, draft => WithTemplate(draft.Completed(), template => template with { Up = "ok == 1" })));

        var placed = WithTemplate(DraftText.Open(text).Opened.Draft.Completed(), template => template with { KeepsPositions = true });
        var opened = DraftText.Open(new DraftText(placed, text).Write()).Opened.Draft;
        Assert.Equal(placed.Templates[0].Places, opened.Templates[0].Places);
        Assert.All(opened.Components, component => Assert.Null(component.At));
    }

    [Fact]
    public void Any_run_of_edits_reads_back_as_the_draft_and_keeps_the_other_comments()
    {
        Random random = new(8);
        List<T> Shaken<T>(IReadOnlyList<T> items, Func<string, T> make)
        {
            List<T> list = [.. items.Where(_ => random.Next(5) > 0)];
            list.InsertRange(random.Next(list.Count + 1), Enumerable.Range(0, random.Next(3)).Select(_ => make($"n\"/* {random.Next()}")).ToList());
            return random.Next(4) == 0 ? [.. list.OrderBy(_ => random.Next())] : list;
        }

        for (int run = 0; run < 60; run++)
        {
            string text = Commented;
            for (int step = 0; step < 4; step++)
            {
                var opened = DraftText.Open(text).Opened;
                var draft = opened.Draft with
                {
                    Up = random.Next(2) == 0 ? null : "true",
                    Parameters = Shaken(opened.Draft.Parameters, name => new(name, "0,5")),
                    Places = Shaken(opened.Draft.Places, name => new(name, "", new(1, 2))),
                    Transitions = Shaken(opened.Draft.Transitions, name => new(name, [new("2", "2", Bow: -20)], [], []) { Delay = "det(" }),
                    Analyses = Shaken(opened.Draft.Analyses, name => new(name, "x", [new("times", List: "1, min(2, 3)")])),
                    KeepsPositions = true,
                };
                text = (opened with { Draft = draft }).Write();
                Assert.Equal(JsonModelWriter.Write(draft.ToDocument()), JsonModelWriter.Write(DraftText.Open(text).Opened.Draft.ToDocument()));
                Assert.StartsWith("// A pump", text);
            }
        }
    }

    [Fact]
    public void A_half_finished_net_opens_again_with_its_mistakes()
    {
        Draft draft = new()
        {
            Parameters = [new("x", "0,5"), new("y", "")],
            Places = [new("p", "1 +")],
            Transitions = [new("t", [new("nowhere", "1")], [], []) { Rate = "" }],
            Analyses = [new("a", "transient", [new("times", Entries: [new("from", "0")])])],
        };
        var opened = DraftText.Open(new DraftText(draft).Write()).Opened;
        Assert.Equivalent(draft, opened.Draft, strict: true);
        Assert.Equal(["parameters.x", "parameters.y", "places.p", "transitions.t.rate", "transitions.t.in", "analyses.a.times"], opened.ToModel().Validate()
            .Select(mistake => mistake.Item));
    }

    [Fact]
    public void Saving_warns_of_each_loss()
    {
        using Scratch scratch = new();
        ModelFolder folder = new(scratch.Folder);
        string Warning(string text, Func<Draft, Draft> change, bool isOwn = true)
        {
            string path = scratch.Write("net.json", text);
            var opened = DraftText.Open(text).Opened;
            var (_, warnings) = folder.Save("net.json", opened with { Draft = change(opened.Draft) }, isOwn, []);
            Assert.Equal(text, File.ReadAllText(path));
            return Assert.Single(warnings);
        }

        Assert.Equal("Saving drops a comment:\n/* stands still */", Warning(Commented, draft => draft with { Places = [draft.Places[0], draft.Places[2]] }));
        Assert.Contains("Unknown key 'plaecs'", Warning("""{"places": {}, "plaecs": {}}""", draft => draft));
        Assert.Contains("already a file", Warning(Commented, draft => draft, isOwn: false));
    }

    [Fact]
    public void A_saved_file_keeps_its_permissions()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no file modes.");
        if (!OperatingSystem.IsWindows())
        {
            const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            using Scratch scratch = new();
            File.SetUnixFileMode(scratch.Write("net.json", Commented), Private);
            Assert.NotNull(new ModelFolder(scratch.Folder).Save("net.json", DraftText.Open(Commented).Opened, isOwn: true, []).Text);
            Assert.Equal(Private, File.GetUnixFileMode(scratch["net.json"]));
        }
    }

    private static string Changed(string text, Func<Draft, Draft> change)
    {
        var opened = DraftText.Open(text).Opened;
        return (opened with { Draft = change(opened.Draft) }).Write();
    }
}
