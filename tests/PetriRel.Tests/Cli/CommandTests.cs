using System.Globalization;
using System.Text.Json;
using PetriRel.Cli;
using PetriRel.Cli.Calls;
using PetriRel.Tests.Hosting;

namespace PetriRel.Tests.Cli;

public sealed class CommandTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly string unit;

    public CommandTests() => unit = scratch.Write("@unit é.json", Probe.Net);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_file_without_analyses_gets_its_steady_state_in_the_promised_json()
    {
        var root = JsonDocument.Parse(Tool.Run("solve", unit, "--format", "json", "--set", "y=4 * x").Succeeded()).RootElement;
        Assert.Equal("""{"process":"markov","tangible":2,"vanishing":0,"edges":2}""", JsonSerializer.Serialize(root.GetProperty("stateSpace")));
        var row = root.GetProperty("analyses").GetProperty("steady-state").GetProperty("rows").EnumerateArray()
            .Single(row => row.GetProperty("measure").GetString() == "availability");
        Assert.Equal(0.8, row.GetProperty("value").GetDouble(), row.GetProperty("error").GetDouble() + 1e-16);
    }

    [Fact]
    public void A_question_can_be_asked_on_the_command_line()
    {
        string[] lines = Tool.Run(
            "solve", unit, "--up", "b == 1", "--solver", "transient", "--option", "times=0.5,1", "--option=measures=availability", "--format", "CSV")
            .Succeeded().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(3, lines.Length);
        Assert.StartsWith("transient,transient,availability,0.5,", lines[1]);
        Assert.Equal(0.25 * (1 - Math.Exp(-4)), double.Parse(lines[1].Split(',')[4], CultureInfo.InvariantCulture), 1e-8);
    }

    [Fact]
    public void Only_the_analyses_that_are_picked_are_checked_and_run()
    {
        string file = scratch.Write("two.json", Model.Parse(Probe.Net).WithAnalysis("good", "steady-state").WithAnalysis("foreign", "absent").ToJson());
        Assert.Contains("good (steady-state)", Tool.Run("solve", file, "--analysis", "good").Succeeded());
        Assert.Equal(2, Tool.Run("solve", file).Code);
    }

    [Theory]
    [InlineData(2, "Did you mean '--format'", "solve", "--fromat", "json")]
    [InlineData(2, "Did you mean 'json'", "solve", "--format", "jsno")]
    [InlineData(2, "Did you mean 'solve'", "slove")]
    [InlineData(2, "NAME=VALUE", "solve", "--set", "x")]
    [InlineData(2, "twice", "solve", "--set", "x=1", "--set", "x=2")]
    [InlineData(2, "decimal comma", "solve", "--set", "x=1,5")]
    [InlineData(2, "no parameter 'xx'", "validate", "--set", "xx=1")]
    [InlineData(2, "Did you mean 'transient'", "solve", "--solver", "transeint")]
    [InlineData(2, "no analysis 'job'", "solve", "--analysis", "job")]
    [InlineData(2, "whole number", "solve", "--max-states", "0")]
    [InlineData(2, "no folder", "solve", "--plugins", "no such folder")]
    [InlineData(2, "no folder", "graph", "--plugins", "no such folder")]
    [InlineData(2, "Unknown option '-x'", "solve", "-x")]
    [InlineData(2, "no page", "solve", "--page", "other")]
    [InlineData(3, "--max-states", "solve", "--max-states", "1")]
    public void A_wrong_call_gets_its_exit_code_and_one_clear_message(int code, string message, string command, params string[] flags)
    {
        var outcome = Tool.Run([command, unit, .. flags]);
        Assert.Equal((code, ""), (outcome.Code, outcome.Output));
        Assert.Contains(message, Assert.Single(outcome.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
    }

    [Fact]
    public void Validate_names_file_line_column_and_item()
    {
        string file = scratch.Write("bad.json", "{\"places\": {\"a\": 1},\n \"up\": \"aa > 0\"}");
        Assert.Equal(new(2, "", $"{file}:2:8: error: up: There is no place or parameter 'aa'. Did you mean 'a'?\n"), Tool.Run("validate", file));
        Assert.Contains("no mistakes", Tool.Run("validate", unit).Succeeded());
        Assert.Contains("no such file", Tool.Run("validate", scratch["absent.json"]).Error);
    }

    [Fact]
    public void What_an_importer_assumed_is_told_with_the_results()
    {
        var outcome = Tool.Run(
            "solve", scratch.Write("net.pnml", Formats.Samples.Pnml.Replace("<arc id=\"3\" source=\"back\" target=\"a\"/>", "")), "--format", "json");
        Assert.Contains("rate 1", outcome.Succeeded());
        Assert.Contains("rate 1", outcome.Error);
    }

    [Fact]
    public void Convert_keeps_the_results_and_new_never_overwrites()
    {
        Tool.Run("convert", unit, scratch["unit.PNPRO"]).Succeeded();
        Assert.Equal(Tool.Run("solve", unit).Succeeded(), Tool.Run("solve", scratch["unit.PNPRO"]).Succeeded());
        Assert.Contains("folder does not exist", Tool.Run("convert", unit, scratch["absent/unit.pnml"]).Error);
        Tool.Run("new", scratch["plant"]).Succeeded();
        Assert.Equal(File.ReadAllText(Tool.Example("series-system")), File.ReadAllText(scratch["plant.json"]));
        Assert.Equal(2, Tool.Run("new", unit).Code);
        Assert.Equal(Probe.Net, File.ReadAllText(unit));
    }

    [Fact]
    public void Every_built_in_example_is_valid() =>
        Assert.All(Directory.GetFiles(Path.Combine(Tool.Repository, "models"), "*.json"), file => Tool.Run("validate", file).Succeeded());

    [Fact]
    public void Every_command_has_help_with_an_example()
    {
        string[] commands = [.. Tool.Run().Succeeded().Split("Examples:\n")[1].Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.Trim().Split(' ')[1])];
        Assert.Contains("solve", commands);
        Assert.All(commands, command => Assert.Contains($"Examples:\n  petrirel {command}", Tool.Run(command, "--help").Succeeded()));
    }

    [Fact]
    public void A_stopped_run_prints_no_results_and_leaves_no_file()
    {
        using StringWriter output = new(), error = new();
        var stopped = new Terminal(output, error) { Cancellation = new(canceled: true) };
        Assert.Equal((130, 130), (Application.Run(["solve", unit], stopped), Application.Run(["convert", unit, scratch["out.pnml"]], stopped)));
        Assert.Equal("", output.ToString());
        Assert.Equal([unit], Directory.GetFiles(scratch.Folder));
    }

    [Fact]
    public void Output_that_cannot_be_written_is_exit_3()
    {
        using var error = new StringWriter();
        using var full = new FullDisk();
        Assert.Equal(3, Application.Run(["solve", unit], new(full, error)));
        Assert.Equal("error: Cannot write the output: No space left\n", error.ToString());
    }

    [Fact]
    public void Under_a_cap_on_memory_a_large_net_is_exit_3_with_advice()
    {
        var builder = new ModelBuilder();
        for (int i = 0; i < 24; i++)
        {
            builder.Place($"up{i}", 1).Exponential($"fail{i}", 1).In($"up{i}").Guard($"up{(i + 1) % 24} < 2");
        }

        string file = scratch.Write("large.json", builder.Build().ToJson());
        var outcome = Tool.Finish(Tool.StartDotnet(scratch.Folder, [Tool.Assembly, "graph", file], ("DOTNET_GCHeapHardLimit", "4000000")));
        Assert.Equal(3, outcome.Code);
        Assert.Contains("memory", outcome.Error);
    }

    private sealed class FullDisk : StringWriter
    {
        public override void Write(string value) => throw new IOException("No space left");
    }
}
