using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Numerics.Transforms.Inversion;
using PetriRel.Renewal.Regeneration;

namespace PetriRel.Renewal.Transforms;

/// <summary>
/// The frequencies at which a kernel can ring along one axis, from its graph. Each stay counts as the exponential stages of its
/// <see cref="GammaEnvelope"/>. A mode −a ± ib of n stages has b ≤ a cot(π / n) (Dmitriev and Dynkin), and b² ≤ 2aμ if none is faster than μ (Gershgorin).
/// Only the modes with a small a are alive late. A delay that is kept as a shift has no length here.
/// </summary>
internal sealed class Resonances
{
    /// <summary>A mode that has decayed by e to the minus this is gone.</summary>
    private const double Lifetimes = 28;

    private const double RingingShape = GammaEnvelope.RingingShape;

    private readonly RewardStructure rewards;
    private readonly Splitting splitting;
    private readonly Axis axis;
    private readonly List<Resonance> resonances = [];

    // The longest run of nearly fixed delays, after which an oscillation may yet begin.
    private readonly double onset;

    // The stages in all, where those delays count as one each. That holds at frequencies below 1 / onset.
    private double slowStages;

    public Resonances(RegenerationGraph graph, RewardStructure rewards, Splitting splitting, Axis axis)
    {
        (this.rewards, this.splitting, this.axis) = (rewards, splitting, axis);
        onset = Follow(graph);
    }

    /// <summary>See <see cref="ITransform.Bandwidth"/>.</summary>
    /// <param name="band">The part of the function.</param>
    /// <param name="deadAbove">Given a frequency, one from there up above which the kernel's damping has left no oscillation; or infinity.</param>
    /// <param name="stride">The factor from one frequency that it is given to the next.</param>
    /// <param name="cost">What it costs to ask that.</param>
    public double Bandwidth(Band band, Func<double, double> deadAbove, double stride, Func<double> cost)
    {
        double needed = resonances.Select(resonance => resonance.AliveAfter(band.Earliest - onset)).DefaultIfEmpty().Max();
        double price = needed > band.Covered ? cost() : 0;
        bool Pays(double frequency) => (needed - frequency) * band.CostPerFrequency > 2 * price;
        double slow = Math.Max(band.Covered, new Resonance(0, slowStages, double.PositiveInfinity).AliveAfter(band.Earliest - onset));
        if (Pays(slow) && onset > 0 && slow * onset < 1 && deadAbove(1 / onset) * onset <= 1.001)
        {
            needed = slow;
        }

        for (double frequency = band.Covered; Pays(frequency) && frequency <= band.Highest; frequency *= stride)
        {
            needed = Math.Min(needed, deadAbove(frequency));
        }

        return needed;
    }

    /// <summary>The greatest total weight of a path, on which a cycle counts each of its subordinated chains once.</summary>
    /// <param name="count">The number of chains.</param>
    /// <param name="stays">The ways between them.</param>
    /// <param name="weightOf">A stay's weight, given whether it lies on a cycle. A chain has that of its heaviest.</param>
    /// <param name="inner">What a chain adds by itself.</param>
    private static double Longest(int count, List<Stay> stays, Func<Stay, bool, double> weightOf, Func<int, double> inner)
    {
        int[] start = RateMatrix.RowStartOf(count, stays.Select(stay => stay.From));
        var components = StrongComponents.Find(start, [.. stays.Select(stay => stay.To)]);
        double[] totals = new double[components.Count];
        for (int component = 0; component < totals.Length; component++)
        {
            double own = 0, later = 0;
            foreach (int chain in components.Members(component))
            {
                double heaviest = 0;
                for (int index = start[chain]; index < start[chain + 1]; index++)
                {
                    int next = components.ComponentOf[stays[index].To];
                    (heaviest, later) = (Math.Max(heaviest, weightOf(stays[index], next == component)), Math.Max(later, totals[next]));
                }

                own += heaviest + inner(chain);
            }

            totals[component] = own + later;
        }

        return totals.DefaultIfEmpty().Max();
    }

    /// <summary>Lists the resonances of a graph and of its pauses, and gives its onset.</summary>
    private double Follow(RegenerationGraph graph)
    {
        List<Stay> stays = [];
        double[] durations = new double[graph.Chains.Length], steps = new double[graph.Chains.Length];
        foreach (var (index, chain) in graph.Chains.Index())
        {
            double[] rewardRates = [.. chain.States.Select(state => rewards.OfState[state].Along(axis))];
            double rewardRate = rewardRates.Where(own => own > 0).DefaultIfEmpty().Min(), fastest = chain.FastestRate;
            double stay = steps[index] = rewardRate == 0 ? 0 : rewardRate * Math.Min(1 / fastest, chain.Race?.Scale ?? double.MaxValue);
            for (int function = 0; function < chain.Exits.Length; function++)
            {
                var clock = chain.Race?.Envelopes.ElementAtOrDefault(function - 1);
                double length = clock is null ? stay : IsShift(chain, clock.Delay) ? 0 : clock.IsPeaked ? clock.Delay.Mean * rewardRate : stay;
                bool isPeaked = clock is { IsPeaked: true } && length > 0;
                double rate = length == 0 ? 0 : Math.Max(1 / length, (fastest + (clock?.Rate ?? 0)) / rewardRate);
                durations[index] = Math.Max(durations[index], isPeaked ? clock!.Delay.Mean * rewardRates.Max() : 0);
                stays.AddRange(chain.Exits[function].Where(link => link.To < graph.ChainOf.Length).Select(link => graph.ChainOf[link.To]).Distinct()
                    .Select(to => new Stay(index, to, length, length == 0 ? 0 : Math.Max(1, clock?.Shape ?? 1), rate)));
            }

            if (chain.Pause is { } pause)
            {
                // The time under a nearly fixed clock adds up to the same, so it does not blur what its pauses add.
                bool isFixed = chain.Race!.Envelopes[0].IsPeaked;
                int known = resonances.Count;
                double shortest = pause.RegenerationGraph.Chains.Min(ShortestPeak), inner = Follow(pause.RegenerationGraph);
                resonances.AddRange(double.IsFinite(shortest) ? [Resonance.Undamped(isFixed ? shortest : Math.Max(shortest, stay))] : []);
                durations[index] = inner + (isFixed && resonances.Count > known ? MeanWithPauses(chain) : durations[index]);
            }
        }

        AddResonances(graph, stays, steps);
        slowStages += Longest(steps.Length, stays, (stay, _) => stay.IsPeaked ? 1 : stay.Stages, chain => graph.Chains[chain].Size - 1);
        var regular = stays.FindAll(stay => stay.IsPeaked || stay.Length == 0 || graph.Chains[stay.From].Pause is not null);
        return Longest(steps.Length, regular, (_, _) => 0, chain => durations[chain]);
    }

    /// <summary>A period is no shorter than its longest stay, so ever longer stays are let in.</summary>
    /// <param name="graph">The graph.</param>
    /// <param name="stays">The ways between its chains.</param>
    /// <param name="steps">The length of a move inside each chain.</param>
    private void AddResonances(RegenerationGraph graph, List<Stay> stays, double[] steps)
    {
        double covered = 0;
        double[] inner = [.. steps.Where((step, chain) => step > 0 && graph.Chains[chain].Size > 1)];
        foreach (double length in stays.Select(stay => stay.Length).Concat(inner).Distinct().Order().Where(length => length > covered))
        {
            // At the frequencies that these stays allow, a shorter one only turns the phase a little, however regular it is.
            covered = 2 * length;
            double Stages(Stay stay) => stay.Length < length ? Math.Min(stay.Stages, 1 + (4 * Math.PI * stay.Length / length)) : stay.Stages;
            var quick = stays.FindAll(stay => stay.Length <= covered);
            double stages = Longest(steps.Length, quick, (stay, isOnCycle) => isOnCycle ? Stages(stay) : Math.Min(1, stay.Stages), chain =>
                steps[chain] > 0 && steps[chain] <= covered ? graph.Chains[chain].Size - 1 : 0);
            if (stages > RingingShape)
            {
                double regularity = quick.Where(stay => stay.Length >= length).Select(stay => stay.Stages).Append(1).Max();
                double rate = quick.Select(stay => stay.Rate).Append(1 / inner.Append(length).Min()).Max();
                resonances.Add(new(length * Math.Sqrt(Math.Max(1, RingingShape / regularity)), stages, rate));
            }
        }
    }

    private bool IsShift(SubordinatedChain chain, Distribution delay) =>
        delay is not Shifted && Race.IsSplit(delay, rewards.SplittingOf(chain.States, splitting))
            && chain.States.All(state => rewards.Shifting(state).Along(axis) == rewards.OfState[chain.States[0]].Along(axis));

    private double ShortestPeak(SubordinatedChain chain) =>
    (
        from clock in chain.Race?.Envelopes ?? []
        where clock.IsPeaked && !IsShift(chain, clock.Delay)
        from state in chain.States
        select clock.Delay.Mean * rewards.OfState[state].Along(axis)).Where(length => length > 0).DefaultIfEmpty(double.PositiveInfinity).Min();

    /// <summary>The longest mean time until a clock that pauses runs out, given that it does.</summary>
    private double MeanWithPauses(SubordinatedChain chain)
    {
        var rewardRates = Array.ConvertAll(rewards.OfState, rewardRate => new RewardRate(0, 0, rewardRate.Along(axis)));
        Array.ForEach(IsShift(chain, chain.Race!.Delays[0]) ? chain.States : [], state => rewardRates[state] = default);
        var setting = new Setting(new(rewardRates), Splitting.None, new(Shifts.None, Powers: 2), default);
        var firings = ChainIntegrals.Shared(setting)(chain).Integrals[1];
        double Sum(int power, int row) => Enumerable.Range(0, chain.Size).Sum(column => firings.At(power, row, column).Real);
        return Enumerable.Range(0, chain.Size).Max(row => Sum(0, row) > 0 ? Sum(1, row) / Sum(0, row) : 0);
    }

    /// <summary>A way from one subordinated chain to another, in the order of the first, as some exponential stages of some rate.</summary>
    private readonly record struct Stay(int From, int To, double Length, double Stages, double Rate)
    {
        public bool IsPeaked => Stages > RingingShape;
    }

    /// <summary>Oscillations whose first harmonic has no shorter period than this, on at most so many stages of at most this rate.</summary>
    private readonly record struct Resonance(double Period, double Stages, double Rate)
    {
        public static Resonance Undamped(double period) => new(period, double.PositiveInfinity, double.PositiveInfinity);

        /// <summary>The highest frequency that may be left some time after they began.</summary>
        public double AliveAfter(double time) => Math.Min(
            2 * Math.PI / Period,
            time > 0 ? Math.Min(Lifetimes * Stages / Math.PI / time, Math.Sqrt(2 * Lifetimes * Rate / time)) : double.PositiveInfinity);
    }
}
