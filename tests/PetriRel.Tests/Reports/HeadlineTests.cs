using System.Globalization;
using System.Text.RegularExpressions;
using PetriRel.Numerics;
using PetriRel.Tests.Hosting;
using PetriRel.Text;

namespace PetriRel.Tests.Reports;

public sealed partial class HeadlineTests
{
    [Theory]
    [InlineData(0.99987, 1e-12, "99.987%")]
    [InlineData(0.99987, 3e-5, "99.99%")]
    [InlineData(0.9996, 1e-3, "above 99.8%")]
    [InlineData(1, 1e-16, "above 99.999999999%")]
    [InlineData(1, 0, "100%")]
    [InlineData(0.9234, 0.004, "92%")]
    [InlineData(0.6063, 1e-9, "60.6%")]
    [InlineData(0.6063, 0.02, "about 60%")]
    [InlineData(0.5, 0.3, "between 20 and 80%")]
    [InlineData(4.1e-5, 1e-12, "4.10e-5")]
    [InlineData(0, 3e-7, "below 3.0e-7")]
    public void A_chance_shows_the_digits_that_hold(double value, double error, string text) =>
        Assert.Equal(text, Rounding.Probability(new(value, error, ErrorKind.Bound)));

    [Theory]
    [InlineData(168241.27, 1e-8, "168,000")]
    [InlineData(1234, 40, "about 1,200")]
    [InlineData(9.9996, 1e-6, "10.0")]
    [InlineData(-0.04321, 0, "-0.0432")]
    [InlineData(12345, 0, "12,345")]
    [InlineData(1, 5, "between -4.0 and 6.0")]
    [InlineData(double.PositiveInfinity, 0, "infinite")]
    public void A_number_shows_the_digits_that_hold(double value, double error, string text) =>
        Assert.Equal(text, Rounding.Number(new(value, error, ErrorKind.Bound)));

    [Fact]
    public void Whatever_is_shown_holds_for_every_value_within_the_error()
    {
        Random random = new(5);
        for (int run = 0; run < 20_000; run++)
        {
            double small = Math.Pow(10, -13 * Math.Pow(random.NextDouble(), 2)), value = run % 2 == 0 ? small : 1 - small;
            double error = small * Math.Pow(10, 1 - (6 * random.NextDouble())), low = Math.Max(0, value - error), high = Math.Min(1, value + error);
            string text = Rounding.Probability(new(value, error, ErrorKind.Bound));
            double scale = text.EndsWith('%') ? 0.01 : 1;
            var numerals = Numeral().Matches(text.Replace(",", ""));
            double[] shown = [.. numerals.Select(numeral => scale * double.Parse(numeral.Value, CultureInfo.InvariantCulture))];
            string whole = numerals[0].Groups["whole"].Value;
            int zeros = text.StartsWith("about", StringComparison.Ordinal) && !numerals[0].Value.Contains('.') ? whole.Length - whole.TrimEnd('0').Length : 0;
            int exponent = int.Parse(numerals[0].Groups["exponent"].Value is [_, ..] given ? given : "0", CultureInfo.InvariantCulture);
            double unit = scale * Math.Pow(10, exponent + zeros - numerals[0].Groups["decimals"].Length);
            var (least, most) = text.Split(' ')[0] switch
            {
                "above" => (shown[0], 1),
                "below" => (0, shown[0]),
                "between" => (shown[0], shown[1]),
                _ => (shown[0] - unit, shown[0] + unit),
            };
            Assert.True(least <= low * (1 + 1e-15) && high <= most * (1 + 1e-15), $"{value} ± {error} is shown as {text}");
        }
    }

    [Fact]
    public void The_table_opens_with_the_answers_in_the_models_unit()
    {
        // The unit fails after 7690 hours on average, and is mended in one.
        var model = Model.Parse(Probe.Net.Replace("{\"parameters\"", "{\"timeUnit\": \"h\", \"parameters\""))
            .WithParameter("x", "1 / 7690").WithParameter("y", 1)
            .WithAnalysis("year", "steady-state").WithAnalysis("life", "reliability", ("times", 100), ("quantiles", 0.1));
        string[] lines = [.. model.Solve(cancellation: TestContext.Current.CancellationToken).ToTable().Split('\n')
            .Select(line => string.Join(' ', line.Split(' ', StringSplitOptions.RemoveEmptyEntries)))];
        Assert.Equal(["year: The long run", "Availability 99.987%, about 68 min down a year", "Mean up time 7,690 h, about 320 days"], lines[..3]);
        Assert.Contains("Chance of no failure by 100 h 98.7%", lines);
        Assert.Contains("Time to a 10% chance of failure 810 h, about 34 days", lines);
    }

    [Fact]
    public void A_solver_without_titles_leads_with_its_first_measure() =>
        Assert.StartsWith("q\n  plain  0.333\n", Probe.Run(Probe.Asking(), _ => [new("plain", new(1 / 3.0, 1e-9, ErrorKind.Bound))]).ToTable());

    [GeneratedRegex(@"-?(?<whole>\d+)(\.(?<decimals>\d+))?(e(?<exponent>-?\d+))?")]
    private static partial Regex Numeral();
}
