using System.Numerics;
using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;

namespace PetriRel.Tests.Numerics;

public class TransformTests
{
    private static readonly Complex[] Points = [0, 1e-9, 0.3, new(0.05, 1.5), new(2, 60), new(0.001, -0.02), 4000];

    [Theory]
    [InlineData(0.05, 2)]
    [InlineData(1, 1e-6)]
    [InlineData(2.5, 0.7)]
    [InlineData(400, 100)]
    public void A_gamma_transform_is_a_power(double shape, double rate) =>
        Assert.All(Points, s => Near(Complex.Pow(rate / (rate + s), shape), new Gamma(shape, rate).Transform(s), 1e-13 * Math.Max(1, shape / 10)));

    [Fact]
    public void Polynomial_densities_have_their_closed_forms()
    {
        foreach (var s in Points[2..^2])
        {
            Near((Complex.Exp(-s) - Complex.Exp(-3 * s)) / (2 * s), new Uniform(1, 3).Transform(s));
            Near(2 * ((4 * Complex.Exp(-s)) - (5 * Complex.Exp(-2 * s)) + Complex.Exp(-6 * s)) / (20 * s * s), new Triangular(1, 2, 6).Transform(s));
            Near(Complex.Exp(-2.5 * s), new Deterministic(2.5).Transform(s));
        }
    }

    [Fact]
    public void A_cut_off_transform_counts_the_delays_up_to_and_at_the_cut()
    {
        Assert.All(Points, s => Near(0.5 / (0.5 + s) * (1 - Complex.Exp(-3 * (0.5 + s))), new Exponential(0.5).Transform(s, 3)));
        Near(Math.Exp(-2), new Deterministic(2).Transform(1, 2));
        Near(0, new Deterministic(2).Transform(1, 1.999));
        Near(0, new Uniform(1, 3).Transform(1, 1));
        Near(new Lognormal(1, 0.75).Cdf(6), new Lognormal(1, 0.75).Transform(0, 6));
    }

    [Fact]
    public void A_Rayleigh_transform_is_an_error_function()
    {
        foreach (double s in new[] { 0.01, 0.5, 2 })
        {
            Near(1 - (Math.Sqrt(Math.PI) * s * Math.Exp(s * s) * MathNet.Numerics.SpecialFunctions.Erfc(s)), new Weibull(2, 2).Transform(s));
        }
    }

    [Fact]
    public void A_narrow_peak_is_not_missed_and_a_tiny_value_keeps_its_digits()
    {
        Near(1, new Lognormal(3, 1e-4).Transform(0), 1e-10);
        Assert.Equal(1, new Gamma(30, 1).Transform(99).Real / 1e-60, 1e-12);
    }

    [Fact]
    public void A_quantile_spans_the_times_at_which_the_cdf_may_cross()
    {
        Quantiles.Find(t => new(1 - Math.Exp(-t / 1e7), 1e-12, ErrorKind.Bound), 0.5, 1, 1e-9).Holds(1e7 * Math.Log(2));
        Quantiles.Find(t => Estimate.Exact(t >= 33 ? 0.7 : 0.2), 0.5, 1e5, 1e-9).Holds(33);
        Assert.True(Quantiles.Find(t => new(Math.Clamp(t, 0, 0.5) + Math.Clamp(t - 4, 0, 0.5), 1e-12, ErrorKind.Bound), 0.5, 1, 1e-9).Error > 1.7);
    }

    private static void Near(Complex expected, Complex actual, double tolerance = 1e-13) =>
        Assert.True((expected - actual).Magnitude <= tolerance, $"{actual} is not {expected}.");
}
