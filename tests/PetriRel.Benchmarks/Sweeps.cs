namespace PetriRel.Benchmarks;

/// <summary>Times a sweep of many light points and one of heavy points, on one core and on two.</summary>
internal static class Sweeps
{
    public static void Compare()
    {
        Console.WriteLine("| sweep | 1 core, s | 2 cores, s | speed-up |");
        Console.WriteLine("| --- | ---: | ---: | ---: |");
        Compare("1000 steady states of a 2-marking net", "uncertain-up-time", "--analysis", "long-run", "--vary", "meanUp=1000:9000:1000");
        Compare(
            "300 steady states of a 38,676-marking cluster", "workstation-cluster", "--analysis", "long-run", "--set", "n=32", "--vary",
            "stationLife=200:2000:300");
    }

    private static void Compare(string name, string model, params string[] arguments)
    {
        string[] command = [Usage.Dotnet, Path.Combine(AppContext.BaseDirectory, "PetriRel.Cli.dll"), "sweep",
            Path.Combine(AppContext.BaseDirectory, "models", $"{model}.json"), .. arguments, "--strict", "--format", "csv"];
        var (one, two) = (Usage.Of(["taskset", "--cpu-list", "0", .. command]), Usage.Of(["taskset", "--cpu-list", "0,1", .. command]));
        Console.WriteLine(one.Output == two.Output
            ? $"| {name} | {one.Seconds:F1} | {two.Seconds:F1} | {one.Seconds / two.Seconds:F2} |"
            : throw new UnsolvableException($"The results of '{name}' depend on the number of cores."));
    }
}
