using System.CommandLine;

namespace PetriRel.Cli.Calls;

/// <summary>One run of a command: its arguments, and where it writes.</summary>
internal sealed class Call(ParseResult parsed, Subcommand command, Terminal terminal)
{
    // Plugins load on another core while the model is read.
    private readonly Task<SolverCatalog> catalog = Task.Run(() =>
        (parsed.GetValue(command.Plugins) ?? []).Aggregate(SolverCatalog.Bundled, (solvers, folder) => solvers.WithPlugins(folder)));

    private SolverCatalog? solvers;

    public Terminal Terminal => terminal;

    /// <summary>The bundled solvers and those of <c>--plugins</c>. The first use prints what was left out.</summary>
    public SolverCatalog Solvers
    {
        get
        {
            if (solvers is null)
            {
                solvers = catalog.GetAwaiter().GetResult();
                terminal.Warn(solvers.Warnings);
            }

            return solvers;
        }
    }

    public T? Get<T>(Option<T> option) => parsed.GetValue(option);

    public T? Get<T>(Argument<T> argument) => parsed.GetValue(argument);

    /// <summary>Whether an option was typed, and is not just at its default.</summary>
    public bool Has(Option option) => parsed.GetResult(option) is { Implicit: false };

    /// <summary>The call's words, from the command's name on, without some options and their values.</summary>
    public IEnumerable<string> ArgumentsWithout(params Option[] options)
    {
        var dropped = options.Select(parsed.GetResult).SelectMany(result => result?.Tokens.Append(result.IdentifierToken) ?? [])
            .ToHashSet(ReferenceEqualityComparer.Instance);
        return parsed.Tokens.Where(token => !dropped.Contains(token)).Select(token => token.Value);
    }

    /// <summary>Reports the faults of <c>--plugins</c> at once, whether or not the command needs a solver.</summary>
    public ExitCode Run()
    {
        if (Get(command.Plugins) is { Length: > 0 })
        {
            _ = Solvers;
        }

        // Every parallel loop runs on the current scheduler, so nested ones share the limit.
        return Get(command.Threads) is { } threads
            ? Task.Factory.StartNew(
                () => command.Run(this), default, default, new ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, threads).ConcurrentScheduler)
                .GetAwaiter().GetResult()
            : command.Run(this);
    }

    /// <summary>The values of an option that is typed as <c>name=value</c>.</summary>
    public List<(string Name, string Value)> Pairs(Option<string[]> option)
    {
        List<(string Name, string Value)> pairs = [];
        foreach (string typed in Get(option) ?? [])
        {
            if (typed.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, { Length: > 0 } value])
            {
                throw new InputException($"{option.Name} takes {option.HelpName}, not '{typed}'.");
            }

            pairs.Add(pairs.Exists(pair => pair.Name == name) ? throw new InputException($"{option.Name} is given twice for '{name}'.") : (name, value));
        }

        return pairs;
    }

    /// <summary>Reads a model. Mistakes that are reported from now on name its file.</summary>
    public Model Load(string path, string? page = null)
    {
        terminal.ModelFile = path;
        return Model.Load(path, page);
    }
}
