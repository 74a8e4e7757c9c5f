using PetriRel.Methods;
using PetriRel.Planning;

namespace PetriRel.Kernels;

// First passages outside an analysis. Each has a planner of its own.
public sealed partial class FirstPassage
{
    /// <summary>The time until a process first enters a set of states. Its cdf keeps its digits where it is tiny.</summary>
    /// <returns>Null if only a simulation can answer.</returns>
    public static FirstPassage? To(ClockedProcess process, bool[] target, double tolerance = 1e-8, CancellationToken cancellation = default) =>
        IfAny(new PassageQuestion(process, target, tolerance), MethodList.Catalog.NewPlanner(cancellation));

    /// <summary>The time until a job is done. It never is if the process enters one of the job's <see cref="Job.Rivals"/> first.</summary>
    /// <returns>Null if only a simulation can answer.</returns>
    public static FirstPassage? ToCompletion(ClockedProcess process, Job job, double tolerance = 1e-8, CancellationToken cancellation = default) =>
        IfAny(new JobQuestion(process, job, tolerance), MethodList.Catalog.NewPlanner(cancellation));

    /// <summary>The time until the process enters one of a job's <see cref="Job.Rivals"/>. It never does if the job is done first.</summary>
    /// <returns>Null if only a simulation can answer.</returns>
    public static FirstPassage? ToRival(ClockedProcess process, Job job, double tolerance = 1e-8, CancellationToken cancellation = default) =>
        IfAny(new JobQuestion(process, job, tolerance) { ToRivals = true }, MethodList.Catalog.NewPlanner(cancellation));
}
