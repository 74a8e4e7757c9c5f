using System.Globalization;
using System.Text.Json;
using PetriRel.Numerics;
using PetriRel.Solving;
using PetriRel.Text;

namespace PetriRel.Tests.Hosting;

public class OutputTests
{
    [Theory]
    [InlineData(0.123456789, 2e-5, "0.12346", "2.4e-5")]
    [InlineData(51537.0000000001, 1e-6, "51537", "1.1e-6")]
    [InlineData(1.23456e-20, 1e-23, "1.235e-20", "1.5e-23")]
    [InlineData(1e-12, 1e-9, "0", "1.1e-9")]
    [InlineData(0.25, 0, "0.25", "0")]
    [InlineData(double.PositiveInfinity, 0, "Infinity", "0")]
    public void The_table_shows_only_the_digits_that_the_error_supports(double value, double error, string shown, string shownError) =>
        Assert.Equal((shown, shownError), RowText.Supported(new(value, error, ErrorKind.Bound)));

    [Fact]
    public void The_error_shown_covers_the_digits_dropped()
    {
        var random = new Random(1);
        for (int round = 0; round < 2000; round++)
        {
            double size = Math.Pow(10, random.Next(-280, 300));
            double value = size * ((20 * random.NextDouble()) - 10), error = size * Math.Pow(10, (22 * random.NextDouble()) - 20);
            var (shown, shownError) = RowText.Supported(new(value, error, ErrorKind.Bound));
            double needed = Math.Abs(double.Parse(shown, CultureInfo.InvariantCulture) - value) + error;
            Assert.InRange(double.Parse(shownError, CultureInfo.InvariantCulture), needed, 1.11 * (needed + (1.2e-16 * Math.Abs(value))));
        }
    }

    [Fact]
    public void Names_stay_text_in_every_format()
    {
        const string Name = "=cmd(\"a\",1)\u001b[31m";
        var results = Probe.Run(
            Model.Parse(Probe.Net).WithAnalysis(Name, "probe"), _ => [new("plain", Estimate.Exact(double.PositiveInfinity), new("t", -1), new("place", "+1"))]);
        Assert.DoesNotContain('\u001b', results.ToTable());
        Assert.Equal(
            "analysis,solver,measure,t,place,value,error,errorKind\n\"'=cmd(\"\"a\"\",1)\\u001b[31m\",probe,plain,-1,'+1,Infinity,0,bound\n",
            results.ToCsv());
        var row = JsonDocument.Parse(results.ToJson()).RootElement.GetProperty("analyses").GetProperty(Name).GetProperty("rows")[0];
        Assert.Equal(("Infinity", -1), (row.GetProperty("value").GetString(), row.GetProperty("at").GetProperty("t").GetInt32()));
    }

    [Fact]
    public void A_culture_with_a_decimal_comma_changes_nothing()
    {
        static string Everything()
        {
            var model = Probe.Asking(("number", 1234.5), ("times", "0.5:1.5:3")).WithParameter("x", 0.25);
            var results = Probe.Run(model, context => [new("plain", new(-context.Options.Number("number"), 0.015, ErrorKind.Bound), new Coordinate("t", 0.5))]);
            var wrong = model.WithAnalysis("w", "probe", ("number", -0.5), ("count", 0.5)).Validate(Probe.Catalog());
            return string.Concat([model.ToJson(), results.ToTable(), results.ToCsv(), results.ToJson(), .. wrong.Select(mistake => mistake.Message)]);
        }

        string plain = Everything();
        var (before, german) = (CultureInfo.CurrentCulture, (CultureInfo)CultureInfo.InvariantCulture.Clone());
        (german.NumberFormat.NumberDecimalSeparator, german.NumberFormat.NumberGroupSeparator) = (",", ".");
        CultureInfo.CurrentCulture = german;
        try
        {
            Assert.Equal(plain, Everything());
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }
}
