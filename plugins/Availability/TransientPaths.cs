using PetriRel.Reachability;
using PetriRel.Simulation;
using PetriRel.Solving;

namespace PetriRel.Plugins.Availability;

/// <summary>How the transient measures are read off a sample path.</summary>
internal sealed class TransientPaths(SolverContext context)
{
    private readonly double[] times = [.. context.Options.Numbers("times")];
    private readonly double[] levels = [.. context.Wants("cdf") ? context.Options.Numbers("levels") : []];
    private readonly Series[] series = [.. Series.Wanted(context)];
    private readonly double discount = context.Options.Number("discount");
    private readonly bool hasUp = context.HasUp;
    private readonly int rewards = context.Wants("accumulated-reward") || context.Wants("cdf") ? context.RewardNames.Count : 0;

    public PathQuestion Question => new PathMeans(
        [
            .. from one in series
               from t in times
               let measure = new PathMeasure(one.Measure, [.. one.Keys, new("t", t)]) { Outages = one.Outages }
               select one.Observable.Kind == ObservableKind.Reward ? measure : measure with { Least = 0, Most = one.IsChance ? 1 : double.PositiveInfinity },
            .. from name in context.RewardNames
               from t in times
               from level in levels
               select PathMeasure.Fraction("cdf", new("reward", name), new("t", t), new("level", level)),
        ],
        Read,
        times.DefaultIfEmpty().Max());

    private void Read(SamplePath path, Span<double> readings)
    {
        double upTime = 0, downTime = 0, failures = 0;

        // For each reward, what its rate has earned, then what its impulses have, and then their sum before the discount.
        Span<double> earned = rewards <= 32 ? stackalloc double[3 * rewards] : new double[3 * rewards];
        for (int index = 0; index < times.Length; index++)
        {
            for (Collect(path, earned); SamplePath.IsAtOrBefore(path.End, times[index]); Collect(path, earned))
            {
                bool wasUp = hasUp && path.IsUp;
                (wasUp ? ref upTime : ref downTime) += path.Duration;
                for (int reward = 0; reward < rewards; reward++)
                {
                    earned[reward] += path.Reward(reward) * Worth(path.Start, path.Duration);
                }

                if (!path.Advance())
                {
                    break;
                }

                failures += wasUp && !path.IsUp ? 1 : 0;
            }

            double t = times[index], since = Math.Max(0, t - path.Start);
            foreach (var (row, one) in series.Index())
            {
                var (kind, which) = one.Observable;
                double now = one.IsChance && path.IsUp == (kind == ObservableKind.Up) ? 1 : 0;
                readings[(row * times.Length) + index] = kind switch
                {
                    ObservableKind.Tokens => path.Tokens(which),
                    ObservableKind.Firings => path.Firings(which),
                    ObservableKind.Failures => failures,
                    ObservableKind.Reward => one.Reading == Reading.AtTime ? path.Reward(which) : Total(path, earned, which, since),
                    _ => one.IsAccumulatedAt(t) ? Math.Min(1, ((kind == ObservableKind.Up ? upTime : downTime) + (now * since)) / t) : now,
                };
            }

            for (int row = 0; row < rewards * levels.Length; row++)
            {
                var (reward, level) = Math.DivRem(row, levels.Length);
                readings[(series.Length * times.Length) + (((reward * times.Length) + index) * levels.Length) + level] =
                    SamplePath.IsAtOrBefore(Total(path, earned, reward, since), levels[level]) ? 1 : 0;
            }
        }
    }

    private double Total(SamplePath path, Span<double> earned, int reward, double since) =>
        earned[reward] + earned[rewards + reward] + (path.Reward(reward) * Worth(path.Start, since));

    /// <summary>Adds the impulses that were paid as this stay began.</summary>
    private void Collect(SamplePath path, Span<double> earned)
    {
        for (int reward = 0; reward < rewards; reward++)
        {
            double paid = path.Impulses(reward) - earned[(2 * rewards) + reward];
            earned[rewards + reward] += paid == 0 ? 0 : paid * Math.Exp(-discount * path.Start);
            earned[(2 * rewards) + reward] = path.Impulses(reward);
        }
    }

    /// <summary>The present value of a rate of 1 over some time from a start.</summary>
    private double Worth(double start, double length) => discount == 0 ? length
        : Math.Exp(-discount * start) * (discount * length < 1e-5 ? length * (1 - (discount * length / 2)) : (1 - Math.Exp(-discount * length)) / discount);
}
