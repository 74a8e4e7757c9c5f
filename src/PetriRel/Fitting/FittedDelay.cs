using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Fitting;
using PetriRel.Solving;

namespace PetriRel;

/// <summary>One family at its maximum likelihood.</summary>
public sealed class FittedDelay
{
    internal FittedDelay(FamilyFit fit, LifeData data, string? name)
    {
        bool? isRejected = GoodnessOfFit.Rejects(data, fit.Distribution);
        (Distribution, Uncertain, IsRejected, IsTested) = (fit.Distribution, UncertainDelay.Of(fit, name), isRejected == true, isRejected is not null);
        Delay = UncertainDelay.AtBest(fit);
        List<Row> rows = fit.Family.Stages is { } stages ? [new("parameter", Estimate.Exact(stages), new Coordinate("name", "k"))] : [];
        List<string> warnings = IsRejected ? ["The data do not follow this family, by a chi-squared test at the 1% level."] : [];
        List<string> open = [];
        foreach (var (index, parameter) in fit.Family.Parameters.Index())
        {
            Coordinate key = new("name", parameter.Name);
            rows.AddRange(new("parameter", fit.Parameter(index), key), new("standard-error", fit.StandardError(index), key));
            foreach (var (measure, end) in new[] { ("lower", fit.End(index, -1)), ("upper", fit.End(index, 1)) })
            {
                rows.AddRange(end is { } found ? [new(measure, found, key)] : []);
                open.AddRange(end is null ? [parameter.Name] : []);
            }

            rows.AddRange(fit.Family.Parameters.Take(index)
                .Select((other, earlier) => new Row("correlation", fit.Correlation(earlier, index), new("name", other.Name), new("with", parameter.Name))));
        }

        warnings.AddRange(open.Count > 0 ? [$"The profile likelihood gives no whole interval for {string.Join(", ", open.Distinct())}."] : []);

        // Smith, "Maximum likelihood estimation in a class of nonregular cases".
        warnings.AddRange(Distribution is Shifted { Rest: Weibull { Shape: <= 2 } }
            ? ["With a shape of 2 or less, the standard errors and intervals are only a guide."]
            : []);
        rows.AddRange(new("mean", fit.Mean), new("log-likelihood", fit.LogLikelihood), new("aic", fit.Aic));
        Result = new()
        {
            Name = fit.Family.Name,
            Solver = "fit",
            Method = "maximum likelihood",
            Rows = rows.FindAll(row => double.IsFinite(row.Estimate.Value + row.Estimate.Error)),
            Warnings = warnings,
            MetTolerance = true,
        };
    }

    /// <summary>The family's name, its rows such as <c>Get("parameter", "shape")</c>, and its warnings.</summary>
    public AnalysisResult Result { get; }

    /// <summary>The distribution, with every digit.</summary>
    public Distribution Distribution { get; }

    /// <summary>The same as a model writes it, with the digits that the data support.</summary>
    public string Delay { get; }

    /// <summary>The same with the doubt in its parameters.</summary>
    public UncertainDelay Uncertain { get; }

    /// <summary>Whether the data speak against this family.</summary>
    public bool IsRejected { get; }

    internal bool IsTested { get; }
}
