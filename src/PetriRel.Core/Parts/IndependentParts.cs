using PetriRel.Expressions;
using PetriRel.Nets;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;
using PetriRel.Reachability;

namespace PetriRel.Parts;

/// <summary>
/// A net whose parts do not affect each other. Each is solved alone, like ones once, and they are joined through what is observed.
/// A value that cannot be found so throws <see cref="OutOfReachException"/>. An instance serves one thread.
/// </summary>
public sealed class IndependentParts
{
    // A product has the relative errors of all the parts in one of its cut sets.
    private const double PartShare = 1.0 / 32;

    private readonly Net net;
    private readonly Part[] parts;
    private readonly Part?[] partOf;
    private readonly double tolerance;
    private readonly Planner planner;
    private readonly Dictionary<Observable, List<(Estimate Factor, Product Product)>> terms = [];

    /// <exception cref="UnsolvableException">A part is unbounded, or too large.</exception>
    internal IndependentParts(Net net, NetSplit split, double tolerance, Planner planner)
    {
        (this.net, this.tolerance, this.planner, partOf) = (net, tolerance, planner, new Part?[net.PlaceNames.Count]);
        Dictionary<string, PartSolution> solutions = [];
        var impulses = net.Definition.Impulses.ToLookup(impulse => impulse.Transition.Text);
        parts = [.. split.Groups.Select(transitions =>
        {
            var (own, places) = split.NetOf(transitions, impulses);
            var space = StateSpace.Build(own, Math.Min(Policy.MostPartStates, planner.Budget.MaxStates), cancellation: planner.Cancellation);
            string key = space.Count > Policy.FewJointStates ? $"{solutions.Count}" : PartSolution.Signature(space.Process);
            solutions.TryAdd(key, new(space.Process, Math.Max(PartShare * tolerance, 1e-15), planner));
            Part part = new(own, places, space, solutions[key]);
            Array.ForEach(places, place => partOf[place] = split.IsChanged(place) ? part : null);
            return part;
        })];
    }

    /// <summary>How many states the whole net has, but for combinations that the timing of fixed delays bars.</summary>
    internal double JointStates => parts.Aggregate(1.0, (product, part) => product * part.Space.Count);

    /// <summary>Whether the whole net would be harder to solve than its parts.</summary>
    internal bool AreWorthSplitting => JointStates > Policy.FewJointStates
        || (parts.Count(part => !part.Space.Process.IsMarkov) > 1
            && (JointStates > Policy.FewJointCalendarStates || parts.Any(part => !part.Space.Process.IsMarkov && part.Solution.Calendar is null)));

    /// <summary>An observable's mean in the long run; for failures and firings, per unit of time.</summary>
    public Estimate LongRun(Observable observable) =>
        Sum(observable, product => product.LongRun(observable.Kind), (part, growth) => part.Solution.LongRun(growth)[0]);

    /// <summary>Its mean at a time. Impulses, failures and firings only have totals.</summary>
    public Estimate At(Observable observable, double t) => observable.Kind is ObservableKind.Failures or ObservableKind.Firings
        ? throw new ArgumentOutOfRangeException(nameof(observable), observable, "Failures and firings have no value at one time.")
        : Sum(observable, product => product.At(observable.Kind, t), null);

    /// <summary>The mean of its total up to a time. The times are best asked in rising order.</summary>
    public Estimate Accumulated(Observable observable, double t) => Sum(
        observable, product =>
            product.Accumulated(observable.Kind, t), (part, growth) => growth.Items[0].Total(part.Solution.At(growth, t, accumulated: true)[0]));

    /// <summary>The time until the net is first down. The product of the parts only gives that where the net never comes back up.</summary>
    public FirstPassage FirstFailure() => UnrepairedLife.Of(TermsOf(new(ObservableKind.Up))[0].Product, tolerance, planner) is { } life
        ? new(planner.Revised(new Offer<PassageSolution>(0, ErrorKind.Estimate, () => life))!, new(tolerance, Relative: true), planner)
        : throw new OutOfReachException("The net can come back up, so the parts' states at a time do not tell whether it has failed before.");

    /// <summary>The parts that change a place which an expression reads.</summary>
    internal Part[] OwnersOf(Formula formula) => [.. formula.Nodes().OfType<TokenCount>().Select(tokens => partOf[tokens.Place]).OfType<Part>().Distinct()];

    internal (Formula Formula, Dictionary<Part, StateClasses> Classes) Cut(Formula formula) => StateClasses.Of(formula, net, partOf);

    internal Product ProductOf((Formula Formula, Dictionary<Part, StateClasses> Classes) cut) => new(cut, tolerance, planner.Cancellation);

    /// <summary>The terms of a sum, each with its constant factor. The mean of each is found alone, which keeps the diagrams small.</summary>
    private static IEnumerable<(Estimate Factor, Formula Term)> Terms(Formula formula)
    {
        Stack<(Estimate, Formula)> open = new([(Estimate.Exact(1), formula)]);
        static Estimate Of(Constant constant) => new(constant.Value, constant.Error, ErrorKind.Bound);
        while (open.TryPop(out var next) && next is var (factor, term))
        {
            (Estimate, Formula)[] inner = term switch
            {
                Binary { Operator: Operator.Add } sum => [(factor, sum.Right), (factor, sum.Left)],
                Binary { Operator: Operator.Multiply, Left: Constant left } scaled => [(factor * Of(left), scaled.Right)],
                Binary { Operator: Operator.Multiply, Right: Constant right } scaled => [(factor * Of(right), scaled.Left)],
                Binary { Operator: Operator.Divide, Right: Constant right } scaled => [(factor / Of(right), scaled.Left)],
                _ => [],
            };
            Array.ForEach(inner, open.Push);
            if (inner.Length == 0)
            {
                yield return next;
            }
        }
    }

    private List<(Estimate Factor, Product Product)> TermsOf(Observable observable)
    {
        var (kind, index) = observable = observable.Kind <= ObservableKind.Failures ? new(ObservableKind.Up) : observable;
        if (!terms.TryGetValue(observable, out var known))
        {
            var found = kind switch
            {
                ObservableKind.Up => [(Estimate.Exact(1), new Binary(Operator.NotEqual, net.Up!.Formula, Constant.Typed(0)))],
                ObservableKind.Reward => Terms(net.Rewards[index].Formula),
                ObservableKind.Tokens => Terms(net.Total(index).Formula),
                _ => [],
            };
            terms[observable] =
                known = [.. found.Select(own => (own.Factor, ProductOf(Cut(own.Term))))];
        }

        return known;
    }

    /// <param name="observable">What is observed.</param>
    /// <param name="ofProduct">Reads one term of its expression.</param>
    /// <param name="ofFirings">Reads what the firings in one part add to it, if they count.</param>
    private Estimate Sum(Observable observable, Func<Product, Estimate> ofProduct, Func<Part, Quantities, Estimate>? ofFirings)
    {
        var sum = TermsOf(observable).Aggregate(Estimate.Exact(0), (total, term) => total + (term.Factor * ofProduct(term.Product)));
        var (kind, index) = observable;
        foreach (var part in kind is ObservableKind.Firings or ObservableKind.Reward ? parts : [])
        {
            int own = kind == ObservableKind.Firings ? part.Net.TransitionPaths.ToList().IndexOf(net.TransitionPaths[index])
                : part.Net.Definition.Impulses.Count > 0 ? index : -1;
            sum += own < 0 || ofFirings is null
                ? Estimate.Exact(0)
                : ofFirings(part, new([part.Space.GrowthOf(new(kind, own)) with { Relative = kind == ObservableKind.Firings }]));
        }

        return sum;
    }
}
