using System.Collections.Concurrent;
using System.Numerics;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Numerics.Transforms.Inversion;
using PetriRel.Renewal.Regeneration;

namespace PetriRel.Renewal.Transforms;

/// <summary>The one kernel behind every question: Pfening and Telek's equation 3, with a discount of its own for each state.</summary>
internal sealed class RenewalTransform : ITransform
{
    private const int MostRemembered = 100_000;

    private readonly RenewalEquation question;
    private readonly Splitting splitting;
    private readonly Monomials monomials;
    private readonly KernelAppraisal appraisal;
    private readonly Resonances?[] resonances = new Resonances?[2];
    private readonly double?[] growths = new double?[2];
    private readonly bool readsTime, readsFirings;

    // Single states with the same race, rate and reward rate have the same flow.
    private readonly Dictionary<SubordinatedChain, int> kindOf = [];
    private readonly int kinds;
    private readonly Dictionary<SubordinatedChain, ParlettBlocks> blocksOf = [];

    // On a grid of two variables, a state that feels only one of them meets each discount many times.
    private readonly ConcurrentDictionary<(SubordinatedChain, Complex), ChainIntegrals> remembered = [];
    private int rememberedCount;

    public RenewalTransform(RenewalEquation question, Splitting splitting, Monomials monomials)
    {
        (this.question, this.splitting, this.monomials) = (question, splitting, monomials);
        Dictionary<(Race?, double, RewardRate, Splitting), int> numbers = [];
        foreach (var chain in question.Model.Top.AllChains.Where(chain => chain.IsSingle))
        {
            var key = (chain.Race, chain.Exits[0].Sum(link => link.Weight), question.RewardStructure.OfState[chain.States[0]],
                question.RewardStructure.SplittingOf(chain.States, splitting));
            kindOf[chain] = numbers.TryAdd(key, numbers.Count) ? numbers.Count - 1 : numbers[key];
        }

        foreach (var chain in splitting == Splitting.None && monomials.Powers == 1 ? question.Model.Top.AllChains : [])
        {
            if (chain.Size > 1 && chain.States.Any(state => question.RewardStructure.OfState[state].V != 0)
                && ParlettBlocks.Of(chain, question.RewardStructure.OfState) is { } blocks)
            {
                blocksOf[chain] = blocks;
            }
        }

        kinds = numbers.Count;
        readsFirings = question.Readings.Any(reading => reading.PerFiring is not null);
        readsTime = readsFirings
            || question.Readings.Any(reading => reading.Weights.Index().Any(state => state.Item != 0 && !question.Model.IsEnd[state.Index]));
        appraisal = new(question, splitting, monomials, readsTime, kindOf.DistinctBy(pair => pair.Value).Select(pair => pair.Key), blocksOf.ContainsKey);
    }

    public Shifts Shifts => monomials.Shifts;

    public int Outputs => question.Readings.Count * monomials.Powers;

    public double Cost => appraisal.Cost;

    public double RelativeError => appraisal.RelativeError;

    /// <summary>Evaluates at points with a reward rate singled out; see <see cref="Point.Only"/>.</summary>
    public RewardRate? Only { get; init; }

    public double GrowthOf(Axis axis) => growths[(int)axis] ??=
    (
        from chain in question.Model.Top.AllChains
        where chain.Race is not null
        let growth = chain.Race!.Parts(question.RewardStructure.SplittingOf(chain.States, splitting)).Growth
        from rewardRate in chain.States.Select(state => question.RewardStructure.OfState[state].Along(axis))
        select rewardRate > 0 ? growth / rewardRate : 0).DefaultIfEmpty().Max();

    public double Bandwidth(Band band) => (resonances[(int)band.Axis] ??= new(question.Model.Top, question.RewardStructure, splitting, band.Axis)).Bandwidth(
        band,
        frequency => KernelDamping.HasDied(KernelDamping.Killed(question, band, frequency)) ? frequency : double.PositiveInfinity,
        stride: 2,
        cost: () => KernelDamping.Killed(question, band, band.Covered)?.Cost ?? double.PositiveInfinity);

    public RenewalTransform WithOnly(RewardRate rewardRate) => new(question, splitting, monomials) { Only = rewardRate };

    public Complex[] At(Complex s, Complex w)
    {
        var (model, setting) = (question.Model, new Setting(question.RewardStructure, splitting, monomials, new(s, w, Only))
        {
            NeedsTime = readsTime,
            IsTilted = question.IsTilted,
        });
        var integralsOfKind = new ChainIntegrals?[kinds];
        ChainIntegrals IntegralsOf(SubordinatedChain chain) => kindOf.TryGetValue(chain, out int kind)
            ? integralsOfKind[kind] ??= Remembered(chain, setting, IntegralsOf)
            : Remembered(chain, setting, IntegralsOf);

        var kernel = new KernelMatrix(model.Top, setting, IntegralsOf);
        var arrivals = kernel.Arrivals(model.Start);
        var outputs = new Complex[Outputs * Shifts.Count];
        void Read(int term, int state, int clock, Complex amount)
        {
            for (int reading = 0; reading < question.Readings.Count; reading++)
            {
                int output = (reading * monomials.Powers) + (term % monomials.Powers);
                var weights = clock == Move.Exponential ? question.Readings[reading].Weights : question.Readings[reading].PerFiring?[clock];
                outputs[(output * Shifts.Count) + (term / monomials.Powers)] += (weights?[state] ?? 0) * amount;
            }
        }

        for (int term = 0; term < monomials.Count; term++)
        {
            for (int end = 0; end < model.Top.EndStates.Length; end++)
            {
                Read(term, model.Top.EndStates[end], Move.Exponential, arrivals[(term * model.Top.NodeCount) + model.Top.ChainOf.Length + end]);
            }
        }

        if (readsTime)
        {
            kernel.Spread(arrivals, readsFirings, Read);
        }

        for (int reading = 0, length = monomials.Count; reading < question.Readings.Count; reading++)
        {
            var factor = Inverse(s, question.Readings[reading].IntegralsU) * Inverse(w, question.Readings[reading].IntegralsV);
            foreach (ref var output in outputs.AsSpan(reading * length, length))
            {
                output *= factor;
            }
        }

        return outputs;
    }

    private static Complex Inverse(Complex value, int power) => power == 0 ? 1 : Inverse(value, power - 1) / value;

    private ChainIntegrals Remembered(SubordinatedChain chain, Setting setting, Func<SubordinatedChain, ChainIntegrals> integralsOf)
    {
        var (point, rewardRates) = (setting.Point, question.RewardStructure.OfState);
        bool feelsU = Array.Exists(chain.States, state => rewardRates[state].U != 0), feelsV = Array.Exists(chain.States, state => rewardRates[state].V != 0);
        if (chain.Race is null || chain.Pause is not null || (feelsU && feelsV) || ((feelsU || feelsV) && point.W == 0))
        {
            return ChainIntegrals.Of(chain, setting, integralsOf, blocksOf.GetValueOrDefault(chain));
        }

        var key = (chain, feelsU ? point.S : feelsV ? point.W : 0);
        if (!remembered.TryGetValue(key, out var flow))
        {
            flow = ChainIntegrals.Of(chain, setting, integralsOf);
            if (rememberedCount < MostRemembered && remembered.TryAdd(key, flow))
            {
                Interlocked.Add(ref rememberedCount, chain.Size);
            }
        }

        return flow;
    }
}
