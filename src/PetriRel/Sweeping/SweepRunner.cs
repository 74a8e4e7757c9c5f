using PetriRel.Expressions;
using PetriRel.Hosting;
using PetriRel.Nets;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;

namespace PetriRel.Sweeping;

/// <summary>Solves points of a sweep in parallel. Points that differ only in rates and delays share one exploration of the graph.</summary>
internal sealed class SweepRunner
{
    private readonly Sweep sweep;
    private readonly SolveSettings settings;
    private readonly IProgress<SolveProgress>? progress;
    private readonly CancellationToken cancellation;
    private readonly bool[] shapesGraph;

    /// <exception cref="InputException">The model is wrong as it stands, and at both ends of the grid.</exception>
    public SweepRunner(Sweep sweep, SolveSettings settings, CancellationToken cancellation)
    {
        (this.sweep, this.settings, progress, this.cancellation) = (sweep, settings with { Progress = null }, settings.Progress, cancellation);
        if (TryPrepare(sweep.Positions(0)) is null && TryPrepare(sweep.Positions(sweep.Count - 1)) is null)
        {
            sweep.Model.Prepare(this.settings, cancellation);
        }

        var shaping = ShapingParameters(sweep.Model.Document.Net);
        shapesGraph = [.. sweep.Axes.Select(axis => shaping.Contains(axis.Parameter))];
    }

    /// <summary>Hands each point to <paramref name="finished"/> as soon as it is solved, on any thread.</summary>
    public void Run(IReadOnlyList<int> points, Action<int, SweepPoint> finished)
    {
        // A family's graph is that of its middle point, which is the same for every shard and seldom has a rate of 0.
        int[] Origin(int point) => [.. sweep.Positions(point).Select((position, axis) => shapesGraph[axis] ? position : sweep.Axes[axis].Values.Count / 2)];
        (int Number, Lazy<StateSpaces?>? Origin)[] work = [.. points.GroupBy(point => string.Join(',', Origin(point))).SelectMany(family =>
        {
            Lazy<StateSpaces?> origin = new(() => TryPrepare(Origin(family.First()))?.Spaces);
            return family.Select(point => (point, shapesGraph.All(shapes => shapes) ? null : origin));
        })];
        var budget = settings.NewBudget(cancellation);
        int done = 0;
        OrderedParallel.For(work.Length, index =>
        {
            // Letting go of the origin frees a family's graph after its last point.
            var (number, origin) = work[index];
            work[index] = default;
            cancellation.ThrowIfCancellationRequested();
            var share = budget.Share((double)OrderedParallel.Threads / (work.Length - index));
            finished(number, Solve(sweep.Positions(number), origin?.Value, share));
            int count = Interlocked.Increment(ref done);
            progress?.Report(new("sweep", $"{count} of {work.Length} points", (double)count / work.Length));
        });
    }

    /// <summary>The parameters on which tokens, arcs, guards and priorities depend.</summary>
    private static HashSet<string> ShapingParameters(NetDefinition net)
    {
        var definitions = net.Parameters.ToLookup(parameter => parameter.Name.Text, parameter => parameter.Value);
        Stack<Written?> pending = new(net.Transitions.SelectMany(transition =>
            transition.Inputs.Concat(transition.Outputs).Concat(transition.Inhibitors).Select(arc => arc.Value).Concat([transition.Guard, transition.Priority]))
            .Concat(net.Places.Select(place => place.Value)));
        HashSet<string> found = [];
        while (pending.TryPop(out var written))
        {
            var symbols = (written is null ? null : Scope.Parse(written, "", []))?.Nodes().OfType<Symbol>() ?? [];
            foreach (var definition in symbols.Where(symbol => found.Add(symbol.Name)).SelectMany(symbol => definitions[symbol.Name]))
            {
                pending.Push(definition);
            }
        }

        return found;
    }

    private double[] Values(int[] positions) => [.. positions.Select((position, axis) => sweep.Axes[axis].Values[position])];

    private (ModelRun Run, List<Question> Questions) Prepare(int[] positions) =>
        sweep.Axes.Zip(Values(positions)).Aggregate(sweep.Model, (model, pair) => model.WithParameter(pair.First.Parameter, pair.Second))
            .Prepare(settings, cancellation);

    private ModelRun? TryPrepare(int[] positions)
    {
        try
        {
            return Prepare(positions).Run;
        }
        catch (InputException)
        {
            return null;
        }
    }

    private SweepPoint Solve(int[] positions, StateSpaces? origin, Budget budget)
    {
        try
        {
            var (own, questions) = Prepare(positions);
            return new(Values(positions), new ModelRun(own.Document, own.Net, settings, cancellation, origin).Solve(questions, budget), null);
        }
        catch (Exception problem) when (problem is InputException or UnsolvableException or SolverFaultException)
        {
            return new(Values(positions), (problem as PartlySolvedException)?.Results, problem.Message.ReplaceLineEndings(" "));
        }
    }
}
