using System.Text.Json;
using System.Text.RegularExpressions;
using PetriRel.Text;

namespace PetriRel.Cli.Templates;

/// <summary>Writes a project with a small working solver. It gets a copy of the contract, so it builds wherever the SDK is.</summary>
internal static partial class PluginProject
{
    private const string Folder = "templates";

    private static readonly string[] ContractFiles = ["PetriRel.Core.dll", "PetriRel.Core.xml", "PetriRel.Numerics.dll",
        "PetriRel.Numerics.xml", "QuikGraph.dll"];

    /// <summary>Writes the folder whole or not at all, and says what to do next.</summary>
    public static string Write(string folder)
    {
        folder = Path.TrimEndingDirectorySeparator(folder);
        string name = Path.GetFileName(folder);
        if (!FitName().IsMatch(name) || Array.Exists(ContractFiles, file => file.Equals($"{name}.dll", StringComparison.OrdinalIgnoreCase)))
        {
            throw new InputException($"'{name}' cannot name a plugin. Start with a letter, and use only letters, digits, '-', '_' and '.'.");
        }

        if (Path.Exists(folder))
        {
            throw new InputException($"'{folder}' exists already, and is left as it is. Choose another name.");
        }

        string type = string.Concat(
            name.Split(['-', '_', '.'], StringSplitOptions.RemoveEmptyEntries).Select(word => char.ToUpperInvariant(word[0]) + word[1..]));
        string solver = JsonNamingPolicy.KebabCaseLower.ConvertName(type);
        string Filled(string template) =>
            Resources.Read(Folder, template).Replace("$Type$", type, StringComparison.Ordinal).Replace("$solver$", solver, StringComparison.Ordinal);
        Create(
            folder, [($"{name}.csproj", Filled("project")), ($"{type}Solver.cs", Filled("solver")), ("example.json", Filled("example")),
                (".gitignore", "bin/\nobj/\n")]);
        string shown = TextTable.Printable(folder);
        return $"Wrote the solver '{solver}' into {shown}. Build and try it:\n"
            + $"  dotnet build {shown}\n  petrirel solve {Path.Combine(shown, "example.json")} --plugins {shown}\n";
    }

    private static void Create(string folder, (string Name, string Text)[] files)
    {
        string staging = $"{folder}.{Path.GetRandomFileName()}.tmp";
        try
        {
            string contract = Directory.CreateDirectory(Path.Combine(staging, "contract")).FullName;
            foreach (string source in ContractFiles.Select(file => Path.Combine(AppContext.BaseDirectory, file)))
            {
                File.Copy(source, Path.Combine(contract, Path.GetFileName(source)));
            }

            foreach (var (name, text) in files)
            {
                File.WriteAllText(Path.Combine(staging, name), text);
            }

            Directory.Move(staging, folder);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            if (Directory.Exists(staging))
            {
                Directory.Delete(staging, recursive: true);
            }

            throw new InputException($"Cannot write '{folder}': {problem.Message.Replace(staging, folder, StringComparison.Ordinal)}");
        }
    }

    [GeneratedRegex(@"\A\p{L}[\p{L}0-9._-]*\z")]
    private static partial Regex FitName();
}
