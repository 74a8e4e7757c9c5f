using PetriRel.Cli.Calls;

namespace PetriRel.Cli.Commands;

internal sealed class SchemaCommand() : Subcommand("schema", "Prints the JSON Schema of model files, for code editors.", "schema > petrirel.schema.json")
{
    public override ExitCode Run(Call call)
    {
        call.Terminal.Output.Write(call.Solvers.ToJsonSchema());
        return ExitCode.Done;
    }
}
