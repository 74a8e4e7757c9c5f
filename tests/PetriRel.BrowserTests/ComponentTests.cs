using System.Text.Json.Nodes;
using PetriRel.Tests.Cli;
using PetriRel.Tests.Editor;
using PetriRel.Tests.Hosting;

namespace PetriRel.BrowserTests;

public sealed class ComponentTests(Chromium chromium)
{
    [Fact]
    public async Task A_unit_becomes_a_template_with_copies_and_is_played_and_solved()
    {
        using Served served = new(Probe.Net);
        await using var editor = await chromium.Open(served.Address);
        await editor.Press("Control+a", "Control+g", "Control+Enter");

        // The unit is up 6 / (2 + 6) of the time, wherever it stands.
        await Expect(editor.Answer("Availability")).ToHaveTextAsync("75.0%");
        await editor.Enter("Up where", "a > 0");
        await editor.Enter("Copies", "2");
        await editor.Click("Make a template of it");
        await editor.Press("Escape");
        await Expect(editor.Field("Up where")).ToHaveValueAsync("unit.a > 0");
        await editor.Enter("Up where", "count(unit, up) >= 1");
        await editor.Enter("Value of the reward", "sum(unit, a)");
        await editor.Click("Solve again");
        await Expect(editor.Answer("Mean rate of speed")).ToHaveTextAsync("1.50");

        await editor.Drawn("Component unit").DblClickAsync();
        await editor.Pick("Transition t");
        await editor.Enter("Rate", "nothing");
        await Expect(editor[".node.wrong"]).ToHaveAttributeAsync("aria-label", "Transition t");
        await editor.Press("Escape", "Escape");
        await Expect(editor[".node.wrong"]).ToHaveAttributeAsync("aria-label", "Component unit");
        await editor.Press("Control+z", "Enter");
        await editor.Tab("Play");
        await editor.Field("Copy of unit").FillAsync("2");
        await editor.Pick("Transition t");
        await Expect(editor["#game"]).ToContainTextAsync("1 of 1: unit[2].t");
        await editor.HasTokens("b", 1);
        await editor.Save();
        Assert.Equal("""{"unit":{"template":"unit","count":2}}""", JsonNode.Parse(File.ReadAllText(served.Path))["components"].ToJsonString());
    }

    [Fact]
    public async Task Renaming_follows_a_name_through_the_levels_and_hides_no_other()
    {
        const string Text = """
            {"parameters": {"r": 2}, "places": {"crew": 1, "ok": 1}, "up": "count(pump, ok > crew) + pump[1].ok > ok",
             "rewards": {"cost": {"rate": 0, "impulses": {"pump.fail": "r"}}},
             "templates": {"unit": {"parameters": {"r": 1}, "places": {"ok": 1}, "transitions": {"fail": {"rate": "r", "in": ["ok", "crew"]}}}},
             "components": {"pump": {"template": "unit", "count": 2, "parameters": {"r": "3 * r"}}}}
            """;
        using Served served = new(Text);
        await using var editor = await chromium.Open(served.Address);
        async Task Rename(string node, string name)
        {
            await editor.Pick(node);
            await editor.Enter("Name", name);
        }

        await Rename("Place crew", "team");
        await Rename("Component pump", "fan");
        await editor.Click("Step into it");
        await Expect(editor[".outer-place"]).ToHaveAttributeAsync("aria-label", "Place team");
        await editor.Enter("Name of the parameter", "wear");
        await Rename("Transition fail", "stop");
        await Rename("Place ok", "on");
        await editor.Press("Escape", "Escape");
        await Rename("Place team", "wear");
        await Expect(editor["#toast"]).ToContainTextAsync("would change its meaning");
        await editor.Save();
        const string Renamed = """
            {"parameters": {"r": 2}, "places": {"team": 1, "ok": 1}, "up": "count(fan, on > team) + fan[1].on > ok",
             "rewards": {"cost": {"rate": 0, "impulses": {"fan.stop": "r"}}},
             "templates": {"unit": {"parameters": {"wear": 1}, "places": {"on": 1}, "transitions": {"stop": {"rate": "wear", "in": ["on", "team"]}}}},
             "components": {"fan": {"template": "unit", "count": 2, "parameters": {"wear": "3 * r"}}}}
            """;
        Assert.Equal(Model.Parse(Renamed).ToJson(), Model.Parse(File.ReadAllText(served.Path)).ToJson());
    }

    [Fact]
    public async Task Renaming_and_grouping_follow_the_paths_that_pick_a_row()
    {
        // The component 'pump 2' begins like 'pump', and its nodes have the same names.
        static string Plant(string pump, string ok, string fail, string fix, string impulse, string other, string time, string spare) => $$$"""
            {"parameters": {"{{{time}}}": 2}, "up": "'{{{pump}}}'[1].up || '{{{other}}}'.up",
             "rewards": {"cost": {"rate": 0, "impulses": {"{{{impulse}}}": 1}} },
             "components": {
               "{{{pump}}}": {"count": 2, "places": {"{{{ok}}}": 1, "down": 0}, "up": "down == 0", "transitions": {
                 "{{{fail}}}": {"rate": 1, "in": ["{{{ok}}}"], "out": ["down"]},
                 "{{{fix}}}": {"delay": "empirical([1, 2])", "in": ["down"], "out": ["{{{ok}}}"]}} },
               "{{{other}}}": {"places": {"ok": 1}, "up": "ok > 0", "transitions": {"fail": {"rate": 1, "in": ["ok"]}} }},
             "places": {"spare": 1},
             "analyses": {
               "now": {"solver": "transient", "times": ["{{{time}}}"]}, "rank": {"solver": "importance", "time": 1},
               "a": {"solver": "sensitivity", "of": "now", "measure": "tokens", "at": {"place": "{{{pump}}}.{{{ok}}}", "t": "{{{time}}}"}},
               "b": {"solver": "sensitivity", "of": "now", "measure": "firings", "at": {"transition": "{{{other}}}.fail"}},
               "c": {"solver": "sensitivity", "of": "rank", "measure": "raw", "at": {"component": "{{{other}}}"}},
               "d": {"solver": "sensitivity", "of": "rank", "measure": "cut-set", "at": {"components": "{{{pump}}}[1] & {{{other}}}"}},
               "e": {"solver": "sensitivity", "of": "now", "measure": "probability",
                     "at": {"marking": "{{{"{"}}}{{{pump}}}[1].{{{ok}}}: 1, {{{pump}}}[2].down: 1, {{{pump}}}[2].{{{fix}}}#value: 2}"}},
               "f": {"solver": "optimize", "of": "now", "measure": "tokens", "at": {"place": "{{{spare}}}"}, "goal": "min",
                     "parameters": {"{{{time}}}": [1, 2]},
                     "subjectTo": [{"of": "now", "measure": "firings", "at": {"transition": "{{{pump}}}.{{{fail}}}", "t": "{{{time}}}"}, "max": 9},
                                   {"of": "rank", "measure": "raw", "at": {"component": "{{{pump}}}[2]"}, "max": 9}]}} }
            """;
        using Served served = new(Plant("pump", "ok", "fail", "fix", "pump.fail", "pump 2", "end", "spare"));
        await using var editor = await chromium.Open(served.Address);
        async Task Rename(string node, string name)
        {
            await editor.Pick(node);
            await editor.Enter("Name", name);
        }

        await editor.Enter("Name of the parameter", "horizon");
        await Rename("Component pump 2", "[A B]");
        await Rename("Component pump", "fan v1.2");
        await editor.Click("Step into it");
        await Rename("Place ok", "on");
        await Rename("Transition fail", "wear out");
        await Rename("Transition wear out", "burn out");
        await Rename("Transition fix", "mend");
        await editor.Save();
        string Renamed(string spare) => Plant("fan v1.2", "on", "burn out", "mend", "'fan v1.2'.'burn out'", "[A B]", "horizon", spare);
        static string Part(string text, string key) => JsonNode.Parse(text)[key].ToJsonString();
        Assert.Equal(Model.Parse(Renamed("spare")).ToJson(), Model.Parse(File.ReadAllText(served.Path)).ToJson());
        Assert.Empty(Model.Load(served.Path).Validate());

        await editor.Press("Escape", "Escape");
        await editor.Pick("Place spare");
        await editor.Press("Control+g");
        await editor.Save();
        Assert.Equal(Part(Renamed("unit.spare"), "analyses"), Part(File.ReadAllText(served.Path), "analyses"));
    }

    [Fact]
    public async Task A_fault_tree_opens_as_a_tree_and_its_events_are_ranked()
    {
        const string Tree = """
            toplevel "Top";
            "Top" or "Both" "C";
            "Both" and "A" "B";
            "A" prob=0.5; "B" prob=0.2; "C" prob=0.5;
            """;
        using Served served = new(Tree, name: "tree.dft");
        await using var editor = await chromium.Open(served.Address);
        await Expect(editor[".link.input"]).ToHaveCountAsync(4);
        await Expect(editor.Drawn("Component Both")).ToContainTextAsync("AND");
        float[] depths = [(await editor.Centre("Component Top")).Y, (await editor.Centre("Component Both")).Y, (await editor.Centre("Component A")).Y];
        Assert.Equal(depths.Distinct().Order(), depths);
        await editor.Press("Control+Enter");

        // The top event has the chance 1 - 0.9 × 0.5, and 0.1 without C.
        await Expect(editor[".headline b"].First).ToHaveTextAsync("55.0%");
        await Expect(editor.Answer("Criticality of C")).ToHaveTextAsync("81.8%");
        await editor.Click("Save");
        await editor.Enter("File name", "tree");
        await editor.IsSaved();
        Assert.Contains("81.8%", Tool.Run("solve", served.Scratch["net/tree.json"]).Succeeded());
    }
}
