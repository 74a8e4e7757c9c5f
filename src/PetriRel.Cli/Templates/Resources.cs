namespace PetriRel.Cli.Templates;

/// <summary>The text files that are built into the tool.</summary>
internal static class Resources
{
    public static IEnumerable<string> In(string folder) => typeof(Resources).Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith($"{folder}/", StringComparison.Ordinal)).Select(name => name[(folder.Length + 1)..]).Order(StringComparer.Ordinal);

    public static string Read(string folder, string name)
    {
        using var reader = new StreamReader(typeof(Resources).Assembly.GetManifestResourceStream($"{folder}/{name}")!);
        return reader.ReadToEnd();
    }
}
