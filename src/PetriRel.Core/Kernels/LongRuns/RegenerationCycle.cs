using System.Runtime.InteropServices;
using PetriRel.Kernels.Regeneration;
using PetriRel.Numerics.Markov;

namespace PetriRel.Kernels.LongRuns;

/// <summary>
/// The steady state of a large system that soon returns to one state, with the kernel applied and never stored. One unit of flow is
/// pushed from that state until it is back. What is too small to follow is left, and a bound on its way home puts it into the error.
/// </summary>
internal static class RegenerationCycle
{
    // The error that the flow left behind may give to a state's share of the time.
    private const double StateError = 1e-26;
    private const double LeastFlow = 1e-120, MostWork = 2e9;
    private const int MostRounds = 5000;

    /// <summary>Null if the system is not of that kind.</summary>
    public static KernelLongRun? LongRun(RenewalModel model, int stateCount)
    {
        if (Array.Exists(model.Top.Epochs, epoch => epoch.Pause is not null))
        {
            return null;
        }

        var (level, courses) = (model.Top, EpochCourses.Of(model));
        var components = StrongComponents.Find(model.Process.RowStart, model.Process.Targets, model.Cancellation);
        int home = level.Epochs
            .SelectMany(epoch => epoch.States.Index().Where(node => epoch.IsEntry[node.Index]).Select(node => (Node: epoch.First + node.Index, State: node.Item)))
            .Where(entry => components.IsClosed(components.ComponentOf[entry.State])).MinBy(entry => entry.State).Node;
        var (regenerations, longest) = ReturnBound.Of(level, courses, home);
        double negligible = StateError * 1e-5 / regenerations;
        if (!(negligible >= LeastFlow))
        {
            return null;
        }

        var sparse = courses.OfType<SparseCourse>().ToList();
        sparse.ForEach(course => course.Negligible = negligible);
        var totals = new LongRunTotals(model, stateCount);
        double[] pending = new double[level.NodeCount];
        pending[home] = 1;
        Visit visit = totals.AddValue;
        Action<int, double> leave = (node, flow) => pending[node] += node == home ? 0 : flow;
        List<StateChance> arrivals = [];
        int rounds = 0;
        for (bool moved = true; moved; rounds++)
        {
            model.Cancellation.ThrowIfCancellationRequested();
            if (rounds > MostRounds || sparse.Sum(course => course.Work) > MostWork)
            {
                return null;
            }

            moved = false;
            for (int node = 0; node < pending.Length; node++)
            {
                if (pending[node] > negligible)
                {
                    var epoch = level.Epochs[level.EpochOf[node]];
                    for (arrivals.Clear(); node < epoch.First + epoch.Size; node++)
                    {
                        if (pending[node] > negligible)
                        {
                            arrivals.Add(new(node - epoch.First, pending[node]));
                            pending[node] = 0;
                        }
                    }

                    courses[level.EpochOf[--node]].Follow(CollectionsMarshal.AsSpan(arrivals), visit, leave);
                    moved = true;
                }
            }
        }

        // A clock runs out at most once in a regeneration.
        double length = totals.Normalize(), missedFirings = (pending.Sum() + sparse.Sum(course => course.Dropped.Flow)) * regenerations / length;
        double missedTime = (missedFirings * longest) + (sparse.Sum(course => course.Dropped.Time) / length);
        return totals.Finish((2 * rounds * EpochCourses.ErrorOf(model, courses)) + missedTime, missedTime, missedFirings);
    }
}
