namespace PetriRel.Hosting;

/// <summary>Finds the main assemblies of plugins.</summary>
internal static class PluginFiles
{
    /// <summary>Those in the folder itself or, if it has none, in the folders directly below it.</summary>
    public static List<string> In(string folder)
    {
        if (!Directory.Exists(folder))
        {
            throw new InputException($"There is no folder '{folder}' to load plugins from.");
        }

        try
        {
            folder = Path.GetFullPath(folder);
            return MainAssemblies(folder) is { Count: > 0 } own
                ? own
                : [.. Directory.GetDirectories(folder).Order(StringComparer.Ordinal).SelectMany(MainAssemblies)];
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"The plugins in '{folder}' cannot be read: {problem.Message}");
        }
    }

    // A build writes a list of dependencies for the plugin, and none for the libraries that it brings along.
    private static List<string> MainAssemblies(string folder)
    {
        string output = Path.Combine(folder, "bin");
        if (Directory.GetFiles(folder, "*.csproj") is [var project] && Directory.Exists(output))
        {
            // A project's folder stands for its latest build.
            string name = $"{Path.GetFileNameWithoutExtension(project)}.dll";
            return [.. Directory.GetFiles(output, name, SearchOption.AllDirectories).OrderByDescending(File.GetLastWriteTimeUtc).Take(1)];
        }

        List<string> all = [.. Directory.GetFiles(folder, "*.dll").Order(StringComparer.Ordinal)];
        var listed = all.FindAll(assembly => File.Exists(Path.ChangeExtension(assembly, ".deps.json")));
        return listed.Count > 0 ? listed : all;
    }
}
