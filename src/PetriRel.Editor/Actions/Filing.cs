using PetriRel.Editor.Drafts;
using PetriRel.Editor.Files;
using PetriRel.Formats;
using PetriRel.Formats.Files;
using PetriRel.Pictures;

namespace PetriRel.Editor.Actions;

/// <summary>A file of the folder, or an example, or a file that the browser has read, with its content.</summary>
internal sealed record OpenRequest(string Name, bool IsExample = false, byte[]? Content = null);

internal sealed record SaveRequest(string Name, DraftText Model, bool IsOwn, IReadOnlyList<string> Accepted);

/// <summary>A picture shows one body: the one given, or else the model's own.</summary>
internal sealed record ExportRequest(DraftText Model, string Extension, BodyDraft? Body = null);

/// <summary>Asks whether a file has been written since it had this stamp.</summary>
internal sealed record WatchRequest(string Name, string? Stamp = null);

/// <summary>A model ready to be edited.</summary>
/// <param name="Name">The name to save it under.</param>
/// <param name="Model">The model.</param>
/// <param name="IsOwn">Whether that name is settled: the file was read from there, or the command line named it.</param>
/// <param name="Warnings">What had to be assumed to read it.</param>
internal sealed record Opened(string Name, DraftText Model, bool IsOwn, IReadOnlyList<string> Warnings);

/// <summary>Opens, saves and exports.</summary>
internal sealed class Filing
{
    private const string Untitled = "untitled.json";

    private readonly ModelFolder folder;
    private readonly string? first;
    private readonly string? page;
    private readonly IReadOnlyDictionary<string, string> examples;

    // The first file is laid out while the browser starts.
    private readonly (string? Text, Task<Opened> Opened) prepared;

    /// <exception cref="InputException">The file is no model, or its folder does not exist.</exception>
    public Filing(string? path, string? page, IReadOnlyDictionary<string, string> examples)
    {
        var file = string.IsNullOrEmpty(path) || Directory.Exists(path) ? null : new FileInfo(path);
        file = file?.LinkTarget is null ? file : new(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
        string where = file?.DirectoryName ?? Path.TrimEndingDirectorySeparator(Path.GetFullPath(string.IsNullOrEmpty(path) ? "." : path));
        (folder, first, this.page, this.examples) =
            (new(Directory.Exists(where) ? where : throw new InputException("Its folder does not exist.")), file?.Name, page, examples);
        string? text = ReadFirst();
        if (text is null && first is not null && !ModelFolder.IsOwnFormat(first))
        {
            throw new InputException("There is no such file. To start a new model, give a name that ends in .json.");
        }

        if (!string.IsNullOrWhiteSpace(text))
        {
            ModelFile.Parse(text, [], page);
        }

        prepared = (text, Task.Run(() => OpenFirst(text)));
    }

    public string Folder => folder.Path;

    public static object Export(ExportRequest request, CancellationToken cancellation)
    {
        if (request.Extension == ".svg")
        {
            var (draft, body) = (request.Model.Draft, request.Body ?? request.Model.Draft);
            var net = request.Body is null ? Nets.Net.Compile(draft.ToDocument().Net, null, [])?.Flat : null;
            var diagram = NetDiagram.Of(body.AsDrawn(), body.Components.Count == 0 ? net : null, body.Positions(), draft.BlocksOf(body));
            return new { Text = diagram.Write(PictureFormat.Svg), Notes = Array.Empty<string>() };
        }

        List<string> notes = [];
        var model = (request.Model with { Draft = request.Model.Draft with { KeepsPositions = true } }).ToModel();
        return new { Text = ModelWriter.Write(request.Extension, model.Document, model.CompileNet(), notes, cancellation), Notes = notes };
    }

    public Opened Start() => ReadFirst() is var text && text == prepared.Text ? prepared.Opened.GetAwaiter().GetResult() : OpenFirst(text);

    public object List() => new
    {
        Files = folder.List(),
        Examples = examples.Select(example => (example.Key, Model.Parse(example.Value).Document.Net))
            .Select(example => new { Name = example.Key, Title = example.Net.Name ?? example.Key, example.Net.Description }),
    };

    /// <summary>The text comes only if the stamp has changed.</summary>
    public object Watch(WatchRequest request)
    {
        string? stamp = folder.Stamp(request.Name);
        return new { Stamp = stamp, Text = stamp == request.Stamp ? null : folder.Read(request.Name) };
    }

    public Opened Open(OpenRequest request)
    {
        string? text = request.Content is { } bytes ? TextDecoder.Decode(bytes)
            : request.IsExample ? examples.GetValueOrDefault(request.Name) : folder.Read(request.Name);
        return Open(request.Name, text ?? throw new InputException($"There is no '{request.Name}'."), inFolder: request is { Content: null, IsExample: false });
    }

    public object Save(SaveRequest request)
    {
        var (text, warnings) = folder.Save(request.Name, request.Model, request.IsOwn, request.Accepted);
        return new { Text = text, Warnings = warnings };
    }

    private static Opened Open(string name, string text, bool inFolder, string? page = null)
    {
        try
        {
            var (model, warnings) = DraftText.Open(text, page);
            var draft = model.Draft.Completed();
            bool isOwn = inFolder && model.Source is not null && ModelFolder.IsOwnFormat(name);
            return new(
                isOwn ? name : Path.ChangeExtension(name, ".json"), model with { Draft = model.Source is null ? draft.Loosened() : draft }, isOwn, warnings);
        }
        catch (InputException problem) when (problem.Mistakes is [{ Position: var (line, column) } mistake])
        {
            throw new InputException(FormattableString.Invariant($"{name}, line {line}, column {column}: {mistake.Message}"));
        }
    }

    private string? ReadFirst() => first is null ? null : folder.Read(first);

    private Opened OpenFirst(string? text) =>
        string.IsNullOrWhiteSpace(text) ? new(first ?? Untitled, new(new()), first is not null, []) : Open(first!, text, inFolder: true, page);
}
