using System.Globalization;
using System.Xml.Linq;
using PetriRel.Formats.Xml;
using PetriRel.Nets;
using static PetriRel.Formats.Trees.TreeNet;

namespace PetriRel.Formats.Trees;

/// <summary>Gives each basic event of an Open-PSA file the small net whose chance of having failed at any time is the event's probability.</summary>
internal sealed class OpenPsaEvents(OpenPsaNames names, TreeNet net)
{
    /// <summary>A group has an event for each subset of its members, unless it has only a beta factor.</summary>
    private const int MostMembers = 12;

    private readonly OpenPsaExpressions expressions = new(names, net);
    private readonly Dictionary<XElement, List<(string Name, List<string> Members)>> groups = [];
    private int priority = int.MaxValue / 2;

    /// <summary>Adds a basic event. A member of a common-cause group becomes a gate over the group's events.</summary>
    public void Add(XElement definition)
    {
        Written name = new(names[definition], definition.Position());
        if (definition.Name.LocalName == "define-basic-event")
        {
            Add(name, OpenPsaNames.Only(definition), null);
            return;
        }

        var group = definition.Parent!.Parent!;
        var causes = (groups.TryGetValue(group, out var known) ? known : groups[group] = AddGroup(group))
            .Where(cause => cause.Members.Contains(name.Text)).Select(cause => cause.Name).ToList();
        net.AddGate(name, "or", causes, new(Join("&&", causes.Select(Up), "true")));
    }

    /// <summary>The share of a member's probability that goes to one given set of some size; null where it has none.</summary>
    private static string? Share(string? model, int size, int members, Dictionary<int, string> factors)
    {
        double sets = MathNet.Numerics.SpecialFunctions.Binomial(members - 1, size - 1);
        return model switch
        {
            "beta-factor" => size == 1 ? $"(1 - {factors.Values.First()})" : factors.Values.First(),
            "MGL" when size == 1 || factors.ContainsKey(size) =>
                $"({Join("*", Enumerable.Range(2, size - 1).Select(level => factors[level]), "1")} "
                    + $"* (1 - {factors.GetValueOrDefault(size + 1, "0")}) / {sets})",
            "alpha-factor" when factors.TryGetValue(size, out string? alpha) =>
                $"({size} * {alpha} / {sets} / {Join("+", factors.Select(factor => $"{factor.Key} * {factor.Value}"))})",
            "phi-factor" => factors.GetValueOrDefault(size),
            _ => null,
        };
    }

    private List<(string, List<string>)> AddGroup(XElement group)
    {
        var (model, members) = (group.Text("model"), group.Child("members")!.Elements().Select(member => names[member]).ToList());
        var given = group.Children("factor").Concat(group.Child("factors").Children("factor")).ToList();
        int first = model == "beta-factor" ? members.Count : model == "MGL" ? 2 : 1;
        int[] levels =
            [.. given.Select((factor, index) => int.TryParse(factor.Text("level"), CultureInfo.InvariantCulture, out int level) ? level : first + index)];
        string? problem = model is not ("beta-factor" or "MGL" or "alpha-factor" or "phi-factor") ? $"has the model '{model}', which cannot be carried over"
            : members.Count < 2 || (members.Count > MostMembers && model != "beta-factor") ? $"needs from 2 to {MostMembers} members"
            : group.Child("distribution") is null ? "has no distribution"
            : given.Count == 0 || !levels.Order().SequenceEqual(Enumerable.Range(first, given.Count)) || levels.Max() > members.Count
                ? $"needs one factor for each level from {first} up to at most {members.Count}"
            : null;
        if (problem is not null)
        {
            throw new InputException($"The common-cause group '{OpenPsaNames.NameIn(group)}' {problem}.", position: group.Position());
        }

        var factors = levels.Zip(given, (level, factor) => (level, expressions.Text(OpenPsaNames.Only(factor)))).ToDictionary();
        var sets = model == "beta-factor" ? members.Select(member => new List<string> { member }).Append(members)
            : Enumerable.Range(1, (1 << members.Count) - 1).Select(bits => members.Where((_, index) => ((bits >> index) & 1) == 1).ToList())
                .OrderBy(set => set.Count);
        List<(string, List<string>)> causes = [];
        foreach (var set in sets)
        {
            if (Share(model, set.Count, members.Count, factors) is { } share)
            {
                causes.Add(($"[{string.Join(' ', set)}]", set));
                Add(new(causes[^1].Item1, group.Position()), OpenPsaNames.Only(group.Child("distribution")!), share);
            }
        }

        return causes;
    }

    /// <param name="name">The event.</param>
    /// <param name="probability">Its expression.</param>
    /// <param name="share">A factor on that. With this chance the event follows its law, and else it never occurs.</param>
    private void Add(Written name, XElement probability, string? share)
    {
        var law = expressions.Resolved(probability);
        bool isTimed = OpenPsaNames.Content(law) is [_, .., var time] && expressions.Resolved(time).Name.LocalName == "system-mission-time";
        string[] given = isTimed ? [.. OpenPsaNames.Content(law).SkipLast(1).Select(expressions.Text)] : [];
        static TransitionDefinition Rated(string name, string from, string? to, string rate) => Move(name, from, to) with { Rate = new(rate) };
        (string Failed, bool CanFail, Named[] Places, TransitionDefinition[] Moves) own = (isTimed ? law.Name.LocalName : "", given) switch
        {
            ("exponential", [var rate]) => ("0", true, [], [Rated("fail", "ok", "failed", rate)]),
            ("GLM", [var gamma, var rate, var mu]) => (gamma, true, [], [Rated("fail", "ok", "failed", rate), Rated("repair", "failed", "ok", mu)]),
            ("Weibull", [var scale, var shape, "0"]) => ("0", true, [], [Move("fail", "ok", "failed") with { Delay = new($"weibull({shape}, {scale})") }]),
            ("Weibull", [var scale, var shape, var shift]) => ("0", true, [Entry("stage", "0")],
                [Move("age", "ok", "stage") with { Delay = new($"det({shift})") },
                    Move("fail", "stage", "failed") with { Delay = new($"weibull({shape}, {scale})") }]),
            ("periodic-test", [var rate, var period, var first]) =>
                ("0", true, [Entry("due", "0")], [Rated("fail", "ok", "failed", rate), .. Tests(first, period, "ok")]),
            ("periodic-test", [var rate, var mu, var period, var first]) => ("0", true, [Entry("due", "0"), Entry("seen", "0")],
                [Rated("fail", "ok", "failed", rate), Rated("repair", "seen", "ok", mu), .. Tests(first, period, "seen")]),
            ("periodic-test", _) => throw new InputException(
                $"The periodic-test of '{name.Text}' has {given.Length + 1} arguments. Only those with 4 or 5 can be carried over.", position: law.Position()),
            _ => (expressions.Text(probability), false, [], []),
        };

        // Each event draws its start at a priority of its own, so that the draws of all events come in one order.
        bool draws = share is not null || own.Failed != "0" || !own.CanFail;
        string occurs = share is null ? own.Failed : $"{share} * {own.Failed}";
        (string Name, string? To, Written Weight)[] starts = !own.CanFail
            ? [("occur", "failed", new(occurs)), ("hold", null, Complement(occurs))]
            : [("occur", "failed", new(occurs)), ("start", "ok", new($"{share ?? "1"} * (1 - {own.Failed})")), ("hold", null, Complement(share ?? "1"))];
        priority--;
        net.AddEvent(
            name,
            own.CanFail ? $"{law.Name.LocalName}({string.Join(", ", given)})" : own.Failed,
            [Entry("failed", "0"), .. own.CanFail ? [Entry("ok", draws ? "0" : "1")] : Array.Empty<Named>(),
                .. draws ? [Entry("new")] : Array.Empty<Named>(), .. own.Places],
            [.. starts.Where(_ => draws).Select(start => Move(start.Name, "new", start.To) with { Weight = start.Weight, Priority = new($"{priority}") }),
                .. own.Moves],
            own.Places.Any(place => place.Name.Text == "seen") ? new("failed + seen == 0") : null);
    }

    private TransitionDefinition[] Tests(string first, string period, string found)
    {
        net.Warnings.Add("At the very time of a periodic test, a value is the one after the test.");
        TransitionDefinition test = new(new Written("test")) { Inputs = [Entry("failed", "failed")], Outputs = [Entry(found, "failed")], Servers = new("1") };
        return
        [
            test with { Name = new("firstTest"), Delay = new($"det(if({first} > 0, {first}, {period}))"), Inhibitors = [Entry("due")],
                Outputs = [.. test.Outputs, Entry("due")] },
            test with { Delay = new($"det({period})"), Guard = new("due > 0") },
        ];
    }
}
