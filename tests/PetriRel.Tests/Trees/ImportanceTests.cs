using PetriRel.Tests.Cli;
namespace PetriRel.Tests.Trees;

public class ImportanceTests
{
    [Fact]
    public void Random_trees_agree_with_their_truth_tables()
    {
        const int Events = 7;
        for (int seed = 0; seed < 40; seed++)
        {
            Random random = new(seed);
            double[] chances = [.. Enumerable.Range(0, Events).Select(_ => random.Next(1, 60) / 100.0)];
            List<Func<int, bool>> holds = [.. Enumerable.Range(0, Events).Select(own => (Func<int, bool>)(state => ((state >> own) & 1) == 1))];
            string text = string.Concat(chances.Select((chance, own) => OpenPsaTests.Event($"N{own}", OpenPsaTests.Number(chance))));
            for (int gate = Events; gate < Events + 8; gate++)
            {
                int[] inputs = [gate - 1, .. Enumerable.Range(0, gate - 1).OrderBy(_ => random.Next()).Take(2)];
                var (least, isNegated) = (random.Next(1, 4), seed % 2 == 1 && random.Next(4) == 0);
                string kind = least == 1 ? "or" : least == 3 ? "and" : "atleast";
                string formula = $"<{kind} min='2'>{string.Concat(inputs.Select(own => $"<event name='N{own}'/>"))}</{kind}>";
                text += $"<define-gate name='N{gate}'>{(isNegated ? $"<not>{formula}</not>" : formula)}</define-gate>";
                holds.Add(state => (inputs.Count(own => holds[own](state)) >= least) != isNegated);
            }

            int[] down = [.. Enumerable.Range(0, 1 << Events).Where(holds[^1])];
            int[] minimal = Array.FindAll(down, set => !down.Any(other => other != set && (other & set) == other));
            double Chance(double[] own) =>
                down.Sum(state => own.Select((chance, index) => holds[index](state) ? chance : 1 - chance).Aggregate((a, b) => a * b));
            double Given(int own, double value) => Chance([.. chances[..own], value, .. chances[(own + 1)..]]);
            var answer = Solve(
                OpenPsaTests.Tree($"<gate name='N{Events + 7}'/>", text), ("time", 1), ("list", 1), ("measures", "birnbaum,raw,cut-sets,cut-set"));
            Assert.Equal(minimal.Length, answer.Get("cut-sets").Value);
            foreach (var row in answer.Rows.Where(row => row.Measure != "cut-sets"))
            {
                int own = row.Measure == "cut-set" ? -1 : row.At[0].Name[1] - '0';
                double truth = own < 0 ? minimal.Max(set => chances.Where((_, index) => holds[index](set)).Aggregate(1.0, (a, b) => a * b))
                    : row.Measure == "raw" ? Given(own, 1) / Chance(chances) : Given(own, 1) - Given(own, 0);
                Assert.InRange(row.Estimate.Value - truth, -row.Estimate.Error - 1e-13, row.Estimate.Error + 1e-13);
            }
        }
    }

    [Fact]
    public void Billions_of_cut_sets_are_counted()
    {
        var groups = Enumerable.Range(0, 12).Select(group => Enumerable.Range(0, 10).Select(own => $"E{group}_{own}").ToList()).ToList();
        string tree = $"toplevel T; T and {string.Join(' ', groups.Select((_, group) => $"G{group}"))};"
            + string.Concat(
                groups.Select((events, group) => $"G{group} or {string.Join(' ', events)}; {string.Concat(events.Select(own => $"{own} prob=0.01;"))}"));
        var answer = Solve(Model.Parse(tree), ("measures", "cut-sets,cut-set"));
        Assert.Equal(1e12, answer.Get("cut-sets").Value);
        Assert.All(answer.Rows.Skip(1), row => row.Estimate.Holds(1e-24, 1e-32));
        Assert.Equal(11, answer.Rows.Count);
    }

    [Fact]
    public void Components_that_share_a_crew_are_taken_as_they_depend_on_each_other()
    {
        // With one crew, 0, 1 and 2 units are down in the ratio 1 : 0.2 : 0.02.
        var answer = Solve(Model.Parse("""
            {"places": {"crew": 1}, "up": "count(pump, up) > 0",
             "components": {"pump": {"count": 2, "places": {"ok": 1, "waits": 0, "mended": 0}, "up": "ok > 0",
              "transitions": {"fail": {"rate": 0.1, "in": ["ok"], "out": ["waits"]}, "start": {"weight": 1, "in": ["waits", "crew"], "out": ["mended"]},
                "end": {"rate": 1, "in": ["mended"], "out": ["ok", "crew"]}}}}}
            """));
        answer.Get("birnbaum", "pump[2]").Holds(0.02 / 0.12);
        answer.Get("criticality", "pump[1]").Holds(1);
        answer.Get("raw", "pump[1]").Holds(1.22 / 0.12);
        Assert.Equal(double.PositiveInfinity, answer.Get("rrw", "pump[1]").Value);
        Assert.Equal(1, answer.Get("cut-sets").Value);
    }

    [Fact]
    public void An_order_of_failures_has_importances_but_no_cut_sets()
    {
        var answer = Solve(Model.Parse("toplevel T; T pand A B; A lambda=1; B lambda=1;"), ("time", 1));
        answer.Get("birnbaum", "A").Holds((1 - Math.Exp(-1)) / 2, accuracy: 1e-15);
        Assert.Contains("cut sets are left out", Assert.Single(answer.Warnings));
    }

    [Fact]
    public void A_flat_net_is_told_what_it_lacks() =>
        Assert.Contains("components", Assert.ThrowsAny<UnsolvableException>(() => Solve(Model.Load(Tool.Example("raid6")))).Message);

    private static AnalysisResult Solve(Model model, params (string, object)[] options) =>
        model.WithAnalysis("it", "importance", options).Solve(new() { Analyses = ["it"] }, TestContext.Current.CancellationToken)["it"];
}
