using PetriRel.Editor.Drafts;
using PetriRel.Graphs;
using PetriRel.Nets;
using PetriRel.Pictures;
using PetriRel.Reports;
using PetriRel.Text;

namespace PetriRel.Editor.Actions;

/// <summary>The transitions to fire from the initial marking, by their names in the flat net, as in <c>pump[2].fail</c>.</summary>
internal sealed record PlayRequest(DraftText Model, IReadOnlyList<string> Trace);

internal sealed record GraphRequest(DraftText Model, int MaxStates, string? Find = null);

/// <summary>The token game and the reachability graph.</summary>
internal static class Exploring
{
    private const int MostListed = 200;
    private const int MostWays = 10;

    /// <summary>Fires as much of the trace as the net allows, which is less than all if the net has changed since.</summary>
    public static object Play(PlayRequest request)
    {
        var net = request.Model.ToModel().CompileNet();
        if (net.Flat != net)
        {
            throw new InputException("The token game needs every node on the canvas, so it cannot play an empirical delay, or one with several servers.");
        }

        int[] marking = [.. net.InitialMarking];
        var buffer = new Firing[net.Transitions.Count];
        string Name(Firing firing) => net.Transitions[firing.Transition].Name;
        for (int fired = 0; ; fired++)
        {
            var firings = buffer[..net.Firings(marking, buffer, out bool vanishing)];
            if (fired < request.Trace.Count && Array.FindIndex(firings, firing => Name(firing) == request.Trace[fired]) is >= 0 and var next)
            {
                net.Fire(firings[next].Transition, [.. marking], marking);
                continue;
            }

            return new
            {
                Fired = fired,
                Marking = net.Definition.Places.Zip(marking, (place, tokens) => new { Name = place.Name.Text, Tokens = tokens }),
                Kind = vanishing ? "vanishing" : net.Up is null ? "tangible" : net.IsUp(marking) ? "up" : "down",
                Enabled = firings.Select(firing => new Entry(Name(firing), Timing(net, firing, firings.Sum(rival => rival.Intensity)))).ToList(),
                Rewards = net.RewardNames.Where(_ => !vanishing)
                    .Select((name, reward) => new Entry(name, RowText.Number(net.Reward(reward, marking)))).ToList(),
            };
        }
    }

    public static object Graph(GraphRequest request, Exchange call)
    {
        var model = request.Model.ToModel();
        call.Report(new("", "exploring", null));
        var report = model.AnalyzeGraph(
            new() { MaxStates = Math.Max(1, request.MaxStates), Find = request.Find is null ? [] : [request.Find], Progress = call }, call.Cancellation);
        var graph = report.Graph;
        var diagram = GraphDiagram.Of(graph, report.Down, PictureFormat.Svg);
        var arrangement = Arrangement.Of(diagram);
        Stop At(int marking) => new(
            graph.Describe(marking),
            graph.IsVanishing(marking) ? "vanishing" : report.Down is null ? "tangible" : report.Down[marking] ? "down" : "up",
            [.. graph.PathTo(marking).Select(transition => graph.Net.Transitions[transition].Name)]);
        Tour Examples(string title, Finding finding) => new(title, finding.Count, [.. finding.Examples.Select(example => At(example.Number))]);
        var ways = report.WaysToFail?.Items ?? [];
        Tour[] tours =
        [
            .. report.Matches.Select(match => Examples($"Where {match.Condition}", match.Markings)),
            .. new[]
            {
                Examples("Deadlocks", report.Deadlocks),
                Examples("Timeless traps", report.TimelessTraps),
                new("Ways to fail", ways.Count, [.. ways.Take(MostWays)
                    .Select(way => new Stop(way.Count == 0 ? "at the start" : GraphText.Sequence(way), "down", [.. way]))]),
            }.Where(tour => tour.Count > 0),
        ];
        return new
        {
            Summary = ReportPage.Size(report.StateSpace),
            Picture = SvgWriter.Write(diagram, arrangement),
            Boxes = diagram.Nodes.Zip(arrangement.Centres, (node, centre) => new { centre.X, centre.Y, Width = node.Size.X, Height = node.Size.Y })
                .Where(_ => diagram.Nodes.Count == graph.MarkingCount),
            Markings = new Tour("Reachable markings", graph.MarkingCount, [.. Enumerable.Range(0, Math.Min(MostListed, graph.MarkingCount)).Select(At)]),
            Tours = tours,
            Findings = ReportPage.Findings(report),
        };
    }

    private static string Timing(Net net, Firing firing, double total) => net.Transitions[firing.Transition] switch
    {
        { Timing: Nets.Timing.Immediate } => FormattableString.Invariant($"chance {firing.Intensity / total:G4}"),
        { Timing: Nets.Timing.Exponential } => FormattableString.Invariant($"rate {firing.Intensity:G6}"),
        var general => general.Definition.Delay!.Text,
    };

    /// <summary>A marking, and the way to it.</summary>
    private sealed record Stop(string Text, string Kind, string[] Trace);

    /// <summary>The nearest of the markings that have something in common.</summary>
    private sealed record Tour(string Title, int Count, IReadOnlyList<Stop> Stops);
}
