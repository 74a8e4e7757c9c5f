using PetriRel.Kernels;
using PetriRel.Reachability;
using PetriRel.Solving;

namespace PetriRel.Plugins;

/// <summary>The whole state space, or as much of an unbounded Markov net as matters up to a time.</summary>
/// <param name="Space">The states.</param>
/// <param name="Missed">A bound on the chance of leaving them by that time.</param>
internal sealed record Explored(StateSpace Space, double Missed)
{
    /// <param name="context">The analysis.</param>
    /// <param name="horizon">The last time asked for; null if nothing with a horizon is wanted.</param>
    /// <param name="allowedMiss">The chance that may be missed; by default a small part of the tolerance.</param>
    /// <param name="ends">The states after which nothing matters, if there are any.</param>
    public static Explored For(SolverContext context, double? horizon, double? allowedMiss = null, Func<StateSpace, bool[]>? ends = null)
    {
        try
        {
            return new(context.StateSpace, 0);
        }
        catch (TooManyMarkingsException problem) when (problem.IsUnbounded && horizon is { } t)
        {
            for (int depth = 16; ; depth += depth / 2)
            {
                var space = context.StateSpaceToDepth(depth);
                if (!space.Process.IsMarkov)
                {
                    throw;
                }

                var (process, frontier) = ends is null ? (space.Process, space.Frontier()) : Ended(space, ends(space), context.Cancellation);
                var missed = FirstPassage.To(process, frontier, 0.01, context.Cancellation)!.Cdf(t);
                if (missed.Value + missed.Error <= (allowedMiss ?? context.Tolerance / 8))
                {
                    return new(space, missed.Value + missed.Error);
                }
            }
        }
    }

    /// <summary>Whether measures without a horizon can be found. If not, it warns of those that are wanted.</summary>
    public bool Allows(SolverContext context, params string[] measures)
    {
        if (!Space.IsComplete && measures.Where(context.Wants).ToList() is [_, ..] wanted)
        {
            context.Warn($"The net is unbounded, so only measures with a horizon are given. Left out: {string.Join(", ", wanted)}.");
        }

        return Space.IsComplete;
    }

    /// <summary>The process without the moves out of some states, and its frontier apart from those.</summary>
    private static (ClockedProcess, bool[]) Ended(StateSpace space, bool[] ends, CancellationToken cancellation)
    {
        var builder = new ProcessBuilder<int>([]);
        space.Process.Initial.ToList().ForEach(start => builder.Start(start.State, start.Chance));
        void ListMoves(int state)
        {
            if (!ends[state])
            {
                builder.AddMoves(space.Process, state, move => move.Target);
            }
        }

        bool[] frontier = space.Frontier();
        return (builder.Build(ListMoves, space.Process.WeightError, int.MaxValue, cancellation), [.. builder.States.Select(state => frontier[state] && !ends[state])]);
    }
}
