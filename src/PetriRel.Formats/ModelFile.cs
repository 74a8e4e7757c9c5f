using PetriRel.Formats.Files;
using PetriRel.Formats.GreatSpn;
using PetriRel.Formats.Json;
using PetriRel.Formats.Oris;
using PetriRel.Formats.Pnml;
using PetriRel.Formats.Trees;
using PetriRel.Formats.Xml;

namespace PetriRel.Formats;

/// <summary>Reads a model in any format, which it tells by content.</summary>
internal static class ModelFile
{
    public static string ReadText(string path) => TextDecoder.Decode(InputFile.Read(path, FileLimits.MaxBytes));

    /// <summary>The text of the .def beside a GreatSPN .net; null for any other file, or if there is none.</summary>
    public static string? ReadDefinitions(string path, string text)
    {
        string[] beside = NetDefReader.Matches(text) ? [Path.ChangeExtension(path, ".def"), Path.ChangeExtension(path, ".DEF")] : [];
        try
        {
            return beside.FirstOrDefault(File.Exists) is { } found ? TextDecoder.Normalize(ReadText(found)) : null;
        }
        catch (InputException problem)
        {
            throw new InputException($"The .def file beside this one cannot be used. {problem.Message}");
        }
    }

    /// <summary>Whether a text that can be read is in our own format.</summary>
    public static bool IsJson(string text) => TextDecoder.Normalize(text) is var own
        && !own.AsSpan().TrimStart().StartsWith('<') && !NetDefReader.Matches(own) && !GalileoFile.Recognizes(own);

    /// <summary>Throws where the text cannot be read at all; other mistakes are collected, and the rest is still read.</summary>
    public static ModelDocument Parse(string text, List<Mistake> mistakes, string? page = null, string? definitions = null, PlaceLabels? labels = null)
    {
        if (text.Length > FileLimits.MaxBytes)
        {
            throw FileLimits.TooLarge();
        }

        text = TextDecoder.Normalize(text);
        if (string.IsNullOrWhiteSpace(text))
        {
            throw new InputException("The file is empty.");
        }

        if (text.Contains('\0', StringComparison.Ordinal))
        {
            throw new InputException("The file holds binary data, not the text of a model.");
        }

        if (text.AsSpan().TrimStart()[0] == '<')
        {
            return ParseXml(text, mistakes, page, labels ?? new());
        }

        if (NetDefReader.Matches(text))
        {
            return page is null ? NetDefReader.Read(text, definitions, mistakes) : throw HasNoPages();
        }

        if (DefFile.Matches(text))
        {
            throw new InputException("This is a GreatSPN .def file. Open the .net file of the same name, and both are read.");
        }

        if (GalileoFile.Recognizes(text))
        {
            return page is null ? GalileoReader.Read(text, mistakes) : throw HasNoPages();
        }

        return page is null ? JsonModelReader.Read(JsonParser.Parse(text), mistakes) : throw HasNoPages();
    }

    private static ModelDocument ParseXml(string text, List<Mistake> mistakes, string? page, PlaceLabels labels)
    {
        var root = XmlFile.Parse(text);
        return root.Name.LocalName switch
        {
            "pnml" => PnmlReader.Read(root, page, mistakes, labels),
            "project" => GreatSpnReader.Read(root, page, mistakes),
            "opsa-mef" => OpenPsaReader.Read(root, page),
            "tpn-editor" => page is null ? OrisReader.Read(root, mistakes) : throw HasNoPages(),
            "net" when root.Attribute("netclass") is not null || root.Name.NamespaceName.Contains("TimeNET", StringComparison.Ordinal) =>
                throw new InputException(
                    "This is a net from TimeNET, whose files cannot be read. Draw it again with 'petrirel edit', or write it in PetriRel's JSON.",
                    position: root.Position()),
            var other => throw new InputException(
                $"This XML file starts with <{other}>, so it is not from PNML or PIPE (<pnml>), GreatSPN (<project>), ORIS (<tpn-editor>) "
                    + "or Open-PSA (<opsa-mef>).",
                position: root.Position()),
        };
    }

    private static InputException HasNoPages() => new("This file holds one net only, so there is no page to choose.");
}
