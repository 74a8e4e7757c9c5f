using PetriRel.Expressions;
using PetriRel.Nets;

namespace PetriRel.Pictures;

/// <summary>What a picture shows of components: each is a block, joined to the places that it shares and, in a fault tree, to its inputs.</summary>
/// <param name="templates">The model's templates.</param>
/// <param name="inputs">The inputs of a fault tree's gates, where its file names them.</param>
internal sealed class Blocks(IReadOnlyList<ComponentDefinition> templates, IReadOnlyDictionary<string, IReadOnlyList<string>>? inputs = null)
{
    private readonly Dictionary<NetDefinition, List<string>> outer = new(ReferenceEqualityComparer.Instance);

    /// <summary>A gate has nothing but a condition over other components.</summary>
    public static bool IsGate(ComponentDefinition component) =>
        component is { Template: null, Body: { Up: not null, Places.Count: 0, Transitions.Count: 0, Components.Count: 0 } };

    /// <summary>The places that a body's own arcs name, but that it does not have.</summary>
    public static IEnumerable<string> OuterPlaces(NetDefinition body) =>
        body.Transitions.SelectMany(transition => transition.Inputs.Concat(transition.Outputs).Concat(transition.Inhibitors))
            .Select(arc => arc.Name.Text).Except(body.Places.Select(place => place.Name.Text));

    public static Node NodeOf(ComponentDefinition component)
    {
        string title = component.Count is { } count ? $"{component.Name.Text} × {count.Text}" : component.Name.Text;
        string contents = component.Body switch
        {
            { Components: [_, ..] inner } => string.Join(", ", inner.Select(own => own.Name.Text)),
            { Transitions: [var only] } => $"{only.Name.Text} {(only.Rate ?? only.Delay ?? only.Weight)?.Text}",
            var body => string.Join(", ", body.Transitions.Select(own => own.Name.Text)),
        };
        string[] lines = [title, component.Template?.Text ?? component.Body.Description ?? contents];
        return new(Figure.Block, [.. lines.Where(line => line.Length > 0).Select(line => Lettering.Line(line, 28))]);
    }

    public IEnumerable<string> InputsOf(ComponentDefinition component) =>
        inputs?.GetValueOrDefault(component.Name.Text) ?? (IsGate(component) && Scope.Parse(component.Body.Up!, "", []) is { } up
            ? up.Nodes().OfType<Symbol>().Select(symbol => symbol.Name).Distinct()
            : []);

    /// <summary>The places round a component that arcs anywhere in it reach.</summary>
    public IEnumerable<string> SharedBy(ComponentDefinition component)
    {
        var body = component.Template is { } name ? templates.FirstOrDefault(template => template.Name.Text == name.Text)?.Body : component.Body;

        // The entry is made first, so that templates which contain each other end the search.
        if (body is not null && outer.TryAdd(body, []))
        {
            outer[body] = [.. OuterPlaces(body).Union(body.Components.SelectMany(SharedBy)).Except(body.Places.Select(place => place.Name.Text))];
        }

        return (body is null ? [] : outer[body]).Except(component.Bindings.Select(binding => binding.Name.Text))
            .Union(component.Bindings.Select(binding => binding.Value.Text));
    }
}
