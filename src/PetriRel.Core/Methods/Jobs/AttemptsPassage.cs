using PetriRel.Methods.Inversion;
using PetriRel.Methods.Passages;
using PetriRel.Numerics;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Planning;
using PetriRel.Renewal.Regeneration;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Methods.Jobs;

/// <summary>
/// The moments of a job that restarts, where its work cannot be one more clock. An attempt is a working period and the wait after it.
/// If every attempt starts with new clocks, each is found by an inversion in the work, and they renew each other.
/// </summary>
internal sealed class AttemptsPassage : PassageSolution
{
    private const int Powers = 4, MostEntries = 40;

    // The ways in which an attempt ends; from the last on, one for each entry at which the next may begin.
    private const int Done = 0, Rival = 1, Lost = 2, FirstEntry = 3;

    private readonly ClockedProcess process;
    private readonly Job job;
    private readonly Aim aim;
    private readonly int wanted;
    private readonly int[] entries;
    private readonly Lazy<Estimate[][]> attempts;
    private readonly Lazy<Estimate[]> series;

    private AttemptsPassage(ClockedProcess process, Job job, bool toRivals, int[] entries, Aim aim)
    {
        (this.process, this.job, this.entries, this.aim, wanted) = (process, job, entries, aim, toRivals ? Rival : Done);

        // The first attempt, from the process's own start, comes last.
        attempts = new(() => [.. entries.Select(entry => Attempt([new(entry, 1)])), Attempt(process.Initial)]);
        series = new(Renew);
    }

    private enum Stage
    {
        Working,
        Waiting,
        Over,
    }

    public override Estimate? Probability => IsCertain && series.Value[0].Error < 0.5 ? Estimate.Exact(1) : series.Value[0];

    public override Estimate? PartialMean => series.Value[1];

    private bool IsCertain => attempts.Value.All(ends => new[] { Done, Rival, Lost }.All(end => end == wanted || ends[end * Powers] is { Value: 0, Error: 0 }));

    /// <summary>Null if a clock can outlive the start of an attempt.</summary>
    public static AttemptsPassage? For(ClockedProcess process, Job job, bool toRivals, Aim aim)
    {
        var (rules, entries) = (new ClockRules(process), new SortedSet<int>());
        bool renews = !process.Clocks.Any(clock => clock.Resumes);
        for (int state = 0; state < process.StateCount; state++)
        {
            foreach (var move in process.Moves(state))
            {
                if (job.SpeedIn(state) == 0 && job.SpeedIn(move.Target) > 0)
                {
                    entries.Add(move.Target);
                    renews &= rules.EffectOf(state, ClockRules.None, move) == Effect.Renews;
                }
            }
        }

        return renews && entries.Count <= MostEntries && ProcessClassifier.Classify(process, rules).Class != ProcessClass.General
            ? new(process, job, toRivals, [.. entries], aim)
            : null;
    }

    public override Estimate? Moment(int order) => IsCertain && order < Powers ? Factorial(order) * series.Value[order]
        : series.Value[0] is var chance && chance.Value + chance.Error < 1 ? Infinite
        : throw OutOfReachException.TooCostly();

    /// <summary>For each end, E[T^k] / k! over the attempts that come to it.</summary>
    private Estimate[] Attempt(IReadOnlyList<StateChance> start)
    {
        var builder = new ProcessBuilder<(int State, Stage Stage)>(process.Clocks);
        (int, Stage) Entering(int state, Stage from) => (state, job.SpeedIn(state) == 0 ? Stage.Waiting : from == Stage.Working ? Stage.Working : Stage.Over);
        start.ToList().ForEach(first => builder.Start(Entering(first.State, Stage.Working), first.Chance));
        bool Stops((int State, Stage Stage) place) => place.Stage == Stage.Over || job.IsRival(place.State);
        var attempt = builder.Build(
            from => builder.AddMoves(process, from.State, move => Entering(move.Target, from.Stage), weightOf: move => Stops(from) ? 0 : move.Weight),
            process.WeightError,
            cancellation: aim.Cancellation);
        var model = RenewalModel.Of(
            attempt, [.. builder.States.Select(Stops)], [.. builder.States.Select(place => Stops(place) || place.Stage == Stage.Working)], aim.Cancellation)!;

        var places = model.Lift(builder.States);
        int EndOf(int state) =>
            places[state].Stage == Stage.Over ? FirstEntry + Array.IndexOf(entries, places[state].State) : job.IsRival(places[state].State) ? Rival : Lost;
        double[] speeds = [.. places.Select((place, state) => model.IsEnd[state] ? 0 : job.SpeedIn(place.State))];
        Reading[] readings = [new(speeds), .. Enumerable.Range(1, FirstEntry - 1 + entries.Length).Select(end =>
            new Reading([.. places.Select((_, state) => model.IsEnd[state] && EndOf(state) == end ? 1.0 : 0)], IntegralsU: 1))];
        var inverter = new KernelInverter(new(model, new(Array.ConvertAll(speeds, speed => new RewardRate(speed, Moments: 1))), readings, Powers), aim.Planner);

        Dictionary<double, Estimate[]> known = [];
        double[]? typical = null;
        Estimate[] At(double work) => known.TryGetValue(work, out var ends) ? ends : known[work] =
            inverter.At(new(work, BeforeU: true), (output, value) => aim.Relative(Math.Max(Math.Abs(value), typical?[output] ?? 0)) / 16);
        if (job.Work.FixedValue is { } constant)
        {
            return At(constant);
        }

        typical = Array.ConvertAll(At(job.Work.Mean), end => end.Value);
        var expectation = new Expectation(job.Work);
        var cuts = expectation.Cuts(work => Math.Pow(1 + (work / job.Work.Mean), Powers)) ?? throw OutOfReachException.TooCostly();
        return [.. typical.Select((_, output) => expectation.Of(work => At(work)[output], cuts, value => aim.Relative(value) / 16, 60))];
    }

    /// <summary>
    /// Solves V = A + BV power by power, where A is the end wanted and B leads on to an entry. It is a GTH elimination on estimates.
    /// The shared one takes a single relative error for all entries, while these come from inversions and each has an absolute one.
    /// </summary>
    private Estimate[] Renew()
    {
        var (ends, count) = (attempts.Value, attempts.Value.Length);
        static Estimate Sum(IEnumerable<Estimate> terms) => terms.Aggregate(Estimate.Exact(0), (sum, term) => sum + term);
        Estimate Onward(int from, int to, int power) => to < entries.Length ? ends[from][((FirstEntry + to) * Powers) + power] : Estimate.Exact(0);
        var all = Enumerable.Range(0, count);
        Estimate[][] matrix = [.. all.Select(from => all.Select(to => Onward(from, to, 0)).ToArray())];
        Estimate[] stops = [.. ends.Select(own => own[Done * Powers] + own[Rival * Powers] + own[Lost * Powers])], pivots = new Estimate[count];
        for (int pivot = 0; pivot < count; pivot++)
        {
            pivots[pivot] = stops[pivot] + Sum(matrix[pivot].Skip(pivot + 1));
            for (int row = pivot + 1; row < count; row++)
            {
                var factor = matrix[row][pivot] /= pivots[pivot];
                stops[row] += factor * stops[pivot];
                for (int column = pivot + 1; column < count; column++)
                {
                    matrix[row][column] += factor * matrix[pivot][column];
                }
            }
        }

        var values = new Estimate[Powers][];
        for (int power = 0; power < Powers; power++)
        {
            var own = values[power] = new Estimate[count];
            foreach (int row in all)
            {
                own[row] = ends[row][(wanted * Powers) + power]
                    + Sum(from lower in Enumerable.Range(0, power) from to in all select Onward(row, to, power - lower) * values[lower][to])
                    + Sum(all.Take(row).Select(earlier => matrix[row][earlier] * own[earlier]));
            }

            foreach (int row in all.Reverse())
            {
                own[row] = (own[row] + Sum(all.Skip(row + 1).Select(later => matrix[row][later] * own[later]))) / pivots[row];
            }
        }

        return Array.ConvertAll(values, own => own[^1]);
    }
}
