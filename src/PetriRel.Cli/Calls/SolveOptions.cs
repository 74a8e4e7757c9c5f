using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace PetriRel.Cli.Calls;

/// <summary>The flags that say which questions to ask of a model, and how.</summary>
internal sealed class SolveOptions
{
    private static readonly SolveSettings Defaults = new();

    private readonly Option<string[]> analysis = Subcommand.Repeatable("--analysis", "NAME", "Runs only this analysis of the file.");
    private readonly Option<string> solver = new("--solver")
    {
        HelpName = "NAME",
        Description = "Asks a question that the file lacks; 'petrirel solvers' lists them.",
    };
    private readonly Option<string[]> option = Subcommand.Repeatable(
        "--option", "KEY=VALUE", "An option for --solver or, without it, for each analysis that runs.");
    private readonly Option<bool> strict = new("--strict") { Description = "Exits with 3 if a value misses its tolerance." };
    private readonly Option<bool> check = new("--check") { Description = "Simulates each analysis too, shows both values, and exits with 3 if they disagree." };
    private readonly Option<bool> explain = new("--explain") { Description = "Lists each method that was considered, and what became of it." };
    private readonly Option<TimeSpan?> timeLimit = new("--time-limit")
    {
        HelpName = "SECONDS",
        Description = "Ends the work about then, with the best error reached.",
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result => ReadNumber(result, "--time-limit takes a number of seconds", 1e-3, 2e6) is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
    };

    private readonly Option<double?> maxFirings = new("--max-firings")
    {
        HelpName = "N",
        Description = "About the most firings of one simulation; 2e8 unless given, and more for a tolerance below 1e-3.",
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result => ReadNumber(result, "--max-firings takes a number", 1e6, 1e15),
    };

    private readonly Option<int?> maxStates = MaxStatesOption();
    private readonly Option<int?> seed = Subcommand.WholeNumber("--seed", 0, $"The seed of simulations; {Defaults.Seed} unless given.");

    public SolveOptions(Command command)
    {
        Model = new(command);
        foreach (var flag in (Option[])[analysis, solver, option, check, strict, explain, timeLimit, maxStates, maxFirings, seed])
        {
            command.Add(flag);
        }
    }

    public ModelOptions Model { get; }

    public static Option<int?> MaxStatesOption() =>
        Subcommand.WholeNumber("--max-states", 1, $"The most markings to explore; {Defaults.MaxStates} unless given.");

    public (Model Model, SolveSettings Settings) Read(Call call)
    {
        var options = call.Pairs(option);
        var model = Model.Load(call);
        List<string> picked =
            [.. (call.Get(analysis) ?? []).SelectMany(name => model.Analyses.Contains(name) ? [name] : name.Split(',', StringSplitOptions.TrimEntries))];
        if (call.Get(solver) is { } typed)
        {
            string name = call.Solvers.Find(typed)?.Declaration.Name ?? typed;
            model = model.WithAnalysis(name, name, options.Select(pair => (pair.Name, (object)pair.Value)));
            picked.Add(name);
        }
        else
        {
            model = model.WithDefaultAnalysis();
            foreach (string name in picked.Count > 0 ? picked : model.Analyses)
            {
                model = options.Aggregate(model, (changed, pair) => changed.WithOption(name, pair.Name, pair.Value));
            }
        }

        return (model, new()
        {
            Solvers = call.Solvers,
            Analyses = picked,
            Check = call.Get(check),
            Explain = call.Get(explain),
            TimeLimit = call.Get(timeLimit),
            Strict = call.Get(strict),
            MaxStates = call.Get(maxStates) ?? Defaults.MaxStates,
            MaxFirings = call.Get(maxFirings),
            Seed = call.Get(seed) ?? Defaults.Seed,
        });
    }

    private static double? ReadNumber(ArgumentResult result, string what, double least, double most)
    {
        string typed = result.Tokens[0].Value;
        if (double.TryParse(typed, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && number >= least && number <= most)
        {
            return number;
        }

        result.AddError(FormattableString.Invariant($"{what} from {least} to {most}, not '{typed}'."));
        return null;
    }
}
