using PetriRel.Expressions;
using PetriRel.Formats.Printing;
using PetriRel.Formats.Xml;
using PetriRel.Nets;

namespace PetriRel.Formats.Oris;

/// <summary>
/// Fixed delays that end at the same instant. In ORIS they then compete with each other and with the immediates, by priority and weight.
/// Ours wait for every immediate, and go by the file's order.
/// </summary>
internal sealed class OrisTies(ImportedNet net)
{
    private const int MaxMarkings = 20_000;

    private readonly Dictionary<string, (int Priority, Written Weight)> ranks = [];

    public void Add(string fixedDelay, int priority, Written weight) => ranks[fixedDelay] = (priority, weight);

    /// <summary>Keeps ORIS's order, with added nodes only where the file's order cannot do it. The arcs and guards must be complete.</summary>
    /// <param name="topPriority">A priority above all others.</param>
    public void Settle(int topPriority)
    {
        List<ImportedTransition> delays = [.. net.Transitions.Where(IsFixed).OrderByDescending(transition => ranks[transition.Name].Priority)];
        var inOrder = new Queue<ImportedTransition>(delays);
        for (int i = 0; i < net.Transitions.Count; i++)
        {
            net.Transitions[i] = IsFixed(net.Transitions[i]) ? inOrder.Dequeue() : net.Transitions[i];
        }

        if (delays.Count > 1 && MayCompete())
        {
            LetCompete(delays, topPriority);
        }
    }

    private bool IsFixed(ImportedTransition transition) => ranks.ContainsKey(transition.Name);

    /// <summary>Whether a delay that is due may meet a rival that would wrongly go first. True if the net is too large to tell.</summary>
    private bool MayCompete()
    {
        if (net.TryCompile() is not { } compiled)
        {
            return false;
        }

        try
        {
            return Explore(compiled);
        }
        catch (Exception problem) when (problem is InputException or UnsolvableException)
        {
            return true;
        }
    }

    // Each marking is visited with no delay due, and with each delay that may have ended together with the last firing.
    private bool Explore(Net compiled)
    {
        const int None = -1;
        int Rank(int transition) => ranks.TryGetValue(compiled.TransitionNames[transition], out var rank) ? rank.Priority : None;
        Queue<(int[] Marking, int Due)> waiting = new([(compiled.InitialMarking.ToArray(), None)]);
        HashSet<string> seen = [];
        var buffer = new Firing[compiled.Transitions.Count];
        while (seen.Count <= MaxMarkings && waiting.TryDequeue(out var visit))
        {
            int[] enabled = [.. buffer.Take(compiled.Firings(visit.Marking, buffer, out bool vanishing)).Select(firing => firing.Transition)];
            if (visit.Due != None && vanishing && compiled.Transitions[enabled[0]].Priority <= Rank(visit.Due))
            {
                return true;
            }

            foreach (int fired in visit.Due != None && !vanishing ? [] : enabled)
            {
                int[] together = vanishing
                    ? [visit.Due]
                    : [None, .. enabled.Where(other => other != fired && Rank(other) != None && Rank(other) <= Rank(fired))];
                if (!vanishing && together.Skip(1).Any(other => Rank(other) == Rank(fired) && !Commute(compiled, visit.Marking, fired, other)))
                {
                    return true;
                }

                int[] next = After(compiled, visit.Marking, fired);
                foreach (int due in together.Where(due => (due == None || compiled.IsEnabled(due, next)) && seen.Add($"{due} {compiled.Describe(next)}")))
                {
                    waiting.Enqueue((next, due));
                }
            }
        }

        return waiting.Count > 0;
    }

    // Lots need not be drawn between two firings that lead to the same marking in either order, with no immediate between them.
    private static bool Commute(Net compiled, int[] marking, int first, int second)
    {
        int[] one = After(compiled, marking, first), other = After(compiled, marking, second);
        compiled.Firings(one, new Firing[compiled.Transitions.Count], out bool vanishing);
        bool KeepsClocks(int transition) => compiled.Transitions[transition].Timing != Timing.General || transition == first || transition == second
            || compiled.IsEnabled(transition, one) == compiled.IsEnabled(transition, other)
            || !compiled.IsEnabled(transition, marking) || !compiled.IsEnabled(transition, After(compiled, one, second));
        return !vanishing && compiled.IsEnabled(second, one) && compiled.IsEnabled(first, other)
            && After(compiled, one, second).SequenceEqual(After(compiled, other, first)) && Enumerable.Range(0, compiled.Transitions.Count).All(KeepsClocks);
    }

    private static int[] After(Net compiled, int[] marking, int transition)
    {
        int[] next = new int[marking.Length];
        compiled.Fire(transition, marking, next);
        return next;
    }

    /// <summary>
    /// Each delay becomes a timer that only marks it as due, and an immediate that does its work.
    /// A delay of 0 stands last in the file and holds those immediates back, so that every timer of that instant ends first.
    /// </summary>
    private void LetCompete(List<ImportedTransition> delays, int topPriority)
    {
        string instant = AddPlace("instant");
        foreach (var delay in delays)
        {
            var (timing, enabled, (priority, weight)) = (delay.Timing, delay.Enabled(), ranks[delay.Name]);
            string due = AddPlace($"{delay.Name}_due");
            var timer = AddTransition($"{delay.Name}_ends", name => new(name) { Delay = timing.Delay });
            timer.Guard = enabled;
            timer.Add(ArcKind.Inhibitor, due, Formulas.One);
            timer.Add(ArcKind.Output, due, Formulas.One);
            timer.Add(ArcKind.Output, instant, new Binary(Operator.Equal, new Symbol(instant), Formulas.Zero));

            var lapse = AddTransition($"{delay.Name}_lapses", name => new(name) { Weight = new("1"), Priority = new($"{topPriority}") });
            lapse.Guard = new Unary(Operator.Not, enabled);
            lapse.Add(ArcKind.Input, due, Formulas.One);

            delay.Timing = timing with { Delay = null, Weight = weight, Priority = new($"{priority}") };
            delay.Add(ArcKind.Input, due, Formulas.One);
            delay.Add(ArcKind.Inhibitor, instant, Formulas.One);
        }

        AddTransition("instant_ends", name => new(name) { Delay = new("det(0)") }).Add(ArcKind.Input, instant, Formulas.One);
        net.Warnings.Add(
            $"In ORIS the fixed delays of {ImportedNet.Listed(delays.ConvertAll(delay => delay.Name))} compete by priority and weight when they are due. "
            + "To keep that, each is an immediate that waits for an added timer.");
    }

    private string AddPlace(string wanted)
    {
        string name = net.FreeName(wanted);
        net.AddPlace(name, new(name), new("0"), null);
        return name;
    }

    private ImportedTransition AddTransition(string wanted, Func<Written, TransitionDefinition> timing)
    {
        string name = net.FreeName(wanted);
        return net.AddTransition(name, timing(new(name)), null);
    }
}
