using System.Globalization;
using PetriRel.Numerics;

namespace PetriRel.Tests.CrossChecks;

/// <summary>
/// No value lies outside its error, on nets with exact answers. PETRIREL_EXACT=first:count runs other seeds than the usual few.
/// Those may also end without a value, and PETRIREL_EXACT_LOG names a file that receives one line for each row.
/// </summary>
public class ExactAnswerTests
{
    private static readonly string ChosenSeeds = Environment.GetEnvironmentVariable("PETRIREL_EXACT");
    private static readonly string Log = Environment.GetEnvironmentVariable("PETRIREL_EXACT_LOG");

    public static TheoryData<int> Seeds => (ChosenSeeds ?? "0:30").Split(':').Select(part => int.Parse(part, CultureInfo.InvariantCulture)).ToArray()
        is [var first, var count] ? [.. Enumerable.Range(first, count)] : throw new FormatException("PETRIREL_EXACT takes first:count.");

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_exact_value_lies_within_the_error(int seed)
    {
        var (family, net) = ExactNets.Draw(seed);
        Assert.All(net.Values, known =>
        {
            var watch = System.Diagnostics.Stopwatch.StartNew();
            var answer = Solve(net, known);
            var found = answer?.Rows.Select(row => (Estimate?)row.Estimate).FirstOrDefault();
            bool holds = found is not { } own || Math.Abs(own.Value - known.Value) <= own.Error + known.Accuracy;
            string verdict = !holds ? "outside" : found is null ? "no-value" : answer.MetTolerance ? "met" : "loose";
            string options = string.Join(" ", known.Options.Select(option => FormattableString.Invariant($"--option '{option.Key}={option.Value}'")));
            string line =
                FormattableString.Invariant($"{verdict}\t{seed}\t{family}\t{watch.Elapsed.TotalSeconds:F1}\t{known.Value}\t{found}\t{answer?.Method}\t")
                    + $"--solver {known.Solver} --option measures={known.Measure} {options}\t{net.Json}";
            if (Log is not null)
            {
                File.AppendAllLines(Log, [line]);
            }

            Assert.True(holds && (found is not null || ChosenSeeds is not null), line);
        });
    }

    private static AnalysisResult Solve(ExactNet net, Known known)
    {
        try
        {
            return Model.Parse(net.Json).WithAnalysis("asked", known.Solver, [.. known.Options, ("measures", known.Measure), ("method", "numerical")])
                .Solve(
                    new() { Analyses = ["asked"], TimeLimit = ChosenSeeds is null ? null : TimeSpan.FromSeconds(10) },
                    TestContext.Current.CancellationToken)["asked"];
        }
        catch (UnsolvableException)
        {
            return null;
        }
    }
}
