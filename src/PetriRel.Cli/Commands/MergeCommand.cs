using System.CommandLine;
using PetriRel.Cli.Calls;

namespace PetriRel.Cli.Commands;

internal sealed class MergeCommand : Subcommand
{
    private readonly Argument<string> folder = new("DIR") { Description = "The folder that the shards were written to." };
    private readonly Option<string> format = FormatOption("table", "json", "csv");

    public MergeCommand()
        : base("merge", "Joins the shards of a sweep into what the whole sweep would have printed.", "merge shards --format csv")
    {
        Add(folder);
        Add(format);
    }

    public override ExitCode Run(Call call) => SweepCommand.Print(Sweep.Merge(call.Get(folder)!), call.Get(format), demanding: false, call.Terminal);
}
