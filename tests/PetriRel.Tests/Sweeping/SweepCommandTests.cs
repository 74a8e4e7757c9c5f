using PetriRel.Tests.Cli;

namespace PetriRel.Tests.Sweeping;

public class SweepCommandTests
{
    private static readonly string[] Job = ["sweep", Tool.Example("series-system"), "--option", "measures=mean"];

    [Theory]
    [InlineData("repairtime=1,2", "repairTime")]
    [InlineData("repairTime=1:2", "from:to:points")]
    [InlineData("repairTime=1:2:0", "from 2 to")]
    [InlineData("repairTime=0:2:3:log", "above 0")]
    [InlineData("repairTime=1,x", "'x' is not a number")]
    [InlineData("repairTime=1:2:2000 --vary lambdaA=1:2:2000", "limit")]
    [InlineData("repairTime=1,2 --shard 1/2", "--out")]
    [InlineData("repairTime=1,2 --shard 0/2 --out unused", "0/2")]
    public void A_wrong_call_is_named(string vary, string named)
    {
        var outcome = Tool.Run([.. Job, "--vary", .. vary.Split(' ')]);
        Assert.Equal(2, outcome.Code);
        Assert.Contains(named, outcome.Error);
    }

    [Fact]
    public void A_plan_that_points_share_is_explained_once()
    {
        string[] call = [.. Job, "--vary", "repairTime=1,2", "--explain"];
        Assert.Matches(@"job at repairTime = 1 and 1 more:\n +method +outcome[\s\S]+stored-kernel +used", Tool.Run(call).Succeeded());
        var json = Tool.Run([.. call, "--format", "json"]);
        Assert.Equal(2, System.Text.Json.Nodes.JsonNode.Parse(json.Succeeded()).AsArray().Count);
        Assert.Equal(2, json.Error.Split("stored-kernel").Length);
    }

    [Fact]
    public void An_unbounded_queue_gives_Sericolas_figure_3()
    {
        var points = new Sweep(Model.Load(Tool.Example("busy-server")), SweepAxis.Linear("arrivalRate", 0, 2, 5))
            .Solve(cancellation: TestContext.Current.CancellationToken).Points;
        double[] busy = [.. points.Select(point => point.Results["workload"].Get("cdf", 100, 0.05).Value)];
        Assert.Equal(0.28, busy[2], 0.005);
        Assert.Equal(busy.Order(), busy);
        Assert.Equal(0, busy[0], 1e-12);
    }

    [Fact]
    public void A_failed_point_is_a_warning_unless_the_run_is_strict()
    {
        var outcome = Tool.Run([.. Job, "--vary", "lambdaA=-1,1", "--format", "csv"]);
        Assert.Contains("\n1,job,completion-time,mean,", outcome.Succeeded());
        Assert.Contains("at lambdaA = -1: failed", outcome.Error);
        Assert.Equal(3, Tool.Run([.. Job, "--vary", "lambdaA=-1,1", "--strict"]).Code);
    }

    [Fact]
    public void A_sweep_that_is_killed_and_restarted_merges_to_the_same_bytes()
    {
        using Scratch scratch = new();
        string[] sweep = [.. Job, "--vary", "repairTime=0.1:10:1500:log", "--format", "csv"];
        string journal = scratch["shard-1-of-2.jsonl.part"];
        using (var first = Tool.StartDotnet(scratch.Folder, [Tool.Assembly, .. sweep, "--shard", "1/2", "--out", scratch.Folder]))
        {
            SpinWait.SpinUntil(() => first.HasExited || new FileInfo(journal) is { Exists: true, Length: > 5000 });
            first.Kill();
            first.WaitForExit();
        }

        Tool.Run([.. sweep, "--shard", "2/2", "--out", scratch.Folder]).Succeeded();
        Tool.Run([.. sweep, "--shard", "1/2", "--out", scratch.Folder]).Succeeded();
        Assert.Equal(Tool.Run(sweep).Succeeded(), Tool.Run("merge", scratch.Folder, "--format", "csv").Succeeded());
    }

    [Fact]
    public void The_Slurm_script_keeps_the_users_words_as_words()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs a POSIX shell.");
        using Scratch scratch = new();
        string model = scratch.Write("it's $HOME `pwd`.json", File.ReadAllText(Tool.Example("series-system")));
        string[] sweep = ["sweep", model, "--vary=repairTime=1,2,3", "--up", "upA > 0 && upB > 0", "--option", "measures=mean"];
        string script = scratch.Write(
            "job.sh", Tool.Dotnet(scratch.Folder, [Tool.Assembly, .. sweep, "--slurm", "--shards", "2", "--out", "o ut"]).Succeeded());
        foreach (var (role, task) in new[] { ("shard", "1"), ("shard", "2"), ("merge", "1") })
        {
            System.Diagnostics.ProcessStartInfo start = new(
                "sh", [script, role])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                Environment = { ["SLURM_ARRAY_TASK_ID"] = task },
            };
            Tool.Finish(System.Diagnostics.Process.Start(start)).Succeeded();
        }

        Assert.Equal(Tool.Run([.. sweep, "--format", "csv"]).Succeeded(), File.ReadAllText(scratch["o ut/results.csv"]));
    }
}
