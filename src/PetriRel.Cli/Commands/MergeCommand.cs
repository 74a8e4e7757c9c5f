using System.CommandLine;
using PetriRel.Cli.Calls;
using PetriRel.Sweeping;

namespace PetriRel.Cli.Commands;

internal sealed class MergeCommand : Subcommand
{
    private readonly Argument<string> folder = new("DIR") { Description = "The folder that the shards were written to." };
    private readonly Option<string> format = FormatOption("table", "json", "csv");

    public MergeCommand()
        : base("merge", "Joins the shards of a sweep or a simulation into what one run would have printed.", "merge shards --format csv")
    {
        Add(folder);
        Add(format);
    }

    public override ExitCode Run(Call call) => ShardMerger.HoldsSimulation(call.Get(folder)!)
        ? SolveCommand.Print(
            progress => SimulationShards.Merge(call.Get(folder)!, new() { Solvers = call.Solvers, Progress = progress }, call.Terminal.Cancellation),
            call.Get(format),
            call.Terminal)
        : SweepCommand.Print(Sweep.Merge(call.Get(folder)!), call.Get(format), demanding: false, call.Terminal);
}
