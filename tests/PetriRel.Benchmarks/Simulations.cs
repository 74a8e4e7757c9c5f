using System.Diagnostics;
using PetriRel.Simulation;
using PetriRel.Simulation.Engine;

namespace PetriRel.Benchmarks;

/// <summary>Counts the simulator's firings in a second on one core, for plants of growing size.</summary>
internal static class Simulations
{
    private const int Firings = 20_000_000;

    private const string Exponential = """
        "fail": {"rate": "0.01 + index / 1e6", "in": ["ok"], "out": ["failed"]}, "repair": {"rate": 0.1, "in": ["failed"], "out": ["ok"]}
        """;

    private const string General = """
        "fail": {"delay": "weibull(2, 100)", "in": ["ok"], "out": ["failed"]}, "repair": {"delay": "uniform(5, 15)", "in": ["failed"], "out": ["ok"]}
        """;

    private const string Crews = """
        "fail": {"rate": 0.01, "in": ["ok"], "out": ["failed"]}, "start": {"weight": 1, "in": ["failed", "crews"], "out": ["busy"]},
        "repair": {"delay": "uniform(5, 15)", "in": ["busy"], "out": ["ok", "crews"]}
        """;

    public static void Compare()
    {
        Console.WriteLine("| million firings a second | 100 transitions | 1,000 | 10,000 | 100,000 |");
        Console.WriteLine("| --- | ---: | ---: | ---: | ---: |");
        foreach (var (name, unit, each) in new[] { ("exponential", Exponential, 2), ("Weibull and uniform", General, 2), ("shared crews", Crews, 3) })
        {
            var speeds = Enumerable.Range(2, 4).Select(power => $"{Speed(unit, (int)Math.Ceiling(Math.Pow(10, power) / each)):F1}");
            Console.WriteLine($"| {name} | {string.Join(" | ", speeds)} |");
        }
    }

    private static double Speed(string unit, int count)
    {
        var net = Model.Parse($$"""
            {"places": {"crews": {{1 + (count / 10)}} }, "up": "count(unit, up) >= {{count * 9 / 10}}",
             "components": {"unit": {"count": {{count}}, "places": {"ok": 1, "failed": 0, "busy": 0}, "up": "ok > 0", "transitions": { {{unit}} } } } }
            """).CompileNet();
        SamplePath path = new(new CompiledNet(net), new MathNet.Numerics.Random.Xoshiro256StarStar(1, threadSafe: false), new(CancellationToken.None));
        double Play()
        {
            var (watch, upTime) = (Stopwatch.StartNew(), 0.0);
            path.Restart(double.PositiveInfinity, long.MaxValue / 64);
            for (int stay = 0; stay < Firings / 4 && path.Advance(); stay++)
            {
                upTime += path.IsUp ? path.Duration : 0;
            }

            return upTime > 0 ? Enumerable.Range(0, net.TransitionPaths.Count).Sum(path.Firings) / watch.Elapsed.TotalSeconds / 1e6 : 0;
        }

        // The first passes let the runtime finish compiling.
        return Enumerable.Range(0, 4).Select(_ => Play()).Max();
    }
}
