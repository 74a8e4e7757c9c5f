using PetriRel.Expressions;
using PetriRel.Nets;
using PetriRel.Numerics;
using PetriRel.Reachability;

namespace PetriRel.Parts;

/// <summary>What one component means to the system. A conditional chance is unknown if the component is never in that state.</summary>
/// <param name="Name">Its name, as in <c>zone[2].power</c>.</param>
/// <param name="Down">The chance that it is down.</param>
/// <param name="IfDown">The chance that the system is down, given that the component is.</param>
/// <param name="IfUp">The same, given that the component is up.</param>
/// <param name="Birnbaum">The difference of the two, with its own digits.</param>
public sealed record ComponentImportance(string Name, Estimate Down, Estimate IfDown, Estimate IfUp, Estimate Birnbaum);

/// <summary>
/// How a system's being down depends on its basic components: those that say when they are up, and have places but no components of their own.
/// A value that cannot be found throws <see cref="OutOfReachException"/>. An instance serves one thread.
/// </summary>
public sealed class Importance
{
    private readonly IndependentParts parts;
    private readonly double? time;
    private readonly CancellationToken cancellation;
    private readonly (Formula Up, (string Name, Formula Up)[] Components) structure;
    private readonly Product system;

    // For each component that is alone in a part, whether it is up in each class of that part.
    private readonly PartValue?[] alone;

    internal Importance(Net net, IndependentParts parts, double? time, CancellationToken cancellation)
    {
        (this.parts, this.time, this.cancellation, structure) = (parts, time, cancellation, net.Structure());
        var owners = Array.ConvertAll(structure.Components, own => parts.OwnersOf(own.Up));
        var sharers = owners.SelectMany(own => own).CountBy(part => part).ToDictionary();
        int[] single = [.. Enumerable.Range(0, owners.Length).Where(index => owners[index] is [var only] && sharers[only] == 1)];
        var (cut, classes) = parts.Cut(new FormulaList([structure.Up, .. single.Select(index => structure.Components[index].Up)]));
        (system, alone) = (parts.ProductOf((cut.Parts[0], classes)), new PartValue?[owners.Length]);
        single.Zip(cut.Parts.Skip(1)).ToList().ForEach(own => alone[own.First] = own.Second as PartValue);
    }

    /// <summary>The chance that the system is down.</summary>
    public Estimate Down => Chance(system, ObservableKind.Down);

    private Dictionary<Part, Conditional> Conditionals => field ??= system.Diagram.Conditionals(ChancesOf);

    /// <summary>Each component in the file's order. Copies stand one by one.</summary>
    public IEnumerable<ComponentImportance> Components()
    {
        // Parts that go on cycling keep their phases to each other, so their long-run shares do not multiply.
        bool areIndependent = time is not null
            || alone.OfType<PartValue>().Select(own => own.Part).Union(system.Diagram.Parts).Count(part => !part.Solution.IsMixing) < 2;
        return structure.Components.Zip(
            alone, (own, value) => value is not null && areIndependent ? OfClasses(own.Name, value) : OfConjunctions(own.Name, own.Up));
    }

    /// <summary>
    /// The number of minimal cut sets and, where the components are independent, the likeliest sets with their chances.
    /// Null if <c>up</c> reads more than which components are up.
    /// </summary>
    public (Estimate Count, IEnumerable<(IReadOnlyList<string> Members, Estimate Chance)> Likeliest)? MinimalCutSets()
    {
        var lone = alone.Index().Where(own => own.Item is { ByClass: [0, 1] or [1, 0] }).ToDictionary(own => own.Item!.Part, own => own.Index);
        if (!system.Diagram.Parts.All(lone.ContainsKey))
        {
            return StructureFunction() is { } diagram ? (new CutSets(diagram, _ => 0, cancellation).Count(), []) : null;
        }

        int FailedClass(Part part) => Array.IndexOf(alone[lone[part]]!.ByClass, 0);
        Estimate ChanceOf(Part part) => ChancesOf(part)[FailedClass(part)];
        CutSets sets = new(system.Diagram, FailedClass, cancellation);
        bool multiply = time is not null || system.Diagram.Parts.Count(part => !part.Solution.IsMixing) < 2;
        var chances = (multiply ? system.Diagram.Parts : []).ToDictionary(part => part, ChanceOf);
        return (sets.Count(), !multiply ? [] : sets.Likeliest(part => chances[part].Value).Select(members => (
            (IReadOnlyList<string>)[.. members.Select(part => lone[part]).Order().Select(own => structure.Components[own].Name)],
            members.Aggregate(Estimate.Exact(1), (product, part) => product * chances[part]))));
    }

    /// <summary>The diagram of <c>up</c> over components that depend on each other. A copy of some part stands for each as a variable.</summary>
    private DecisionDiagram? StructureFunction()
    {
        var variables = structure.Components.Where(own => parts.OwnersOf(own.Up).Length > 0)
            .DistinctBy<(string Name, Formula Up), Formula>(own => own.Up, ReferenceEqualityComparer.Instance)
            .ToDictionary<(string Name, Formula Up), Formula, Formula>(
                own => own.Up, own => new PartValue(parts.OwnersOf(own.Up)[0] with { }, [0, 1]), ReferenceEqualityComparer.Instance);
        var formula = Formula.Once<Formula>((node, inner) => variables.GetValueOrDefault(node) ?? node.Map(inner))(structure.Up);
        return parts.OwnersOf(formula).Length > 0 ? null : new(parts.Cut(formula).Formula, _ => 2, cancellation);
    }

    private Estimate Chance(Product product, ObservableKind kind) => time is { } t ? product.At(kind, t) : product.LongRun(kind);

    private Estimate[] ChancesOf(Part part) => StateClasses.Sharpened(time is { } t
        ? part.Solution.At(system.ClassesOf(part).Indicators, t)
        : part.Solution.LongRun(system.ClassesOf(part).Indicators));

    private ComponentImportance OfClasses(string name, PartValue isUp)
    {
        var chances = ChancesOf(isUp.Part);
        var (through, past) = Conditionals.TryGetValue(isUp.Part, out var known) ? known : new(new Estimate[chances.Length], Down);
        (Estimate Chance, Estimate Through) Given(double value)
        {
            int[] own = [.. Enumerable.Range(0, chances.Length).Where(@class => isUp.ByClass[@class] == value)];
            Estimate Sum(Func<int, Estimate> term) => own.Aggregate(Estimate.Exact(0), (sum, @class) => sum + term(@class));
            var chance = Sum(@class => chances[@class]);
            return (chance, own.Length == 0 ? Estimate.Unknown : own.Length == 1 ? through[own[0]] : Sum(@class => chances[@class] * through[@class]) / chance);
        }

        var (down, up) = (Given(0), Given(1));
        return new(name, down.Chance, down.Through + past, up.Through + past, down.Through - up.Through);
    }

    private ComponentImportance OfConjunctions(string name, Formula isUp)
    {
        Estimate Of(Formula condition) => Chance(parts.ProductOf(parts.Cut(condition)), ObservableKind.Up);
        Unary systemDown = new(Operator.Not, structure.Up), isDown = new(Operator.Not, isUp);
        var down = Of(isDown);
        var (ifDown, ifUp) = (Of(new Binary(Operator.And, systemDown, isDown)) / down, Of(new Binary(Operator.And, systemDown, isUp)) / Of(isUp));
        return new(name, down, ifDown, ifUp, ifDown - ifUp);
    }
}
