using PetriRel.Editor.Drafts;
using PetriRel.Formats;
using PetriRel.Formats.Files;

namespace PetriRel.Editor.Files;

/// <summary>The one folder in which the editor reads and writes. Files are known by their bare names, so no path can lead out of it.</summary>
internal sealed class ModelFolder(string folder)
{
    private const int MostListed = 500;

    private static readonly string[] Extensions = [".JSON", ".PNML", ".XML", ".PNPRO", ".XPN", ".DFT"];

    private readonly Lock saving = new();

    public string Path => folder;

    public static bool IsOwnFormat(string name) => name.EndsWith(".json", StringComparison.OrdinalIgnoreCase);

    public List<string> List() => [.. new DirectoryInfo(folder).EnumerateFiles()
        .Where(file => Extensions.Contains(file.Extension.ToUpperInvariant())).Select(file => file.Name)
        .Order(StringComparer.OrdinalIgnoreCase).Take(MostListed)];

    /// <summary>Null if there is no such file.</summary>
    public string? Read(string name) => Locate(name) is var path && System.IO.Path.Exists(path) ? ModelFile.ReadText(path) : null;

    /// <summary>Changes whenever the file is written; null if there is no such file.</summary>
    public string? Stamp(string name) =>
        new FileInfo(Locate(name)) is { Exists: true } file ? FormattableString.Invariant($"{file.LastWriteTimeUtc.Ticks} {file.Length}") : null;

    /// <summary>Saves, unless that would lose something that the user has not agreed to lose.</summary>
    /// <param name="name">The file.</param>
    /// <param name="draft">The model.</param>
    /// <param name="isOwn">Whether the draft's source was read from this very file.</param>
    /// <param name="accepted">The warnings that the user has agreed to.</param>
    /// <returns>The text that was saved, or else the warnings.</returns>
    public (string? Text, List<string> Warnings) Save(string name, DraftText draft, bool isOwn, IReadOnlyList<string> accepted)
    {
        string path = Locate(name), text = draft.Write();
        if (!IsOwnFormat(name))
        {
            throw new InputException($"The name '{name}' must end in .json. Other formats are under Export.");
        }

        lock (saving)
        {
            List<string> warnings = [.. Losses(name, Read(name), text, draft, isOwn)];
            if (warnings.Except(accepted).Any())
            {
                return (null, warnings);
            }

            AtomicFile.Write(path, text);
            return (text, []);
        }
    }

    private static IEnumerable<string> Losses(string name, string? onDisk, string text, DraftText draft, bool isOwn)
    {
        if (!string.IsNullOrWhiteSpace(onDisk) && !isOwn)
        {
            yield return $"There is already a file '{name}'. Saving replaces it.";
        }
        else if (!string.IsNullOrWhiteSpace(onDisk) && onDisk != draft.Source)
        {
            yield return $"'{name}' has been changed on disk since it was opened. Saving overwrites those changes.";
        }

        var lost = JsonSource.Comments(draft.Source ?? "");
        JsonSource.Comments(text).ForEach(kept => lost.Remove(kept));
        if (lost.Count > 0)
        {
            yield return $"Saving drops {(lost.Count == 1 ? "a comment" : FormattableString.Invariant($"{lost.Count} comments"))}:\n"
                + $"{string.Join('\n', lost.Take(5))}";
        }

        if (draft.Draft.Unread.Count > 0)
        {
            yield return $"Saving leaves out what could not be read:\n{string.Join('\n', draft.Draft.Unread.Take(5))}";
        }
    }

    private string Locate(string name)
    {
        if (name.Trim('.', ' ').Length == 0 || name.AsSpan().ContainsAny('/', '\\') || name.AsSpan().ContainsAny(System.IO.Path.GetInvalidFileNameChars()))
        {
            throw new InputException($"'{name}' is not the plain name of a file. The editor works only in the folder {folder}.");
        }

        var file = new FileInfo(System.IO.Path.Combine(folder, name));
        string target = file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        return System.IO.Path.GetDirectoryName(target) == folder
            ? target
            : throw new InputException($"'{name}' is a link that leads out of the folder {folder}.");
    }
}
