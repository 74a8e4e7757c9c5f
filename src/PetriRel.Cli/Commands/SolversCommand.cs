using System.CommandLine;
using PetriRel.Cli.Calls;
using PetriRel.Output;

namespace PetriRel.Cli.Commands;

internal sealed class SolversCommand : Subcommand
{
    private readonly Option<string> format = FormatOption("table", "json");

    public SolversCommand()
        : base("solvers", "Lists the loaded solvers with their options, measures and methods.", "solvers", "solvers --format json") => Add(format);

    public override ExitCode Run(Call call)
    {
        var solvers = call.Solvers;
        call.Terminal.Output.Write(call.Get(format) == "json" ? SolverList.Json(solvers) : SolverList.Table(solvers));
        return ExitCode.Done;
    }
}
