using System.CommandLine;
using System.Globalization;
using PetriRel.Cli.Calls;
using PetriRel.Sweeping;

namespace PetriRel.Cli.Commands;

internal sealed class SweepCommand : Subcommand
{
    private readonly SolveOptions options;
    private readonly ReportOption report;
    private readonly Option<string[]> vary = Repeatable("--vary", "NAME=VALUES", "A parameter's values: a,b,c or from:to:points or from:to:points:log.");
    private readonly Option<string> format = FormatOption("table", "json", "csv");
    private readonly ShardOptions shards;

    public SweepCommand()
        : base(
            "sweep",
            "Runs a model's analyses over a grid of parameter values.",
            "sweep series-system.json --vary repairTime=1:5:5 --format csv",
            "sweep series-system.json --vary repairTime=0.1:10:21:log --shard 1/2 --out shards")
    {
        options = new(this);
        report = new(this);
        Add(vary);
        Add(format);
        shards = new(this);
    }

    /// <summary>Prints the results. Failed points are only warned of, unless all failed or <paramref name="demanding"/> is set.</summary>
    public static ExitCode Print(SweepResults results, string? format, bool demanding, Terminal terminal)
    {
        terminal.Output.Write(format switch
        {
            null => "",
            "json" => results.ToJson(),
            "csv" => results.ToCsv(),
            _ => results.ToTable(),
        });
        terminal.Error.Write(format is "json" or "csv" ? SweepOutput.Plans(results) : "");
        terminal.Warn(SweepOutput.Warnings(results));
        int failed = results.Points.Count(point => point.Failure is not null);
        return failed > 0 && (demanding || (format is not null && results.Points.All(point => point.Results is null)))
            ? throw new UnsolvableException($"{failed} of {results.Points.Count} points failed.")
            : ExitCode.Done;
    }

    public override ExitCode Run(Call call)
    {
        var (model, settings) = options.Read(call);
        Sweep sweep = new(model, [.. call.Pairs(vary).Select(pair => SweepAxis.Parse(pair.Name, pair.Value))]);
        shards.Check(call, report);
        if (shards.WantsScript(call))
        {
            _ = new SweepRunner(sweep, settings, call.Terminal.Cancellation);
            return shards.PrintScript(call, format, sweep.Count);
        }

        var (share, shares) = shards.Read(call);
        var results = call.Terminal.WithProgress(progress => shards.Folder(call) is { } saved
            ? sweep.SolveShard(share, shares, saved, settings with { Progress = progress }, call.Terminal.Cancellation)
            : sweep.Solve(settings with { Progress = progress }, call.Terminal.Cancellation));
        try
        {
            return Print(results, shards.IsShare(call) ? null : call.Get(format), settings.Strict || settings.Check, call.Terminal);
        }
        finally
        {
            // The report lists failed points too.
            report.Write(call, model, page => page.Write(results));
        }
    }
}
