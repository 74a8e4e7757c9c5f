using System.Numerics;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Renewal.MatrixFree;

/// <summary>The integrals of each kind of subordinated chain at four points, for each term of the series.</summary>
internal sealed class KernelFlows
{
    private readonly SortedDictionary<int, ChainSeries?[]> byTerm = [];
    private readonly KernelLayout layout;
    private readonly Monomials monomials;
    private readonly SeriesPlanner planner;
    private readonly Point[] points;

    /// <param name="layout">The kernel.</param>
    /// <param name="monomials">The terms.</param>
    /// <param name="planner">Finds the series of the larger subordinated chains.</param>
    /// <param name="points">The points.</param>
    /// <param name="mostExcess">
    /// Caps a node's discount above the least in its chain, as a multiple of 1 / span, unless its exit
    /// rate is higher. A cap gives upper bounds in few steps.
    /// </param>
    /// <param name="ofSingle">If given, it stands for the flow of a single state.</param>
    /// <param name="shifting">The firings that the shifts stand for.</param>
    /// <param name="added">A further discount in a larger chain, for each reward rate and point.</param>
    public KernelFlows(
        KernelLayout layout, Monomials monomials, SeriesPlanner planner, Point[] points, double mostExcess = double.PositiveInfinity,
        Func<ChainKind, ChainSeries>? ofSingle = null, Shifting? shifting = null, Func<ChainKind, RewardRate, int, double>? added = null)
    {
        (this.layout, this.monomials, this.planner, this.points) = (layout, monomials, planner, points);
        byTerm[0] = new ChainSeries?[layout.Kinds.Count];
        foreach (var (index, kind) in layout.Kinds.Index())
        {
            if (!kind.Sample.IsSingle)
            {
                AddLarger(index, kind, mostExcess, added);
            }
            else if (ofSingle is not null)
            {
                Set(0, index, ofSingle(kind));
            }
            else if (kind.Sample.Race is null)
            {
                AddUnclocked(index, kind);
            }
            else
            {
                AddClocked(index, kind);
            }

            foreach (var rewardRate in shifting?.Shifted(kind) ?? [])
            {
                AddShift(index, kind, rewardRate);
            }
        }
    }

    public ChainSeries?[] Constant => byTerm[0];

    /// <summary>About how many nanoseconds they took to find.</summary>
    public long Work => ComplexVector4.Count * layout.Kinds.Zip(Constant, (kind, series) => kind.Sample.Race is not { } race ? 50L
        : (500L * series!.Count * monomials.Powers) + (2000L * race.Parts(Splitting.None).Parts.Sum(part => part.Panels.Count))).Sum();

    public IEnumerable<(int Term, ChainSeries?[] OfKind)> Terms => byTerm.Select(pair => (pair.Key, pair.Value));

    private void Set(int term, int kind, ChainSeries series) =>
        (byTerm.TryGetValue(term, out var ofKind) ? ofKind : byTerm[term] = new ChainSeries?[layout.Kinds.Count])[kind] = series;

    private void AddUnclocked(int index, ChainKind kind)
    {
        var stay = ComplexVector4.Of(
            lane => points[lane].Discount(kind.RewardRates[0]) is var discount && IsBarred(discount, lane) ? 0 : 1 / (kind.Rate + discount));
        var coefficient = stay;
        for (int power = 0; power < monomials.Powers; power++, coefficient *= ComplexVector4.Of(kind.RewardRates[0].Moments) * stay)
        {
            Set(power, index, new(1, [coefficient], []));
        }
    }

    private bool IsBarred(Complex discount, int lane) => points[lane].Only is not null && discount.Real > SeriesPlanner.Deadly;

    private void AddClocked(int index, ChainKind kind)
    {
        var unshifted = monomials.Shifts.Count == 1 ? monomials : Monomials.Constant;
        var flows = new ChainIntegrals[ComplexVector4.Count];
        for (int lane = 0; lane < flows.Length; lane++)
        {
            flows[lane] = lane > 0 && points[lane].Discount(kind.RewardRates[0]) == points[lane - 1].Discount(kind.RewardRates[0])
                ? flows[lane - 1]
                : ChainIntegrals.Of(kind.Sample, new(layout.RewardStructure, Splitting.None, unshifted, points[lane]), _ =>
                    throw new InvalidOperationException("A single state has no pause."));
        }

        for (int power = 0; power < monomials.Powers; power++)
        {
            Set(power, index, new(
                1, [.. flows[0].Integrals.Select((_, function) => ComplexVector4.Of(lane => flows[lane].Integrals[function].At(power, 0, 0)).Flushed())], []));
        }
    }

    private void AddLarger(int index, ChainKind kind, double mostExcess, Func<ChainKind, RewardRate, int, double>? added)
    {
        var lanes = Array.ConvertAll([.. points.Index()], lane =>
        {
            var discounts = Array.ConvertAll(kind.RewardRates, own => lane.Item.Discount(own) + (added?.Invoke(kind, own, lane.Index) ?? 0));
            double least = discounts.Min(discount => discount.Real);
            double most = least + (double.IsFinite(mostExcess) ? Math.Max(kind.Rate, mostExcess / planner.SpanOf(kind.Sample.Race!, least)) : mostExcess);
            return planner.Plan(kind.Sample.Race!, kind.Rate, Array.ConvertAll(discounts, discount => discount.Real > most ? most : discount), () =>
                layout.DecayBoundOf(index));
        });
        for (int power = 0; power < monomials.Powers; power++)
        {
            Set(power, index, ChainSeries.Of(lanes, kind.Sample.Exits.Length, power, Math.Pow(kind.RewardRates[0].Moments, power)));
        }
    }

    /// <summary>
    /// The paths that keep one reward rate from the start of the period until its fixed delay ends.
    /// If the chain has other rates, the point gives this one an infinite discount.
    /// </summary>
    private void AddShift(int index, ChainKind kind, RewardRate rewardRate)
    {
        var (race, constant, functions) = (kind.Sample.Race!, Constant[index]!, kind.Sample.Exits.Length);
        if (kind.RewardRates.Length == 1)
        {
            Set(0, index,
                constant with { Weights = [.. constant.Weights.Select((weight, place) => place % functions == race.FixedWinner + 1 ? default : weight)] });
        }

        if (monomials.Shifts.Find(rewardRate.Over(race.End)) is var term and > 0)
        {
            var whole = kind.Sample.IsSingle
                ? new(1, [], (_, _, _) => race.FixedChance * Math.Exp(-kind.Rate * race.End))
                : planner.Plan(
                    race, kind.Rate, Array.ConvertAll(kind.RewardRates, other => new Complex(other == rewardRate ? 0 : 2 * SeriesPlanner.Deadly, 0)));
            var firing = whole with { Weight = (_, function, count) => function == race.FixedWinner + 1 ? whole.Weight(0, function, count) : 0 };
            Set(term, index, ChainSeries.Of([firing, firing, firing, firing], functions, 0, 1));
        }
    }
}
