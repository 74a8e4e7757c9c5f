using PetriRel.Numerics.Distributions;
using static PetriRel.Tests.Plugins.TwoStates;

namespace PetriRel.Tests.Plugins;

public class PhWorkTests
{
    private static readonly string Series = Net("exponential(2)", "det(5)");

    // The paper rounds to whole numbers, and misprints the row for 8 stages as 1405 and 72234.
    [Theory]
    [InlineData(2, 1783.5, 130836)]
    [InlineData(4, 1511.25, 86694.375)]
    [InlineData(8, 1375.125, 67992.65625)]
    public void Erlang_work_gives_Table_1(int order, double second, double third)
    {
        var job = Job(Series, ("work", 3), ("order", order));
        job.Get("moment", 2).Holds(second);
        job.Get("moment", 3).Holds(third);
        Assert.Contains("errors refer to that work", Assert.Single(job.Warnings));
    }

    [Theory]
    [InlineData(2, 0.01, 1784, 130839)]
    [InlineData(2, 0.1, 1785, 131123)]
    [InlineData(4, 0.01, 1511, 86700)]
    [InlineData(4, 0.1, 1515, 87247)]
    [InlineData(8, 0.01, 1375, 68003)]
    [InlineData(8, 0.1, 1382, 68996)]
    public void Separated_stages_give_the_other_columns_of_Table_1(int order, double separation, double second, double third)
    {
        var job = Job(Series, ("work", 3), ("order", order), ("separation", separation));
        Assert.Equal(1, job.Get("moment", 2).Value / second, 1e-3);
        Assert.Equal(1, job.Get("moment", 3).Value / third, 1e-3);
    }

    [Theory]
    [InlineData(8, 1e-6)]
    [InlineData(300, 0)]
    public void Close_and_repeated_rates_keep_their_digits(int order, double separation)
    {
        var work = new Gamma(order, order / 3.0);
        double truth = Enumerable.Range(
            0, 7).Sum(
                n => Integral(x => work.Density(x) * Poisson(n, 2 * x), 0, Math.Min(3, 33 - (5 * n)))
                    + Integral(x => work.Density(x) * Poisson(n, 2 * x), 3, 33 - (5 * n)));
        Job(Series, ("work", 3), ("order", order), ("separation", separation), ("times", 33), ("measures", "cdf")).Get("cdf", 33).Holds(truth, accuracy: 1e-10);
    }

    [Fact]
    public void Complex_eigenvalues_on_a_semi_Markov_net_follow_Takacs()
    {
        var (up, down) = (new Gamma(1.5, 0.5), new Gamma(2.5, 2));
        var work = PhaseTypeDistribution.FromGenerator([1, 0, 0], [[-2, 2, 0], [0, -2, 2], [1.5, 0, -2]]);
        Job(Net($"{up}", $"{down}"), ("work", $"{work}"), ("times", 8), ("measures", "cdf"))
            .Get("cdf", 8).Holds(Integral(x => work.Density(x) * DownAtMost(up, down, x, 8 - x), 0, 8), accuracy: 1e-11);
    }

    [Theory]
    [InlineData("uniform(1, 2)", 0, 0, "not phase-type")]
    [InlineData("exponential(1)", 0, 0.1, "needs \"order\"")]
    [InlineData("3", 5, 0.5, "must be below 0.5")]
    [InlineData("0", 5, 0, "Work of 0")]
    public void Options_that_make_no_phases_are_refused(string work, int order, double separation, string cause) =>
        Assert.Contains(
            cause, Assert.Throws<InputException>(
                () => Job(Series, [("work", work), ("separation", separation), .. order > 0 ? [("order", order)] : Array.Empty<(string, object)>()])).Message);

    private static AnalysisResult Job(string net, params (string, object)[] options) => Solved.Analysis(net, "ph-work", options);
}
