using PetriRel.Expressions;
using PetriRel.Nets;
using PetriRel.Numerics;
using PetriRel.Numerics.Markov;

namespace PetriRel.Parts;

/// <summary>The states of a part, in classes that an expression cannot tell apart.</summary>
internal sealed class StateClasses
{
    private readonly Part part;

    private StateClasses(Part part, List<double[]> values)
    {
        OrderedDictionary<string, int> numbers = [];
        ClassOf = [.. Enumerable.Range(0, part.Space.Count).Select(state => string.Join(',', values.Select(own => (long)own[state])))
            .Select(key => numbers.TryAdd(key, numbers.Count) ? numbers.Count - 1 : numbers[key])];
        (this.part, Count) = (part, numbers.Count);
    }

    public int[] ClassOf { get; }

    public int Count { get; }

    public Quantities Indicators => field ??= (long)Count * ClassOf.Length > 1e7
        ? throw OutOfReachException.TooCostly()
        : new([.. Enumerable.Range(0, Count).Select(own => new Quantity(Array.ConvertAll(ClassOf, other => other == own ? 1.0 : 0), Relative: true))]);

    /// <summary>The pairs of classes between which the part can move.</summary>
    public IReadOnlyList<(int From, int To)> Moves => field ??=
    [
        .. Enumerable.Range(0, ClassOf.Length).SelectMany(state =>
            part.Space.Process.Targets[part.Space.Process.RowStart[state]..part.Space.Process.RowStart[state + 1]].Select(
                target => (From: ClassOf[state], To: ClassOf[target])))
            .Where(move => move.From != move.To).Distinct(),
    ];

    /// <summary>An expression over a marking as one over the parts' classes.</summary>
    /// <param name="formula">The expression.</param>
    /// <param name="net">The whole net.</param>
    /// <param name="partOf">The part that changes each place, if any does.</param>
    public static (Formula Formula, Dictionary<Part, StateClasses> Classes) Of(Formula formula, Net net, Part?[] partOf)
    {
        // The largest pieces that read one part and give a whole number are worked out in each of its states.
        Dictionary<Formula, Part?> owners = new(ReferenceEqualityComparer.Instance);
        foreach (var node in formula.Nodes().Reverse())
        {
            bool isWhole = node is TokenCount or Unary { Operator: Operator.Not } or Binary { Operator: <= Operator.Subtract };
            var others = node.Parts.Where(
                own => own is not Constant || (node is Binary { Operator: >= Operator.Add } && !double.IsInteger(((Constant)own).Value)))
                .Select(own => owners[own]).Distinct().ToList();
            owners[node] = node is TokenCount tokens ? partOf[tokens.Place] : isWhole && others is [var only] ? only : null;
        }

        // At first each state is a class of its own.
        List<PartValue> leaves = [];
        Formula Cut(Formula node, Func<Formula, Formula> inner)
        {
            if (owners[node] is not { } owner)
            {
                return node is TokenCount unchanged ? Constant.Typed(net.InitialMarking[unchanged.Place]) : node.Map(inner);
            }

            Formula Local(Formula own, Func<Formula, Formula> below) =>
                own is TokenCount tokens ? tokens with { Place = Array.BinarySearch(owner.Places, tokens.Place) } : own.Map(below);
            var function = new MarkingFunction(Formula.Once<Formula>(Local)(node));
            leaves.Add(new(owner, owner.Space.Read(marking => function.Evaluate(marking))));
            return leaves[^1];
        }

        var cut = Formula.Once<Formula>(Cut)(formula);
        var classes = leaves.GroupBy(leaf => leaf.Part, leaf => leaf.ByClass).ToDictionary(own => own.Key, own => new StateClasses(own.Key, [.. own]));
        Formula ByClass(Formula node, Func<Formula, Formula> inner)
        {
            // A value that was one before the cut is by class already.
            if (node is not PartValue { Part: var owner, ByClass: var byState } || !classes.TryGetValue(owner, out var its))
            {
                return node.Map(inner);
            }

            double[] values = new double[its.Count];
            its.ClassOf.Index().ToList().ForEach(state => values[state.Item] = byState[state.Index]);
            return new PartValue(owner, values);
        }

        return (Formula.Once<Formula>(ByClass)(cut), classes);
    }

    /// <summary>The likeliest class is known best as what the others leave.</summary>
    public static Estimate[] Sharpened(Estimate[] chances)
    {
        int likeliest = chances.Index().MaxBy(own => own.Item.Value).Index;
        var rest = chances.Where((_, own) => own != likeliest).Aggregate(Estimate.Exact(1), (left, chance) => left - chance);
        return [.. chances.Select((chance, own) => (own == likeliest && rest.Error < chance.Error ? rest : chance).Within(0, 1))];
    }

    /// <summary>How often the part moves from one class to another.</summary>
    public Quantity FlowOf((int From, int To) move) =>
        part.Space.Counting((state, target) => ClassOf[state] == move.From && ClassOf[target] == move.To) with { Relative = true };
}
