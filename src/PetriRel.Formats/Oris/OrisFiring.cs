using PetriRel.Expressions;
using PetriRel.Formats.Printing;
using PetriRel.Formats.Xml;

namespace PetriRel.Formats.Oris;

/// <summary>What a firing does in ORIS besides moving tokens along arcs: it may assign to places, and restart the clocks of other transitions.</summary>
internal sealed class OrisFiring(ImportedTransition transition)
{
    public ImportedTransition Transition => transition;

    /// <summary>New token counts, all read from the marking that the arcs leave.</summary>
    public Dictionary<string, Formula> Updates { get; } = [];

    public HashSet<string> Resets { get; } = [];

    /// <summary>
    /// ORIS restarts a clock that is disabled between the taking and the giving of tokens, where our firings are atomic.
    /// True if this firing may do so to that clock, or resets it outright.
    /// </summary>
    public bool MayRestart(ImportedTransition clock)
    {
        bool Takes(string place) => transition[ArcKind.Input].ContainsKey(place);
        bool Gives(string place) => transition[ArcKind.Output].ContainsKey(place) || Updates.ContainsKey(place);
        List<string> guarded = [.. clock.Guard?.Nodes().Take(ImportedNet.MaxFormulaNodes).OfType<Symbol>().Select(place => place.Name) ?? []];
        return clock != transition
            && (Resets.Contains(clock.Name) || clock[ArcKind.Input].Keys.Any(place => Takes(place) && Gives(place))
                || (guarded.Exists(Takes) && guarded.Exists(Gives)));
    }

    /// <summary>
    /// Lets an immediate give the tokens, so that the marking between exists, and disables in it the clocks that are reset. Gives that second half.
    /// </summary>
    public OrisFiring Split(ImportedNet net, IEnumerable<ImportedTransition> clocks, int priority)
    {
        var position = transition.Timing.Name.Position;
        string between = net.FreeName($"{transition.Name}_firing"), name = net.FreeName($"{transition.Name}_done");
        net.AddPlace(between, new(between, position), new("0"), null);
        var second = new OrisFiring(net.AddTransition(name, new(new(name, position)) { Weight = new("1"), Priority = new($"{priority}") }, null));
        second.Transition.Add(ArcKind.Input, between, Formulas.One);
        foreach (var (place, count) in transition[ArcKind.Output])
        {
            second.Transition.Add(ArcKind.Output, place, count);
        }

        foreach (var (place, count) in Updates)
        {
            second.Updates[place] = count;
        }

        transition[ArcKind.Output].Clear();
        transition.Add(ArcKind.Output, between, Formulas.One);
        foreach (var clock in clocks.Where(clock => Resets.Contains(clock.Name)))
        {
            clock.Add(ArcKind.Inhibitor, between, Formulas.One);
        }

        return second;
    }

    /// <summary>An assignment becomes an arc that empties the place and one that fills it anew.</summary>
    public void TurnUpdatesIntoArcs()
    {
        Formula AfterArcs(Formula formula) => formula is Symbol place ? transition.TokensAfter(place.Name) : formula.Map(AfterArcs);
        var counts = Updates.Select(
            update => (update.Key, Count: update.Value.Nodes().Skip(ImportedNet.MaxFormulaNodes).Any() ? update.Value : AfterArcs(update.Value))).ToList();
        foreach (var (place, count) in counts)
        {
            transition.Empty(place);
            transition[ArcKind.Output].Remove(place);
            if (count is not Constant { Value: 0 })
            {
                transition.Add(ArcKind.Output, place, count);
            }
        }
    }
}
