using System.Diagnostics;
using PetriRel.Tests.Cli;

namespace PetriRel.Tests.Sweeping;

public class ClusterTests
{
    private const string Unit = """
        {"parameters": {"wear": 0.5, "repair": 4}, "places": {"good": 1, "bad": 0}, "up": "good > 0", "transitions": {
          "break": {"rate": "wear", "in": ["good"], "out": ["bad"]}, "mend": {"rate": "repair", "in": ["bad"], "out": ["good"]}}}
        """;

    private static readonly string Changed = Unit.Replace("\"repair\": 4", "\"repair\": 9");

    [Theory]
    [InlineData("sweep", "--vary", "wear=1,2,3")]
    [InlineData("solve", "--seed", "1")]
    public void A_changed_model_never_gets_the_rows_of_the_earlier_run(string command, string flag, string value)
    {
        using Scratch scratch = new();
        string[] plain = [command, scratch.Write("unit.json", Unit), flag, value];
        int[] RunShards() => [.. Enumerable.Range(1, 2).Select(shard => Tool.Run([.. plain, "--shard", $"{shard}/2", "--out", scratch["out"]]).Code)];
        Assert.Equal([0, 0], RunShards());

        scratch.Write("unit.json", Changed);
        Assert.Equal([2, 2], RunShards());
        var merge = Tool.Run("merge", scratch["out"]);
        Assert.Equal((2, ""), (merge.Code, merge.Output));
        Assert.Contains("another model", merge.Error);

        Array.ForEach(Directory.GetFiles(scratch["out"], "*.jsonl"), File.Delete);
        Assert.Equal([0, 0], RunShards());
        Assert.Equal(Tool.Run(plain).Succeeded(), Tool.Run("merge", scratch["out"]).Succeeded());
    }

    [Fact]
    public void An_unfinished_run_with_other_shards_stops_the_merge_of_the_earlier_one()
    {
        using Scratch scratch = new();
        var stop = TestContext.Current.CancellationToken;
        new Sweep(Model.Parse(Unit), new SweepAxis("wear", 1, 2)).SolveShard(1, 1, scratch.Folder, null, stop);
        new Sweep(Model.Parse(Changed), new SweepAxis("wear", 1, 2)).SolveShard(1, 2, scratch.Folder, null, stop);
        File.Move(scratch["shard-1-of-2.jsonl"], scratch["shard-1-of-2.jsonl.part"]);
        Assert.Contains("shard-1-of-2.jsonl.part", Assert.Throws<InputException>(() => Sweep.Merge(scratch.Folder)).Message);
    }

    [Fact]
    public void The_Slurm_merge_leaves_no_result_of_an_earlier_model_even_if_no_task_ran()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs a POSIX shell.");
        using Scratch scratch = new();
        string[] sweep = [Tool.Assembly, "sweep", scratch.Write("unit.json", Unit), "--vary", "wear=1,2", "--slurm", "--shards", "1", "--out", "out"];
        string script = scratch.Write("job.sh", Tool.Dotnet(scratch.Folder, sweep).Succeeded());
        Outcome Run(string role) => Tool.Finish(Process.Start(new ProcessStartInfo("sh", [script, role])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["SLURM_ARRAY_TASK_ID"] = "1" },
        }));
        Run("shard").Succeeded();
        Run("merge").Succeeded();
        string earlier = File.ReadAllText(scratch["out/results.csv"]);

        scratch.Write("unit.json", Changed);

        Assert.Equal(2, Run("merge").Code);
        Assert.False(File.Exists(scratch["out/results.csv"]));
        Assert.Equal(earlier, File.ReadAllText(scratch["out/results.csv.earlier"]));
    }

    [Theory]
    [InlineData("sweep --vary wear=1:2:5000", 1000)]
    [InlineData("sweep --vary wear=1:2:7", 7)]
    [InlineData("solve", 1)]
    public void The_array_fits_a_default_cluster_and_has_no_empty_task(string call, int tasks)
    {
        using Scratch scratch = new();
        var outcome = Tool.Run([.. call.Split(' '), scratch.Write("unit.json", Unit), "--slurm", "--shards", "2000"]);
        Assert.Contains($"#SBATCH --array=1-{tasks}\n", outcome.Succeeded().ReplaceLineEndings("\n"));
        Assert.Contains($"/{tasks}\" --out", outcome.Output);
        Assert.Contains("not 2000", outcome.Error);
    }

    [Fact]
    public void The_last_task_of_a_simulation_has_work()
    {
        using Scratch scratch = new();
        string[] solve = ["solve", scratch.Write("unit.json", Unit), "--option", "method=simulation", "--option", "tolerance=2e-4"];
        string script = Tool.Run([.. solve, "--slurm", "--shards", "2000"]).Succeeded();
        string tasks = script.Split("--array=1-")[1].Split('\n')[0].Trim();
        Assert.InRange(int.Parse(tasks, System.Globalization.CultureInfo.InvariantCulture), 32, 1000);
        Tool.Run([.. solve, "--shard", $"{tasks}/{tasks}", "--out", scratch["out"]]).Succeeded();
        Assert.True(File.ReadAllLines(scratch[$"out/shard-{tasks}-of-{tasks}.jsonl"]).Length > 1);
    }
}
