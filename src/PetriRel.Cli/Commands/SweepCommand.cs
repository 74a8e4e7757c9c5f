using System.CommandLine;
using System.Globalization;
using PetriRel.Cli.Calls;
using PetriRel.Sweeping;

namespace PetriRel.Cli.Commands;

internal sealed class SweepCommand : Subcommand
{
    private const int UsualShards = 16;

    private readonly SolveOptions options;
    private readonly ReportOption report;
    private readonly Option<string[]> vary = Repeatable("--vary", "NAME=VALUES", "A parameter's values: a,b,c or from:to:points or from:to:points:log.");
    private readonly Option<string> format = FormatOption("table", "json", "csv");
    private readonly Option<string> shard = new("--shard") { HelpName = "I/N", Description = "Solves only share I of N, into the folder of --out." };
    private readonly Option<string> folder = new("--out")
    {
        HelpName = "DIR",
        Description = "Saves each point there as it is finished; a second run does only the rest.",
    };
    private readonly Option<bool> slurm = new("--slurm") { Description = "Prints a script that runs the shards as a Slurm job array, and then merges them." };
    private readonly Option<int?> shards = WholeNumber("--shards", 1, $"The size of that array; at most {UsualShards} unless given.", Sweep.MaxPoints);

    public SweepCommand()
        : base(
            "sweep",
            "Runs a model's analyses over a grid of parameter values.",
            "sweep series-system.json --vary repairTime=1:5:5 --format csv",
            "sweep series-system.json --vary repairTime=0.1:10:21:log --shard 1/2 --out shards")
    {
        options = new(this);
        report = new(this);
        foreach (var flag in (Option[])[vary, format, shard, folder, slurm, shards])
        {
            Add(flag);
        }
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
        if (call.Get(slurm) ? call.Get(shard) is not null : call.Get(shards) is not null)
        {
            throw new InputException("--slurm takes --shards N, the size of its array. Without --slurm, --shard I/N picks one share.");
        }

        report.CheckPath(call);
        if (report.IsGiven(call) && (call.Get(slurm) || call.Get(shard) is not null))
        {
            throw new InputException("A report needs the whole sweep, so --report cannot go with --shard or --slurm.");
        }

        if (call.Get(slurm))
        {
            _ = new SweepRunner(sweep, settings, call.Terminal.Cancellation);
            string wanted = call.Has(format) ? call.Get(format)! : "csv";
            var arguments = call.ArgumentsWithout(slurm, shards, folder, format);
            call.Terminal.Output.Write(
                SlurmScript.Write(Tool(), arguments, call.Get(shards) ?? Math.Min(UsualShards, sweep.Count), call.Get(folder) ?? "shards", wanted));
            return ExitCode.Done;
        }

        var (share, shares) = ReadShard(call);
        var results = call.Terminal.WithProgress(progress => call.Get(folder) is { } saved
            ? sweep.SolveShard(share, shares, saved, settings with { Progress = progress }, call.Terminal.Cancellation)
            : sweep.Solve(settings with { Progress = progress }, call.Terminal.Cancellation));
        try
        {
            return Print(results, call.Get(shard) is null ? call.Get(format) : null, settings.Strict || settings.Check, call.Terminal);
        }
        finally
        {
            // The report lists failed points too.
            report.Write(call, model, page => page.Write(results));
        }
    }

    private static string[] Tool() => Environment.ProcessPath is { } path && Path.GetFileNameWithoutExtension(path) != "dotnet"
        ? [path]
        : [Environment.ProcessPath ?? "dotnet", typeof(SweepCommand).Assembly.Location];

    private (int Share, int Shares) ReadShard(Call call) => call.Get(shard) switch
    {
        null => (1, 1),
        _ when call.Get(folder) is null => throw new InputException("--shard needs --out DIR, the folder that all the shards write to."),
        var typed => typed.Split('/') is [var first, var second]
            && int.TryParse(first, CultureInfo.InvariantCulture, out int share) && int.TryParse(second, CultureInfo.InvariantCulture, out int shares)
                ? (share, shares)
                : throw new InputException($"--shard takes I/N, as in 2/8, not '{typed}'."),
    };
}
