using MathNet.Numerics.Distributions;

namespace PetriRel.Tests.Plugins;

public class UncertaintyTests
{
    // Marie's a and b, the ends of the mean cycle, are 4000 and 8000.
    private const string Unavailability = "10 / (x + 10)";
    private const double Beta = 2, Least = 10 / 8000.0;

    [Fact]
    public void A_uniform_up_time_follows_Maries_equation_1()
    {
        var answer = Ask(Unavailability, ["uniform(3990, 7990)"], threshold: Least * 1.3);
        answer.Get("mean").Holds(10 / 4000.0 * Math.Log(Beta), 1e-11);
        answer.Get("exceeds", Least * 1.3).Holds(0.7 / (0.7 + (0.3 * Beta)));
        answer.Get("quantile", 0.9).Holds(Least * (1 + (0.9 / (0.9 + (0.1 * Beta)))), 1e-11);
        answer.Get("sobol", "x").Holds(1);
    }

    [Fact]
    public void A_triangular_up_time_gives_Maries_alpha_of_63_per_cent()
    {
        var answer = Ask(Unavailability, ["triangular(3990, 5990, 7990)"]);
        double root = Math.Sqrt(0.5 * 0.1), alpha = (1 - root) / (1 - root + (root * Beta));
        Assert.Equal(0.63, alpha, 0.005);
        answer.Get("quantile", 0.9).Holds(Least * (1 + alpha), 1e-11);
        answer.Get("mean").Holds(2 * 10 / (4000 * 0.5) * ((Beta * Math.Log(Beta)) - (3 * Math.Log(1.5))), 1e-11, 1e-14);
    }

    [Theory]
    [InlineData("(x - 1)^2", "uniform(0, 3)", 1, 1.0954451150103321, 0.25, 1 / 3.0, 2.89)]
    [InlineData("abs(x - 1)", "uniform(0, 3)", 5 / 6.0, 0.5527707983925666, 0.25, 1 / 6.0, 1.7)]
    [InlineData("if(x > 1, 5, -1)", "uniform(0, 3)", 3, 2.8284271247461903, 0, 1 / 3.0, 5)]
    [InlineData("floor(x)", "uniform(0.5, 4.5)", 2, 1.224744871391589, 1.5, 0.375, 4)]
    [InlineData("x", "exponential(2)", 0.5, 0.5, 1, 0.8646647167633873, 1.151292546497023)]
    [InlineData("1 / x", "lognormal(0, 1)", 1.6487212707001282, 2.1611974158950877, 1, 0.5, 3.6022244792791573)]
    public void The_measure_need_be_neither_monotone_nor_smooth(
        string formula, string distribution, double mean, double deviation, double threshold, double cdf, double quantile)
    {
        var answer = Ask(formula, [distribution], threshold);
        answer.Get("mean").Holds(mean);
        answer.Get("std-dev").Holds(deviation, 1e-7);
        answer.Get("cdf", threshold).Holds(cdf);
        answer.Get("quantile", 0.9).Holds(quantile);
    }

    [Fact]
    public void A_mean_that_does_not_exist_gets_no_value()
    {
        var answer = Ask("1 / x", ["exponential(1)"]);
        Assert.DoesNotContain(answer.Rows, row => row.Measure is "mean" or "std-dev");
        answer.Get("cdf", 1).Holds(Math.Exp(-1));
    }

    [Fact]
    public void A_product_of_two_has_known_indices_and_cdf()
    {
        var answer = Ask("x * y", ["uniform(0, 1)", "uniform(0, 1)"], 0.3);
        answer.Get("mean").Holds(0.25);
        answer.Get("std-dev").Holds(Math.Sqrt(7) / 12);
        answer.Get("sobol", "y").Holds(3 / 7.0);
        answer.Get("cdf", 0.3).Holds(0.3 * (1 - Math.Log(0.3)), 2e-4);
    }

    [Fact]
    public void A_step_across_two_parameters_is_sampled()
    {
        var answer = Ask("if(x + y > 1, 1, 0)", ["uniform(0, 1)", "uniform(0, 1)"], 0.5);
        answer.Get("mean").Holds(0.5, 0.01);
        answer.Get("std-dev").Holds(0.5, 0.03);
        answer.Get("sobol", "x").Holds(1 / 3.0, 0.2);
        answer.Get("cdf", 0.5).Holds(0.5, 0.02);
    }

    [Fact]
    public void Endless_tails_are_integrated()
    {
        var answer = Ask("x / y", ["gamma(3, 2)", "lognormal(0, 0.5)"]);
        answer.Get("mean").Holds(1.5 * Math.Exp(0.125), 1e-6);
        answer.Get("std-dev").Holds(Math.Sqrt((3 * Math.Exp(0.5)) - (2.25 * Math.Exp(0.25))), 1e-5);
    }

    [Fact]
    public void A_factor_that_is_0_at_the_centre_hides_nothing() =>
        Ask("log(x) * y", ["lognormal(0, 1)", "lognormal(0, 1)"]).Get("std-dev").Holds(Math.E, 1e-5);

    [Fact]
    public void A_polynomial_that_swings_where_no_point_falls_is_not_trusted()
    {
        // For a Weibull shape of 2, the squares of x and y are exponential.
        var answer = Ask("abs(x^2 - 1) * if(y > 1, 2, 1)", ["weibull(2, 1)", "weibull(2, 1)"]);
        double mean = 2 / Math.E * (1 + (1 / Math.E));
        answer.Get("mean").Holds(mean, 0.05);
        answer.Get("std-dev").Holds(Math.Sqrt(1 + (3 / Math.E) - (mean * mean)), 0.3);
    }

    [Fact]
    public void Twenty_parameters_multiply_to_a_lognormal()
    {
        double[] sigmas = [.. Enumerable.Range(1, 20).Select(k => 0.25 / k)];
        var answer = Ask(string.Join(" * ", Names(20)), [.. sigmas.Select(sigma => FormattableString.Invariant($"lognormal(0, {sigma})"))]);
        double variance = sigmas.Sum(sigma => sigma * sigma);
        answer.Get("mean").Holds(Math.Exp(variance / 2), 1e-4);
        answer.Get("sobol", "x").Holds((Math.Exp(0.0625) - 1) / (Math.Exp(variance) - 1), 5e-3);
        answer.Get("cdf", 1).Holds(0.5, 3e-3);
        answer.Get("quantile", 0.9).Holds(Math.Exp(Math.Sqrt(variance) * Normal.InvCDF(0, 1, 0.9)), 5e-3);
    }

    [Theory]
    [InlineData("uniform(0.5, 1.5)")]
    [InlineData("uniform(-1, 1)")]
    public void A_distribution_that_reaches_impossible_values_is_refused_by_name(string distribution) =>
        Assert.Contains("coverage", Assert.Throws<InputException>(() =>
            FormulaSolver.Ask(
                "sqrt(1 - coverage)", "\"coverage\": 0.9", "uncertainty",
                ("parameters", new Dictionary<string, string> { ["coverage"] = distribution }))).Message);

    [Fact]
    public void Sensitivities_are_ranked_by_elasticity()
    {
        var answer = FormulaSolver.Ask("1e-20 * a * sqrt(b) / c^3 + 0 * d", "\"a\": 1e-6, \"b\": 400, \"c\": 2, \"d\": 1", "sensitivity");
        Assert.Equal(["c", "a", "b", "d"], answer.Rows.Where(row => row.Measure == "elasticity").Select(row => row.At[0].Name));
        answer.Get("elasticity", "c").Holds(-3);
        answer.Get("elasticity", "d").Holds(0);
        answer.Get("derivative", "a").Holds(2.5e-20, 2.5e-28);
    }

    [Theory]
    [InlineData("exp(x) + 0 * sqrt(x)", 0, 1)]
    [InlineData("x^2 + 0 * sqrt(1 - x)", 1, 2)]
    [InlineData("1 / (1.00001 - x)", 0.9999, 1 / 1.21e-8)]
    [InlineData("abs(x - 1.001)", 1, -1)]
    public void A_derivative_holds_at_an_edge_and_near_a_pole_or_a_kink(string formula, double at, double slope) =>
        FormulaSolver.Ask(formula, FormattableString.Invariant($"\"x\": {at}"), "sensitivity").Get("derivative", "x").Holds(slope, 1e-6, 1e-10);

    [Fact]
    public void A_kink_at_the_value_has_no_derivative()
    {
        var answer = FormulaSolver.Ask("max(x, 1) * y", "\"x\": 1, \"y\": 2", "sensitivity");
        Assert.All(answer.Rows, row => Assert.Equal("y", row.At[0].Name));
        Assert.Contains(answer.Warnings, warning => warning.Contains("kink"));
    }

    private static IEnumerable<string> Names(int count) => Enumerable.Range(0, count).Select(index => index < 2 ? "xy"[index].ToString() : $"x{index}");

    private static AnalysisResult Ask(string formula, string[] distributions, double threshold = 1) => FormulaSolver.Ask(
        formula,
        string.Join(", ", Names(distributions.Length).Select(name => $"\"{name}\": 1")),
        "uncertainty",
        ("parameters", Names(distributions.Length).Zip(distributions).ToDictionary()),
        ("thresholds", new[] { threshold }),
        ("quantiles", "0.9"));
}
