using PetriRel.Formats.Files;
using PetriRel.Formats.Json;
using PetriRel.Text;

namespace PetriRel.Cli.Templates;

/// <summary>The models of the folder <c>models</c>, as starting points.</summary>
internal static class ExampleModels
{
    private const string Folder = "models";
    private const string Default = "series-system";

    public static IReadOnlyList<string> Names { get; } = [.. Resources.In(Folder)];

    public static string Text(string example) => Resources.Read(Folder, example);

    public static string Title(string example) => Model.Parse(Text(example)).Name ?? "";

    /// <summary>Writes NAME.json, and says so.</summary>
    public static string Write(string name, string? from)
    {
        string path = name.EndsWith(".json", StringComparison.OrdinalIgnoreCase) ? name : $"{name}.json";
        string? named = ItemReader.Keyword(from ?? Path.GetFileNameWithoutExtension(path), Names);
        if (named is null && from is not null)
        {
            throw new InputException($"There is no example '{from}'. {ItemReader.Suggestion(from, Names)}");
        }

        if (Path.Exists(path))
        {
            throw new InputException($"'{path}' exists already, and is left as it is. Choose another name.");
        }

        AtomicFile.Write(path, Text(named ?? Default));
        string others = named is null ? "'petrirel new' lists the other examples.\n" : "";
        return $"Wrote {TextTable.Printable(path)} from the example {named ?? Default}.\n{others}";
    }
}
