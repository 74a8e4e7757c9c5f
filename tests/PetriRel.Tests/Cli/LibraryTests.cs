namespace PetriRel.Tests.Cli;

/// <summary>The snippets of the manual, as a user of the library writes them.</summary>
public class LibraryTests
{
    private readonly CancellationToken cancellation = TestContext.Current.CancellationToken;

    [Fact]
    public void Field_data_are_fitted()
    {
        using Scratch scratch = new();
        var (path, cancellation) = (scratch.Write("lives.csv", "hours,status\n1,F\n4,F\n"), TestContext.Current.CancellationToken);
        var fits = FieldData.Load(path, new() { Duration = "hours", Status = "status" }, cancellation).Fit(cancellation: cancellation);
        var shape = fits["weibull"].Result.Get("parameter", "shape");
        string delay = fits.Families[0].Delay;

        // For two failures, half the shape times the log of their ratio solves x tanh x = 1.
        shape.Holds(1.1996786402577337 / Math.Log(2));
        Assert.Equal("exponential(0.4)", delay);
    }

    [Fact]
    public void A_model_is_loaded_solved_and_read_in_five_lines()
    {
        string path = Tool.Example("series-system");

        var model = Model.Load(path);
        var job = model.Solve(cancellation: cancellation)["job"];
        var mean = job.Get("mean");
        var byEight = job.Get("cdf", 8);
        Console.WriteLine($"{mean.Value} ± {mean.Error}, done by 8 with probability {byEight.Value}");

        // The job takes 3, and 5 more for each failure in it; their number is Poisson with mean 6.
        mean.Holds(33);
        byEight.Holds(7 * Math.Exp(-6));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(6)]
    public void A_net_is_built_in_a_loop(int n)
    {
        var builder = new ModelBuilder("Two of n").Parameter("lambda", 0.001);
        for (int i = 1; i <= n; i++)
        {
            builder.Place($"up{i}", 1).Place($"down{i}");
            builder.Exponential($"fail{i}", "lambda").In($"up{i}").Out($"down{i}");
            builder.Exponential($"repair{i}", 0.1).In($"down{i}").Out($"up{i}");
        }

        builder.Up(string.Join(" + ", Enumerable.Range(1, n).Select(i => $"up{i}")) + " >= 2");
        var model = builder.Build().WithAnalysis("day", "transient", ("times", new[] { 12, 24 }));
        var down = model.Solve(cancellation: cancellation)["day"].Get("unavailability", 24);

        double each = 0.001 / 0.101 * (1 - Math.Exp(-0.101 * 24));
        down.Holds(Math.Pow(each, n) + (n * (1 - each) * Math.Pow(each, n - 1)));
    }
}
