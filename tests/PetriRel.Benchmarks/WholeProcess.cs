using System.Text.Json.Nodes;

namespace PetriRel.Benchmarks;

/// <summary>Times the tool as a user runs it, and prints a table in Markdown.</summary>
internal static class WholeProcess
{
    public static void Compare(IEnumerable<Case> cases, string? prism)
    {
        string tool = Path.Combine(AppContext.BaseDirectory, "PetriRel.Cli.dll");
        string? examples = prism is null ? null : ExamplesOf(prism);
        Console.WriteLine(
            $"| case | markings | firings | time, s | CPU, s | exploring | memory, MB |"
            + $"{(prism is null ? "" : " PRISM, s | CPU, s | MB | lead by clock | by CPU |")}");
        Console.WriteLine($"| --- |{string.Concat(Enumerable.Repeat(" ---: |", prism is null ? 6 : 11))}");
        foreach (var one in cases)
        {
            var whole = Median([Usage.Dotnet, tool, .. one.SolveArguments()]);
            var exploring = Usage.Of(Usage.Dotnet, typeof(Case).Assembly.Location, "explore", one.Name);
            var graph = JsonNode.Parse(whole.Output)!["stateSpace"]!;
            Console.Write($"| {one.Name} | {(long)graph["tangible"]!:N0} | {(long)graph["edges"]!:N0} | {whole.Seconds:F2} | {whole.CpuSeconds:F1} ");
            Console.Write($"| {Math.Min(1, exploring.Seconds / whole.Seconds) * 100:F0}% | {whole.Megabytes:F0} |");
            var peer = examples is not null && one.PrismArguments(examples) is { } arguments ? Median([prism!, .. arguments]) : null;
            Console.WriteLine(prism is null ? "" : peer is null ? " | | | | |"
                : $" {peer.Seconds:F1} | {peer.CpuSeconds:F1} | {peer.Megabytes:F0} "
                    + $"| {peer.Seconds / whole.Seconds:F1} | {peer.CpuSeconds / whole.CpuSeconds:F1} |");
        }
    }

    /// <summary>The middle one of three runs, unless the first is long enough to even out the machine's load.</summary>
    private static Usage Median(string[] command) => Usage.Of(command) is var first && first.Seconds < 35
        ? new[] { first, Usage.Of(command), Usage.Of(command) }.OrderBy(run => run.Seconds).ElementAt(1)
        : first;

    private static string ExamplesOf(string prism)
    {
        for (string? folder = Path.GetDirectoryName(Path.GetFullPath(prism)); File.Exists(prism) && folder is not null; folder = Path.GetDirectoryName(folder))
        {
            if (Path.Combine(folder, "prism-examples", "ctmcs") is var examples && Directory.Exists(examples))
            {
                return examples;
            }
        }

        throw new InputException($"--prism needs the path of bin/prism, with prism-examples/ctmcs in a folder above it, but got '{prism}'.");
    }
}
