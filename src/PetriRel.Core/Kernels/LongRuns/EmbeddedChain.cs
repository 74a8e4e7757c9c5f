using PetriRel.Kernels.Discounting;
using PetriRel.Kernels.Regeneration;
using PetriRel.Numerics;
using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;

namespace PetriRel.Kernels.LongRuns;

/// <summary>The steady state from the chain of regenerations: how often each entry occurs, times what follows it.</summary>
internal sealed class EmbeddedChain
{
    private const int SmallEpoch = 24, MostDense = 600;
    private const double MostEntries = 2e7, MostMeanSteps = 5000;

    private readonly RenewalModel model;
    private readonly Level level;
    private readonly double tolerance;
    private readonly EpochCourse[] courses;

    public EmbeddedChain(RenewalModel model, double tolerance)
    {
        (this.model, level, this.tolerance) = (model, model.Top, tolerance);
        var setting = new Setting(new(new Pace[model.Process.StateCount]), Splitting.None, Monomials.Constant, default);
        Dictionary<(Race?, double), EpochFlow> singles = [];
        EpochFlow FlowOf(Epoch epoch)
        {
            var key = (epoch.Race, epoch.Exits[0].Sum(link => link.Weight));
            return !epoch.IsSingle ? EpochFlow.Of(epoch, setting, FlowOf) : singles.TryGetValue(key, out var flow) ? flow : singles[key] = EpochFlow.Of(epoch, setting, FlowOf);
        }

        courses = Array.ConvertAll(level.Epochs, epoch =>
            epoch.Race is null ? new ExponentialCourse(epoch)
            : epoch is { Pause: null, Size: > SmallEpoch } && new UniformizedEpoch(epoch) is { MeanSteps: < MostMeanSteps } chain ? new SparseCourse(chain, model.Process.WeightError, model.Cancellation)
            : epoch.Size <= MostDense && epoch.Pause?.Level.Epochs.All(inner => inner.Size <= MostDense) != false ? (EpochCourse)new DenseCourse(epoch, FlowOf(epoch), model.Process.WeightError)
            : throw OutOfReachException.TooCostly());
    }

    /// <param name="stateCount">The number of states that the model was made from.</param>
    public KernelLongRun Solve(int stateCount)
    {
        var (rowStart, targets, chances, lengths) = Rows();
        double error = (8 * Estimate.RoundingUnit) + (2 * model.Process.WeightError) + courses.Max(course => course.RelativeError);
        double[] start = new double[level.NodeCount];
        Array.ForEach(model.Start, entry => start[entry.State] += entry.Chance);
        var visits = new MarkovChain(rowStart, targets, chances, error).LongRun(start, tolerance / 8, model.Cancellation);

        // Each closed class has its chance of being reached, and its own mean time between regenerations.
        var classes = StrongComponents.Find(rowStart, targets, model.Cancellation);
        var scales = new Dictionary<int, (Estimate Chance, Estimate Length)>();
        int[] visited = [.. Enumerable.Range(0, level.NodeCount).Where(node => visits[node] is not { Value: 0, Error: 0 })];
        foreach (var members in visited.GroupBy(node => classes.ComponentOf[node]))
        {
            scales[members.Key] = members.Aggregate((Chance: Estimate.Exact(0), Length: Estimate.Exact(0)), (sum, node) => (sum.Chance + visits[node], sum.Length + (visits[node] * Estimate.Exact(lengths[node]))));
        }

        RefuseUnderflow(visited, scales.Count);
        var rates = new Estimate[level.NodeCount];
        foreach (int node in visited)
        {
            var (chance, length) = scales[classes.ComponentOf[node]];
            rates[node] = visits[node] * (scales.Count == 1 ? Estimate.Exact(1) : chance) / length;
        }

        var totals = new LongRunTotals(model, stateCount);
        for (int index = 0; index < courses.Length; index++)
        {
            var own = rates.AsSpan(level.Epochs[index].First, level.Epochs[index].Size).ToArray().Index().Where(rate => rate.Item is not { Value: 0, Error: 0 }).ToList();
            courses[index].Follow([.. own.Select(rate => new StateChance(rate.Index, rate.Item.Value))], totals.AddValue, (_, _) => { });
            courses[index].Follow([.. own.Select(rate => new StateChance(rate.Index, rate.Item.Error))], totals.AddError, (_, _) => { });
        }

        return totals.Finish(2 * error, RaceParts.Floor * 1e20);
    }

    /// <summary>A chance too small for a double could still decide where the process ends up.</summary>
    private void RefuseUnderflow(int[] visited, int classCount)
    {
        var components = StrongComponents.Find(model.Process.RowStart, model.Process.Targets, model.Cancellation);
        int[] reached = [.. visited.Select(node => level.Epochs[level.EpochOf[node]] is var epoch ? components.ComponentOf[epoch.States[node - epoch.First]] : 0).Distinct()];
        if (!Array.TrueForAll(reached, components.IsClosed) || reached.Length < classCount)
        {
            throw new UnsolvableException("The steady state depends on a chance that is too small to represent.");
        }
    }

    private (int[] RowStart, int[] Targets, double[] Chances, double[] Lengths) Rows()
    {
        List<int> rowStart = [0], targets = [];
        List<double> chances = [];
        double[] lengths = new double[level.NodeCount], row = new double[level.NodeCount];
        for (int node = 0; node < level.NodeCount; node++)
        {
            model.Cancellation.ThrowIfCancellationRequested();
            var epoch = level.Epochs[level.EpochOf[node]];
            courses[level.EpochOf[node]].Follow(
                epoch.IsEntry[node - epoch.First] ? [new(node - epoch.First, 1)] : [],
                (_, clock, amount) => lengths[node] += clock == Move.Exponential ? amount : 0,
                (target, chance) =>
                {
                    if (chance > 0 && row[target] == 0)
                    {
                        targets.Add(target);
                    }

                    row[target] += chance > 0 ? chance : double.IsNaN(chance) ? throw OutOfReachException.TooCostly() : 0;
                });
            for (int entry = rowStart[^1]; entry < targets.Count; entry++)
            {
                chances.Add(row[targets[entry]]);
                row[targets[entry]] = 0;
            }

            rowStart.Add(targets.Count <= MostEntries ? targets.Count : throw OutOfReachException.TooCostly());
        }

        return ([.. rowStart], [.. targets], [.. chances], lengths);
    }
}
