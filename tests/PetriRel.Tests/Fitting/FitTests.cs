using System.Xml.Linq;
using PetriRel.Numerics.Fitting;
using PetriRel.Tests.Cli;

namespace PetriRel.Tests.Fitting;

public class FitTests
{
    // Lieblein and Zelen, "Statistical investigation of the fatigue life of deep-groove ball bearings": millions of revolutions.
    private static readonly double[] Bearings =
    [
        17.88, 28.92, 33.00, 41.52, 42.12, 45.60, 48.40, 51.84, 51.96, 54.12, 55.56, 67.80, 68.64, 68.64, 68.88, 84.12, 93.12, 98.64, 105.12, 105.84,
        127.92, 128.04, 173.40,
    ];

    // Freireich and others, "The effect of 6-mercaptopurine on the duration of steroid-induced remissions in acute leukemia": weeks.
    private static readonly FieldData Remissions = new([6, 6, 6, 7, 10, 13, 16, 22, 23], [6, 9, 10, 11, 17, 19, 20, 25, 32, 32, 34, 35]);

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    /// <summary>
    /// The estimates are those in Lawless, "Statistical Models and Methods for Lifetime Data", and Cox and Oakes, "Analysis of Survival Data".
    /// </summary>
    [Fact]
    public void Published_data_give_the_published_estimates()
    {
        var (bearings, remissions) = (new FieldData(Bearings).Fit(null, Cancellation), Remissions.Fit(null, Cancellation));
        Assert.Equal(2.102, bearings["weibull"].Result.Get("parameter", "shape").Value, 0.001);
        Assert.Equal(81.88, bearings["weibull"].Result.Get("parameter", "scale").Value, 0.01);
        Assert.Equal(4.150, bearings["lognormal"].Result.Get("parameter", "mu").Value, 0.001);
        Assert.Equal(1.35, remissions["weibull"].Result.Get("parameter", "shape").Value, 0.005);
        Assert.Equal([0.857, 0.807, 0.753, 0.690, 0.627, 0.538, 0.448], remissions.Data.KaplanMeier().Select(step => Math.Round(step.After, 3)));
        Assert.Contains("too few", Assert.Single(remissions.Warnings));
    }

    [Fact]
    public void Closed_forms_lie_within_the_errors()
    {
        var (exponential, lognormal) =
            (Remissions.Fit(null, Cancellation)["exponential"].Result, new FieldData(Bearings).Fit(null, Cancellation)["lognormal"].Result);
        exponential.Get("parameter", "rate").Holds(9.0 / 359, 1e-12);
        exponential.Get("standard-error", "rate").Holds(3.0 / 359, 1e-12);
        exponential.Get("aic").Holds(2 - (18 * (Math.Log(9.0 / 359) - 1)), 1e-11);
        double mu = Bearings.Average(Math.Log), sigma = Math.Sqrt(Bearings.Average(life => Math.Pow(Math.Log(life) - mu, 2)));
        lognormal.Get("standard-error", "sigma").Holds(sigma / Math.Sqrt(46));
        lognormal.Get("upper", "mu").Holds(mu + (sigma * Math.Sqrt(Math.Exp(3.841458820694124 / 23) - 1)));
    }

    [Theory]
    [InlineData("weibull", "weibull(0.7, 1e-5)", 40)]
    [InlineData("weibull", "weibull(60, 1e7)", 3000)]
    [InlineData("lognormal", "lognormal(3, 2)", 3000)]
    [InlineData("gamma", "gamma(0.4, 2)", 3000)]
    [InlineData("gamma", "gamma(150, 2)", 200)]
    [InlineData("erlang", "gamma(3, 2)", 2000)]
    [InlineData("hyperexp", "hyperexp([0.3, 0.7], [20, 1])", 1000)]
    [InlineData("shifted-weibull", "shift(100, weibull(2.5, 40))", 1000)]
    public void Each_fit_is_the_peak_of_the_likelihood_that_the_distributions_own_functions_give(string name, string delay, int count)
    {
        var (truth, random) = (PetriRel.Nets.DistributionReader.Read(new(new(), null, []), new(delay), "", []), new Random(count));
        var units = Enumerable.Range(0, count).Select(_ => (Life: truth.Sample(random), Watched: truth.Quantile(Math.Sqrt(random.NextDouble())))).ToList();
        FieldData data = new(units.Where(unit => unit.Life <= unit.Watched).Select(unit => unit.Life), units.Where(unit => unit.Life > unit.Watched)
            .Select(unit => unit.Watched));
        var fit = new FamilySearch(new(data.Failures, data.Running), Cancellation).Run().Single(own => own.Family.Name == name);
        double Log(params double[] moves) => fit.Family.At([.. fit.Coordinates.Zip(moves, (x, move) => x + move)]) is var own
            ? data.Failures.Sum(t => Math.Log(own.Density(t))) + data.Running.Sum(t => Math.Log(own.Survival(t)))
            : 0;
        fit.LogLikelihood.Holds(Log(0, 0, 0), 1e-7, accuracy: 1e-13);
        foreach (var column in fit.Covariance.EnumerateColumnsIndexed())
        {
            // A step of a hundredth of a standard error along the ridge loses the same on both sides, and as much as the information says.
            double[] step = [.. column.Item2 / (100 * Math.Sqrt(column.Item2[column.Item1]))];
            Assert.All([step, Array.ConvertAll(step, own => -own)], own => Assert.Equal(5e-5, Log(0, 0, 0) - Log(own), 5e-7));
            Assert.InRange(fit.Parameter(column.Item1).Error / fit.StandardError(column.Item1).Value, 0, 1e-4);
            Assert.True(fit.End(column.Item1, -1)?.Value < fit.Parameter(column.Item1).Value);
        }

        Assert.False(GoodnessOfFit.Rejects(new(data.Failures, data.Running), fit.Distribution));
    }

    [Fact]
    public void The_lines_to_paste_carry_the_doubt_with_its_correlation()
    {
        // The logarithm of a gamma's mean is the difference of two coordinates that go closely together.
        var gamma = new FieldData(Bearings).Fit("life", Cancellation)["gamma"];
        var lines = FitText.Lines(gamma);
        var spread = Solved.Model($$"""
            {"parameters": { {{lines[2].Json}} }, "places": {"on": 1}, "up": "on > 0", "transitions": {"fail": { {{lines[1].Json}}, "in": ["on"]} },
             "analyses": {"life": {"solver": "reliability"},
                          "doubt": {"solver": "uncertainty", "of": "life", "measure": "mttf", "tolerance": 1e-3,
                                    "measures": ["nominal", "std-dev"], {{lines[3].Json}} } } }
            """)["doubt"];
        Assert.Equal(Bearings.Average(), spread.Get("nominal").Value, 0.3);
        Assert.Equal(Bearings.Average() / Math.Sqrt(23 * gamma.Result.Get("parameter", "shape").Value), spread.Get("std-dev").Value, 0.15);
    }

    [Fact]
    public void Data_that_say_too_little_or_fit_nothing_get_warnings()
    {
        var none = new FieldData([], [400, 600]).Fit(null, Cancellation);
        Assert.Empty(none.Families);
        none.Analyses[0].Get("upper", "rate").Holds(-Math.Log(0.05) / 1000);
        Assert.Equal("exponential", Assert.Single(new FieldData([5, 5, 5]).Fit(null, Cancellation).Families).Result.Name);
        var twoModes = new FieldData(Enumerable.Range(0, 100).SelectMany(index => new[] { 10 + (index / 50.0), 50 + (index / 10.0) }));
        Assert.Contains("No family fits", Assert.Single(twoModes.Fit(null, Cancellation).Warnings));
    }

    [Fact]
    public void The_report_has_both_plots_and_keeps_names_as_text()
    {
        string page = Remissions.Fit("<b>", Cancellation).Report();
        Assert.DoesNotContain("<b>S", page);
        Assert.Contains("Weibull probability plot", page);
        var plots = System.Text.RegularExpressions.Regex.Matches(page, "<svg.*?</svg>").Select(svg => XElement.Parse(svg.Value)).ToList();
        Assert.Equal(1 + Remissions.Fit(null, Cancellation).Families.Count, plots.Count);
    }

    [Fact]
    public void Too_few_failures_pass_no_test()
    {
        using Scratch scratch = new();
        File.WriteAllText(scratch["few.csv"], "hours\n36\n2\n17\n");
        string table = Tool.Run("fit", scratch["few.csv"], "--column", "hours").Succeeded();
        Assert.Contains("untested", table);
        Assert.DoesNotContain("passed", table);
    }
}
