using System.Diagnostics;
using PetriRel.Cli;

namespace PetriRel.Tests.Cli;

/// <summary>How a run of the tool ended.</summary>
internal sealed record Outcome(int Code, string Output, string Error)
{
    /// <summary>Its output, after asserting that it succeeded.</summary>
    public string Succeeded()
    {
        Assert.True(Code == 0, $"Exit code {Code}:\n{Output}\n{Error}");
        return Output;
    }
}

/// <summary>Runs the command line, in this process or in one of its own.</summary>
internal static class Tool
{
    public static string Repository { get; } = FindRepository();

    public static string Assembly { get; } = typeof(Application).Assembly.Location;

    public static string Example(string name) => Path.Combine(Repository, "models", $"{name}.json");

    public static Outcome Run(params string[] arguments)
    {
        using StringWriter output = new(), error = new();
        int code = Application.Run(arguments, new(output, error) { Cancellation = TestContext.Current.CancellationToken });
        return new(code, output.ToString(), error.ToString());
    }

    public static Process StartDotnet(string folder, IEnumerable<string> arguments, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = System.Text.Encoding.UTF8,
        };
        foreach (var (name, value) in environment.Append(("MSBUILDDISABLENODEREUSE", "1")))
        {
            start.Environment[name] = value;
        }

        return Process.Start(start);
    }

    public static Outcome Dotnet(string folder, params string[] arguments) => Finish(StartDotnet(folder, arguments));

    public static Outcome Finish(Process started)
    {
        using var process = started;
        var error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new(process.ExitCode, output, error.GetAwaiter().GetResult());
    }

    private static string FindRepository()
    {
        string folder = AppContext.BaseDirectory;
        while (!File.Exists(Path.Combine(folder, "PetriRel.sln")))
        {
            folder = Path.GetDirectoryName(folder) ?? throw new InvalidOperationException("The tests run outside the repository.");
        }

        return folder;
    }
}
