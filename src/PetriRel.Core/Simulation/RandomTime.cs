using PetriRel.Numerics;
using PetriRel.Simulation.Engine;
using PetriRel.Solving;

namespace PetriRel.Simulation;

/// <summary>
/// The measures of a time that may be infinite, such as the first failure. Each has a name that can be changed or set to null,
/// and its rows are made if the solver declares that name and the analysis wants it.
/// </summary>
/// <param name="read">
/// Gives the time on one path. It gives infinity if the time never comes, or if <see cref="SamplePath.Advance"/> fails before it has come.
/// It should stop once <see cref="SamplePath.MayBeDown"/> or the like says that the time cannot come.
/// </param>
public sealed class RandomTime(Func<SamplePath, double> read) : PathQuestion
{
    /// <summary>The times of the rows with the key <c>t</c>.</summary>
    public IReadOnlyList<double> Times { get; init; } = [];

    /// <summary>The levels of the rows with the key <c>p</c>.</summary>
    public IReadOnlyList<double> Quantiles { get; init; } = [];

    /// <summary>The name of the mean, which is infinite if the time ever is.</summary>
    public string? Mean { get; init; } = "mean";

    /// <summary>The name of the mean given that the time is finite.</summary>
    public string? FiniteMean { get; init; }

    /// <summary>The name of the moments, with the key <c>k</c> from 1 to 3.</summary>
    public string? Moment { get; init; } = "moment";

    /// <summary>The name of P(time ≤ t).</summary>
    public string? Cdf { get; init; } = "cdf";

    /// <summary>The name of P(time &gt; t).</summary>
    public string? Survival { get; init; }

    /// <summary>The name of the cdf's steps up to the last of <see cref="Times"/>.</summary>
    public string? Atom { get; init; } = "atom";

    /// <summary>The name of the quantiles.</summary>
    public string? Quantile { get; init; } = "quantile";

    /// <summary>The name of the chance that the time is finite.</summary>
    public string? Probability { get; init; } = "probability";

    /// <summary>Whether the time is that at which the net is first down. Its mean and cdf then get their digits even where that is rare.</summary>
    public bool IsFirstFailure { get; init; }

    internal override IReadOnlyList<Row> Answer(Simulator simulator)
    {
        // Paths that end at the last time are short even where the time itself is too far off to simulate.
        bool early = Times.Count > 0 && new[] { Cdf, Survival, Atom }.Any(simulator.Wants);
        bool whole = new[] { Mean, FiniteMean, Moment, Probability, Quantiles.Count > 0 ? Quantile : null }.Any(simulator.Wants);
        int parts = early && whole ? 2 : 1;
        var rows = (whole ? WholeRows(simulator.Part(0, parts)) : []).Concat(early ? EarlyRows(simulator.Part(parts - 1, parts)) : []);
        string?[] order = [Mean, FiniteMean, Moment, Survival, Cdf, Atom, Quantile, Probability];
        return [.. rows.OrderBy(row => Array.IndexOf(order, row.Measure))];
    }

    private static IEnumerable<Row> RowsIfWanted(Simulator simulator, string? measure, Func<string, IEnumerable<Row>> rows) =>
        simulator.Wants(measure) ? rows(measure!) : [];

    private IReadOnlyList<Row> EarlyRows(Simulator simulator)
    {
        double[] times = [.. Times.Order()];
        TimeSample sample = new(times, keepsTimes: simulator.Wants(Atom));
        return sample.Fill(simulator, times[^1], read, () =>
        [
            .. RowsIfWanted(
                simulator, Survival, name => sample.Chances(false).Zip(times, (rest, t) => new Row(name, rest, new Coordinate("t", t)))),
            .. RowsIfWanted(simulator, Cdf, name => sample.Chances(true).Zip(times, (cdf, t) => new Row(name, cdf, new Coordinate("t", t)))),
            .. RowsIfWanted(simulator, Atom, name =>
                sample.Atoms(times[^1], simulator.Tolerance).Select(atom => new Row(name, atom.Chance, new Coordinate("t", atom.Time)))),
        ]);
    }

    /// <summary>
    /// A single possible path without the time makes its mean infinite, however unlikely it is. Paths that begin by ignoring the rates look for one.
    /// </summary>
    internal bool IsEverInfinite(Simulator simulator)
    {
        const int Scouts = 512, MostWork = 5000;
        var path = simulator.NewPath();
        for (int scout = 0; scout < Scouts; scout++)
        {
            try
            {
                path.Restart(double.PositiveInfinity, MostWork, scrambledStays: 1 << (scout % 9));
                if (double.IsPositiveInfinity(read(path)))
                {
                    return true;
                }
            }
            catch (HistoryTooLongException)
            {
                // A path that is cut short proves nothing.
            }
        }

        return false;
    }

    private IReadOnlyList<Row> WholeRows(Simulator simulator)
    {
        TimeSample sample = new([], keepsTimes: Quantiles.Count > 0 && simulator.Wants(Quantile));
        bool mayNeverCome = (simulator.Wants(Mean) || simulator.Wants(Moment)) && IsEverInfinite(simulator);
        Estimate MomentOf(int order, Func<Func<Estimate>, Estimate> take) => mayNeverCome ? TimeSample.Infinite : take(() => sample.Moment(order));
        IReadOnlyList<Row> Rows(Func<Func<Estimate>, Estimate> take) =>
        [
            .. RowsIfWanted(simulator, Mean, name => [new(name, MomentOf(1, take))]),
            .. RowsIfWanted(simulator, FiniteMean, name => [new(name, take(() => sample.FiniteMoment(1)))]),
            .. RowsIfWanted(simulator, Moment, name => Enumerable.Range(1, 3).Select(k => new Row(name, MomentOf(k, take), new Coordinate("k", k)))),
            .. RowsIfWanted(simulator, Quantile, name => Quantiles.Select(p => new Row(name, take(() => sample.Quantile(p)), new Coordinate("p", p)))),
            .. RowsIfWanted(simulator, Probability, name => [new(name, take(sample.Probability))]),
        ];

        try
        {
            return sample.Fill(simulator, double.PositiveInfinity, read, () => Rows(estimate => estimate()));
        }
        catch (HistoryTooLongException problem)
        {
            simulator.Warn($"{problem.Message} Only measures with a horizon can be simulated on this net.");
            return Rows(_ => Simulator.Unknown);
        }
    }
}
