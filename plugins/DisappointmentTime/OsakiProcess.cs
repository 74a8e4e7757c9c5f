using PetriRel.Kernels;
using PetriRel.Numerics.Distributions;

namespace PetriRel.Plugins.DisappointmentTime;

/// <summary>
/// Osaki's signal flow graph. An up period that has not been preceded by a disappointment begins with the user idle,
/// so the demand can be summed out of it (equations 5 and 6), and only the net's own clocks are left.
/// </summary>
/// <param name="Process">The net, with each up period's outcome drawn at its start.</param>
/// <param name="Target">The state of disappointment.</param>
/// <param name="RelativeError">How far the chance that an up period ends in use may be off, relative to itself.</param>
/// <param name="FirstUp">
/// The ways in which the very first up period disappoints. The process is given that it does not: this part has the sharpest kinks, and needs no inversion.
/// </param>
internal sealed record OsakiProcess(ClockedProcess Process, bool[] Target, double RelativeError, IReadOnlyList<(double Chance, Distribution Time)> FirstUp)
{
    private const int MostUpStates = 32;
    private const int Disappointed = -1;

    /// <summary>Null unless each up period is one stay in one marking, with clocks of its own.</summary>
    public static OsakiProcess? Of(ClockedProcess net, bool[] up, Demand demand, double tolerance, CancellationToken cancellation)
    {
        if (up.Count(isUp => isUp) is 0 or > MostUpStates || demand.Holding.Mean == 0 || demand.Rate == 0 || !HasSingleStays(net, up))
        {
            return null;
        }

        var periods = Enumerable.Range(0, up.Length).Where(state => up[state]).Select(state => (State: state, Period: new UpPeriod(net, state)))
            .Where(each => each.Period.Racers.Any()).ToList();
        if (periods.Count == 0 || periods.Exists(each => !(each.Period.Edges[0] > 0)))
        {
            return null;
        }

        UseCurve use = new(demand, [.. periods.Select(each => each.Period)], tolerance, cancellation);
        List<Outcome> outcomes = [.. periods.SelectMany(each => Outcomes(each.State, each.Period, use)).Where(outcome => outcome.Chance > 0)];
        double error = periods.Max(each => ErrorOf(outcomes.FindAll(outcome => outcome.State == each.State), use.Doubt(each.Period)));
        var (process, target) = Build(net, up, demand.Rate, outcomes, cancellation);
        var first = net.Initial.SelectMany(start => outcomes.Where(outcome => outcome.State == start.State && outcome.InUse)
            .Select(outcome => (start.Chance * outcome.Chance, outcome.Length)));
        return error < 1e-3 && process.Initial.Count > 0 ? new(process, target, error, [.. first]) : null;
    }

    /// <summary>The fit's and the quadrature's errors. That the chances should sum to 1 is a further test of the second.</summary>
    private static double ErrorOf(List<Outcome> outcomes, double doubt)
    {
        static double Quadrature(List<Outcome> some) => some.Sum(outcome => (outcome.Length as WeightedDelay)?.QuadratureError ?? 0);
        var inUse = outcomes.FindAll(outcome => outcome.InUse);
        return ((doubt + Quadrature(inUse)) / inUse.Sum(outcome => outcome.Chance)) + Quadrature(outcomes)
            + Math.Abs(outcomes.Sum(outcome => outcome.Chance) - 1);
    }

    private static bool HasSingleStays(ClockedProcess net, bool[] up)
    {
        for (int state = 0; state < up.Length; state++)
        {
            int[] running = net.RunningClocks(state);
            foreach (var move in net.Moves(state))
            {
                bool CarriesOver() =>
                    running.Intersect(net.RunningClocks(move.Target)).Any(clock => clock != move.Clock && !net.ClockSet(move.Restarted).Contains(clock));
                bool Freezes() => running.Any(clock => net.Clocks[clock].Resumes && clock != move.Clock);
                if (up[state] ? up[move.Target] || CarriesOver() || Freezes() : up[move.Target] && CarriesOver())
                {
                    return false;
                }
            }
        }

        // A clock that resumes could also bring an age from a down state into a later up period.
        var inUp = Enumerable.Range(0, up.Length).Where(state => up[state]).SelectMany(net.RunningClocks);
        return !Enumerable.Range(0, up.Length).Where(state => !up[state]).SelectMany(net.RunningClocks).Intersect(inUp).Any(clock => net.Clocks[clock].Resumes);
    }

    private static IEnumerable<Outcome> Outcomes(int state, UpPeriod period, UseCurve use)
    {
        double[] edges = [.. period.Edges.Concat(use.Edges.Where(edge => edge > period.Edges[0] && edge < period.Edges[^1])).Distinct().Order()];
        foreach (var (clock, delay) in period.Racers)
        {
            foreach (bool inUse in (bool[])[false, true])
            {
                double Share(double t) => period.OthersSurvive(clock, t) * (inUse ? use.At(t) : 1 - use.At(t));
                var length = delay.FixedValue is null
                    ? new WeightedDelay(t => delay.Density(t) * Share(t), edges, delay.Cdf(edges[0]) * Share(edges[0]))
                    : null;
                yield return new(state, clock, inUse, length?.Mass ?? Share(delay.Mean), length ?? delay, clock == Move.Exponential ? period.TotalRate : 1);
            }
        }
    }

    private static (ClockedProcess Process, bool[] Target) Build(
        ClockedProcess net, bool[] up, double demandRate, List<Outcome> outcomes, CancellationToken cancellation)
    {
        ProcessBuilder<(int State, int? Outcome)> builder = new([.. net.Clocks, .. outcomes.Select(outcome => new Clock("up period", outcome.Length))]);
        var byState = outcomes.Index().ToLookup(each => each.Item.State);
        IEnumerable<((int, int?) State, double Chance)> Entering(int state) => byState.Contains(state)
            ? byState[state].Select(each => ((state, (int?)each.Index), each.Item.Chance / byState[state].Sum(other => other.Item.Chance)))
            : [((state, null), 1)];
        var starts = net.Initial.SelectMany(start => Entering(start.State).Select(way => (way.State, Chance: start.Chance * way.Chance)))
            .Where(way => way.State.Item2 is not { } number || !outcomes[number].InUse).ToList();
        starts.ForEach(way => builder.Start(way.State, way.Chance / starts.Sum(other => other.Chance)));

        void ListMoves((int State, int? Outcome) node)
        {
            if (node.State == Disappointed)
            {
                return;
            }

            var outcome = node.Outcome is { } number ? outcomes[number] : null;
            foreach (var move in net.Moves(node.State))
            {
                if (outcome is null)
                {
                    Entering(move.Target).ToList().ForEach(way => builder.Add(way.State, move.Weight * way.Chance, move.Clock, net.ClockSet(move.Restarted)));
                }
                else if (move.Clock == outcome.Clock)
                {
                    builder.Add(
                        (outcome.InUse ? Disappointed : move.Target, null), move.Weight / outcome.TotalWeight, net.Clocks.Count
                            + node.Outcome!.Value, net.ClockSet(move.Restarted));
                }
            }

            builder.Add((Disappointed, null), up[node.State] ? 0 : demandRate);
        }

        return (builder.Build(ListMoves, 2 * net.WeightError, cancellation: cancellation), [.. builder.States.Select(node => node.State == Disappointed)]);
    }

    /// <summary>One way for an up period to end: by which clock, whether in use, how likely that is, and how long it then takes.</summary>
    private sealed record Outcome(int State, int Clock, bool InUse, double Chance, Distribution Length, double TotalWeight);
}
