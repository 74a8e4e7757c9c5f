using PetriRel.Numerics.Distributions;

namespace PetriRel.Numerics.Fitting;

/// <summary>How a parameter follows from a coordinate that may be any number.</summary>
internal enum Link
{
    Log,
    Identity,

    /// <summary>The coordinate is the log of the odds of its share of a greatest value.</summary>
    Logit,
}

/// <summary>A parameter of a family, by its name in a model file.</summary>
internal sealed record FamilyParameter(string Name, Link Link = Link.Log, double Most = 1)
{
    public double At(double coordinate) => Link switch
    {
        Link.Log => Math.Exp(coordinate),
        Link.Logit => Most / (1 + Math.Exp(-coordinate)),
        _ => coordinate,
    };

    public double SlopeAt(double coordinate) => Link == Link.Identity ? 1 : At(coordinate) / (Link == Link.Logit ? 1 + Math.Exp(coordinate) : 1);
}

/// <summary>A family of distributions to fit.</summary>
/// <param name="Name">Its name in results.</param>
/// <param name="Form">How a model file writes it, with {0}, {1} and {2} for the parameters.</param>
/// <param name="Parameters">Those that vary continuously.</param>
/// <param name="Terms">The log-likelihood's terms at some coordinates.</param>
/// <param name="Make">The distribution at some values of the parameters.</param>
internal sealed record Family(string Name, string Form, FamilyParameter[] Parameters, Func<Jet[], LogTerm> Terms, Func<double[], Distribution> Make)
{
    public static Family Exponential { get; } = new(
        "exponential", "exponential({0})", [new("rate")], x => LogTerms.Exponential(x[0]), p => new Exponential(p[0]));

    public static Family Weibull { get; } =
        new("weibull", "weibull({0}, {1})", [new("shape"), new("scale")], x => LogTerms.Weibull(x[0], x[1], time => time), p => new Weibull(p[0], p[1]));

    public static Family Lognormal { get; } =
        new("lognormal", "lognormal({0}, {1})", [new("mu", Link.Identity), new("sigma")], x => LogTerms.Lognormal(x[0], x[1]), p => new Lognormal(p[0], p[1]));

    public static Family Gamma { get; } =
        new("gamma", "gamma({0}, {1})", [new("shape"), new("rate")], x => LogTerms.Gamma(x[0].Exp(), x[1]), p => new Gamma(p[0], p[1]));

    public static Family Hyperexponential { get; } = new(
        "hyperexp",
        "hyperexp([{0}, 1 - {0}], [{1}, {2}])",
        [new("p", Link.Logit), new("rate1"), new("rate2")],
        x => LogTerms.Hyperexponential(x[0], x[1], x[2]),
        p => PhaseTypeDistribution.Hyperexponential([p[0], 1 - p[0]], p[1..]));

    /// <summary>The number of stages of an Erlang family, which is fitted too; else null.</summary>
    public int? Stages { get; private init; }

    /// <summary>The time at and below which a term may not be smooth.</summary>
    public double Singularity { get; private init; }

    public static Family Erlang(int stages) =>
        new("erlang", FormattableString.Invariant($"erlang({stages}, {{0}})"), [new("rate")], x => LogTerms.Gamma(stages, x[0]), p => new Gamma(stages, p[0]))
        {
            Stages = stages,
        };

    public static Family ShiftedWeibull(double firstFailure) => new(
        "shifted-weibull",
        "shift({2}, weibull({0}, {1}))",
        [new("shape"), new("scale"), new("d", Link.Logit, firstFailure)],
        x => LogTerms.Weibull(x[0], x[1], AgeFrom(firstFailure, firstFailure / (1 + x[2].Exp()))),
        p => Shifted.Of(p[2], new Weibull(p[0], p[1])))
    {
        Singularity = firstFailure,
    };

    public Distribution At(double[] coordinates) => Make([.. Parameters.Zip(coordinates, (parameter, coordinate) => parameter.At(coordinate))]);

    private static Func<double, Jet> AgeFrom(double firstFailure, Jet ageThen) => time => time - firstFailure + ageThen;
}
