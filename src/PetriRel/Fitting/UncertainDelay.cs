using System.Globalization;
using MathNet.Numerics.LinearAlgebra;
using PetriRel.Expressions;
using PetriRel.Numerics.Fitting;

namespace PetriRel;

/// <summary>
/// A fitted delay for the solver <c>uncertainty</c>, which draws parameters independently. The correlation is kept in the model's own parameters:
/// each follows the earlier ones as the fit says, times a factor of its own.
/// </summary>
/// <param name="Delay">The delay, in terms of the parameters.</param>
/// <param name="Parameters">The parameters to add to the model.</param>
/// <param name="Distributions">The option <c>parameters</c> of the analysis.</param>
public sealed record UncertainDelay(string Delay, IReadOnlyDictionary<string, string> Parameters, IReadOnlyDictionary<string, string> Distributions)
{
    internal static UncertainDelay Of(FamilyFit fit, string? prefix)
    {
        string Named(string own) => string.IsNullOrEmpty(prefix) ? own : $"{prefix}{char.ToUpperInvariant(own[0])}{own[1..]}";

        // Each coordinate is normal, so its exponential is lognormal.
        string[] names = [.. fit.Family.Parameters.Select(own => Named(own.Link switch { Link.Log => own.Name, Link.Identity => "median", _ => "odds" }))];
        string[] quoted = Array.ConvertAll(names, FormulaPrinter.Quote), best = Array.ConvertAll(fit.Coordinates, own => Rounded(Math.Exp(own), DigitsOf(fit)));
        OrderedDictionary<string, string> parameters = new() { [names[0]] = best[0] };
        OrderedDictionary<string, string> distributions = new() { [names[0]] = $"lognormal(log({best[0]}), {Rounded(Math.Sqrt(fit.Covariance[0, 0]), 3)})" };
        for (int index = 1; index < names.Length; index++)
        {
            Vector<double> shared = fit.Covariance.Column(index, 0, index), powers = fit.Covariance.SubMatrix(0, index, 0, index).Solve(shared);
            double spread = Math.Sqrt(fit.Covariance[index, index] - (powers * shared));
            var follows = powers.Index().Where(power => Math.Abs(power.Item) * Math.Sqrt(fit.Covariance[power.Index, power.Index]) > spread / 1000)
                .Select(power => $"({quoted[power.Index]} / {best[power.Index]})^({Rounded(power.Item, DigitsOf(fit))})");
            string factor = $"{names[index]}Factor";
            (parameters[factor], parameters[names[index]]) = ("1", string.Join(" * ", [best[index], .. follows, FormulaPrinter.Quote(factor)]));
            distributions[factor] = $"lognormal(0, {Rounded(spread, 3)})";
        }

        return new(Written(fit, (own, index) => own.Link switch
        {
            Link.Log => quoted[index],
            Link.Identity => $"log({quoted[index]})",
            _ => $"{Rounded(own.Most, 15)} / (1 + 1 / {quoted[index]})",
        }), parameters, distributions);
    }

    /// <summary>The delay with numbers in place of parameters.</summary>
    internal static string AtBest(FamilyFit fit) => Written(fit, (own, index) => Rounded(
        own.At(fit.Coordinates[index]), DigitsOf(fit)
            + (int)Math.Max(0, Math.Ceiling(Math.Log10(Math.Abs(own.At(fit.Coordinates[index])) / own.SlopeAt(fit.Coordinates[index]))))));

    internal static string Rounded(double value, int digits) => Text.RowText.Number(Text.Rounding.Significant(value, Math.Min(digits, 16)));

    /// <summary>So many that rounding moves no parameter by more than a tenth of its standard error, given the others.</summary>
    private static int DigitsOf(FamilyFit fit) => (int)Math.Max(3, Math.Ceiling(Math.Log10(50 * Math.Sqrt(fit.Covariance.Inverse().Diagonal().Maximum()))));

    private static string Written(FamilyFit fit, Func<FamilyParameter, int, string> text) =>
        string.Format(CultureInfo.InvariantCulture, fit.Family.Form, [.. fit.Family.Parameters.Select(text)]);
}
