using PetriRel.Formats.Json;
using PetriRel.Nets;

namespace PetriRel.Editor.Drafts;

/// <summary>Translates between a draft and a document.</summary>
internal static class DraftMapping
{
    public static Draft ToDraft(this ModelDocument document)
    {
        var (net, positions) = (document.Net, NodePositions.Read(document.Layout));
        List<ArcDraft> Arcs(Written transition, string side, IReadOnlyList<Named> arcs) => [.. arcs.Select(arc =>
            new ArcDraft(arc.Name.Text, arc.Value.Text, positions.Bows.TryGetValue((transition.Text, side, arc.Name.Text), out double bow) ? bow : null))];
        var draft = new Draft
        {
            Name = net.Name,
            Description = net.Description,
            TimeUnit = net.TimeUnit,
            Parameters = Entries(net.Parameters),
            Places = [.. net.Places.Select(place => new PlaceDraft(place.Name.Text, place.Value.Text))],
            Transitions = [.. net.Transitions.Select(transition =>
                new TransitionDraft(
                    transition.Name.Text, Arcs(transition.Name, "in", transition.Inputs), Arcs(
                        transition.Name, "out", transition.Outputs), Arcs(transition.Name, "inhibit", transition.Inhibitors))
                {
                    Rate = transition.Rate?.Text,
                    Delay = transition.Delay?.Text,
                    Weight = transition.Weight?.Text,
                    Guard = transition.Guard?.Text,
                    Priority = transition.Priority?.Text,
                    Servers = transition.Servers?.Text,
                    Memory = transition.Memory?.Text,
                })],
            Up = net.Up?.Text,
            Rewards = [.. Entries(net.Rewards).Select(reward => reward with
            {
                Impulses = net.Impulses.Where(own => own.Reward == reward.Name).Select(own => new Entry(own.Transition.Text, own.Price.Text))
                    .ToList() is [_, ..] prices
                    ? prices
                    : null,
            })],
            Components = net.Templates.Count + net.Components.Count == 0
                ? null
                : JsonModelWriter.Write(new(new() { Templates = net.Templates, Components = net.Components })),
            Analyses = [.. document.Analyses.Select(analysis =>
                new AnalysisDraft(
                    analysis.Name.Text, analysis.Solver.Text, [.. analysis.Options.Where(option => option.Value is not JsonNull).Select(ToDraft)]))],
            KeepsPositions = positions.Places.Count + positions.Transitions.Count > 0,
        };
        return draft.At(positions);
    }

    public static ModelDocument ToDocument(this Draft draft) => new(ComponentsOf(draft) with
    {
        Name = draft.Name,
        Description = draft.Description,
        TimeUnit = draft.TimeUnit,
        Parameters = Named(draft.Parameters),
        Places = Named(draft.Places.Select(place => new Entry(place.Name, place.Value))),
        Transitions = [.. draft.Transitions.Select(transition => new TransitionDefinition(new(transition.Name))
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
        Up = Written(draft.Up),
        Rewards = Named(draft.Rewards),
        Impulses = [.. draft.Rewards.SelectMany(reward => Named(reward.Impulses ?? []).Select(price => new Impulse(reward.Name, price.Name, price.Value)))],
    })
    {
        Analyses =
            [.. draft.Analyses.Select(analysis => new AnalysisDefinition(new(analysis.Name), new(analysis.Solver), [.. analysis.Options.Select(ToMember)]))],
        Layout = draft.KeepsPositions ? draft.Positions().ToLayout() : null,
    };

    /// <summary>The draft with those of its nodes moved that have a position here.</summary>
    public static Draft At(this Draft draft, NodePositions positions) => draft with
    {
        Places = [.. draft.Places.Select(place => positions.Places.TryGetValue(place.Name, out var at) ? place with { At = new(at.X, at.Y) } : place)],
        Transitions = [.. draft.Transitions.Select(
            transition => positions.Transitions.TryGetValue(transition.Name, out var at) ? transition with { At = new(at.X, at.Y) } : transition)],
    };

    public static NodePositions Positions(this Draft draft)
    {
        var positions = new NodePositions();
        var nodes = draft.Places.Select(place => (Of: positions.Places, place.Name, place.At))
            .Concat(draft.Transitions.Select(transition => (Of: positions.Transitions, transition.Name, transition.At)));
        foreach (var (of, name, at) in nodes.Where(node => node.At is not null))
        {
            of[name] = (at!.X, at.Y);
        }

        foreach (var transition in draft.Transitions)
        {
            (string Side, IReadOnlyList<ArcDraft> Arcs)[] sides = [("in", transition.In), ("out", transition.Out), ("inhibit", transition.Inhibit)];
            foreach (var (side, arc) in sides.SelectMany(side => side.Arcs.Where(arc => arc.Bow is not null).Select(arc => (side.Side, arc))))
            {
                positions.Bows[(transition.Name, side, arc.Name)] = arc.Bow!.Value;
            }
        }

        return positions;
    }

    private static NetDefinition ComponentsOf(Draft draft) =>
        draft.Components is null ? new() : JsonModelReader.Read(JsonParser.Parse(draft.Components), [], keepsDecimalCommas: true).Net;

    private static List<Entry> Entries(IEnumerable<Named> values) => [.. values.Select(value => new Entry(value.Name.Text, value.Value.Text))];

    private static List<Named> Named(IEnumerable<Entry> entries) => [.. entries.Select(entry => new Named(new(entry.Name), new(entry.Value)))];

    private static List<Named> Named(IEnumerable<ArcDraft> arcs) => Named(arcs.Select(arc => new Entry(arc.Name, arc.Value)));

    private static Written? Written(string? text) => text is null ? null : new(text);

    private static string Text(JsonItem item) => item is JsonScalar scalar ? scalar.Text : JsonText.OneLine(item);

    private static OptionDraft ToDraft(JsonMember option) => option.Value switch
    {
        JsonMap map => new(option.Key.Text, Entries: [.. map.Members.Select(member => new Entry(member.Key.Text, Text(member.Value)))]),
        JsonList list => new(option.Key.Text, List: string.Join(", ", list.Items.Select(Text))),
        var value => new(option.Key.Text, Text(value)),
    };

    private static JsonMember ToMember(OptionDraft option) => new(new(option.Name), option switch
    {
        { Entries: { } entries } => new JsonMap([.. entries.Select(entry => new JsonMember(new(entry.Name), JsonScalar.Of(entry.Value)))]),
        { List: { } list } => OptionText.Parse($"[{list.Trim().TrimStart('[').TrimEnd(']', ',')}]"),
        _ => JsonScalar.Of(option.Value ?? ""),
    });
}
