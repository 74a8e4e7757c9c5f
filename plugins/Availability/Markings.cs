using PetriRel.Reachability;
using PetriRel.Solving;

namespace PetriRel.Plugins.Availability;

internal static class Markings
{
    /// <summary>Each state with the key of its row, if the chances of single markings are wanted and they are few enough to list.</summary>
    public static List<(int Index, Coordinate Key)> Of(SolverContext context, StateSpace space, int most)
    {
        if (context.Wants("probability") && (space.Count > most || !space.IsComplete))
        {
            context.Warn(
                FormattableString.Invariant($"probability is left out, since the net has more than {most} markings. A reward gives the chance of any one."));
            return [];
        }

        return [.. Enumerable.Range(0, context.Wants("probability") ? space.Count : 0)
            .Select(state => (state, new Coordinate("marking", space.Describe(state))))];
    }
}
