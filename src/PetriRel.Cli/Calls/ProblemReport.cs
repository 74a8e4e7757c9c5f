namespace PetriRel.Cli.Calls;

/// <summary>Turns whatever ended a command into a message and an exit code.</summary>
internal static class ProblemReport
{
    private const int MostMistakes = 20;
    private const int LongestMessage = 1200;

    public static ExitCode Write(Exception problem, Terminal terminal, bool verbose)
    {
        try
        {
            var code = Describe(problem is AggregateException several ? several.Flatten().InnerExceptions[0] : problem, terminal);
            if (verbose)
            {
                terminal.Error.WriteLine(problem);
            }
            else if (code == ExitCode.Fault)
            {
                terminal.Tell("Run again with --verbose for the details to put in a bug report.");
            }

            return code;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // Standard error cannot be written either, so the code is all that is left.
            return ExitCode.Unsolvable;
        }
    }

    /// <summary>As compilers write them, so that an editor can jump to each.</summary>
    public static void WriteMistakes(IEnumerable<Mistake> mistakes, Terminal terminal)
    {
        foreach (var (message, item, position) in mistakes)
        {
            string file = string.IsNullOrEmpty(terminal.ModelFile) ? ""
                : position is var (line, column) ? $"{terminal.ModelFile}:{line}:{column}: " : $"{terminal.ModelFile}: ";
            terminal.Tell($"{file}error: {Shortened(item is null ? message : $"{item}: {message}")}");
        }
    }

    private static string Shortened(string text) =>
        text.Length <= LongestMessage ? text : $"{text[..(LongestMessage / 2)]} ... {text[^(LongestMessage / 2)..]}";

    private static ExitCode Describe(Exception problem, Terminal terminal)
    {
        if (problem is InputException { Mistakes: var mistakes })
        {
            WriteMistakes(mistakes.Take(MostMistakes), terminal);
            if (mistakes.Count > MostMistakes)
            {
                terminal.Tell($"There are {mistakes.Count - MostMistakes} more; 'petrirel validate' lists them all.");
            }

            return ExitCode.WrongInput;
        }

        var (code, message) = problem switch
        {
            OperationCanceledException when terminal.Cancellation.IsCancellationRequested => (ExitCode.Interrupted, "Stopped before the end."),
            UnsolvableException => (ExitCode.Unsolvable, problem.Message),
            OutOfMemoryException => (ExitCode.Unsolvable, $"Memory ran out. {UnsolvableException.MemoryAdvice}"),
            IOException or UnauthorizedAccessException => (ExitCode.Unsolvable, $"Cannot write the output: {problem.GetBaseException().Message}"),
            SolverFaultException => (ExitCode.Fault, problem.Message),
            _ => (ExitCode.Fault, $"This is a fault of PetriRel, not of your model. {problem.GetType().Name}: {problem.Message}"),
        };
        foreach (string line in message.Split(Environment.NewLine))
        {
            terminal.Tell($"error: {Shortened(line)}");
        }

        return code;
    }
}
