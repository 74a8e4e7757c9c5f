using PetriRel.Nets;
using PetriRel.Reachability;

namespace PetriRel.Hosting;

/// <summary>Explores a net for the analyses that share it, once and on first use. A refusal is remembered too.</summary>
internal sealed class StateSpaces
{
    private readonly Func<int?, StateSpace> explore;
    private readonly Func<StateSpace> sample;
    private readonly Lazy<StateSpace> whole;
    private readonly Lock deepestLock = new();
    private (int Depth, StateSpace Space)? deepest;

    /// <param name="net">The net.</param>
    /// <param name="settings">The limit on markings, and who hears of progress.</param>
    /// <param name="origin">The same net under other parameters. Its graph is reused where they change only rates, weights and delays.</param>
    /// <param name="cancellation">Stops the work.</param>
    public StateSpaces(Net net, SolveSettings settings, StateSpaces? origin, CancellationToken cancellation)
    {
        explore = depth => StateSpace.Build(net, settings.MaxStates, depth, found => settings.Progress?.Report(new("graph", $"{found} markings found", null)), cancellation);
        sample = () => StateSpace.Sample(net, settings.MaxStates, cancellation);
        whole = new(() => origin?.WholeIfSound()?.Reuse(net, cancellation) ?? explore(null));
    }

    public StateSpace Whole => whole.Value;

    public StateSpace ToDepth(int depth)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(depth);
        lock (deepestLock)
        {
            if (deepest is var (reached, known) && (depth == reached || (depth > reached && known.IsComplete)))
            {
                return known;
            }

            var space = explore(depth);
            deepest = depth < deepest?.Depth ? deepest : (depth, space);
            return space;
        }
    }

    /// <summary>Describes the whole graph or, if that cannot be built, the largest part that was. Null if there is none.</summary>
    public StateSpaceSummary? Summary()
    {
        StateSpace? space;
        try
        {
            space = deepest is { Space.IsComplete: true } part ? part.Space : Whole;
        }
        catch (TooManyMarkingsException problem) when (problem.IsUnbounded && deepest is null)
        {
            space = sample();
        }
        catch (UnsolvableException)
        {
            space = deepest?.Space;
        }

        return space is null ? null : new(space.Class, space.Graph.TangibleCount, space.Graph.VanishingCount, space.Graph.EdgeCount, space.IsComplete);
    }

    private StateSpace? WholeIfSound()
    {
        try
        {
            return Whole;
        }
        catch (Exception problem) when (problem is UnsolvableException or InputException)
        {
            return null;
        }
    }
}
