using PetriRel.Formats.GreatSpn;
using PetriRel.Formats.Json;
using PetriRel.Formats.Pnml;
using PetriRel.Formats.Prism;
using PetriRel.Nets;

namespace PetriRel.Formats;

/// <summary>Writes a checked model in the format that a file's extension names.</summary>
internal static class ModelWriter
{
    /// <summary>The notes say what the format's own tool will not see.</summary>
    public static string Write(string extension, ModelDocument document, Net net, List<string> notes, CancellationToken cancellation) =>
        extension.ToUpperInvariant() switch
        {
            ".JSON" => JsonModelWriter.Write(document),
            ".PNML" => PnmlWriter.Write(document, net, notes),
            ".PNPRO" => GreatSpnWriter.Write(document, net, notes),
            ".SM" or ".PRISM" or ".PM" => PrismWriter.Write(document, net, notes, cancellation),
            _ => throw new InputException(
                $"The extension '{extension}' names no format that can be written. Use .json, .pnml, .PNPRO, or .sm or .prism for PRISM."),
        };
}
