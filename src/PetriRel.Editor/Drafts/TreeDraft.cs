using PetriRel.Formats.Json;
using PetriRel.Text;

namespace PetriRel.Editor.Drafts;

/// <summary>What a fault tree's draft gains over the model that the tree stands for.</summary>
internal static class TreeDraft
{
    /// <summary>Each gate says its kind and inputs. A tree's file asks no question, so it gets the two that its own tools answer.</summary>
    public static Draft AsTree(this Draft draft, TreeOutline tree)
    {
        string time = RowText.Number(tree.UsualTime);
        return draft with
        {
            Components = [.. draft.Components.Select(component => tree.Nodes.GetValueOrDefault(component.Name ?? "") is (var kind, [_, ..] inputs)
                ? component with { Description = kind.ToUpperInvariant(), Inputs = inputs }
                : component)],
            Analyses =
            [
                new("top-event", "transient", [new("times", List: time), new("measures", List: "unavailability")]),
                new("importance", "importance", [new("time", time)]),
            ],
        };
    }
}
