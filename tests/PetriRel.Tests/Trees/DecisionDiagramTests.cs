using PetriRel.Expressions;
using PetriRel.Numerics;
using PetriRel.Parts;

namespace PetriRel.Tests.Trees;

public class DecisionDiagramTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public void Chances_and_conditional_chances_agree_with_truth_tables()
    {
        int modules = 0;
        foreach (var (condition, diagram) in Cases(7, 3))
        {
            double fails = condition.Table.Where(row => !row.Holds).Sum(row => row.Chance);
            Covers(diagram.Mean(condition.ChancesOf), 1 - fails);
            Covers(diagram.Mean(condition.ChancesOf, ofComplement: true), fails);
            var conditionals = diagram.Conditionals(condition.ChancesOf);
            foreach (var (index, part) in condition.Parts.Index())
            {
                foreach (var (@class, chance) in condition.ChancesOf(part).Index())
                {
                    Covers(
                        conditionals.TryGetValue(part, out var own) ? own.Through[@class] + own.Past : Estimate.Exact(fails),
                        condition.Table.Where(row => !row.Holds && row.State[index] == @class).Sum(row => row.Chance) / chance.Value);
                }
            }

            modules += diagram.Variables.Count(variable => variable.Module is not null);
        }

        Assert.True(modules > 100);
    }

    [Fact]
    public void The_moves_that_end_a_condition_and_their_frequency_agree_with_truth_tables()
    {
        Random random = new(1);
        foreach (var (condition, diagram) in Cases(6, 3))
        {
            var moves = condition.Parts.ToDictionary(part => part, part => (
                from a in Enumerable.Range(0, condition.ClassesOf(part))
                from b in Enumerable.Range(0, condition.ClassesOf(part))
                where a != b && random.Next(2) == 0
                select (From: a, To: b)).ToList());
            var ending = (
                from row in condition.Table
                from own in condition.Parts.Index()
                from move in moves[own.Item]
                where row.Holds && row.State[own.Index] == move.From && !condition.Holds([.. row.State[..own.Index], move.To, .. row.State[(own.Index + 1)..]])
                select (Part: own.Item, Move: move, row.Chance)).ToList();
            double Rate(Part part, (int From, int To) move) => 1 + Array.IndexOf(condition.Parts, part) + (8 * move.To);
            Crossings crossings = new(diagram, part => moves[part], Cancellation);
            Assert.True(ending.Select(own => (own.Part, own.Move)).ToHashSet().SetEquals(crossings.Moves));
            Covers(
                crossings.Frequency(condition.ChancesOf, (part, move) => Estimate.Exact(Rate(part, move)) * condition.ChancesOf(part)[move.From]),
                ending.Sum(own => own.Chance * Rate(own.Part, own.Move)));
        }
    }

    [Fact]
    public void A_condition_whose_gates_only_fall_is_never_mended_by_a_failure()
    {
        var proved = Cases(6, 3).Select(own => own.Item1).Where(condition => Coherence.OnlyFalls(condition.Formula, _ => [(1, 0)])).ToList();
        Assert.InRange(proved.Count, 10, 150);
        Assert.All(proved, condition => Assert.DoesNotContain(condition.Table, row => !row.Holds && row.State.Index()
            .Any(own => own.Item == 1 && condition.Holds([.. row.State[..own.Index], 0, .. row.State[(own.Index + 1)..]]))));
    }

    [Fact]
    public void Minimal_cut_sets_agree_with_truth_tables()
    {
        foreach (var (condition, diagram) in Cases(9, 2))
        {
            int SetOf(IEnumerable<Part> members) => members.Sum(part => 1 << Array.IndexOf(condition.Parts, part));
            int[] down = [.. condition.Table.Where(row => !row.Holds).Select(row => SetOf(condition.Parts.Where((_, index) => row.State[index] == 0)))];
            int[] minimal = Array.FindAll(down, set => !down.Any(other => other != set && (other & set) == other));
            CutSets sets = new(diagram, _ => 0, Cancellation);
            var listed = sets.Likeliest(part => condition.ChancesOf(part)[0].Value).ToList();
            var chances = listed.ConvertAll(set => set.Aggregate(1.0, (product, part) => product * condition.ChancesOf(part)[0].Value));
            Assert.Equal(minimal.Length, sets.Count().Value);
            Assert.Equal(minimal.Order(), listed.Select(SetOf).Order());
            Assert.Equal(chances.OrderDescending(), chances);
        }
    }

    [Fact]
    public void Every_order_gives_the_same_chance_however_often_its_budget_runs_out()
    {
        Func<Gate, Func<Gate, bool>, Gate[]>[] orders = [VariableOrder.ByOverlap, VariableOrder.ByForce, VariableOrder.AsWritten];
        foreach (var (condition, _) in Cases(7, 3))
        {
            var top = GateReader.Read(condition.Formula, new());
            foreach (var order in orders.Select(find => find(top.Plain, gate => gate.Part is not null)))
            {
                ModuleDiagram diagram = new(top.Plain, order, condition.ClassesOf, _ => null, Cancellation);
                Assert.Contains(Enumerable.Range(1, 1000), round => diagram.Build(round * round));
                DiagramNodes nodes = new();
                int root = diagram.CopyTo(nodes, 0, [!top.IsNegated])[0];
                var means = new Estimate[nodes.Count];
                nodes.FindMeans(means, 0, nodes.Count, Array.ConvertAll(order, gate => condition.ChancesOf(gate.Part)), ofComplement: false);
                Covers(means[root], condition.Table.Where(row => row.Holds).Sum(row => row.Chance));
            }
        }
    }

    [Fact]
    public void An_event_common_to_all_trains_is_factored_out_and_leaves_modules()
    {
        // Each of 50 trains needs the one supply and two units of its own, which are named far apart.
        var events = Events(101);
        var trains = Enumerable.Range(1, 50).Select(train => All(Operator.And, [events[train], events[0], events[train + 50]]));
        DecisionDiagram diagram = new(All(Operator.Or, trains), _ => 2, Cancellation);
        diagram.Mean(_ => [Estimate.Exact(0.875), Estimate.Exact(0.125)]).Holds(0.125 * (1 - Math.Pow(63 / 64.0, 50)), accuracy: 1e-15);
        Assert.Equal(51, diagram.Variables.Count(variable => variable.Module is not null));
    }

    [Fact]
    public void A_ring_is_ordered_by_its_links_and_not_as_it_is_written()
    {
        // No two neighbours in a ring of n both hold in L(n) of the 2^n cases, which is a Lucas number. As written, the diagram is far past the limit.
        const int Size = 200;
        var (events, random) = (Events(Size), new Random(1));
        var pairs = Enumerable.Range(0, Size).OrderBy(_ => random.Next()).Select(own => All(Operator.And, [events[own], events[(own + 1) % Size]]));
        double truth = Math.Pow((1 + Math.Sqrt(5)) / 4, Size);
        DecisionDiagram diagram = new(All(Operator.Or, pairs), _ => 2, Cancellation);
        Assert.Equal(1, diagram.Mean(_ => [Estimate.Exact(0.5), Estimate.Exact(0.5)], ofComplement: true).Value / truth, 1e-12);
        Assert.InRange(diagram.Nodes.Count, Size, 10 * Size);
    }

    private static PartValue[] Events(int count) => [.. Enumerable.Range(0, count).Select(_ => new PartValue(new(null, [], null, null), [0, 1]))];

    private static Formula All(Operator sign, IEnumerable<Formula> operands) => operands.Aggregate((a, b) => new Binary(sign, a, b));

    private static IEnumerable<(RandomCondition, DecisionDiagram)> Cases(int parts, int mostClasses) =>
        from seed in Enumerable.Range(0, 200)
        let condition = new RandomCondition(seed, parts, mostClasses)
        select (condition, new DecisionDiagram(condition.Formula, condition.ClassesOf, Cancellation));

    private static void Covers(Estimate found, double truth)
    {
        Assert.InRange(Math.Abs(found.Value - truth), 0, found.Error);
        Assert.InRange(found.Error, 0, 1e-13 * truth);
    }
}
