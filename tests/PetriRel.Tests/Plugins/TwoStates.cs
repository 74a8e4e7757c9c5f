using MathNet.Numerics;
using PetriRel.Numerics.Distributions;

namespace PetriRel.Tests.Plugins;

/// <summary>A system that alternates between up and down, and what is known of it in closed form.</summary>
internal static class TwoStates
{
    public static string Net(string up, string down) => $$$"""
        {"places": {"working": 1, "broken": 0}, "up": "working > 0", "rewards": {"fast": "4 * working", "limping": "2 * working + broken"},
         "transitions": {"fail": {"delay": "{{{up}}}", "in": ["working"], "out": ["broken"]},
             "repair": {"delay": "{{{down}}}", "in": ["broken"], "out": ["working"]}}
        }
        """;

    public static double Poisson(int count, double mean) => Math.Exp((count * Math.Log(mean)) - mean - SpecialFunctions.FactorialLn(count));

    /// <summary>Takács's series: the chance of at most some down time while some up time passes, for gamma periods.</summary>
    public static double DownAtMost(Gamma up, Gamma down, double upTime, double downTime)
    {
        static double Sum(Gamma period, int count, double t) => count == 0 ? 1 : new Gamma(count * period.Shape, period.Rate).Cdf(t);
        return downTime < 0 ? 0 : Enumerable.Range(0, 60).Sum(n => (Sum(up, n, upTime) - Sum(up, n + 1, upTime)) * Sum(down, n, downTime));
    }

    /// <summary>The integral of a function that may be singular at the ends.</summary>
    public static double Integral(Func<double, double> function, double from, double to) => Integrate.DoubleExponential(function, from, to, 1e-13);
}
