using PetriRel.Numerics;
using PetriRel.Numerics.Fitting;
using PetriRel.Solving;
using static System.FormattableString;

namespace PetriRel;

/// <summary>The families that were fitted to some field data.</summary>
public sealed class FitResults
{
    private const int FewFailures = 10;

    internal FitResults(FieldData field, string? name, CancellationToken cancellation)
    {
        (Field, Data) = (field, new(field.Failures, field.Running));
        if (Data.FailureCount == 0)
        {
            // At this rate, no failure in all that time has a chance of 5%.
            double most = Math.Log(20) / Data.Exposure;
            Warnings = [.. field.Warnings,
                $"There is no failure, so nothing can be fitted. With 95% confidence a constant rate is below {UncertainDelay.Rounded(most * 1.005, 3)}."];
            Row bound = new("upper", new(most, 1e-12 * most, ErrorKind.Bound), new Coordinate("name", "rate"));
            Analyses =
                [new() { Name = "exponential", Solver = "fit", Method = "the bound for no failure", Rows = [bound], Warnings = Warnings, MetTolerance = true }];
            return;
        }

        FamilySearch search = new(Data, cancellation);
        Families = OrderedParallel.Map(search.Run(), fit => new FittedDelay(fit, Data, name));
        LeftOut = search.LeftOut;
        List<string> warnings = [.. field.Warnings];
        if (Data.FailureCount < FewFailures)
        {
            warnings.Add(
                Invariant(
                    $"With {Data.FailureCount} failure{(Data.FailureCount == 1 ? "" : "s")} the data are too few to choose a family."));
        }

        if (Families.All(family => family.IsRejected))
        {
            warnings.Add("No family fits the data. They may mix several causes, or be coarsely rounded. An empirical delay takes them as they are.");
        }
        else if (Families[0].IsRejected)
        {
            warnings.Add($"The data do not follow the family with the best AIC. They may follow {Families.First(family => !family.IsRejected).Result.Name}.");
        }

        Warnings = warnings;
        Analyses = [.. Families.Select(family => family.Result with { Warnings = [.. warnings, .. family.Result.Warnings] })];
    }

    /// <summary>The fits, best first by AIC. There are none if nothing has failed.</summary>
    public IReadOnlyList<FittedDelay> Families { get; } = [];

    /// <summary>What a reader of any of the fits should know.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal FieldData Field { get; }

    internal LifeData Data { get; }

    internal IReadOnlyList<AnalysisResult> Analyses { get; }

    internal IReadOnlyList<(string Family, string Reason)> LeftOut { get; } = [];

    /// <summary>The fit of one family, such as <c>weibull</c>.</summary>
    /// <exception cref="KeyNotFoundException">That family has no fit.</exception>
    public FittedDelay this[string family] => Families.FirstOrDefault(own => own.Result.Name == family)
        ?? throw new KeyNotFoundException(
            $"There is no fit of '{family}'. {Formats.Json.ItemReader.Suggestion(family, [.. Families.Select(own => own.Result.Name)])}");

    /// <summary>The ranking and the parameters as text, ending with the lines to paste into a model.</summary>
    public string ToTable() => FitText.Table(this);

    /// <summary>The same as JSON, with every digit.</summary>
    public string ToJson() => FitText.Json(this);

    /// <summary>The rows as CSV.</summary>
    public string ToCsv() => new Results { Analyses = Analyses }.ToCsv();

    /// <summary>One self-contained HTML page, with a Weibull probability plot and each fit over the Kaplan-Meier curve.</summary>
    public string Report() => FitPage.Write(this);
}
