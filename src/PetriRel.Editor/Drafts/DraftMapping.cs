using PetriRel.Formats.Json;
using PetriRel.Nets;
using PetriRel.Pictures;

namespace PetriRel.Editor.Drafts;

/// <summary>Translates between a draft and a document.</summary>
internal static class DraftMapping
{
    public static Draft ToDraft(this ModelDocument document)
    {
        var (net, positions) = (document.Net, NodePositions.Read(document.Layout));
        return Filled(new Draft { Name = net.Name }, net, positions) with
        {
            TimeUnit = net.TimeUnit,
            Rewards = [.. Entries(net.Rewards).Select(reward => reward with
            {
                Impulses = net.Impulses.Where(own => own.Reward == reward.Name).Select(own => new Entry(own.Transition.Text, own.Price.Text))
                    .ToList() is [_, ..] prices
                    ? prices
                    : null,
            })],
            Templates = [.. net.Templates.Select(template => ToDraft(template, positions.Templates))],
            Analyses = [.. document.Analyses.Select(analysis =>
                new AnalysisDraft(
                    analysis.Name.Text, analysis.Solver.Text, [.. analysis.Options.Where(option => option.Value is not JsonNull).Select(ToDraft)]))],
        };
    }

    public static ModelDocument ToDocument(this Draft draft) => new(draft.ToDefinition() with
    {
        Name = draft.Name,
        TimeUnit = draft.TimeUnit,
        Templates = [.. draft.Templates.Select(ToComponent)],
        Rewards = Named(draft.Rewards),
        Impulses = [.. draft.Rewards.SelectMany(reward => Named(reward.Impulses ?? []).Select(price => new Impulse(reward.Name, price.Name, price.Value)))],
    })
    {
        Analyses =
            [.. draft.Analyses.Select(analysis => new AnalysisDefinition(new(analysis.Name), new(analysis.Solver), [.. analysis.Options.Select(ToMember)]))],
        Layout = draft.KeptPositions().ToLayout(),
    };

    /// <summary>The body as a picture shows it, with its outer places.</summary>
    public static NetDefinition AsDrawn(this BodyDraft body) => body.ToDefinition() with
    {
        Name = body.Name,
        Places = [.. body.Places.Select(place => new Named(new(place.Name), place.IsOuter ? NetDiagram.Outside : new(place.Value)))],
    };

    public static ComponentDefinition ToComponent(this ComponentDraft component) => new(new(component.Name ?? ""), component.ToDefinition())
    {
        Template = Written(component.Template),
        Count = Written(component.Count),
        Bindings = Named(component.Bind),
    };

    private static NetDefinition ToDefinition(this BodyDraft body) => new()
    {
        Description = body.Description,
        Parameters = Named(body.Parameters),
        Places = Named(body.Places.Where(place => !place.IsOuter).Select(place => new Entry(place.Name, place.Value))),
        Transitions = [.. body.Transitions.Select(transition => new TransitionDefinition(new(transition.Name))
        {
            Rate = Written(transition.Rate),
            Delay = Written(transition.Delay),
            Weight = Written(transition.Weight),
            Guard = Written(transition.Guard),
            Priority = Written(transition.Priority),
            Servers = Written(transition.Servers),
            Memory = Written(transition.Memory),
            Inputs = Named(transition.In),
            Outputs = Named(transition.Out),
            Inhibitors = Named(transition.Inhibit),
        })],
        Components = [.. body.Components.Select(ToComponent)],
        Up = Written(body.Up),
    };

    private static ComponentDraft ToDraft(ComponentDefinition component, Dictionary<string, NodePositions> layouts) => Filled(
        new ComponentDraft
        {
            Name = component.Name.Text,
            Template = component.Template?.Text,
            Count = component.Count?.Text,
            Bind = Entries(component.Bindings),
        },
        component.Body,
        layouts.GetValueOrDefault(component.Name.Text) ?? new());

    private static T Filled<T>(T empty, NetDefinition body, NodePositions positions)
        where T : BodyDraft
    {
        List<ArcDraft> Arcs(Written transition, string side, IReadOnlyList<Named> arcs) => [.. arcs.Select(arc =>
            new ArcDraft(arc.Name.Text, arc.Value.Text, positions.Bows.TryGetValue((transition.Text, side, arc.Name.Text), out double bow) ? bow : null))];

        // In the model itself, only a path into a component leads to a place that is not its own.
        var outer = Blocks.OuterPlaces(body)
            .Where(name => empty is ComponentDraft || (body.Components.Count > 0 && name.Contains('.', StringComparison.Ordinal)));
        return (empty with
        {
            Description = body.Description,
            Parameters = Entries(body.Parameters),
            Places = [.. body.Places.Select(place => new PlaceDraft(place.Name.Text, place.Value.Text)),
                .. outer.Select(name => new PlaceDraft(name, "0", IsOuter: true))],
            Transitions = [.. body.Transitions.Select(transition => new TransitionDraft(
                transition.Name.Text,
                Arcs(transition.Name, "in", transition.Inputs),
                Arcs(transition.Name, "out", transition.Outputs),
                Arcs(transition.Name, "inhibit", transition.Inhibitors))
            {
                Rate = transition.Rate?.Text,
                Delay = transition.Delay?.Text,
                Weight = transition.Weight?.Text,
                Guard = transition.Guard?.Text,
                Priority = transition.Priority?.Text,
                Servers = transition.Servers?.Text,
                Memory = transition.Memory?.Text,
            })],
            Components = [.. body.Components.Select(component => ToDraft(component, positions.Components))],
            Up = body.Up?.Text,
            KeepsPositions = positions.Places.Count + positions.Transitions.Count + positions.Blocks.Count > 0,
        }).At(positions);
    }

    private static List<Entry> Entries(IEnumerable<Named> values) => [.. values.Select(value => new Entry(value.Name.Text, value.Value.Text))];

    private static List<Named> Named(IEnumerable<Entry> entries) => [.. entries.Select(entry => new Named(new(entry.Name), new(entry.Value)))];

    private static List<Named> Named(IEnumerable<ArcDraft> arcs) => Named(arcs.Select(arc => new Entry(arc.Name, arc.Value)));

    private static Written? Written(string? text) => text is null ? null : new(text);

    private static string Text(JsonItem item) => item is JsonScalar scalar ? scalar.Text : JsonText.OneLine(item);

    // Brackets without a comma are part of a name, such as that of the common cause [PumpA PumpB].
    private static JsonItem Item(string text) =>
        text is ['{', .., '}'] || (text is ['[', .., ']'] && text.Contains(',', StringComparison.Ordinal)) ? OptionText.Parse(text) : JsonScalar.Of(text);

    private static OptionDraft ToDraft(JsonMember option) => option.Value switch
    {
        JsonMap map => new(option.Key.Text, Entries: [.. map.Members.Select(member => new Entry(member.Key.Text, Text(member.Value)))]),
        JsonList list => new(option.Key.Text, List: string.Join(", ", list.Items.Select(Text))),
        var value => new(option.Key.Text, Text(value)),
    };

    private static JsonMember ToMember(OptionDraft option) => new(new(option.Name), option switch
    {
        { Entries: { } entries } => new JsonMap([.. entries.Select(entry => new JsonMember(new(entry.Name), Item(entry.Value)))]),
        { List: { } list } => OptionText.Parse($"[{list.Trim().TrimStart('[').TrimEnd(']', ',')}]"),
        _ => JsonScalar.Of(option.Value ?? ""),
    });
}
