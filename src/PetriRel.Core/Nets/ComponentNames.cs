using PetriRel.Expressions;

namespace PetriRel.Nets;

/// <summary>Turns an expression that is read in a component into one over the names of the flat net.</summary>
/// <param name="parameters">The model's own parameters. They stay as names, while a component's become numbers.</param>
/// <param name="mistakes">Receives the mistakes.</param>
internal sealed class ComponentNames(Scope parameters, List<Mistake> mistakes)
{
    /// <summary>The most terms that all <c>count</c> and <c>sum</c> may expand to. A sum in each copy grows with the square of their number.</summary>
    public const int MostTerms = 2_000_000;

    private const int MostReferences = 200;

    private readonly Dictionary<Written, Formula?> parsed = new(ReferenceEqualityComparer.Instance);
    private int terms, references;

    /// <summary>After a mistake it gives a harmless value, so that all are found in one pass.</summary>
    public Written Flat(Written written, Instance instance, string item) =>
        Written.Of(Read(written, item, formula => Flat(formula, instance)) ?? Constant.Typed(1), written.Position);

    /// <summary>The flat name of the place that an arc names.</summary>
    public string? Place(Written name, Instance instance, string item) =>
        Read(name with { Parsed = new Symbol(name.Text) }, item, _ => PlaceOf(name.Text, instance))?.Name;

    /// <summary>The flat names of the transitions that a path stands for.</summary>
    public List<string> Transitions(Written path, Instance model, string item)
    {
        List<string> names = [];
        Formula Add(Instance owner, string name)
        {
            string[] known = [.. owner.Body.Transitions.Select(transition => transition.Name.Text)];
            names.Add(known.Contains(name) ? owner.Prefix + name : throw Wrong($"There is no transition '{owner.PathPrefix}{name}'.", name, known));
            return Constant.Typed(0);
        }

        bool isOwn = model.Body.Transitions.Any(transition => transition.Name.Text == path.Text) || !path.Text.Contains('.', StringComparison.Ordinal);
        Read(isOwn ? path with { Parsed = new Symbol(path.Text) } : path, item, formula =>
            formula is Member member ? Each(member.Owner, model, all: true, owner => Add(owner, member.Name)) : Add(model, path.Text));
        return names;
    }

    /// <summary>A finite number; null after a mistake.</summary>
    public Constant? Number(Written written, Instance instance, string item, Instance? numbered = null) =>
        Read(written, item, formula => parameters.Number(Flat(WithIndex(formula, numbered), instance), written, item, mistakes));

    /// <summary>Works out all of an instance's parameters, so that the mistakes in unused ones are found too.</summary>
    public void CheckParameters(Instance instance)
    {
        foreach (var name in instance.Body.Parameters.Select(parameter => parameter.Name))
        {
            Read(name with { Parsed = new Symbol(name.Text) }, $"{instance.ItemPrefix}parameters.{name.Text}", _ => Own(instance, name.Text));
        }
    }

    private static FormatException Wrong(string message, string name, IEnumerable<string> known) => new(message + Spelling.Suggestion(name, known));

    private static IEnumerable<string> NamesIn(Instance instance) =>
        instance.Places.Concat(instance.Body.Parameters.Select(parameter => parameter.Name.Text)).Concat(instance.Groups.Keys);

    private static Constant IndexOf(Instance instance) =>
        instance.Group is { IsCounted: true } group ? throw new UncountableException(group, "its copies read their index") : Constant.Typed(instance.Index);

    /// <summary>A parameter beside a template is read outside the copy, but with the copy's own number.</summary>
    private static Formula WithIndex(Formula formula, Instance? numbered) => numbered?.Group?.Definition.Count is null ? formula
        : formula is Symbol { Name: "index" } ? IndexOf(numbered)
        : formula.Map(part => WithIndex(part, numbered));

    private static Formula AsCondition(Formula formula) => formula.IsCondition
        ? formula
        : new Binary(Operator.NotEqual, formula, Constant.Typed(0));

    private T? Read<T>(Written written, string item, Func<Formula, T?> read)
        where T : class
    {
        try
        {
            var formula = written.Parsed ?? (parsed.TryGetValue(written, out var known) ? known : parsed[written] = Scope.Parse(written, item, mistakes));
            return formula is null ? null : read(formula);
        }
        catch (FormatException problem)
        {
            // An empty message stands for a mistake that was reported where it arose.
            mistakes.AddRange(problem.Message.Length > 0 ? [new(problem.Message, item, written.Position)] : []);
            return null;
        }
    }

    private Formula Flat(Formula formula, Instance instance) => formula switch
    {
        Symbol symbol => Value(symbol.Name, instance),
        Member member => Each(member.Owner, instance, all: false, owner => Own(owner, member.Name)
            ?? throw Wrong($"'{owner.Group!.Path}' has no '{member.Name}'.", member.Name, NamesIn(owner))),
        Indexed => throw new FormatException($"{formula} is a component. Name one of its parts, as in {formula}.up."),
        FunctionCall { Name: "count" or "sum", Arguments: [var copies, var term] } call =>
            Each(copies, instance, all: true, copy => call.Name == "count" ? AsCondition(Flat(term, copy)) : Flat(term, copy)),
        FunctionCall { Name: "count" or "sum" } call => throw new FormatException($"{call.Name} takes 2 arguments, as in {call.Name}(pump, up)."),
        _ => formula.Map(part => Flat(part, instance)),
    };

    private Formula Value(string name, Instance instance)
    {
        foreach (var around in instance.Outward())
        {
            if (Own(around, name, withUp: around == instance) is { } own)
            {
                return own;
            }
        }

        return name == "deadlock" ? new Symbol(name)
            : name == "index" && instance.Group is not null ? Constant.Typed(1)
            : name == "up" && instance.Group is { } group ? throw new FormatException($"The component '{group.Path}' does not say when it is up.")
            : throw Wrong($"There is no place or parameter '{name}'.", name, instance.Outward().SelectMany(NamesIn));
    }

    /// <summary>What a name means in one instance; null if it means nothing there.</summary>
    private Formula? Own(Instance instance, string name, bool withUp = true)
    {
        var (group, parameter) = (instance.Group, instance.Body.Parameters.FirstOrDefault(own => own.Name.Text == name));
        if (instance.BindingOf(name) is { } binding)
        {
            return Place(binding.Value, group!.Owner, $"{group.Item}.bind.{name}") is { } place ? new Symbol(place) : throw new FormatException("");
        }

        if (instance.Places.Contains(name) || (parameter is not null && group is null))
        {
            return new Symbol(instance.Prefix + name);
        }

        if (parameter is not null)
        {
            var given = group!.Definition.Template is null ? null : group.Definition.Body.Parameters.FirstOrDefault(own => own.Name.Text == name);
            return Once(instance, name, () => given is null
                ? Number(parameter.Value, instance, $"{instance.ItemPrefix}parameters.{name}")
                : Number(given.Value, group.Owner, $"{group.Item}.parameters.{name}", instance));
        }

        return instance.Groups.ContainsKey(name) ? throw new FormatException($"'{name}' is a component. Use {name}.up, count({name}, up) or the like.")
            : name == "index" && group?.Definition.Count is not null ? IndexOf(instance)
            : name == "up" && withUp && group is not null && instance.Body.Up is { } up
                ? Once(instance, name, () => Read(up, $"{instance.ItemPrefix}up", formula => AsCondition(Flat(formula, instance))))
            : null;
    }

    private Formula Once(Instance instance, string name, Func<Formula?> find)
    {
        if (instance.Values.TryGetValue(name, out var known) || references >= MostReferences)
        {
            return known is FormulaList ? throw new FormatException("")
                : known ?? throw new FormatException($"'{instance.PathPrefix}{name}' depends on itself, or on a chain of over {MostReferences} others.");
        }

        // An empty list marks a value that is wrong.
        (instance.Values[name], references) = (null, references + 1);
        var found = instance.Values[name] = find() ?? new FormulaList([]);
        references--;
        terms += instance.Outward().Any(around => around.Group is { Count: > 1 }) ? found.Nodes().Count() / 8 : 0;
        return found is FormulaList ? throw new FormatException("") : found;
    }

    private Symbol PlaceOf(string name, Instance instance)
    {
        var found = instance.Outward().FirstOrDefault(around => around.Places.Contains(name) || around.BindingOf(name) is not null) is { } owner
            ? Own(owner, name)
            : name.Contains('.', StringComparison.Ordinal) && FormulaParser.Parse(name) is Member path ? Flat(path, instance) : null;
        return found as Symbol ?? throw Wrong($"There is no place '{name}'.", name, instance.Outward().SelectMany(around => around.Places));
    }

    /// <summary>The sum of a term over the instances that a path names. Unless all are wanted, that must be one.</summary>
    private Formula Each(Formula path, Instance instance, bool all, Func<Instance, Formula> term)
    {
        Formula OfGroup(CopyGroup group)
        {
            if (path is Indexed { Index: var index })
            {
                double number = parameters.Number(Flat(index, instance), new(""), "", [])?.Value
                    ?? throw new FormatException($"The index of '{group.Path}' must be a number that the parameters give, and {index} is not.");
                return NetChecker.AsCount(number) is not (>= 1 and int copy) || copy > group.Count
                    ? throw new FormatException($"The index {new Constant(number)} is out of range: '{group.Path}' has the copies 1 to {group.Count}.")
                    : group.IsCounted ? throw new UncountableException(group, "one of its copies is named by its index")
                    : term(group.Copies[copy - 1]);
            }

            return !all && group.Count != 1
                ? throw new FormatException($"'{group.Path}' has {group.Count} copies. Name one, as in {path}[1], or use count or sum.")
                : (terms += group.Copies.Count) > MostTerms ? throw new FormatException($"count and sum make over {MostTerms} terms, which is the limit.")
                : group.IsCounted ? new CopySum(group, term(group.Copies[0]))
                : Formula.Sum([.. group.Copies.Select(term)]);
        }

        CopyGroup Find(string name, IEnumerable<Instance> owners) =>
            owners.Select(owner => owner.Groups.GetValueOrDefault(name)).FirstOrDefault(group => group is not null)
            ?? throw Wrong($"There is no component '{name}'.", name, owners.SelectMany(owner => owner.Groups.Keys));
        return ((path as Indexed)?.Owner ?? path) switch
        {
            Symbol symbol => OfGroup(Find(symbol.Name, instance.Outward())),
            Member member => Each(member.Owner, instance, all, owner => OfGroup(Find(member.Name, [owner]))),
            _ => throw new FormatException($"{path} is no component."),
        };
    }
}
