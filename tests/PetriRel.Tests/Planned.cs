using PetriRel.Kernels;
using PetriRel.Methods;
using PetriRel.Methods.Jobs;
using PetriRel.Methods.Passages;
using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;

namespace PetriRel.Tests;

/// <summary>Planners and answers by one named method, outside an analysis.</summary>
internal static class Planned
{
    public static Planner Planner(string method = null) => new(MethodList.Catalog, new(TestContext.Current.CancellationToken), method);

    /// <summary>The transform of a job in work and time.</summary>
    public static WorkTransform Transform(ClockedProcess process, double[] speeds, double tolerance = 1e-8, string method = null)
    {
        var (question, planner) = (new JobQuestion(process, new(speeds, new Deterministic(1)), tolerance), Planner(method));
        return new(question, question.Renewal(planner), planner);
    }

    /// <summary>A first passage through the kernel, even where its phases would be cheaper.</summary>
    public static RenewalPassage Passage(ClockedProcess process, bool[] target)
    {
        var (question, planner) = (new PassageQuestion(process, target, 1e-8) { RelativeCdf = false }, Planner());
        return new(question, question.Renewal(planner), planner);
    }
}
