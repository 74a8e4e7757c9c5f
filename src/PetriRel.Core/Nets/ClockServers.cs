using PetriRel.Expressions;

namespace PetriRel.Nets;

/// <summary>
/// Turns a delay with several servers into one transition for each. A helper place holds each running clock's rank, from 1 for the oldest.
/// Immediates of the highest priority start a clock while fewer run than the enabling degree allows, and stop the youngest while more do.
/// </summary>
internal static class ClockServers
{
    /// <summary>Each clock's firing changes every rank, so the net grows with the square of this.</summary>
    public const int MostClocks = 128;

    private static readonly Constant Zero = Constant.Typed(0), One = Constant.Typed(1);

    public static bool IsServed(NetTransition transition) => transition is { Timing: Timing.General, Servers: > 1 };

    public static NetDefinition Expanded(Net net)
    {
        // If no firing adds to the number of tokens, there are never more clocks than tokens.
        long tokens = net.AddsNoTokens ? Math.Max(1, net.InitialMarking.ToArray().Sum(count => (long)count)) : MostClocks;
        return Replaced(net, IsServed, (own, helpers) =>
            Servers(own, (int)Math.Min(Math.Min(own.Servers, MostClocks), own.Inputs.Any(arc => arc.Count > 0) ? tokens : MostClocks), helpers));
    }

    /// <summary>The net with some transitions replaced by several, which may add helper places. Rows still report the net as it was.</summary>
    public static NetDefinition Replaced(Net net, Func<NetTransition, bool> isReplaced, Func<NetTransition, List<Named>, List<TransitionDefinition>> replace)
    {
        List<Named> helpers = [];
        var parts = net.Transitions.ToDictionary(own => own.Name, own => isReplaced(own) ? replace(own, helpers) : [own.Definition]);
        var definition = net.Definition;
        return definition with
        {
            Places = [.. definition.Places, .. helpers],
            Transitions = [.. net.Transitions.SelectMany(own => parts[own.Name])],
            Totals = definition.Totals ?? [.. definition.Places.Select(place => place with { Value = Written.Of(new Symbol(place.Name.Text)) })],
            Impulses = [.. definition.Impulses.SelectMany(impulse =>
                parts[impulse.Transition.Text].Where(own => own.Path != "").Select(own => impulse with { Transition = own.Name }))],
        };
    }

    public static Binary And(Formula a, Formula b) => new(Operator.And, a, b);

    public static Formula Parsed(Written written) => Scope.Parse(written, "", [])!;

    /// <summary>An immediate that no row shows. The lower its rank, the sooner it fires.</summary>
    public static TransitionDefinition Helper(string name, Formula guard, int rank) =>
        new(new Written(name)) { Weight = new("1"), Priority = new($"{int.MaxValue - rank}"), Guard = Written.Of(guard), Path = "" };

    /// <summary>The number of a transition's clocks that run.</summary>
    public static FunctionCall Degree(NetTransition transition)
    {
        var (own, most) = (transition.Definition, Constant.Typed(transition.Servers));
        Formula Times(Named arc) => new FunctionCall("if", [Parsed(arc.Value), new FunctionCall("floor",
            [new Binary(Operator.Divide, new Symbol(arc.Name.Text), new FunctionCall("max", [Parsed(arc.Value), One]))]), most]);
        Formula Allows(Named arc) =>
            new Binary(
                Operator.Or, new Binary(Operator.Equal, Parsed(arc.Value), Zero), new Binary(Operator.Less, new Symbol(arc.Name.Text), Parsed(arc.Value)));
        var allowed = own.Inhibitors.Select(Allows).Aggregate(own.Guard is null ? One : Parsed(own.Guard), And);
        return new("if", [allowed, new FunctionCall("min", [most, .. own.Inputs.Select(Times)]), Zero]);
    }

    private static List<TransitionDefinition> Servers(NetTransition transition, int count, List<Named> helpers)
    {
        var (own, name, degree) = (transition.Definition, transition.Name, Degree(transition));
        Symbol running = new($"{name}#running");
        Symbol[] ranks = [.. Enumerable.Range(1, count).Select(server => new Symbol($"{name}#{server}"))];
        helpers.AddRange(ranks.Prepend(running).Select(place => new Named(new(place.Name), new("0"))));
        static Named Arc(Symbol place, Formula multiplicity) => new(new(place.Name), Written.Of(multiplicity));
        List<TransitionDefinition> parts = [];
        foreach (var (server, rank) in ranks.Index())
        {
            Named[] freed = [Arc(running, One), Arc(rank, rank)];
            parts.Add(own with
            {
                Name = own.Name with { Text = rank.Name },
                Path = own.Path ?? name,
                Servers = new("1"),
                Guard = Written.Of(own.Guard is null ? rank : And(rank, Parsed(own.Guard))),
                Inputs = [.. own.Inputs, .. freed,
                    .. ranks.Where(other => other != rank).Select(other => Arc(other, new Binary(Operator.Greater, other, rank)))],
            });
            parts.Add(Helper($"{rank.Name}.stop", And(new Binary(Operator.Equal, rank, running), new Binary(Operator.Greater, running, degree)), 0) with
            {
                Inputs = freed,
            });
            parts.Add(Helper($"{rank.Name}.start", new Binary(Operator.Less, running, degree), server + 1) with
            {
                Inhibitors = [Arc(rank, One)],
                Outputs = [Arc(running, One), Arc(rank, new Binary(Operator.Add, running, One))],
            });
        }

        var tooMany = new Binary(Operator.Greater, degree, Constant.Typed(count));
        return [.. parts, TransitionDefinition.Refusing($"{name}#limit", tooMany, $"'{name}' runs more than {count} clocks at once, which is the limit.")];
    }
}
