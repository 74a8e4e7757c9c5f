using PetriRel.Formats.Json;
using PetriRel.Nets;
using PetriRel.Pictures;

namespace PetriRel.Reports;

/// <summary>A model as its author wrote it: one picture for the system, and one for each template and component, however many copies it has.</summary>
internal static class NetPictures
{
    /// <summary>The system comes first. The model may have mistakes.</summary>
    public static IEnumerable<Diagram> Of(ModelDocument document)
    {
        var (model, positions) = (document.Net, NodePositions.Read(document.Layout));
        if (model.Components.Count + model.Templates.Count == 0)
        {
            return [NetDiagram.Of(model, Net.Compile(model, null, [])?.Flat, positions)];
        }

        Blocks blocks = new(model.Templates);
        IEnumerable<Diagram> Inward(NetDefinition body, string? title, string prefix, NodePositions own)
        {
            var diagram = NetDiagram.Of(NetDiagram.WithOuterPlaces(body) with { Name = title }, null, own, blocks);

            // A fault tree's events are too many and too plain for a picture each.
            var inner = body.Components.Where(component => diagram.FlowsRight && component.Template is null && !Blocks.IsGate(component))
                .SelectMany(component => Inward(
                    component.Body,
                    prefix + component.Name.Text,
                    $"{prefix}{component.Name.Text}.",
                    own.Components.GetValueOrDefault(component.Name.Text) ?? new()));
            return inner.Prepend(body.Up is { } up ? diagram with { Notes = [Lettering.Line($"Up where {up.Text}", 90), .. diagram.Notes] } : diagram);
        }

        return Inward(model, model.Name, "", positions).Concat(model.Templates.SelectMany(template => Inward(
            template.Body, $"Template {template.Name.Text}", $"{template.Name.Text}.", positions.Templates.GetValueOrDefault(template.Name.Text) ?? new())));
    }
}
