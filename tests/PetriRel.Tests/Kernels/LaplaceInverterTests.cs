using System.Numerics;
using PetriRel.Numerics;
using PetriRel.Numerics.Transforms.Inversion;
using static MathNet.Numerics.SpecialFunctions;

namespace PetriRel.Tests.Kernels;

/// <summary>Known transform pairs. <c>Holds</c> asserts both that the stated error covers the true one and that it is small.</summary>
public class LaplaceInverterTests
{
    private static readonly Dictionary<string, (Func<Complex, Complex> Transform, Func<double, double> Function)> Smooth = new()
    {
        ["exponential"] = (s => 1 / (s + 2), t => Math.Exp(-2 * t)),
        ["t exp(-t)"] = (s => 1 / ((s + 1) * (s + 1)), t => t * Math.Exp(-t)),
        ["damped sine"] = (s => 3 / (((s + 0.5) * (s + 0.5)) + 9), t => Math.Exp(-t / 2) * Math.Sin(3 * t)),
        ["erfc"] = (s => Complex.Exp(-Complex.Sqrt(s)) / s, t => Erfc(0.5 / Math.Sqrt(t))),
        ["inverse root"] = (s => 1 / Complex.Sqrt(s), t => 1 / Math.Sqrt(Math.PI * t)),
        ["cube"] = (s => 6 / (s * s * s * s), t => t * t * t),
    };

    public static TheoryData<string> Names => [.. Smooth.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_smooth_function_is_found_to_ten_digits(string name)
    {
        var inverter = InverterOf(Smooth[name].Transform);
        Assert.All([1e-3, 0.3, 1, 2.7, 10, 500], t => inverter.At(t, new(1e-10)).Holds(Smooth[name].Function(t), 1e-10));
    }

    [Theory]
    [InlineData(0.5, 1e-8)]
    [InlineData(0.99, 1e-8)]
    [InlineData(1.01, 1e-8)]
    [InlineData(7, 1e-8)]
    [InlineData(1 - 1e-7, 10)]
    [InlineData(1 + 1e-7, 10)]
    [InlineData(1, 10)]
    public void A_delayed_step_is_exact_away_from_it_and_covered_on_it(double t, double tolerance) =>
        InverterOf(s => Complex.Exp(-s) / s).At(t, new(1e-8)).Holds(t >= 1 ? 1 : 0, tolerance);

    [Theory]
    [InlineData(0.9, 1e-8)]
    [InlineData(1, 1e-4)]
    [InlineData(1.00001, 1e-4)]
    [InlineData(3, 1e-8)]
    public void The_kink_of_a_ramp_costs_digits_only_beside_it(double t, double tolerance) =>
        InverterOf(s => Complex.Exp(-s) / (s * s)).At(t, new(1e-8)).Holds(Math.Max(0, t - 1), tolerance);

    [Theory]
    [InlineData(3, 1e-20, 1e-8)]
    [InlineData(3, 1e-3, 1e-8)]
    [InlineData(8, 1e-5, 1e-6)]
    public void The_lower_tail_of_an_Erlang_distribution_keeps_its_digits(int stages, double t, double tolerance)
    {
        double truth = Enumerable.Range(stages, 20).Sum(n => Math.Exp(-t) * Math.Pow(t, n) / Factorial(n));
        var found = InverterOf(s => Complex.Pow(1 + s, -stages) / s).At(t, new(tolerance, Relative: true));
        found.Holds(truth, tolerance * truth);
    }

    [Theory]
    [InlineData(50)]
    [InlineData(600)]
    public void A_value_lost_in_the_rounding_of_earlier_ones_is_covered(double t) =>
        InverterOf(s => 1 / (s + 1)).At(t, new(1e-8, Relative: true)).Holds(Math.Exp(-t), 1e-12);

    [Fact]
    public void The_value_at_0_is_a_limit_and_a_slow_approach_is_covered()
    {
        InverterOf(s => 1 / (s + 2)).At(0, new(1e-8)).Holds(1, 1e-14);
        InverterOf(s => 1 / (s * s)).At(0, new(1e-8)).Holds(0, 1e-40);
        InverterOf(s => Complex.Pow(s, -1.05)).At(0, new(1e-8)).Holds(0, 0.01);
    }

    [Fact]
    public void An_oscillation_is_resolved_if_it_is_slow_or_declared()
    {
        static Complex Wave(Complex s) => (1 / s) + (1 / ((s * s) + 1));
        var (plain, declared) = (InverterOf(Wave), InverterOf(Wave, 2 * Math.PI));

        Assert.All([16.1, 32.1, 16 * Math.PI], t => plain.At(t, new(1e-8)).Holds(1 + Math.Sin(t)));
        declared.At(1000, new(1e-8)).Holds(1 + Math.Sin(1000));
        Assert.Equal(double.PositiveInfinity, declared.At(1e9, new(1e-8)).Error);
    }

    [Fact]
    public void A_transform_that_gives_no_number_has_an_infinite_error() =>
        Assert.Equal(double.PositiveInfinity, InverterOf(_ => Complex.NaN).At(1, new(1e-8)).Error);

    [Theory]
    [InlineData(0.4, 2)]
    [InlineData(3, 1.5)]
    public void A_double_transform_gives_a_Bessel_function(double u, double v)
    {
        // The inverse of 1 / ((s + 1)(w + 1) − 1) is e^(−u − v) I₀(2 √(uv)).
        var transform = new FunctionTransform((s, w) => 1 / (((s + 1) * (w + 1)) - 1), _ => 0, 100, 0);
        double bessel = Enumerable.Range(0, 30).Sum(n => Math.Pow(u * v, n) / Factorial(n) / Factorial(n));
        var inverter = new Inverter(transform, isDouble: true, TestContext.Current.CancellationToken);
        inverter.At(new(u, v), (_, _) => 1e-9, 1e8)[0].Holds(Math.Exp(-u - v) * bessel);
    }

    private static LaplaceInverter InverterOf(Func<Complex, Complex> transform, double shortestPeriod = double.PositiveInfinity) =>
        new(transform, shortestPeriod, TestContext.Current.CancellationToken);
}
