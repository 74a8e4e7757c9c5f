using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace PetriRel.Benchmarks;

/// <summary>What a command took, with all the processes that it started, and what it printed.</summary>
internal sealed record Usage(double Seconds, double CpuSeconds, double Megabytes, string Output)
{
    private const int Children = -1;

    public static string Dotnet { get; } = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    /// <summary>The system keeps one peak for all of a process's children, so each command gets a parent of its own.</summary>
    public static Usage Of(params string[] command) =>
        JsonSerializer.Deserialize<Usage>(Run([Dotnet, typeof(Usage).Assembly.Location, "measure", .. command]))!;

    /// <summary>Runs a command as that parent. Windows keeps no account of children, and gives only the time.</summary>
    public static Usage AsParentOf(string[] command)
    {
        var watch = Stopwatch.StartNew();
        string output = Run(command);
        double seconds = watch.Elapsed.TotalSeconds;
        long[] account = new long[18];
        if (OperatingSystem.IsWindows() || ResourceUsage(Children, account) != 0)
        {
            return new(seconds, 0, 0, output);
        }

        return new(
            seconds, account[0] + account[2]
                + (((int)account[1] + (int)account[3]) / 1e6), account[4] / (OperatingSystem.IsMacOS() ? 1024.0 * 1024 : 1024), output);
    }

    private static string Run(string[] command)
    {
        using var process = Process.Start(new ProcessStartInfo(command[0], command[1..]) { RedirectStandardOutput = true })!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new UnsolvableException($"{string.Join(' ', command)} ended with code {process.ExitCode}.");
    }

    [DllImport("libc", EntryPoint = "getrusage")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int ResourceUsage(int who, [Out] long[] account);
}
