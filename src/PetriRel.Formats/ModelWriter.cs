using PetriRel.Formats.GreatSpn;
using PetriRel.Formats.Json;
using PetriRel.Formats.Pnml;
using PetriRel.Formats.Prism;
using PetriRel.Nets;

namespace PetriRel.Formats;

/// <summary>Writes a checked model in the format that a file's extension names. Only our own keeps components; the others get the flat net.</summary>
internal static class ModelWriter
{
    /// <summary>The notes say what the format's own tool will not see.</summary>
    public static string Write(string extension, ModelDocument document, Net net, List<string> notes, CancellationToken cancellation)
    {
        var flat = document with { Net = net.Flat.Definition };
        return extension.ToUpperInvariant() switch
        {
            ".JSON" => JsonModelWriter.Write(document),
            ".PNML" or ".PNPRO" or ".SM" or ".PRISM" or ".PM" when IsTooLong(flat.Net) => throw new InputException(
                "This tree's gates share so many inputs that only JSON can hold it. The other formats would have to write each use out."),
            ".PNML" => PnmlWriter.Write(flat, net.Flat, notes),
            ".PNPRO" when document.Net.Components.Count > 0 && net.Derived(GreatSpnNames.Fitted(flat.Net)).Flat is var fitted =>
                GreatSpnWriter.Write(flat with { Net = fitted.Definition }, WithOneClockEach(fitted), notes),
            ".PNPRO" => GreatSpnWriter.Write(flat, WithOneClockEach(net.Flat), notes),
            ".SM" or ".PRISM" or ".PM" => PrismWriter.Write(flat, net.Flat, notes, cancellation),
            _ => throw new InputException(
                $"The extension '{extension}' names no format that can be written. Use .json, .pnml, .PNPRO, or .sm or .prism for PRISM."),
        };
    }

    private static bool IsTooLong(NetDefinition flat) => flat.Transitions.Select(own => own.Guard).Append(flat.Up).Any(own => own is { IsTooLong: true });

    private static Net WithOneClockEach(Net net) => net.Transitions.FirstOrDefault(ClockServers.IsServed) is { Definition: var served }
        ? throw new InputException(
            $"GreatSPN's general delays have one server, and '{served.Name.Text}' has more.", $"transitions.{served.Name.Text}.servers",
            served.Servers!.Position)
        : net;
}
