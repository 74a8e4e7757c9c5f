using PetriRel.Expressions;

namespace PetriRel.Nets;

/// <summary>Checks the parts of a definition. After a mistake it goes on with a harmless value, so that all are found in one pass.</summary>
internal sealed class NetChecker(Scope scope, List<Mistake> mistakes)
{
    private static readonly MarkingFunction One = new(new Constant(1));

    /// <summary>A value as a number of tokens, allowing for rounding; null if it is not one.</summary>
    public static int? AsCount(double value) =>
        Math.Round(value) is >= 0 and <= int.MaxValue and var whole && Math.Abs(value - whole) <= 1e-13 * Math.Max(1, whole) ? (int)whole : null;

    public void CheckNames(NetDefinition definition)
    {
        // Expressions see places and parameters side by side, so those two share their names.
        Dictionary<string, string> values = [];
        CheckNames(definition.Parameters.Select(parameter => parameter.Name), "parameter", values);
        CheckNames(definition.Places.Select(place => place.Name), "place", values);
        CheckNames(definition.Transitions.Select(transition => transition.Name), "transition", []);
        CheckNames(definition.Rewards.Select(reward => reward.Name), "reward", []);
    }

    public int InitialTokens(Named place) => Count(place.Value, $"places.{place.Name.Text}", "The number of tokens", 0);

    public MarkingFunction Observation(Written written, string item) => scope.Function(written, Reads.MarkingAndDeadlock, item, mistakes) ?? One;

    public NetTransition Transition(TransitionDefinition source)
    {
        string item = $"transitions.{source.Name.Text}";
        CheckKeys(source, item);
        var delay = source.Delay is null ? null : DistributionReader.Read(scope, source.Delay, $"{item}.delay", mistakes);
        var rate = source.Rate is null ? null : Intensity(source.Rate, source.Name.Text, "rate");
        var weight = source.Weight is null ? null : Intensity(source.Weight, source.Name.Text, "weight");
        if (delay is Numerics.Distributions.Exponential { Rate: var exponential })
        {
            (rate, delay) = (new(new Constant(exponential) { Error = 2 * Numerics.Estimate.RoundingUnit * exponential }), null);
        }

        var transition = new NetTransition
        {
            Definition = source,
            Timing = weight is not null ? Timing.Immediate : rate is not null ? Timing.Exponential : Timing.General,
            Intensity = weight ?? rate ?? One,
            Delay = delay,
            Resumes = Resumes(source.Memory, $"{item}.memory"),
            Priority = source.Priority is null ? 1 : Count(source.Priority, $"{item}.priority", "The priority", 0),
            Servers = Servers(source, $"{item}.servers"),
            Guard = source.Guard is null ? null : scope.Function(source.Guard, Reads.Marking, $"{item}.guard", mistakes),
            Inputs = Arcs(source.Inputs, $"{item}.in"),
            Outputs = Arcs(source.Outputs, $"{item}.out"),
            Inhibitors = Arcs(source.Inhibitors, $"{item}.inhibit"),
        };
        if (ClockServers.IsServed(transition) && transition.Resumes)
        {
            mistakes.Add(new("A delay with several servers cannot resume, since a clock that it loses is gone.", $"{item}.memory", source.Memory!.Position));
        }

        return transition;
    }

    public void AddImpulses(NetDefinition definition, NetTransition[] transitions)
    {
        var named = transitions.Take(definition.Impulses.Count > 0 ? int.MaxValue : 0).ToLookup(transition => transition.Name);
        var rewards = definition.Rewards.Select(reward => reward.Name.Text).ToList();
        Dictionary<Written, MarkingFunction> prices = new(ReferenceEqualityComparer.Instance);
        foreach (var (reward, name, written) in definition.Impulses)
        {
            string item = $"rewards.{reward}.impulses.{name.Text}";
            var price = prices.TryGetValue(written, out var known) ? known : prices[written] = scope.Function(written, Reads.Marking, item, mistakes) ?? One;
            string? problem = !named.Contains(name.Text)
                ? $"There is no transition '{name.Text}'.{Spelling.Suggestion(name.Text, named.Select(own => own.Key))}"
                : !rewards.Contains(reward) ? $"There is no reward '{reward}'."
                : price.FixedValue is { } value && !double.IsFinite(value) ? $"The price is {price.Formula}, but it must be finite."
                : null;
            mistakes.AddRange(problem is null ? [] : [new(problem, item, name.Position)]);
            named[name.Text].FirstOrDefault()?.Impulses.Add((rewards.IndexOf(reward), price));
        }
    }

    private void CheckNames(IEnumerable<Written> names, string kind, Dictionary<string, string> taken)
    {
        foreach (var name in names)
        {
            if (string.IsNullOrWhiteSpace(name.Text))
            {
                mistakes.Add(new($"A {kind} needs a name.", $"{kind}s", name.Position));
            }
            else if (!taken.TryAdd(name.Text, kind))
            {
                mistakes.Add(
                    new($"The name '{name.Text}' is used twice: there is already a {taken[name.Text]} of that name.", $"{kind}s.{name.Text}", name.Position));
            }
        }
    }

    private void CheckKeys(TransitionDefinition source, string item)
    {
        (string Key, Written? Value)[] timings = [("rate", source.Rate), ("delay", source.Delay), ("weight", source.Weight)];
        string[] given = [.. timings.Where(timing => timing.Value is not null).Select(timing => timing.Key)];
        if (given.Length != 1)
        {
            string found = given.Length == 0 ? "none" : string.Join(" and ", given);
            mistakes.Add(new($"A transition needs exactly one of rate, delay and weight, but '{source.Name.Text}' has {found}.", item, source.Name.Position));
            return;
        }

        (string Key, Written? Value, string Needs)[] extras = [("priority", source.Priority, "weight"),
            ("servers", source.Servers, given[0] == "delay" ? "delay" : "rate"),
            ("memory", source.Memory, "delay")];
        foreach (var (key, value, needs) in extras.Where(extra => extra.Value is not null && extra.Needs != given[0]))
        {
            mistakes.Add(
                new($"'{key}' belongs only to a transition with a {needs}, but '{source.Name.Text}' has a {given[0]}.", $"{item}.{key}", value!.Position));
        }
    }

    private MarkingFunction Intensity(Written written, string name, string key)
    {
        string item = $"transitions.{name}.{key}";
        var function = scope.Function(written, Reads.Marking, item, mistakes) ?? One;
        if (function.FixedValue is { } value && !(value >= 0 && double.IsFinite(value)))
        {
            mistakes.Add(new($"The {key} of '{name}' is {function.Formula} in every marking, but it must be finite and not negative.", item, written.Position));
        }

        return function;
    }

    private bool Resumes(Written? memory, string item)
    {
        string policy = memory?.Text.Trim().ToLowerInvariant() ?? "restart";
        if (policy is not ("restart" or "resume"))
        {
            mistakes.Add(
                new($"The memory is restart or resume, not '{memory!.Text}'.{Spelling.Suggestion(policy, ["restart", "resume"])}", item, memory.Position));
        }

        return policy == "resume";
    }

    private int Servers(TransitionDefinition source, string item)
    {
        if (source.Servers is not { } servers)
        {
            return 1;
        }

        string text = servers.Text.Trim();
        if (text.Equals("infinite", StringComparison.OrdinalIgnoreCase))
        {
            if (source.Inputs.Count == 0)
            {
                mistakes.Add(new($"'{source.Name.Text}' has no input arc, so infinitely many servers would be busy.", item, servers.Position));
            }

            return NetTransition.Unlimited;
        }

        if (text.StartsWith("inf", StringComparison.OrdinalIgnoreCase) && FormulaParser.IsIdentifier(text) && !scope.Parameters.ContainsKey(text))
        {
            mistakes.Add(new($"There is no parameter '{text}'. Did you mean 'infinite'?", item, servers.Position));
            return 1;
        }

        return Count(servers, item, "The number of servers", 1);
    }

    private Arc[] Arcs(IReadOnlyList<Named> written, string item)
    {
        List<Arc> arcs = [];
        HashSet<int> joined = [];
        foreach (var (name, value) in written)
        {
            int? place = scope.Place(name, item, mistakes);
            var multiplicity = scope.Function(value, Reads.Marking, $"{item}.{name.Text}", mistakes) ?? One;
            int count = multiplicity.Formula is Constant constant ? Count(constant, value, $"{item}.{name.Text}", "The multiplicity", 0) : 0;
            if (place is not null && !joined.Add(place.Value))
            {
                mistakes.Add(new($"Place '{name.Text}' is listed twice. Give it once, with a multiplicity.", item, name.Position));
            }
            else if (place is not null && multiplicity.FixedValue is var fixedValue && (fixedValue is null || count > 0))
            {
                arcs.Add(new(place.Value, count, fixedValue is null ? multiplicity : null));
            }
        }

        return [.. arcs];
    }

    private int Count(Written written, string item, string what, int least) =>
        scope.Number(written, item, mistakes) is { } constant ? Count(constant, written, item, what, least) : least;

    private int Count(Constant constant, Written written, string item, string what, int least)
    {
        if (AsCount(constant.Value) is { } count && count >= least)
        {
            return count;
        }

        mistakes.Add(new($"{what} is {constant}, but it must be a whole number from {least} to {int.MaxValue}.", item, written.Position));
        return least;
    }
}
