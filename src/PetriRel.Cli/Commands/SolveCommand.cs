using System.CommandLine;
using PetriRel.Cli.Calls;

namespace PetriRel.Cli.Commands;

internal sealed class SolveCommand : Subcommand
{
    private readonly SolveOptions options;
    private readonly Option<string> format = FormatOption("table", "json", "csv");
    private readonly ReportOption report;
    private readonly ShardOptions shards;

    public SolveCommand()
        : base(
            "solve",
            "Runs a model's analyses, or steady-state if it has none.",
            "solve series-system.json",
            "solve series-system.json --set repairTime=2 --format csv",
            "solve series-system.json --solver transient --option times=0:10:6")
    {
        options = new(this);
        Add(format);
        report = new(this);
        shards = new(this);
    }

    /// <summary>Prints the results of some work, also where it ends with only some of them, and hands them on with what went wrong.</summary>
    public static ExitCode Print(Func<IProgress<SolveProgress>?, Results> solve, string? format, Terminal terminal, Action<Results, string[]>? then = null)
    {
        try
        {
            var results = terminal.WithProgress(solve);
            Print(results, format, terminal);
            then?.Invoke(results, []);
            return ExitCode.Done;
        }
        catch (PartlySolvedException partly)
        {
            Print(partly.Results, format, terminal);
            then?.Invoke(partly.Results, [partly.Message]);
            throw;
        }
        catch (PartlyCancelledException stopped)
        {
            Print(stopped.Results, format, terminal);
            throw;
        }
    }

    public override ExitCode Run(Call call)
    {
        var (model, settings) = options.Read(call);
        var (folder, cancellation) = (shards.Folder(call), call.Terminal.Cancellation);
        shards.Check(call, report);
        if (shards.WantsScript(call))
        {
            return shards.PrintScript(call, format, SimulationShards.CountBlocks(model, settings, cancellation));
        }

        var (share, shares) = shards.Read(call);
        if (folder is not null
            && call.Terminal.WithProgress(
                progress => SimulationShards.Solve(model, share, shares, folder, settings with { Progress = progress }, cancellation)) == 0)
        {
            call.Terminal.Warn(["This shard had no share of a long simulation, so it has saved no work."]);
        }

        return shards.IsShare(call) ? ExitCode.Done : Print(
            progress => folder is null
                ? model.Solve(settings with { Progress = progress }, cancellation)
                : SimulationShards.Merge(folder, settings with { Progress = progress }, cancellation),
            call.Get(format),
            call.Terminal,
            (results, problems) => report.Write(call, model, page => page.Write(results, problems)));
    }

    private static void Print(Results results, string? format, Terminal terminal)
    {
        terminal.Output.Write(format switch
        {
            "json" => results.ToJson(),
            "csv" => results.ToCsv(),
            _ => results.ToTable(),
        });
        terminal.Warn(results.Analyses.SelectMany(analysis => analysis.Warnings.Select(warning => $"{analysis.Name}: {warning}")));
    }
}
