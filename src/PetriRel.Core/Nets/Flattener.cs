using PetriRel.Expressions;

namespace PetriRel.Nets;

/// <summary>Writes out a model's components as one flat net, with names such as <c>zone[2].server[5].ok</c>.</summary>
internal sealed class Flattener
{
    /// <summary>The most copies of all components together, and the most places and transitions that they may come to.</summary>
    public const int MostCopies = 100_000, MostNodes = 1_000_000, MostLevels = 32;

    private readonly NetDefinition source;
    private readonly List<Mistake> mistakes;
    private readonly ComponentNames names;
    private readonly Func<CopyGroup, bool> isCounted;

    // Where each place and transition of the flat net stands in the file.
    private readonly Dictionary<string, string> items = [];
    private int copies, nodes;

    /// <param name="source">The model.</param>
    /// <param name="parameters">Its parameters.</param>
    /// <param name="mistakes">Receives the mistakes.</param>
    /// <param name="isCounted">Whether one instance is to stand for the copies of a component.</param>
    /// <exception cref="UncountableException">The copies of such a component differ.</exception>
    public Flattener(NetDefinition source, Scope parameters, List<Mistake> mistakes, Func<CopyGroup, bool>? isCounted = null)
    {
        (this.source, this.mistakes, names, this.isCounted) = (source, mistakes, new(parameters, mistakes), isCounted ?? (_ => false));
        Model = new(source, null, 1);
        Place(Model, []);

        // With a component missing, every mention of it would be one more mistake.
        Net = IsWhole ? Flatten() : new() { Parameters = source.Parameters };
    }

    public Instance Model { get; }

    public NetDefinition Net { get; }

    private bool IsWhole { get; set; } = true;

    /// <summary>The copies that say when they are up, and have places but no components, each with that condition over the flat net.</summary>
    public IEnumerable<(string Name, Formula Up)> BasicComponents() =>
        from copy in Model.Inward().Skip(1)
        where copy.Body is { Up: not null, Places.Count: > 0, Components.Count: 0 }
        select (copy.Prefix[..^1], names.Flat(new Written("up"), copy, $"{copy.ItemPrefix}up").Parsed!);

    /// <summary>An expression outside the model's file, over the flat net.</summary>
    public Written Flat(Written written, Scope parameters, string item, List<Mistake> found) =>
        new ComponentNames(parameters, found).Flat(written, Model, item);

    /// <summary>Points each mistake into the component or template that it comes from, once for all copies.</summary>
    public IEnumerable<Mistake> InSource(IEnumerable<Mistake> found)
    {
        string? Traced(string? item)
        {
            for (int end = item?.Length ?? 0; end > 0; end = item!.LastIndexOf('.', end - 1))
            {
                if (items.TryGetValue(item![..end], out string? own))
                {
                    return own + item[end..];
                }
            }

            return item;
        }

        static string Unnumbered(string? text) => string.Concat((text ?? "").Where(char.IsLetter));
        return found.Select(mistake => mistake with { Item = Traced(mistake.Item) })
            .DistinctBy(mistake => (mistake.Position, Unnumbered(mistake.Item), mistake.Item?.Contains("components.") == true
                || mistake.Item?.StartsWith("templates.", StringComparison.Ordinal) == true ? Unnumbered(mistake.Message) : $"{mistake}"));
    }

    private void Refuse(string message, string item, Written written)
    {
        mistakes.Add(new(message, item, written.Position));
        IsWhole = false;
    }

    /// <summary>Makes the copies of the components in an instance, and so on inward.</summary>
    private void Place(Instance owner, List<string> templates)
    {
        foreach (var component in owner.Body.Components)
        {
            var (group, name) = (new CopyGroup(component, owner), component.Name.Text);
            if (name.Trim().Length == 0 || owner.Places.Contains(name) || owner.Body.Parameters.Any(own => own.Name.Text == name)
                || !owner.Groups.TryAdd(name, group))
            {
                Refuse(
                    $"A component needs a name that no place, parameter or other component beside it has, and '{name}' is not one.",
                    group.Item, component.Name);
            }
            else if (BodyOf(group, templates) is { } body && CountOf(group, body) is { } count)
            {
                (group.Count, group.IsCounted) = (count, count > 1 && isCounted(group));
                group.Copies.AddRange(Enumerable.Range(1, group.IsCounted ? 1 : count).Select(index => new Instance(body, group, index)));
                foreach (var copy in group.Copies.TakeWhile(_ => IsWhole))
                {
                    Place(copy, component.Template is { } template ? [.. templates, template.Text] : templates);
                }
            }
        }
    }

    private NetDefinition? BodyOf(CopyGroup group, List<string> templates)
    {
        if (group.Definition is not { Template: { } name, Body: var own })
        {
            return group.Definition.Body;
        }

        var (body, item) = (source.Templates.FirstOrDefault(template => template.Name.Text == name.Text)?.Body, $"{group.Item}.template");
        if (body is null)
        {
            Refuse($"There is no template '{name.Text}'.{Spelling.Suggestion(name.Text, source.Templates.Select(known => known.Name.Text))}", item, name);
        }
        else if (templates.Contains(name.Text))
        {
            Refuse($"The templates contain each other: {string.Join(" -> ", templates.SkipWhile(step => step != name.Text).Append(name.Text))}.", item, name);
            return null;
        }
        else if (own.Places.Count + own.Transitions.Count + own.Components.Count > 0 || own.Up is not null)
        {
            Refuse("Beside a template, a component takes only count, parameters and bind.", item, name);
        }

        string[] known = [.. body?.Parameters.Select(parameter => parameter.Name.Text) ?? own.Parameters.Select(parameter => parameter.Name.Text)];
        foreach (var given in own.Parameters.Select(parameter => parameter.Name).Where(given => !known.Contains(given.Text)))
        {
            mistakes.Add(new(
                $"The template '{name.Text}' has no parameter '{given.Text}'.{Spelling.Suggestion(given.Text, known)}",
                $"{group.Item}.parameters.{given.Text}",
                given.Position));
        }

        return body;
    }

    private int? CountOf(CopyGroup group, NetDefinition body)
    {
        var (written, item) = (group.Definition.Count ?? group.Definition.Name, $"{group.Item}.count");
        var number = group.Definition.Count is null ? new(1) : names.Number(written, group.Owner, item);
        int? count = number is null ? null : NetChecker.AsCount(number.Value);
        long size = (long)(count ?? 0) * (body.Places.Count + body.Transitions.Count);
        string? problem = count is not (>= 0 and <= MostCopies) ? $"The count is {number}, but it must be a whole number from 0 to the limit of {MostCopies}."
            : (copies += count.Value) > MostCopies ? $"The components have more than {MostCopies} copies in all, which is the limit."
            : size + nodes > MostNodes ? $"The components have more than {MostNodes} places and transitions in all, which is the limit."
            : group.Owner.Outward().Count() > MostLevels ? $"The components are nested more than {MostLevels} deep, which is the limit."
            : null;
        mistakes.AddRange(problem is not null && number is not null ? [new(problem, item, written.Position)] : []);
        (IsWhole, nodes) = (IsWhole && problem is null, nodes + (int)Math.Min(size, MostNodes));
        return problem is null ? count : null;
    }

    private NetDefinition Flatten()
    {
        List<Named> places = [];
        List<TransitionDefinition> transitions = [];
        OrderedDictionary<string, List<Formula>> totals = [];
        foreach (var instance in Model.Inward())
        {
            if (instance.Group is { IsCounted: false } && !instance.Outward().Any(around => around.Group is { IsCounted: true }))
            {
                names.CheckParameters(instance);
            }

            foreach (var (name, tokens) in instance.Body.Places.Where(place => instance.BindingOf(place.Name.Text) is null))
            {
                string flat = instance.Prefix + name.Text, item = items[$"places.{flat}"] = $"{instance.ItemPrefix}places.{name.Text}";
                places.Add(new(name with { Text = flat }, names.Flat(tokens, instance, item)));
                totals.TryAdd(instance.PathPrefix + name.Text, []);
                totals[instance.PathPrefix + name.Text].Add(instance.Outward().Select(around => around.Group).Where(group => group is { IsCounted: true })
                    .Aggregate((Formula)new Symbol(flat), (term, group) => new CopySum(group!, term)));
            }

            transitions.AddRange(instance.Body.Transitions.Select(transition => Flat(transition, instance)));
        }

        return source with
        {
            Templates = [],
            Components = [],
            Places = places,
            Transitions = transitions,
            Totals = [.. totals.Select(total => new Named(new(total.Key), Written.Of(Formula.Sum([.. total.Value]))))],
            Up = source.Up is null ? null : names.Flat(source.Up, Model, "up"),
            Rewards = [.. source.Rewards.Select(reward => reward with { Value = names.Flat(reward.Value, Model, $"rewards.{reward.Name.Text}") })],
            Impulses =
            [
                .. from impulse in source.Impulses
                   let item = $"rewards.{impulse.Reward}.impulses.{impulse.Transition.Text}"
                   let price = names.Flat(impulse.Price, Model, item)
                   from name in names.Transitions(impulse.Transition, Model, item)
                   select new Impulse(impulse.Reward, impulse.Transition with { Text = name }, price),
            ],
        };
    }

    private TransitionDefinition Flat(TransitionDefinition transition, Instance instance)
    {
        string name = transition.Name.Text, item = items[$"transitions.{instance.Prefix}{name}"] = $"{instance.ItemPrefix}transitions.{name}";
        Named[] Arcs(IReadOnlyList<Named> arcs, string key) =>
        [
            .. from arc in arcs
               let place = names.Place(arc.Name, instance, $"{item}.{key}")
               where place is not null
               select arc with { Name = arc.Name with { Text = place } },
        ];
        var flat = transition.Map((written, key) => names.Flat(written, instance, $"{item}.{key}"));
        return flat with
        {
            Name = transition.Name with { Text = instance.Prefix + name },
            Path = instance.PathPrefix + name,
            Inputs = Arcs(flat.Inputs, "in"),
            Outputs = Arcs(flat.Outputs, "out"),
            Inhibitors = Arcs(flat.Inhibitors, "inhibit"),
        };
    }
}
