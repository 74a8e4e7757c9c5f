using PetriRel.Renewal.Regeneration;
using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Numerics.Transforms.Inversion;

namespace PetriRel.Renewal.Transforms;

/// <summary>
/// Finds how a kernel's answers may oscillate along one axis. That takes a cycle, or a long chain, whose length hardly varies: one with a
/// nearly fixed delay and no slower random stay, or one of many stages. A delay that is kept as a shift has no length here.
/// </summary>
internal sealed class OscillationAnalysis(RenewalEquation question, Splitting splitting, Axis axis)
{
    // A cycle that varies more than this has stopped ringing before a contour loses sight of it. So has one of fewer exponential stages.
    private const double PeakedVariation = 0.3;
    private const int RingingStages = 21;

    private readonly Dictionary<Distribution, double> peakedMeans = [];

    /// <summary>Whether a delay is nearly fixed.</summary>
    public static bool IsPeaked(Distribution delay) => delay.Moment(2) < (1 + (PeakedVariation * PeakedVariation)) * delay.Mean * delay.Mean;

    public Oscillation Of(RegenerationGraph graph)
    {
        var oscillation = Oscillation.None;
        List<Stage> stages = [];
        double[] durations = new double[graph.Chains.Length];
        foreach (var (index, chain) in graph.Chains.Index())
        {
            double[] rewardRates = [.. chain.States.Select(state => question.RewardStructure.OfState[state].Along(axis))];
            double rewardRate = rewardRates.Where(own => own > 0).DefaultIfEmpty().Min();
            double stay = rewardRate == 0 ? 0 : rewardRate * Math.Min(1 / chain.FastestRate, chain.Race?.Scale ?? double.MaxValue);
            var own = question.RewardStructure.SplittingOf(chain.States, splitting);
            bool isShifted = chain.States.All(state => question.RewardStructure.Shifting(state).Along(axis) == rewardRate);
            bool IsShift(Distribution delay) => isShifted && Race.IsSplit(delay, own);
            for (int function = 0; function < chain.Exits.Length; function++)
            {
                var delay = chain.Race?.Delays.ElementAtOrDefault(function - 1);
                double peaked = delay is null || IsShift(delay) ? 0 : PeakedMean(delay);
                double length = delay is not null && IsShift(delay) ? 0 : peaked > 0 ? peaked * rewardRate : stay;
                durations[index] = Math.Max(durations[index], peaked * rewardRates.Max());
                stages.AddRange(chain.Exits[function].Where(link => link.To < graph.ChainOf.Length)
                    .Select(link => new Stage(index, graph.ChainOf[link.To], length, peaked * rewardRate > 0)).Distinct());
            }

            oscillation = oscillation.With(
                new(chain.Size >= RingingStages && stay > 0
                    ? RingingStages * stay
                    : double.PositiveInfinity, 0, rewardRate == 0 ? 0 : (chain.Race?.Parts(own).Growth ?? 0) / rewardRate));
            if (chain.Pause is { } pause)
            {
                // The time under a nearly fixed clock adds up to the same, so it does not blur what its pauses add.
                bool isFixed = PeakedMean(chain.Race!.Delays[0]) > 0;
                double shortest = pause.RegenerationGraph.Chains.Select(ShortestPeak).Min();
                var inner = Of(pause.RegenerationGraph);
                oscillation = oscillation.With(inner).With(new(isFixed ? shortest : Math.Max(shortest, stay)));
                durations[index] = inner.LatestOnset + (isFixed && Math.Min(shortest, inner.Shortest) < double.PositiveInfinity
                    ? MeanWithPauses(chain, IsShift(chain.Race.Delays[0]))
                    : durations[index]);
            }
        }

        return oscillation.With(
            new(ShortestPeriod(graph, stages), Longest(
                durations, [.. stages.Where(stage => stage.IsPeaked || stage.Length == 0 || graph.Chains[stage.From].Pause is not null)], out _)));
    }

    /// <summary>The greatest total weight of a path, on which a cycle counts each of its subordinated chains once.</summary>
    private static double Longest(double[] weights, List<Stage> stages, out bool hasPeakedCycle)
    {
        int[] start = RateMatrix.RowStartOf(weights.Length, stages.Select(stage => stage.From));
        var components = StrongComponents.Find(start, [.. stages.Select(stage => stage.To)]);
        hasPeakedCycle = stages.Exists(stage => stage.IsPeaked && components.ComponentOf[stage.From] == components.ComponentOf[stage.To]);
        double[] totals = new double[components.Count];
        for (int component = 0; component < totals.Length; component++)
        {
            double own = 0, later = 0;
            foreach (int chain in components.Members(component))
            {
                own += weights[chain];
                for (int index = start[chain]; index < start[chain + 1]; index++)
                {
                    later = Math.Max(later, totals[components.ComponentOf[stages[index].To]]);
                }
            }

            totals[component] = own + later;
        }

        return totals.DefaultIfEmpty().Max();
    }

    /// <summary>A period is no shorter than its longest stage, so ever longer stages are let in until they can ring.</summary>
    private static double ShortestPeriod(RegenerationGraph graph, List<Stage> stages)
    {
        double[] ones = Array.ConvertAll(graph.Chains, _ => 1.0);
        double shortest = double.PositiveInfinity, covered = 0;
        foreach (double length in stages.Select(stage => stage.Length).Distinct().Order().Where(length => length > covered && length < shortest))
        {
            covered = 2 * length;
            var quick = stages.FindAll(stage => stage.Length <= covered);
            bool isLong = Longest(ones, quick, out bool hasPeakedCycle) >= RingingStages;
            shortest = hasPeakedCycle || (isLong && quick.Exists(stage => stage.IsPeaked)) ? length
                : isLong ? Math.Min(shortest, RingingStages * length) : shortest;
        }

        return shortest;
    }

    /// <summary>The mean of a nearly fixed delay; 0 for any other.</summary>
    private double PeakedMean(Distribution delay) => peakedMeans.TryGetValue(delay, out double mean)
        ? mean
        : peakedMeans[delay] = IsPeaked(delay) ? delay.Mean : 0;

    private double ShortestPeak(SubordinatedChain chain) =>
    (
        from delay in chain.Race?.Delays ?? []
        from state in chain.States
        let rewardRate = question.RewardStructure.OfState[state].Along(axis)
        where !Race.IsSplit(delay, question.RewardStructure.SplittingOf(chain.States, splitting))
            || chain.States.Any(other => question.RewardStructure.Shifting(other).Along(axis) != rewardRate)
        select PeakedMean(delay) * rewardRate).Where(length => length > 0).DefaultIfEmpty(double.PositiveInfinity).Min();

    /// <summary>The longest mean time until a clock that pauses runs out, given that it does.</summary>
    private double MeanWithPauses(SubordinatedChain chain, bool isShift)
    {
        var rewardRates = Array.ConvertAll(question.RewardStructure.OfState, rewardRate => new RewardRate(0, 0, rewardRate.Along(axis)));
        Array.ForEach(isShift ? chain.States : [], state => rewardRates[state] = default);
        var setting = new Setting(new(rewardRates), Splitting.None, new(Shifts.None, Powers: 2), default);
        var firings = ChainIntegrals.Shared(setting)(chain).Integrals[1];
        double Sum(int power, int row) => Enumerable.Range(0, chain.Size).Sum(column => firings.At(power, row, column).Real);
        return Enumerable.Range(0, chain.Size).Max(row => Sum(0, row) > 0 ? Sum(1, row) / Sum(0, row) : 0);
    }

    /// <summary>A way from one subordinated chain to another, in the order of the first.</summary>
    private readonly record struct Stage(int From, int To, double Length, bool IsPeaked);
}
