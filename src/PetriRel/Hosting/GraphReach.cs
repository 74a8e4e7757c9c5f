using PetriRel.Kernels;
using PetriRel.Nets;
using PetriRel.Numerics.Planning;
using PetriRel.Reachability;
using PetriRel.Simulation;

namespace PetriRel.Hosting;

/// <summary>Tells early in an exploration that no numerical method could use its graph.</summary>
/// <param name="net">The net.</param>
/// <param name="maxStates">The user's limit on markings.</param>
/// <param name="endsWhenDown">Whether the question ignores all that follows the first failure.</param>
internal sealed class GraphReach(Net net, int maxStates, bool endsWhenDown)
{
    private int? limit;

    /// <summary>Why an exploration that has found some markings is not worth going on with; null if it is.</summary>
    public string? Objection(int found, Func<StateSpace> sample, CancellationToken cancellation)
    {
        if (limit is null)
        {
            var space = sample();
            var process = !endsWhenDown || net.Up is null ? space.Process
                : ProcessPart.Whole(space.Process).EndingAt(Array.ConvertAll(space.Up(), up => !up), null, cancellation).Process;
            bool isGeneral = ProcessClassifier.Classify(process).Class == ProcessClass.General;
            var running = Enumerable.Range(0, process.StateCount).SelectMany(process.RunningClocks).Distinct()
                .Select(clock => process.Clocks[clock].Delay).ToList();
            if (isGeneral && running.Exists(delay => delay is { Phases: null, FixedValue: null }))
            {
                return "Clocks that are neither fixed nor of phase type overlap, so no numerical method could use the graph.";
            }

            limit = !isGeneral ? Math.Max(maxStates, Policy.MaxStates)
                : running.Exists(delay => delay.Phases is null) ? Policy.MostMarkingsForCalendar : Policy.MostMarkingsForPhases;
            found = SizeTest.HasMoreThan(new(net), limit.Value, cancellation) ? int.MaxValue : found;
        }

        return found > limit ? FormattableString.Invariant($"The net has more than {limit} markings, which is out of reach.") : null;
    }
}
