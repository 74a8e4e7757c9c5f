using PetriRel.Solving;

namespace PetriRel.BrowserTests;

/// <summary>A solver that works until it is cancelled.</summary>
internal sealed class Endless : Solver
{
    private readonly TaskCompletionSource stopped = new();

    public Task Stopped => stopped.Task;

    public override SolverDeclaration Declaration { get; } = new("endless", "Never ends.", [], [new("nothing", "Nothing.")]);

    public override Solution Solve(SolverContext context)
    {
        context.ReportProgress("waiting", 0.5);
        context.Cancellation.WaitHandle.WaitOne();
        stopped.SetResult();
        throw new OperationCanceledException(context.Cancellation);
    }
}
