using PetriRel.Simulation;
using PetriRel.Solving;

namespace PetriRel.Plugins.Availability;

/// <summary>How the transient measures are read off a sample path.</summary>
internal static class TransientPaths
{
    public static PathQuestion For(SolverContext context)
    {
        double[] times = [.. context.Options.Numbers("times")];
        bool hasUp = context.HasUp;
        IReadOnlyList<string> rewards = context.Wants("reward") || context.Wants("accumulated-reward") ? context.RewardNames : [];
        IReadOnlyList<string> places = context.Wants("tokens") ? context.PlaceNames : [];
        IEnumerable<PathMeasure> Each(Func<Coordinate, PathMeasure> measure) => times.Select(t => measure(new("t", t)));
        List<PathMeasure> measures =
        [
            .. Each(t => PathMeasure.Fraction("availability", t)),
            .. Each(t => PathMeasure.Fraction("unavailability", t)),
            .. Each(t => PathMeasure.Fraction("interval-availability", t)),
            .. rewards.SelectMany(name => Each(t => new("reward", new("reward", name), t))),
            .. rewards.SelectMany(name => Each(t => new("accumulated-reward", new("reward", name), t))),
            .. places.SelectMany(name => Each(t => new("tokens", new("place", name), t) { Least = 0 })),
        ];

        // The readings of one measure and name lie together, in the order of the times.
        void Read(SamplePath path, Span<double> readings)
        {
            double upTime = 0;
            Span<double> earned = rewards.Count <= 64 ? stackalloc double[rewards.Count] : new double[rewards.Count];
            for (int index = 0; index < times.Length; index++)
            {
                while (SamplePath.IsAtOrBefore(path.End, times[index]))
                {
                    upTime += hasUp && path.IsUp ? path.Duration : 0;
                    for (int reward = 0; reward < earned.Length; reward++)
                    {
                        earned[reward] += path.Reward(reward) * path.Duration;
                    }

                    if (!path.Advance())
                    {
                        break;
                    }
                }

                double up = hasUp && path.IsUp ? 1 : 0, since = Math.Max(0, times[index] - path.Start);
                var column = readings[index..];
                (column[0], column[times.Length]) = (up, 1 - up);
                column[2 * times.Length] = times[index] == 0 ? up : Math.Min(1, (upTime + (up * since)) / times[index]);
                for (int reward = 0; reward < earned.Length; reward++)
                {
                    column[(3 + reward) * times.Length] = path.Reward(reward);
                    column[(3 + earned.Length + reward) * times.Length] = earned[reward] + (path.Reward(reward) * since);
                }

                for (int place = 0; place < places.Count; place++)
                {
                    column[(3 + (2 * earned.Length) + place) * times.Length] = path.Tokens(place);
                }
            }
        }

        return new PathMeans(measures, Read, times.DefaultIfEmpty().Max());
    }
}
