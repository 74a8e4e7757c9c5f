using PetriRel.Kernels;
using PetriRel.Text;
using static System.FormattableString;

namespace PetriRel.Graphs;

/// <summary>A heading with its lines of cells. All lines have as many cells as the first.</summary>
internal sealed record Section(string Heading, IReadOnlyList<string[]> Lines);

/// <summary>A graph's report in words, for any output that a person reads.</summary>
internal static class GraphText
{
    private const int MostLines = 20;
    private const int MostRuns = 16;
    private const int MostRewardSets = 8;

    public static IEnumerable<Section> Sections(GraphReport report)
    {
        Section?[] sections =
        [
            new("Markings", [.. Markings(report)]),
            new("Growth without limit",
                [.. report.Growth.Select(growth => (string[])[Names(growth.Places), $"{After(growth.Prefix)}, repeat {Sequence(growth.Round)}"])]),
            new(report.Graph.IsComplete ? "Behaviour" : "Behaviour in the part explored", [.. Behaviour(report)]),
            .. report.Matches.Select(match => new Section($"Where {match.Condition}", [.. Lines("markings", match.Markings)])),
            report.WaysToFail is { } ways ? Listed("Minimal ways to fail", ways, way => way.Count == 0 ? "the initial marking is down" : Sequence(way)) : null,
            new(report.Graph.IsComplete ? "Most tokens" : "Most tokens in the part explored", [.. report.Bounds.Select(bound =>
                (string[])[bound.Place, bound.Most is { } most ? Invariant($"{most:N0}") : "unbounded", bound.Most is null ? "" : After(bound.At.Sequence)])]),
            Listed("Place invariants", report.PlaceInvariants, invariant => Invariant($"{Sum(invariant)} = {invariant.Tokens}")),
            Listed("Transition invariants", report.TransitionInvariants, Sum),
        ];
        return sections.OfType<Section>().Where(section => section.Lines.Count > 0);
    }

    /// <summary>Runs of one transition are counted, as in <c>fail ×3, repair</c>, and the middle of a long sequence is left out.</summary>
    public static string Sequence(IReadOnlyList<string> sequence)
    {
        List<(string Name, int Times)> runs = [];
        foreach (string name in sequence)
        {
            if (runs.Count > 0 && runs[^1].Name == name)
            {
                runs[^1] = (name, runs[^1].Times + 1);
            }
            else
            {
                runs.Add((name, 1));
            }
        }

        static string Join(List<(string Name, int Times)> part) => Names(part.Select(run => run.Times == 1 ? run.Name : Invariant($"{run.Name} ×{run.Times}")));
        const int Kept = MostRuns / 3;
        return runs.Count <= MostRuns
            ? Join(runs)
            : Invariant($"{Join(runs[..Kept])}, ({runs[Kept..^Kept].Sum(run => run.Times):N0} more), {Join(runs[^Kept..])}");
    }

    private static IEnumerable<string[]> Markings(GraphReport report)
    {
        if (report.UpMarkings is not null)
        {
            yield return ["up", Invariant($"{report.UpMarkings:N0}")];
            yield return ["down", Invariant($"{report.DownMarkings:N0}")];
        }

        foreach (var (reward, sets) in report.Rewards.Where(reward => reward.Sets.Count > 0))
        {
            yield return
            [
                $"reward {reward}",
                sets.Count <= MostRewardSets
                    ? string.Join("; ", sets.Select(set => Invariant($"rate {RowText.Number(set.Rate)} in {set.Markings:N0}")))
                    : Invariant($"{sets.Count:N0} rates, from {RowText.Number(sets[0].Rate)} to {RowText.Number(sets[^1].Rate)}"),
            ];
        }

        if (report.ClassWitness is var (at, delays, firing))
        {
            string why = report.StateSpace.Process switch
            {
                ProcessClass.SemiMarkov => $"a general delay runs: {Names(delays)}",
                ProcessClass.MarkovRegenerative => $"the delay of {Names(delays)} keeps its age when {firing} fires",
                _ => $"the delays of {Names(delays)} have different ages once {firing} fires",
            };
            yield return [RowText.Word(report.StateSpace.Process), why];
            yield return ["", $"in {Where(at)}"];
        }
    }

    private static IEnumerable<string[]> Behaviour(GraphReport report) =>
    [
        .. Lines("deadlocks", report.Deadlocks),
        .. Lines("timeless traps", report.TimelessTraps),
        .. Lines("terminal components", report.TerminalComponents, withExamples: report.IsReversible != true
            && report.TerminalComponents.Count > report.Deadlocks.Count + report.TimelessTraps.Count),
        ["dead transitions", report.DeadTransitions.Count > 0 ? Names(report.DeadTransitions) : report.Graph.IsComplete ? "none" : "unknown"],
        ["live", Verdict(report.IsLive)],
        .. report.NotLive.Take(MostLines).Select(lost => (string[])["", $"{Names(lost.Transitions)} can never fire from {Where(lost.From)}"]),
        .. More(report.NotLive.Count - MostLines),
        ["reversible", Verdict(report.IsReversible)],
        .. report.NoReturn is { } stranded ? [["", $"no way back from {Where(stranded)}"]] : Array.Empty<string[]>(),
    ];

    private static IEnumerable<string[]> Lines(string what, Finding finding, bool withExamples = true) =>
    [
        [what, finding.Count == 0 ? "none" : Invariant($"{finding.Count:N0}")],
        .. withExamples ? finding.Examples.Select(example => (string[])["", Where(example)]).Concat(More(finding.Count - finding.Examples.Count)) : [],
    ];

    private static string[][] More(int count) => count > 0 ? [["", Invariant($"and {count:N0} more")]] : [];

    private static Section Listed<T>(string heading, Listing<T> listing, Func<T, string> text)
    {
        List<string> lines = [.. listing.Items.Take(MostLines).Select(text)];
        lines.AddRange(listing.Items.Count > MostLines ? [Invariant($"and {listing.Items.Count - MostLines:N0} more, which the JSON format lists")] : []);
        lines.AddRange(!listing.IsComplete ? ["the search stopped at its limit, so there may be others"] : lines.Count == 0 ? ["none"] : []);
        return new(heading, [.. lines.Select(line => (string[])[line])]);
    }

    private static string Verdict(bool? holds) => holds is null ? "unknown" : holds.Value ? "yes" : "no";

    private static string Names(IEnumerable<string> names) => string.Join(", ", names);

    private static string After(IReadOnlyList<string> sequence) => sequence.Count == 0 ? "at the start" : $"after {Sequence(sequence)}";

    private static string Where(Witness witness) => $"{witness.Marking} {After(witness.Sequence)}";

    private static string Sum(Invariant invariant) =>
        string.Join(" + ", invariant.Weights.Select(term => term.Weight == 1 ? term.Name : Invariant($"{term.Weight} {term.Name}")));
}
