using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Reachability;
using PetriRel.Solving;

namespace PetriRel.Plugins.Availability;

/// <summary>Reads the wanted measures off a long run.</summary>
internal sealed class LongRunRows(SolverContext context, StateSpace space, KernelLongRun longRun)
{
    /// <summary>The measures that follow from the shares of up and down time and the frequency of failures.</summary>
    public static List<Row> OfPeriods(SolverContext context, Estimate up, Estimate down, Func<Estimate> findFailures)
    {
        List<Row> rows = [new("availability", up.AsChance()), new("unavailability", down.AsChance())];
        if (context.Wants("mut") || context.Wants("mdt") || context.Wants("failure-frequency"))
        {
            var failures = findFailures();
            static bool IsZero(Estimate value) => value is { Value: 0, Error: 0 };
            foreach (var (measure, share, state) in new[] { ("mut", up, "up"), ("mdt", down, "down") }.Where(period => context.Wants(period.Item1)))
            {
                if (IsZero(share))
                {
                    context.Warn($"{measure} is left out, since in the long run the net is never {state}.");
                    continue;
                }

                rows.Add(new(measure, IsZero(failures) && share.Value > share.Error ? Estimate.Exact(double.PositiveInfinity) : share / failures));
            }

            rows.Add(new("failure-frequency", failures));
        }

        return rows.FindAll(row => context.Wants(row.Measure));
    }

    public List<Row> All()
    {
        var time = longRun.States;
        return
        [
            .. context.HasUp ? Periods(space.Up()) : [],
            .. Named("reward", "reward", space.RewardNames, () =>
                space.RewardNames.Select((_, index) => longRun.MeanOf(space.GrowthOf(new(ObservableKind.Reward, index))))),
            .. Named("throughput", "transition", space.TransitionNames, () => space.Throughputs(time, longRun.ClockFirings)),
            .. Named("tokens", "place", space.PlaceNames, () => space.MeanTokens(time)),
            .. Markings.Of(context, space, most: 100_000).Select(state => new Row("probability", time[state.Index].AsChance(), state.Key)),
        ];
    }

    private IEnumerable<Row> Named(string measure, string key, IReadOnlyList<string> names, Func<IEnumerable<Estimate>> find) =>
        context.Wants(measure) ? names.Zip(find(), (name, value) => new Row(measure, value, new Coordinate(key, name))) : [];

    private List<Row> Periods(bool[] up)
    {
        // The smaller share is a sum, so that it keeps its digits; the larger is then known best as the rest.
        Estimate upShare = longRun.States.Dot(state => up[state] ? 1 : 0), downShare = longRun.States.Dot(state => up[state] ? 0 : 1);
        static Estimate Best(Estimate share, Estimate other) => Estimate.Exact(1) - other is var rest && rest.Error < share.Error ? rest : share;
        return OfPeriods(context, Best(upShare, downShare), Best(downShare, upShare), () => longRun.MeanOf(space.GrowthOf(new(ObservableKind.Failures))));
    }
}
