using System.Text.Json;
using PetriRel.Reachability;
using PetriRel.Solving;
using PetriRel.Tests.Plugins;

namespace PetriRel.Tests.Sweeping;

public class SweepTests
{
    private static readonly SolveSettings Settings = new() { Solvers = FormulaSolver.Catalog };
    private static readonly Model Quotient = FormulaSolver.Model("sum / value", "\"value\": 1, \"b\": 2, \"sum\": \"value + b\"");
    private static readonly Sweep Grid = new(Quotient, SweepAxis.Linear("value", 0, 0.3, 4), new SweepAxis("b", 1, 5));

    private static CancellationToken Stop => TestContext.Current.CancellationToken;

    [Fact]
    public void Points_come_in_order_and_a_failed_one_is_recorded()
    {
        var points = Grid.Solve(Settings, Stop).Points;
        Assert.Equal([[0, 1], [0, 5], [0.1, 1], [0.1, 5]], points.Take(4).Select(point => point.Values.ToArray()));
        Assert.All(points.Take(2), point => Assert.Contains("must be finite", point.Failure));
        Assert.All(points.Skip(2), point => point.Results["f"].Get("value").Holds(1 + (point.Values[1] / point.Values[0])));
    }

    [Fact]
    public void Csv_and_json_are_flat_and_keep_their_columns_apart()
    {
        var results = Grid.Solve(Settings, Stop);
        string[] lines = results.ToCsv().Split('\n');
        Assert.Equal("parameter.value,b,analysis,solver,measure,value,error,errorKind,failure", lines[0]);
        Assert.StartsWith("0,1,,,,,,,\"rewards.f:", lines[1]);
        Assert.StartsWith("0.1,1,f,formula,value,11,", lines[3]);
        using var json = JsonDocument.Parse(results.ToJson());
        Assert.Equal(8, json.RootElement.GetArrayLength());
        Assert.Equal(51, json.RootElement[3].GetProperty("value").GetDouble());
    }

    [Fact]
    public void Points_that_differ_only_in_rates_share_their_markings()
    {
        Spaces spaces = new();
        var model = Model.Parse("""
            {"parameters": {"rate": 1, "size": 1, "tokens": "2 * size"}, "places": {"p": "tokens"}, "transitions": {"t": {"rate": "rate", "in": ["p"]}},
             "analyses": {"a": {"solver": "spaces"}}}
            """);
        new Sweep(model, new SweepAxis("rate", 1, 2, 3), new SweepAxis("size", 1, 2)).Solve(new() { Solvers = SolverCatalog.Empty.With(spaces) }, Stop);
        Assert.Equal([3, 5], spaces.Seen.DistinctBy(space => space.Graph.Markings).Select(space => space.Count).Order());
    }

    [Theory]
    [InlineData(3)]
    [InlineData(11)]
    public void Shards_merge_to_the_same_bytes(int shards)
    {
        using Scratch scratch = new();
        for (int shard = shards; shard >= 1; shard--)
        {
            Grid.SolveShard(shard, shards, scratch.Folder, Settings, Stop);
        }

        var (whole, merged) = (Grid.Solve(Settings, Stop), Sweep.Merge(scratch.Folder));
        Assert.Equal((whole.ToCsv(), whole.ToJson(), whole.ToTable()), (merged.ToCsv(), merged.ToJson(), merged.ToTable()));
        Assert.Equal(whole.Points[^1].Results.ToJson(), merged.Points[^1].Results.ToJson());
    }

    [Fact]
    public void A_shard_goes_on_after_its_last_whole_line()
    {
        using Scratch scratch = new();
        Grid.SolveShard(1, 1, scratch.Folder, Settings, Stop);
        string path = scratch["shard-1-of-1.jsonl"], whole = File.ReadAllText(path);
        File.Delete(path);
        File.WriteAllText($"{path}.part", whole[..^40]);
        Heard heard = new();

        Grid.SolveShard(1, 1, scratch.Folder, Settings with { Progress = heard }, Stop);

        Assert.Equal(["1 of 1 points"], heard.Activities);
        Assert.Equal(whole, File.ReadAllText(path));
        Assert.Equal([path], Directory.GetFiles(scratch.Folder));
    }

    [Fact]
    public void Merge_names_missing_foreign_and_damaged_shards()
    {
        using Scratch scratch = new();
        Sweep other = new(Quotient.WithParameter("sum", 7), Grid.Axes);
        Grid.SolveShard(1, 4, scratch.Folder, Settings, Stop);
        Grid.SolveShard(2, 4, scratch.Folder, Settings, Stop);
        other.SolveShard(3, 4, scratch.Folder, Settings, Stop);
        File.WriteAllLines(scratch["shard-2-of-4.jsonl"], File.ReadAllLines(scratch["shard-2-of-4.jsonl"])[..^1]);

        string message = Assert.Throws<InputException>(() => Sweep.Merge(scratch.Folder)).Message;

        Assert.Contains("shard-2-of-4.jsonl' is damaged", message);
        Assert.Contains("shard-3-of-4.jsonl' belongs to another model", message);
        Assert.Contains("4/4 is missing", message);
        Assert.Contains("another model", Assert.Throws<InputException>(() => other.SolveShard(1, 4, scratch.Folder, Settings, Stop)).Message);
    }

    private sealed class Heard : IProgress<SolveProgress>
    {
        public System.Collections.Concurrent.ConcurrentQueue<string> Activities { get; } = [];

        public void Report(SolveProgress value) => Activities.Enqueue(value.Activity);
    }

    private sealed class Spaces : Solver
    {
        public System.Collections.Concurrent.ConcurrentQueue<StateSpace> Seen { get; } = [];

        public override SolverDeclaration Declaration { get; } = new("spaces", "Notes the state spaces.", [], [new("none", "Nothing.")]);

        public override Solution Solve(SolverContext context)
        {
            Seen.Enqueue(context.StateSpace);
            return new("a look", []);
        }
    }
}
