using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace PetriRel.Cli.Calls;

/// <summary>The usual help, then examples of the command, or the first of each command.</summary>
internal sealed class HelpWithExamples : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        int code = new HelpAction().Invoke(parseResult);
        var command = parseResult.CommandResult.Command;
        var examples = command is Subcommand one ? one.Examples : command.Subcommands.OfType<Subcommand>().Select(each => each.Examples[0]);
        parseResult.InvocationConfiguration.Output.Write($"Examples:\n{string.Concat(examples.Select(example => $"  petrirel {example}\n"))}");
        return code;
    }
}
