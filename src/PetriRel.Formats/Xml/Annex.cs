using PetriRel.Formats.Json;

namespace PetriRel.Formats.Xml;

/// <summary>Carries, as JSON inside another tool's file, the parts of a model that its format has no room for.</summary>
internal static class Annex
{
    /// <summary>Everything but places and transitions, on one line that is safe anywhere in XML.</summary>
    public static string Write(ModelDocument document) =>
        JsonText.OneLine(JsonModelWriter.Tree(document with { Net = document.Net with { Places = [], Transitions = [] } }))
            .Replace("?>", @"?\u003E", StringComparison.Ordinal);

    public static ModelDocument Read(string json, SourcePosition? position, List<Mistake> mistakes)
    {
        try
        {
            return JsonModelReader.Read(JsonParser.Parse(json).WithoutPositions(), mistakes);
        }
        catch (InputException problem)
        {
            throw new InputException($"The part that PetriRel wrote into this file cannot be read: {problem.Message}", position: position);
        }
    }
}
