using PetriRel.Nets;
using PetriRel.Numerics.Distributions;

namespace PetriRel.Tests.Numerics;

// The constants were worked out with mpmath at 60 digits.
public class DistributionTests
{
    public static TheoryData<string> Continuous =>
    [
        "exponential(0.25)",
        "erlang(3, 2)",
        "erlang(500, mean: 10)",
        "gamma(0.125, 2)",
        "gamma(1000000.5, 1)",
        "weibull(2.5, 10)",
        "weibull(0.5, 3)",
        "lognormal(-1, 0.5)",
        "lognormal(mean: 5, cv: 2)",
        "uniform(1, 4)",
        "normal(1, 2)",
        "normal(50, 3)",
        "weibull(2, mean: 7)",
        "lognormal(median: 2, errorFactor: 3)",
        "triangular(1, 2, 5)",
        "hypoexp([1, 1.000001, 1])",
        "hyperexp([0.75, 0.25], [1000, 0.001])",
        "ph([0.5, 0.5, 0], [[-2, 2, 0], [0, -2, 2], [1.5, 0, -2]])",
    ];

    [Theory]
    [InlineData("exponential(0.25)", 1e-20, 2.4999999999999999e-21, 1.0, 0.25)]
    [InlineData("exponential(0.25)", 3, 0.52763344725898529, 0.47236655274101471, 0.11809163818525368)]
    [InlineData("exponential(0.25)", 2000, 1.0, 7.1245764067412855e-218, 1.7811441016853214e-218)]
    [InlineData("erlang(3, 2)", 1e-09, 1.3333333313333336e-27, 1.0, 3.9999999920000005e-18)]
    [InlineData("erlang(3, 2)", 1.5, 0.57680991887315648, 0.42319008112684352, 0.44808361531077549)]
    [InlineData("erlang(3, 2)", 100, 1.0, 2.7956093736608835e-83, 5.5355861069469501e-83)]
    [InlineData("erlang(500, mean: 10)", 5, 4.0671656819990012e-44, 1.0, 2.041621944330683e-42)]
    [InlineData("erlang(500, mean: 10)", 10, 0.50594714617076036, 0.49405285382923964, 0.89191339347558895)]
    [InlineData("erlang(500, mean: 10)", 14, 0.9999999999999993, 7.0321456418285895e-16, 1.0216828617950299e-14)]
    [InlineData("gamma(0.125, 2)", 1e-30, 0.00020591903157798314, 0.99979408096842202, 2.573987894724789e+25)]
    [InlineData("gamma(0.125, 2)", 0.5, 0.96918040565052078, 0.03081959434947922, 0.097659222957118347)]
    [InlineData("gamma(0.125, 2)", 40, 1.0, 5.1232775410371288e-38, 1.0357273758117475e-37)]
    [InlineData("gamma(1000000.5, 1)", 995000, 2.7424423153018984e-7, 0.99999972575576847, 1.4294000246603744e-9)]
    [InlineData("gamma(1000000.5, 1)", 1000100, 0.53976035704522174, 0.46023964295477826, 0.00039693285017795431)]
    [InlineData("weibull(2.5, 10)", 1e-06, 3.162277660168379e-18, 1.0, 7.9056941504209478e-12)]
    [InlineData("weibull(2.5, 10)", 9, 0.5362610400682342, 0.4637389599317658, 0.098986816337081097)]
    [InlineData("weibull(2.5, 10)", 60, 1.0, 5.0489882999486467e-39, 1.855116757823473e-38)]
    [InlineData("weibull(0.5, 3)", 1e-12, 5.7735010252299117e-7, 0.99999942264989748, 288674.96792819433)]
    [InlineData("weibull(0.5, 3)", 400, 0.99999033505739532, 9.6649426046787262e-6, 1.3950143036283863e-7)]
    [InlineData("lognormal(-1, 0.5)", 0.001, 1.6228557455407175e-32, 1.0, 3.8620636211105498e-28)]
    [InlineData("lognormal(-1, 0.5)", 0.4, 0.56647962940533916, 0.43352037059466084, 1.9669515271911087)]
    [InlineData("lognormal(-1, 0.5)", 30, 1.0, 6.6963562692919912e-19, 3.9790824315509711e-19)]
    [InlineData("lognormal(mean: 5, cv: 2)", 2, 0.46495970603609332, 0.53504029396390668, 0.15662584336250847)]
    [InlineData("lognormal(mean: 5, cv: 2)", 10000.0, 0.99999999998272136, 1.7278637117073466e-11, 9.221238119875952e-15)]
    [InlineData("uniform(1, 4)", 1.5, 0.16666666666666667, 0.83333333333333333, 0.33333333333333333)]
    [InlineData("triangular(1, 2, 5)", 1.25, 0.015625, 0.984375, 0.125)]
    [InlineData("triangular(1, 2, 5)", 4.5, 0.97916666666666667, 0.020833333333333333, 0.083333333333333333)]
    [InlineData("hypoexp([1, 1.000001, 1])", 1e-06, 1.6666670833321663e-19, 1.0, 4.9999999999958325e-13)]
    [InlineData("hypoexp([1, 1.000001, 1])", 3, 0.57681014291479609, 0.42318985708520391, 0.22404180765533173)]
    [InlineData("hypoexp([1, 1.000001, 1])", 200, 1.0, 2.7954248633496083e-83, 2.7676113107707428e-83)]
    [InlineData("hyperexp([0.75, 0.25], [1000, 0.001])", 0.0001, 0.071371961473029073, 0.92862803852697093, 678.62831352694468)]
    [InlineData("hyperexp([0.75, 0.25], [1000, 0.001])", 50000.0, 1.0, 4.8218746199097894e-23, 4.8218746199097895e-26)]
    [InlineData("ph([0.5, 0.5, 0], [[-2, 2, 0], [0, -2, 2], [1.5, 0, -2]])", 0.01, 2.4833342411609217e-5, 0.99997516665758839, 0.0049500045303484845)]
    [InlineData("ph([0.5, 0.5, 0], [[-2, 2, 0], [0, -2, 2], [1.5, 0, -2]])", 6, 0.64834951380010017, 0.35165048619989983, 0.064309637276008612)]
    [InlineData("ph([0.5, 0.5, 0], [[-2, 2, 0], [0, -2, 2], [1.5, 0, -2]])", 900, 1.0, 3.4792583383764962e-72, 6.3628470230612846e-73)]
    public void Both_tails_and_the_density_keep_their_digits(string text, double t, double cdf, double survival, double density)
    {
        var distribution = Read(text);
        Assert.Equal(cdf, distribution.Cdf(t), 1e-12 * cdf);
        Assert.Equal(survival, distribution.Survival(t), 1e-12 * survival);
        Assert.Equal(density, distribution.Density(t), 1e-12 * density);
    }

    [Theory]
    [InlineData("det(2)", 2, 4, 8)]
    [InlineData("exponential(0.25)", 4.0, 32.0, 384.0)]
    [InlineData("erlang(3, 2)", 1.5, 3.0, 7.5)]
    [InlineData("erlang(500, mean: 10)", 10.0, 100.2, 1006.008)]
    [InlineData("gamma(0.125, 2)", 0.0625, 0.03515625, 0.037353515625)]
    [InlineData("gamma(1000000.5, 1)", 1000000.5, 1000002000000.75, 1.00000450000575e+18)]
    [InlineData("weibull(2.5, 10)", 8.8726381750307529, 93.13837709802427, 1101.8024908797127)]
    [InlineData("weibull(0.5, 3)", 6.0, 216.0, 19440.0)]
    [InlineData("lognormal(-1, 0.5)", 0.4168620196785084, 0.22313016014842983, 0.15335496684492846)]
    [InlineData("lognormal(mean: 5, cv: 2)", 5.0, 125.0, 15625.0)]
    [InlineData("uniform(1, 4)", 2.5, 7.0, 21.25)]
    [InlineData("triangular(1, 2, 5)", 2.6666666666666667, 7.8333333333333333, 25.0)]
    [InlineData("hypoexp([1, 1.000001, 1])", 2.9999990000010001, 11.999992000010001, 59.999940000090005)]
    [InlineData("hyperexp([0.75, 0.25], [1000, 0.001])", 250.00074999999999, 500000.00000149998, 1499999999.9999999)]
    [InlineData("ph([0.5, 0.5, 0], [[-2, 2, 0], [0, -2, 2], [1.5, 0, -2]])", 5.75, 63.0, 1033.5)]
    public void Moments_are_right(string text, double first, double second, double third) =>
        Assert.All(new[] { first, second, third }.Index(), moment => Assert.Equal(moment.Item, Read(text).Moment(moment.Index + 1), 1e-13 * moment.Item));

    [Theory]
    [MemberData(nameof(Continuous))]
    public void Quantiles_invert_the_cdf(string text)
    {
        var distribution = Read(text);
        foreach (double p in new[] { 1e-12, 0.01, 0.5, 0.9, 1 - 1e-12 })
        {
            double t = distribution.Quantile(p);
            var (below, above) = (t * (1 - 1e-12), t * (1 + 1e-12));
            Assert.True(p <= 0.5
                ? distribution.Cdf(below) <= p && p <= distribution.Cdf(above)
                : distribution.Survival(above) <= 1 - p && 1 - p <= distribution.Survival(below), $"p = {p}");
        }
    }

    [Theory]
    [MemberData(nameof(Continuous))]
    public void Samples_pass_the_Kolmogorov_test(string text)
    {
        const int Count = 4000;
        var distribution = Read(text);
        Random random = new(1);
        var levels = Enumerable.Range(0, Count).Select(_ => distribution.Cdf(distribution.Sample(random))).Order();
        Assert.InRange(levels.Select((level, rank) => Math.Abs(level - ((rank + 0.5) / Count))).Max(), 0, 2 / Math.Sqrt(Count));
    }

    [Fact]
    public void A_fixed_delay_includes_its_step() => Assert.Equal((0, 1), (Read("2").Cdf(Math.BitDecrement(2)), Read("uniform(2, 2)").Cdf(2)));

    [Theory]
    [InlineData("erlang(2.5, 1)", "whole number")]
    [InlineData("uniform(3, 1)", "lower end")]
    [InlineData("weibull(0, 1)", "shape")]
    [InlineData("lognormal(1, cv: 2)", "lognormal(mean: ..., cv: ...)")]
    [InlineData("hyperexp([0.5, 0.4], [1, 2])", "sum to 1")]
    [InlineData("ph([1, 0], [[-1, 1], [1, -1]])", "never ends")]
    [InlineData("ph([1, 0], [[-1, 2], [0, -1]])", "Row 1")]
    public void Wrong_arguments_are_named(string text, string cause) => Assert.Contains(cause, Assert.Throws<InputException>(() => Read(text)).Message);

    private static Distribution Read(string text)
    {
        List<Mistake> mistakes = [];
        return DistributionReader.Read(new(new(), null, mistakes), new(text), "delay", mistakes) ?? throw new InputException(mistakes);
    }
}
