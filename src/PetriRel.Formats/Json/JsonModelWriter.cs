using PetriRel.Nets;

namespace PetriRel.Formats.Json;

/// <summary>Writes our own format, with every name and expression as it was read and in the same order.</summary>
internal static class JsonModelWriter
{
    public static string Write(ModelDocument document) => JsonText.Write(Tree(document));

    public static JsonMap Tree(ModelDocument document)
    {
        var net = document.Net;
        return JsonMap.Of(
            ("$schema", Text(document.Schema)),
            ("version", JsonScalar.Of($"{JsonModelReader.Version}")),
            ("name", Text(net.Name)),
            ("description", Text(net.Description)),
            ("timeUnit", Text(net.TimeUnit)),
            ("parameters", Values(net.Parameters)),
            ("templates", Components(net.Templates)),
            ("places", Values(net.Places) ?? (net.Components.Count > 0 ? null : new JsonMap([]))),
            ("transitions", Transitions(net) ?? (net.Components.Count > 0 ? null : new JsonMap([]))),
            ("components", Components(net.Components)),
            ("up", Expression(net.Up)),
            ("rewards", net.Rewards.Count == 0 ? null : new JsonMap([.. net.Rewards.Select(reward => new JsonMember(reward.Name, Tree(reward, net)))])),
            ("analyses", document.Analyses.Count == 0
                ? null
                : new JsonMap([.. document.Analyses.Select(analysis => new JsonMember(analysis.Name, Tree(analysis)))])),
            ("layout", document.Layout));
    }

    private static JsonMap? Transitions(NetDefinition net) =>
        net.Transitions.Count == 0 ? null : new([.. net.Transitions.Select(transition => new JsonMember(transition.Name, Tree(transition)))]);

    private static JsonMap? Components(IReadOnlyList<ComponentDefinition> components) =>
        components.Count == 0 ? null : new([.. components.Select(component => new JsonMember(component.Name, Tree(component)))]);

    private static JsonMap Tree(ComponentDefinition component) => JsonMap.Of(
        ("description", Text(component.Body.Description)),
        ("template", Text(component.Template?.Text)),
        ("count", Expression(component.Count)),
        ("parameters", Values(component.Body.Parameters)),
        ("bind", Values(component.Bindings)),
        ("places", Values(component.Body.Places)),
        ("transitions", Transitions(component.Body)),
        ("components", Components(component.Body.Components)),
        ("up", Expression(component.Body.Up)));

    private static JsonItem Tree(Named reward, NetDefinition net) =>
        Values([.. net.Impulses.Where(impulse => impulse.Reward == reward.Name.Text)
            .Select(impulse => new Named(impulse.Transition, impulse.Price))]) is { } prices
            ? JsonMap.Of(("rate", Expression(reward.Value)), ("impulses", prices))
            : JsonScalar.Of(reward.Value.Text);

    private static JsonMap Tree(TransitionDefinition transition) => JsonMap.Of(
        ("rate", Expression(transition.Rate)),
        ("delay", Expression(transition.Delay)),
        ("weight", Expression(transition.Weight)),
        ("priority", Expression(transition.Priority)),
        ("servers", Expression(transition.Servers)),
        ("memory", Expression(transition.Memory)),
        ("in", Arcs(transition.Inputs)),
        ("out", Arcs(transition.Outputs)),
        ("inhibit", Arcs(transition.Inhibitors)),
        ("guard", Expression(transition.Guard)));

    private static JsonMap Tree(AnalysisDefinition analysis) => new([new(new("solver"), new JsonScalar(analysis.Solver.Text)), .. analysis.Options]);

    private static JsonItem? Arcs(IReadOnlyList<Named> arcs) => arcs.Count > 0 && arcs.All(arc => arc.Value.Text == "1")
        ? new JsonList([.. arcs.Select(arc => new JsonScalar(arc.Name.Text))])
        : Values(arcs);

    private static JsonMap? Values(IReadOnlyList<Named> values) =>
        values.Count == 0 ? null : new([.. values.Select(value => new JsonMember(value.Name, JsonScalar.Of(value.Value.Text)))]);

    private static JsonScalar? Expression(Written? written) => written is null ? null : JsonScalar.Of(written.Text);

    private static JsonScalar? Text(string? text) => text is null ? null : new(text);
}
