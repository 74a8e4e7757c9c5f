using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Inversion;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Renewal.MatrixFree;

/// <summary>
/// The discounted time and firings in each slot at two real points, each to a few digits however small it is.
/// At any point further right the moduli are no larger, so these bound how much a residual at a node can change the result.
/// </summary>
internal sealed class VisitBounds
{
    private const double Step = 1e-6, Loose = 1e-7, LeastFloor = 1e-100, MostExcess = 48, Safety = 2;
    private const int Near = 0, Far = 1;

    /// <summary>A second pair of points lies this many times further right.</summary>
    private const double Steeper = 10;

    private readonly double[] multiples;
    private readonly KernelLayout layout;
    private readonly Reach reach;
    private readonly ComplexVector4[][] flows;
    private readonly ComplexVector4[] start;
    private readonly double[] intensities;
    private VisitBounds? steeper;

    private VisitBounds(KernelLayout layout, Reach reach, int powers, double near)
    {
        multiples = [near, near * ContourShape.LeastAbscissa, near, near * ContourShape.LeastAbscissa];
        (this.layout, this.reach, start, intensities) = (layout, reach, layout.Start(), layout.Intensities(reach.At(1)));
        flows = [.. Enumerable.Range(0, powers).Select(_ => new ComplexVector4[layout.SlotCount])];
    }

    public Reach Reach => reach;

    /// <summary>About how many nanoseconds it took.</summary>
    public long Work { get; private set; }

    /// <summary>Smaller chances are not resolved.</summary>
    public double Floor { get; private set; } = 1;

    /// <summary>The discounted number of regeneration periods.</summary>
    public double PeriodCount => Entries(0, Near).Sum();

    /// <summary>The discounted total of what the moments are taken of.</summary>
    public double MeanTotal => Floor + Total(layout.Yields(Array.ConvertAll(layout.RewardStructure.OfState, rewardRate => rewardRate.Moments)).OfTime, 0);

    /// <summary>Null if the iteration does not converge.</summary>
    /// <param name="layout">The kernel.</param>
    /// <param name="reach">The reach.</param>
    /// <param name="powers">How many powers of ε are wanted.</param>
    /// <param name="isEnough">Whether the floor is low enough.</param>
    public static VisitBounds? Of(KernelLayout layout, Reach reach, int powers, Func<VisitBounds, bool> isEnough) =>
        new VisitBounds(layout, reach, powers, 1).Solved(isEnough);

    /// <summary>
    /// Tries once to bring <see cref="ChanceOf"/> down to what is allowed by a far heavier discount (Chernoff's bound). That pays where the ends lie
    /// only a little beyond the reach. The bound's logarithm is convex in the discount, so any two points can show that there is no hope.
    /// </summary>
    public void Tighten(double[] yields, double allowed)
    {
        double far = ChanceAt(yields, Far);
        bool MayReach(double multiple, double chance) =>
            far * Math.Pow(chance / far, ((Steeper * multiples[Far]) - multiples[Far]) / (multiple - multiples[Far])) <= allowed;
        bool IsKnown(VisitBounds own, int lane) => own.Total(yields, 0, lane) > 10 * own.Floor;
        if (steeper is null && ChanceOf(yields) > allowed && MayReach(multiples[Near], ChanceAt(yields, Near)))
        {
            steeper = new VisitBounds(layout, reach, 1, Steeper).Solved(own =>
                own.ChanceOf(yields) <= allowed / 2 || IsKnown(own, Far) || (IsKnown(own, Near) && !MayReach(Steeper, own.ChanceAt(yields, Near))));
        }
    }

    /// <summary>The discounted total of some yields, at the nearer point.</summary>
    public double Total(double[] yields, int power) => Total(yields, power, Near);

    /// <summary>A bound on the chance of arriving within the reach at the ends that some yields mark, by Markov's inequality.</summary>
    public double ChanceOf(double[] yields) =>
        Math.Min(Math.Min(ChanceAt(yields, Near), ChanceAt(yields, Far)), steeper?.ChanceOf(yields) ?? double.PositiveInfinity);

    /// <summary>A bound on E[T^power] / power! over those arrivals, where T is the total whose moments are taken.</summary>
    public double MomentOf(double[] yields, int power) => Undiscounted(Total(yields, power, Near) + (Floor * Events(power) / Math.Max(1, Events(0))), Near);

    /// <summary>The same over all starts of a larger subordinated chain whose race may last for ever.</summary>
    public double EndlessStarts(int power) =>
        Undiscounted(Entries(power, Near)
            .Where((_, node) => layout.Model.Top.Chains[layout.Model.Top.ChainOf[node]] is { IsSingle: false, Race.End: double.PositiveInfinity }).Sum(), Near);

    /// <summary>A bound on the discounted entries to each node, at any point of a contour.</summary>
    public double[] Visits(int power)
    {
        double floor = Loose * Floor * Events(power) / Math.Max(Events(0), double.Epsilon);
        return Array.ConvertAll(Entries(power, Far), entries => (Safety * entries) + floor);
    }

    /// <summary>A bound on the chance of reaching each node within the reach, apart from the floor.</summary>
    public double[] Arrivals() => steeper is null ? Arrivals(Near) : [.. Arrivals(Near).Zip(steeper.Arrivals(Far), Math.Min)];

    private double[] Arrivals(int lane)
    {
        var (inside, time) = (layout.Rows(isForward: true).Inside, new ComplexVector4[layout.NodeCount]);
        Array.ForEach(layout.Units, unit => Array.Copy(flows[0], unit.FirstSlot, time, unit.FirstNode, unit.Size));
        return [.. Entries(0, lane).Select((entries, node) => Undiscounted(entries + Math.Abs(inside.Times(node, time).Real[lane]), lane))];
    }

    private VisitBounds? Solved(Func<VisitBounds, bool> isEnough)
    {
        var (kernel, source, powers) = (new MatrixFreeKernel(layout, isForward: true), new ComplexVector4[layout.SlotCount], flows.Length);
        for (double share = 1; share == 1 || !(Floor <= LeastFloor || isEnough(this)); share *= Step)
        {
            var terms = new KernelFlows(
                layout, new(Shifts.None, powers), new(powers, Math.Min(share, Step) / 100, race => layout.LongestStay(race, reach)) { IsPositive = true },
                Array.ConvertAll(multiples, reach.At), MostExcess);
            kernel.Flows = terms.Constant;
            if (!Enumerable.Range(0, powers).All(power => Resolve(kernel, terms, source, power, share)))
            {
                return null;
            }

            (Work, Floor) = (kernel.Work, share * Math.Max(1, Events(0)));
        }

        return this;
    }

    private double ChanceAt(double[] yields, int lane) => Undiscounted(Total(yields, 0, lane) + Floor, lane);

    private double Undiscounted(double total, int lane) => Safety * Math.Exp(multiples[lane] * reach.Axes) * total;

    private double Events(int power) => Total(intensities, power, Near);

    private double Total(double[] yields, int power, int lane)
    {
        double total = 0;
        for (int slot = 0; slot < yields.Length; slot++)
        {
            total += Math.Abs(yields[slot] * flows[power][slot].Real[lane]);
        }

        return total;
    }

    private double[] Entries(int power, int lane)
    {
        var exits = layout.Rows(isForward: true).Exits;
        return [.. start.Select((first, node) => Math.Abs(exits.Times(node, flows[power]).Real[lane]) + (power == 0 ? first.Real[lane] : 0))];
    }

    /// <summary>If the residuals, each relative to its own entry, add up to little, then every entry has a small relative error.</summary>
    private bool Resolve(MatrixFreeKernel kernel, KernelFlows terms, ComplexVector4[] source, int power, double share)
    {
        var own = flows[power];
        Array.Clear(source);
        foreach (var (term, ofKind) in terms.Terms.Where(term => term.Term <= power))
        {
            if (term > 0 || power == 0)
            {
                kernel.AddFlows(ofKind, term == 0 ? null : flows[power - term], term == power ? start : null, source);
            }
        }

        kernel.Sweep(own, source);
        double events = Events(power);
        double[] weights = [.. intensities.Select((intensity, slot) => intensity / ((intensity * Math.Abs(own[slot].Real[Far])) + (share * events)))];
        return events == 0 || (kernel.Solve(source, own, weights, Math.Min(Loose, 1e-3 / Events(0))) && Events(0) < 1e11);
    }
}
