using PetriRel.Tests.Cli;

namespace PetriRel.Tests.Kernels;

public class CountingChainTests
{
    [Theory]
    [InlineData("det(1)", "")]
    [InlineData("uniform(0.2, 1.5)", """, "drop": {"rate": 0.3, "in": ["a"], "out": ["c"], "guard": "a == 1"}""")]
    [InlineData("weibull(3, 1)", "")]
    public void It_agrees_with_the_embedded_chain(string delay, string more)
    {
        string net = File.ReadAllText(Tool.Example("closed-queues")).Replace("det(1)", delay)
            .Replace("""["d"], "out": ["a"]}""", """["d"], "out": ["a"]}""" + more);
        var (counted, embedded) = (Solve(net, "counting-chain"), Solve(net, "embedded-chain"));
        Assert.All(counted.Rows.Zip(embedded.Rows), pair => pair.First.Estimate.Widened(pair.Second.Estimate.Error).Holds(pair.Second.Estimate.Value));
    }

    [Fact]
    public void An_exponential_delay_in_disguise_gives_the_product_form()
    {
        double[] rates = [5, 1.1, 1.05, 0.95];
        double Norm(int jobs, int station) => station == 4 ? (jobs == 0 ? 1 : 0)
            : Enumerable.Range(0, jobs + 1).Sum(own => Math.Pow(rates[station], -own) * Norm(jobs - own, station + 1));
        Solve(File.ReadAllText(Tool.Example("closed-queues")).Replace("det(1)", "weibull(1, 0.2)"), "counting-chain").Get("throughput", "serveA")
            .Holds(Norm(11, 0) / Norm(12, 0), accuracy: 1e-14);
    }

    private static AnalysisResult Solve(string net, string method) => Solved.Analysis(net, "steady-state", ("method", method));
}
