using System.CommandLine;
using PetriRel.Cli.Calls;
using PetriRel.Graphs;
using PetriRel.Pictures;

namespace PetriRel.Cli.Commands;

internal sealed class GraphCommand : Subcommand
{
    private readonly ModelOptions options;
    private readonly Option<string> format = FormatOption("table", "json", "dot", "svg");
    private readonly Option<string[]> find = Repeatable("--find", "EXPR", "Finds the markings where a condition holds, with shortest ways to them.");
    private readonly Option<bool> net = new("--net") { Description = "With the format dot or svg, draws the net itself in place of its graph." };
    private readonly Option<int?> maxStates = SolveOptions.MaxStatesOption();

    public GraphCommand()
        : base(
            "graph",
            "Analyses a net's reachability graph: deadlocks, liveness, bounds, invariants and ways to fail.",
            "graph series-system.json",
            "graph series-system.json --find \"downA > 0 && downB > 0\"",
            "graph series-system.json --net --format svg > net.svg")
    {
        options = new(this);
        foreach (var flag in (Option[])[find, net, maxStates, format])
        {
            Add(flag);
        }
    }

    public override ExitCode Run(Call call)
    {
        PictureFormat? picture = call.Get(format) switch { "svg" => PictureFormat.Svg, "dot" => PictureFormat.Dot, _ => null };
        var settings = new GraphSettings { Find = call.Get(find) ?? [], MaxStates = call.Get(maxStates) ?? new GraphSettings().MaxStates };
        if (picture is null ? call.Get(net) : settings.Find.Count > 0)
        {
            throw new InputException(
                picture is null ? "--net draws a picture, so it needs --format svg or --format dot." : "--find needs --format table or --format json.");
        }

        var model = options.Load(call);
        string? Tree(PictureFormat form) =>
            model.Document.Tree is null || model.Validate(call.Solvers).Count > 0 ? null : model.DrawTree(form, [], call.Terminal.Cancellation);
        GraphReport Report() => call.Terminal.WithProgress(progress => model.AnalyzeGraph(settings with { Progress = progress }, call.Terminal.Cancellation));
        call.Terminal.Output.Write(picture switch
        {
            { } form => call.Get(net) ? model.Draw(form) : Tree(form) ?? Report().Draw(form),
            _ => call.Get(format) == "json" ? Report().ToJson() : Report().ToTable(),
        });
        return ExitCode.Done;
    }
}
