using System.Numerics;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Renewal.Regeneration;

namespace PetriRel.Renewal.Transforms;

/// <summary>
/// The discounted transient solution of a subordinated chain from each of its nodes.
/// Let M be the generator of the moves that its clocks outlive, minus the discounts.
/// The time in each node is ∫ e^(Mt) S(t) dt, where S is the survival of the race, and the firings are the same with its densities for S.
/// A pause adds its discounted return to M, since the clock does not age meanwhile.
/// </summary>
internal sealed class ChainIntegrals
{
    private ChainIntegrals(SeriesMatrix[] integrals, Complex[] leaks) => (Integrals, Leaks) = (integrals, leaks);

    /// <summary>One matrix for each group of the chain's exits: the time in each node, each clock's firings there, and the pause's losses.</summary>
    public SeriesMatrix[] Integrals { get; }

    /// <summary>The rate at which discount and shifts take weight out of the constant term, in each node.</summary>
    public Complex[] Leaks { get; }

    public KernelMatrix? PauseKernel { get; private init; }

    /// <summary>The arrivals in each node of the pause, per unit time in each node of the chain.</summary>
    public SeriesMatrix? PauseArrivals { get; private init; }

    /// <summary>Gives each chain's integrals in one setting. Single states with the same race, exit rate and reward rate share theirs.</summary>
    public static Func<SubordinatedChain, ChainIntegrals> Shared(Setting setting)
    {
        Dictionary<(Race?, double, RewardRate), ChainIntegrals> singles = [];
        ChainIntegrals Find(SubordinatedChain chain)
        {
            if (!chain.IsSingle)
            {
                return Of(chain, setting, Find);
            }

            var key = (chain.Race, chain.FastestRate, setting.RewardStructure.OfState[chain.States[0]]);
            return singles.TryGetValue(key, out var known) ? known : singles[key] = Of(chain, setting, Find);
        }

        return Find;
    }

    public static ChainIntegrals Of(SubordinatedChain chain, Setting setting, Func<SubordinatedChain, ChainIntegrals> integralsOf, ParlettBlocks? blocks = null)
    {
        var leaks = Array.ConvertAll(chain.States, state => setting.Point.Discount(setting.RewardStructure.OfState[state]));
        if (chain.Race is null || (chain.IsSingle && setting.Monomials.Powers == 1))
        {
            return new(OfSingleState(chain, setting), leaks);
        }

        if (blocks?.Integrate(leaks, setting.Monomials, integralsOf) is { } fromBlocks)
        {
            return new(fromBlocks, leaks);
        }

        var moves = new SeriesMatrix(setting.Monomials, chain.Size, chain.Size);
        var departures = new Complex[chain.Size];
        Array.ForEach(chain.Inside, link => moves.Add(0, link.From, link.To, link.Weight));
        Array.ForEach(chain.Exits[0], link => departures[link.From] += link.Weight);
        if (chain.Pause is not { } pause)
        {
            return new(Integrate(chain, setting, WithDiagonal(moves, departures, chain, setting)), leaks);
        }

        var kernel = new KernelMatrix(pause.RegenerationGraph, setting, integralsOf);
        var arrivals = new SeriesMatrix(setting.Monomials, chain.Size, pause.RegenerationGraph.NodeCount);
        foreach (var source in pause.Freezes.GroupBy(link => link.From))
        {
            var reached = kernel.Arrivals(source.Select(link => new StateChance(link.To, link.Weight)));
            for (int index = 0; index < reached.Length; index++)
            {
                arrivals.Add(index / arrivals.Columns, source.Key, index % arrivals.Columns, reached[index]);
            }

            for (int node = 0; node < arrivals.Columns; node++)
            {
                var leak = node < pause.RegenerationGraph.ChainOf.Length ? reached[node] * kernel.Deficits[node] : 0;
                leaks[source.Key] += leak;
                departures[source.Key] += pause.LossOf[node] >= 0 ? reached[node] : leak;
            }
        }

        moves += arrivals.Select(chain.Size, (_, node) => pause.ResumesIn[node]);
        var integrals = Integrate(chain, setting, WithDiagonal(moves, departures, chain, setting));
        var losses = integrals[0] * arrivals.Select(chain.Exits[^1].Length, (_, node) => pause.LossOf[node]);
        return new([.. integrals, losses], leaks) { PauseKernel = kernel, PauseArrivals = arrivals };
    }

    /// <summary>M without its discounts. The diagonal is the sum of what leaves, so a pause that mostly returns costs no digits.</summary>
    private static SeriesMatrix WithDiagonal(SeriesMatrix moves, Complex[] departures, SubordinatedChain chain, Setting setting)
    {
        for (int row = 0; row < chain.Size; row++)
        {
            moves.Add(0, row, row, -moves.Diagonal(row));
            for (int column = 0; column < chain.Size; column++)
            {
                departures[row] += moves.At(0, row, column);
            }

            moves.Add(0, row, row, -departures[row]);
            moves.Add(setting.Monomials.Of(0, power: 1), row, row, setting.RewardStructure.OfState[chain.States[row]].Moments);
        }

        return moves;
    }

    private static SeriesMatrix[] Integrate(SubordinatedChain chain, Setting setting, SeriesMatrix moves)
    {
        var (race, rewards, monomials) = (chain.Race!, setting.RewardStructure, setting.Monomials);
        var splitting = rewards.SplittingOf(chain.States, setting.Splitting);
        double leastNorm = setting.KeepsSmall && chain.Size > 16 ? chain.Size / race.Scale : 0;
        SeriesMatrix Diagonal(int term, Func<int, Complex> ofState) => SeriesMatrix.Diagonal(monomials, chain.Size, term, row => ofState(chain.States[row]));
        SeriesMatrix Discounted(SeriesMatrix generator, Func<int, RewardRate> shifting) =>
            generator + Diagonal(0, state => -setting.Point.Discount(rewards.OfState[state] - shifting(state)));
        SeriesMatrix Exponential(SeriesMatrix generator, double time) =>
            chain.Size == 1
                ? generator.ExponentialOfSeries(time)
                : new ExponentialPowers<SeriesMatrix>(generator, time, 1, setting.KeepsSmall, leastNorm).Whole;

        // e^(Mt) with its shifts taken out. Paths that keep one reward rate have that reward rate's shift, and the others at least the least one.
        SeriesMatrix Lead(double time)
        {
            var least = splitting == Splitting.None ? default : rewards.Least(chain.States);
            int term = setting.TermOf(least.Over(time));
            if (time == 0 || term == Shifts.Beyond)
            {
                return Diagonal(term, _ => 1);
            }

            SeriesMatrix Whole() => Diagonal(term, _ => 1) * Exponential(Discounted(moves, _ => least), time);
            if (splitting == Splitting.None || Array.TrueForAll(chain.States, state => rewards.Shifting(state) == least))
            {
                return Whole();
            }

            var alike = moves.Select(chain.Size, (row, column) => rewards.Shifting(chain.States[row]) == rewards.Shifting(chain.States[column]) ? column : -1);
            var own = setting.Point.Only is null
                ? Diagonal(term, state => -Complex.Exp(-time * setting.Point.Discount(rewards.Shifting(state) - least)))
                : Diagonal(Shifts.Beyond, _ => 0);
            for (int row = 0; row < chain.Size; row++)
            {
                own.Add(setting.TermOf(rewards.Shifting(chain.States[row]).Over(time)), row, row, 1);
            }

            var steady = own * Exponential(Discounted(alike, rewards.Shifting), time);
            return setting.Point.Only is null ? steady + Whole() : steady;
        }

        var exponent = Discounted(moves, _ => default);
        SeriesMatrix[] integrals = [.. Enumerable.Repeat(Diagonal(Shifts.Beyond, _ => 0), chain.Clocks.Length + 1)];
        SeriesMatrix? atEnd = null;

        // If the firing is the only exit, the time is needed only for the weight that the constant term loses.
        bool skipsTime = !setting.NeedsTime && monomials.Shifts.Count > 1 && chain.EndsOnlyOnTime;
        exponent = skipsTime ? exponent.Constant() : exponent;
        foreach (var part in race.Parts(splitting).Parts.Take(skipsTime ? 1 : int.MaxValue))
        {
            var lead = Lead(part.Start);
            atEnd = part.Start == race.End ? lead : atEnd;
            integrals = lead.IsZero ? integrals : [.. integrals.Zip(part.Integrate(exponent, setting.KeepsSmall, leastNorm), (sum, own) => sum + (lead * own))];
        }

        if (race.FixedWinner >= 0)
        {
            integrals[race.FixedWinner + 1] = SeriesMatrix.Combine([race.FixedChance], [atEnd ?? Lead(race.End)]);
        }

        return integrals;
    }

    /// <summary>The same for one state, in plain numbers.</summary>
    private static SeriesMatrix[] OfSingleState(SubordinatedChain chain, Setting setting)
    {
        var (rewardRate, monomials) = (setting.RewardStructure.OfState[chain.States[0]], setting.Monomials);
        double rate = 0;
        Array.ForEach(chain.Exits[0], link => rate += link.Weight);
        var decay = rate + setting.Point.Discount(rewardRate);
        var integrals = new SeriesMatrix[chain.Exits.Length];
        for (int function = 0; function < integrals.Length; function++)
        {
            integrals[function] = new(monomials, 1, 1);
        }

        if (chain.Race is not { } race)
        {
            var coefficient = 1 / decay;
            for (int power = 0; power < monomials.Powers; power++, coefficient *= rewardRate.Moments / decay)
            {
                integrals[0].Add(power, 0, 0, coefficient);
            }

            return integrals;
        }

        var splitting = setting.RewardStructure.SplittingOf(chain.States, setting.Splitting);
        var shifting = splitting == Splitting.None ? default : setting.RewardStructure.Shifting(chain.States[0]);
        Complex Lead(double time) => time == 0 ? 1 : Complex.Exp(-time * (rate + setting.Point.Discount(rewardRate - shifting)));
        foreach (var part in race.Parts(splitting).Parts)
        {
            if (setting.TermOf(shifting.Over(part.Start)) is var term and not Shifts.Beyond)
            {
                var own = part.Integrate(new Scalar(-decay), setting.KeepsSmall);
                for (int function = 0; function < own.Length; function++)
                {
                    integrals[function].Add(term, 0, 0, Lead(part.Start) * own[function].Value);
                }
            }
        }

        if (race.FixedWinner >= 0)
        {
            integrals[race.FixedWinner + 1].Add(setting.TermOf(shifting.Over(race.End)), 0, 0, race.FixedChance * Lead(race.End));
        }

        return integrals;
    }
}
