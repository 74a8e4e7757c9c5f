using System.CommandLine;
using PetriRel.Cli.Calls;
using PetriRel.Cli.Commands;

namespace PetriRel.Cli;

/// <summary>Picks the command that the arguments name, and runs it.</summary>
internal static class Application
{
    public static int Run(IReadOnlyList<string> arguments, Terminal terminal)
    {
        var root = Root(terminal);

        // A file may be called @something, so no argument names a file of further arguments.
        var parsed = root.Parse(arguments.Count == 0 ? ["--help"] : arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        bool verbose = arguments.Contains("--verbose");
        try
        {
            if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
            {
                throw new InputException(CallAdvice.Mistakes(parsed));
            }

            int code = parsed.Invoke(new InvocationConfiguration { Output = terminal.Output, Error = terminal.Error, EnableDefaultExceptionHandler = false });
            terminal.Output.Flush();
            return code;
        }
        catch (Exception problem)
        {
            return (int)ProblemReport.Write(problem, terminal, verbose);
        }
    }

    private static Command Root(Terminal terminal)
    {
        Subcommand[] commands =
        [
            new SolveCommand(),
            new GraphCommand(),
            new ValidateCommand(),
            new EditCommand(),
            new ConvertCommand(),
            new NewCommand(),
            new FitCommand(),
            new SweepCommand(),
            new MergeCommand(),
            new SolversCommand(),
            new SchemaCommand(),
        ];
        var root = new Command("petrirel", "Solves stochastic Petri nets for reliability and availability. Every number comes with an error that holds.")
        {
            new System.CommandLine.Help.HelpOption { Action = new HelpWithExamples() },
            new VersionOption(),
        };
        foreach (var command in commands)
        {
            command.SetAction(parsed => (int)new Call(parsed, command, terminal).Run());
            root.Add(command);
        }

        return root;
    }
}
