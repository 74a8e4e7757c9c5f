using PetriRel.Expressions;
using PetriRel.Numerics;
using PetriRel.Parts;

namespace PetriRel.Tests.Trees;

/// <summary>A seeded condition over a few parts, with modules, shared gates and negations, and its truth table.</summary>
internal sealed class RandomCondition
{
    private readonly Random random;
    private readonly bool isCoherent;
    private readonly Dictionary<Part, double[]> chances = [];

    public RandomCondition(int seed, int parts, int mostClasses)
    {
        (random, isCoherent) = (new(seed), seed % 2 == 0);

        // A diagram only tells parts apart, and reads nothing of them.
        Parts = [.. Enumerable.Range(0, parts).Select(_ => new Part(null!, [], null!, null!))];
        foreach (var part in Parts)
        {
            // In sixteenths, so that every sum of products is exact.
            int[] cuts = [0, .. Enumerable.Range(1, 15).OrderBy(_ => random.Next()).Take(random.Next(1, mostClasses)).Order(), 16];
            chances[part] = [.. cuts.Zip(cuts.Skip(1), (from, to) => (to - from) / 16.0)];
        }

        Formula = new Binary(Operator.NotEqual, Module(Parts), Constant.Typed(0));
        var all = Parts.Aggregate<Part, IEnumerable<int[]>>(
            [[]], (states, part) => states.SelectMany(state => Enumerable.Range(0, ClassesOf(part)).Select(own => (int[])[.. state, own])));
        Table = [.. all.Select(state => (state, state.Zip(Parts, (own, part) => chances[part][own]).Aggregate((a, b) => a * b), Holds(state)))];
    }

    public Part[] Parts { get; }

    public Formula Formula { get; }

    public List<(int[] State, double Chance, bool Holds)> Table { get; }

    public int ClassesOf(Part part) => chances[part].Length;

    public Estimate[] ChancesOf(Part part) => Array.ConvertAll(chances[part], Estimate.Exact);

    public bool Holds(int[] state) => Formula.Once<double>((node, inner) => node is PartValue value
        ? value.ByClass[state[Array.IndexOf(Parts, value.Part)]]
        : Arithmetic.Evaluate(node.Map(own => new Constant(inner(own))), [], false))(Formula) != 0;

    private static Formula Chain(Operator sign, IEnumerable<Formula> operands) => operands.Aggregate((a, b) => new Binary(sign, a, b));

    /// <summary>Some gates over groups of the parts, each of which is a module unless it is a single part.</summary>
    private Formula Module(Part[] parts)
    {
        List<Formula> pool = [];
        for (int from = 0, size; from < parts.Length; from += size)
        {
            size = random.Next(3) > 0 ? 1 : random.Next(1, Math.Min(parts.Length - from, parts.Length - 1) + 1);
            pool.AddRange(size > 1 ? [Module(parts[from..(from + size)])]
                : ClassesOf(parts[from]) > 2 ? [Event(parts[from]), Sum(parts)] : [Event(parts[from])]);
        }

        // Each gate takes some that no other has yet, so that all hang under the last.
        Queue<Formula> unused = new(pool);
        while (unused.Count > 1)
        {
            Formula[] inputs = [unused.Dequeue(), .. random.Next(3) > 0 ? [unused.Dequeue()] : (Formula[])[], pool[random.Next(pool.Count)]];
            pool.Add(Gate(Array.ConvertAll(inputs, input => !isCoherent && random.Next(4) == 0 ? new Unary(Operator.Not, input) : input)));
            unused.Enqueue(pool[^1]);
        }

        return unused.Dequeue();
    }

    private PartValue Event(Part part)
    {
        int least = random.Next(1, ClassesOf(part));
        return new(part, [.. Enumerable.Range(0, ClassesOf(part)).Select(own => own >= least ? 1.0 : 0)]);
    }

    private Binary Sum(Part[] parts) => new(
        Operator.Greater,
        Chain(Operator.Add, random.GetItems(parts, 2).Select(part => new PartValue(part, [.. Enumerable.Range(0, ClassesOf(part)).Select(own => 2.0 * own)]))),
        Constant.Typed(3));

    private Formula Gate(Formula[] inputs) => random.Next(isCoherent ? 5 : 7) switch
    {
        0 or 1 => Chain(Operator.And, inputs),
        2 or 3 => Chain(Operator.Or, inputs),
        4 => new Binary(Operator.GreaterOrEqual, Chain(Operator.Add, inputs), Constant.Typed(2)),
        5 => new Binary(Operator.Equal, Chain(Operator.Add, inputs), Constant.Typed(1)),
        _ => Chain(Operator.NotEqual, inputs),
    };
}
