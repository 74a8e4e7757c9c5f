using System.CommandLine;
using System.Globalization;
using PetriRel.Sweeping;

namespace PetriRel.Cli.Calls;

/// <summary>The flags that spread a sweep or a simulation over a cluster.</summary>
internal sealed class ShardOptions
{
    private const int UsualShards = 16;

    private readonly Option<string> shard = new("--shard") { HelpName = "I/N", Description = "Does only share I of N, into the folder of --out." };
    private readonly Option<string> folder = new("--out")
    {
        HelpName = "DIR",
        Description = "Saves the work there as it is finished; a second run does only the rest.",
    };

    private readonly Option<bool> slurm = new("--slurm") { Description = "Prints a script that runs the shards as a Slurm job array, and then merges them." };
    private readonly Option<int?> shards = Subcommand.WholeNumber(
        "--shards", 1, $"The size of that array; {UsualShards} unless given, and cut to the work there is and to {SlurmScript.MaxTasks}.", Sweep.MaxPoints);

    public ShardOptions(Command command)
    {
        foreach (var flag in (Option[])[shard, folder, slurm, shards])
        {
            command.Add(flag);
        }
    }

    /// <summary>The folder to save the work in; null if there is none.</summary>
    public string? Folder(Call call) => call.Get(folder);

    /// <summary>Whether only a share is done, so that there are no results to print.</summary>
    public bool IsShare(Call call) => call.Get(shard) is not null;

    public bool WantsScript(Call call) => call.Get(slurm);

    /// <exception cref="InputException">The flags do not go together, or not with a report.</exception>
    public void Check(Call call, ReportOption report)
    {
        if (WantsScript(call) ? IsShare(call) : call.Get(shards) is not null)
        {
            throw new InputException("--slurm takes --shards N, the size of its array. Without --slurm, --shard I/N picks one share.");
        }

        report.CheckPath(call);
        if (report.IsGiven(call) && (WantsScript(call) || IsShare(call)))
        {
            throw new InputException("A report needs the whole sweep or simulation, so --report cannot go with --shard or --slurm.");
        }
    }

    public ExitCode PrintScript(Call call, Option<string> format, int mostShards)
    {
        string wanted = call.Has(format) ? call.Get(format)! : "csv";
        var arguments = call.ArgumentsWithout(slurm, shards, folder, format);
        int most = Math.Clamp(mostShards, 1, SlurmScript.MaxTasks), size = Math.Min(call.Get(shards) ?? UsualShards, most);
        if (size < call.Get(shards))
        {
            string why = most == SlurmScript.MaxTasks ? "Slurm allows no more by default" : "there is no work for more";
            call.Terminal.Warn([$"The array has {size} task(s), not {call.Get(shards)}, since {why}."]);
        }

        call.Terminal.Output.Write(SlurmScript.Write(Tool(), arguments, size, Folder(call) ?? "shards", wanted));
        return ExitCode.Done;
    }

    public (int Share, int Shares) Read(Call call) => call.Get(shard) switch
    {
        null => (1, 1),
        _ when call.Get(folder) is null => throw new InputException("--shard needs --out DIR, the folder that all the shards write to."),
        var typed => typed.Split('/') is [var first, var second]
            && int.TryParse(first, CultureInfo.InvariantCulture, out int share) && int.TryParse(second, CultureInfo.InvariantCulture, out int shares)
                ? (share, shares)
                : throw new InputException($"--shard takes I/N, as in 2/8, not '{typed}'."),
    };

    private static string[] Tool() => Environment.ProcessPath is { } path && Path.GetFileNameWithoutExtension(path) != "dotnet"
        ? [path]
        : [Environment.ProcessPath ?? "dotnet", typeof(ShardOptions).Assembly.Location];
}
