using System.Runtime.ExceptionServices;
using PetriRel.Nets;
using PetriRel.Numerics.Planning;
using PetriRel.Reachability;

namespace PetriRel.Hosting;

/// <summary>Explores a net for the analyses that share it, once and on first use. A refusal is remembered too, but not an interruption.</summary>
/// <param name="net">The net.</param>
/// <param name="settings">The limit on markings, and who hears of progress.</param>
/// <param name="origin">The same net under other parameters. Its graph is reused where they change only rates, weights and delays.</param>
internal sealed class StateSpaces(Net net, SolveSettings settings, StateSpaces? origin)
{
    private readonly Lock guard = new();
    private StateSpace? whole, sample;
    private Exception? refusal, outOfReach;
    private (int Depth, StateSpace Space)? deepest;

    /// <summary>Whether no analysis has the whole graph, and it is more than a part that costs little.</summary>
    public bool IsLarge => whole is null && Summary() is not { IsComplete: true };

    /// <summary>The whole graph. Given its reach, the exploration may be given up early.</summary>
    public StateSpace Whole(GraphReach? reach, CancellationToken cancellation)
    {
        if (WholeIfSound(reach, cancellation) is null)
        {
            ExceptionDispatchInfo.Throw(refusal ?? outOfReach!);
        }

        return whole!;
    }

    public StateSpace ToDepth(int depth, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(depth);
        lock (guard)
        {
            if (deepest is var (reached, known) && (depth == reached || (depth > reached && known.IsComplete)))
            {
                return known;
            }

            var space = Explore(depth, null, cancellation);
            deepest = depth < deepest?.Depth ? deepest : (depth, space);
            return space;
        }
    }

    /// <summary>Describes the largest part of the graph that an analysis has built or, if none has, a part that costs little.</summary>
    public StateSpaceSummary? Summary()
    {
        try
        {
            var space = Largest();
            return new(space.Class, space.Graph.TangibleCount, space.Graph.VanishingCount, space.Graph.EdgeCount, space.IsComplete);
        }
        catch (UnsolvableException)
        {
            return null;
        }
    }

    /// <summary>The delays that do not say how many servers they have, and are enabled twice over in some of the first markings.</summary>
    public List<string> Queues()
    {
        int[] unsaid = [.. Enumerable.Range(0, net.Transitions.Count).Where(own => net.Transitions[own].Definition is { Delay: not null, Servers: null })];
        try
        {
            var space = unsaid.Length == 0 ? null : Largest();
            var markings = Enumerable.Range(0, Math.Min(space?.Count ?? 0, 1 + (int)(2e6 / (net.PlaceNames.Count + unsaid.Length + 1))))
                .Select(state => space!.Graph.Markings.Unpack(space.MarkingOf(state)));
            return [.. markings.SelectMany(marking => unsaid.Where(own => net.HasQueue(own, marking))).Distinct().Order()
                .Select(own => net.Transitions[own].Definition.Path ?? net.TransitionNames[own]).Distinct()];
        }
        catch (UnsolvableException)
        {
            return [];
        }
    }

    // A wide net's markings cost more each, so fewer are described.
    private StateSpace Largest() => whole ?? deepest?.Space ?? (sample ??= StateSpace.Sample(
        net, Math.Min(
            settings.MaxStates, Math.Min(Policy.DescribedMarkings, 1 + (int)(Policy.DescribedWork / (net.PlaceNames.Count + 1)))), CancellationToken.None));

    private StateSpace Explore(int? depth, GraphReach? reach, CancellationToken cancellation) => StateSpace.Build(net, settings.MaxStates, depth, found =>
    {
        settings.Progress?.Report(new("graph", $"{found} markings found", null));
        if (reach?.Objection(found, Largest, cancellation) is { } objection)
        {
            throw new TooManyMarkingsException(objection, isUnbounded: false) { IsOutOfReach = true };
        }
    }, cancellation);

    private StateSpace? WholeIfSound(GraphReach? reach, CancellationToken cancellation)
    {
        lock (guard)
        {
            try
            {
                return whole ??= refusal is not null || (reach is not null && outOfReach is not null) ? null
                    : origin?.WholeIfSound(reach, cancellation)?.Reuse(net, cancellation) ?? Explore(null, reach, cancellation);
            }
            catch (Exception problem) when (problem is UnsolvableException or InputException)
            {
                // An analysis that may not simulate must still be free to explore on.
                (problem is TooManyMarkingsException { IsOutOfReach: true } && reach is not null ? ref outOfReach : ref refusal) = problem;
                return null;
            }
        }
    }
}
