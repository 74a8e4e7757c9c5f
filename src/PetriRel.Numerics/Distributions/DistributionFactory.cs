namespace PetriRel.Numerics.Distributions;

/// <summary>One argument of a distribution as a file writes it.</summary>
/// <param name="Name">The name before the colon; null for an argument given by position.</param>
/// <param name="Value">A number, a distribution, or an <see cref="System.Collections.IEnumerable"/> for a list or a matrix.</param>
internal readonly record struct DistributionArgument(string? Name, object Value);

/// <summary>Makes a distribution from the name and the arguments that a model file gives.</summary>
internal static class DistributionFactory
{
    /// <summary>The 95th percentile of the standard normal distribution.</summary>
    private const double Score95 = 1.6448536269514727;

    private static readonly Form[] Forms =
    [
        new("det", ["x"], a => new Deterministic(a.Number(0))),
        new("exponential", ["rate"], a => new Exponential(a.Number(0))),
        new("exponential", ["mean"], a => new Exponential(1 / a.Mean(0))),
        new("uniform", ["a", "b"], a => a.Number(0) == a.Number(1) ? new Deterministic(a.Number(0)) : new Uniform(a.Number(0), a.Number(1))),
        new("triangular", ["min", "mode", "max"], a => a.Number(0) == a.Number(1) && a.Number(1) == a.Number(2)
            ? new Deterministic(a.Number(0))
            : new Triangular(a.Number(0), a.Number(1), a.Number(2))),
        new("erlang", ["k", "rate"], a => new Gamma(a.Stages(0), a.Number(1))),
        new("erlang", ["k", "mean"], a => new Gamma(a.Stages(0), a.Stages(0) / a.Mean(1))),
        new("gamma", ["shape", "rate"], a => new Gamma(a.Number(0), a.Number(1))),
        new("gamma", ["shape", "mean"], a => new Gamma(a.Number(0), a.Number(0) / a.Mean(1))),
        new("weibull", ["shape", "scale"], a => new Weibull(a.Number(0), a.Number(1))),
        new("weibull", ["shape", "mean"], a => new Weibull(a.Number(0), a.Mean(1) / new Weibull(a.Number(0), 1).Mean)),
        new("lognormal", ["mu", "sigma"], a => new Lognormal(a.Number(0), a.Number(1))),
        new("lognormal", ["mean", "cv"], a => Lognormal.WithMean(a.Number(0), a.Number(1))),
        new("lognormal", ["median", "errorFactor"], a => new Lognormal(
            Math.Log(Require.Positive(a.Number(0), "The median of a lognormal distribution")), Math.Log(a.ErrorFactor(1)) / Score95)),
        new("normal", ["mean", "sd"], a => a.Number(1) == 0 ? new Deterministic(a.Number(0)) : new TruncatedNormal(a.Number(0), a.Number(1))),
        new("empirical", ["values", "weights"], a => Empirical.Of(a.List(0), a.List(1))),
        new("empirical", ["values"], a => Empirical.Of(a.List(0))),
        new("shift", ["d", "distribution"], a => Shifted.Of(a.Number(0), a.Distribution(1))),
        new("hypoexp", ["rates"], a => PhaseTypeDistribution.Hypoexponential(a.List(0))),
        new("hyperexp", ["p", "rates"], a => PhaseTypeDistribution.Hyperexponential(a.List(0), a.List(1))),
        new("ph", ["alpha", "T"], a => PhaseTypeDistribution.FromGenerator(a.List(0), a.Matrix(1))),
    ];

    /// <summary>The names of the distributions.</summary>
    public static IReadOnlyList<string> Names { get; } = [.. Forms.Select(form => form.Name).Distinct()];

    /// <summary>Makes the distribution. An interval of no width gives a <see cref="Deterministic"/> one.</summary>
    /// <exception cref="ArgumentException">The name or an argument is wrong; the message is meant for the user.</exception>
    public static Distribution Create(string name, params IReadOnlyList<DistributionArgument> arguments)
    {
        Form[] forms = [.. Forms.Where(form => form.Name == name)];
        if (forms.Length == 0)
        {
            throw Require.Broken($"There is no distribution '{name}'. The distributions are {string.Join(", ", Names)}.");
        }

        foreach (var form in forms)
        {
            if (Bind(form, forms[0], arguments) is { } values)
            {
                return form.Make(new(form, values));
            }
        }

        var usages = forms.Select(form => $"{name}({string.Join(", ", form.Parameters.Select((p, i) => p == forms[0].Parameters[i] ? p : $"{p}: ..."))})");
        throw Require.Broken($"The arguments do not fit {name}. Write {string.Join(" or ", usages)}.");
    }

    /// <summary>A position always means what it does in the plain form, so that lognormal(1, cv: 2) is not read as a mean of 1.</summary>
    private static object[]? Bind(Form form, Form plain, IReadOnlyList<DistributionArgument> arguments)
    {
        if (arguments.Count != form.Parameters.Length)
        {
            return null;
        }

        List<string> names = [.. arguments.Select((argument, i) => argument.Name ?? plain.Parameters[i])];
        return form.Parameters.All(names.Contains) ? [.. form.Parameters.Select(parameter => arguments[names.IndexOf(parameter)].Value)] : null;
    }

    private sealed record Form(string Name, string[] Parameters, Func<Arguments, Distribution> Make);

    private sealed record Arguments(Form Form, object[] Values)
    {
        public double Number(int index) => Values[index] is double number ? number : throw Expected(index, "a number");

        public double Mean(int index) => Require.Positive(Number(index), $"The mean of {Form.Name}");

        public double Stages(int index) => Number(index) is >= 1 and var stages && double.IsInteger(stages)
            ? stages
            : throw Require.Broken($"The k of erlang must be a whole number of 1 or more, but is {Number(index)}. Use gamma for other shapes.");

        public double ErrorFactor(int index) => Number(index) > 1 ? Number(index) : throw Expected(index, "above 1");

        public Distribution Distribution(int index) => Values[index] as Distribution ?? (Values[index] is double time
            ? new Deterministic(time)
            : throw Expected(index, "one such as weibull(2, 100)"));

        public double[] List(int index) => Items(Values[index], item => item as double?) is { } list && list.All(item => item.HasValue)
            ? [.. list.Select(item => item.GetValueOrDefault())]
            : throw Expected(index, "a list of numbers, such as [1, 2]");

        public double[][] Matrix(int index) =>
            Items(Values[index], row => Items(row, item => item as double?)) is { } rows && rows.All(row => row?.All(item => item.HasValue) == true)
                ? [.. rows.Select(row => row!.Select(item => item.GetValueOrDefault()).ToArray())]
                : throw Expected(index, "a list of rows, such as [[-2, 1], [0, -1]]");

        private static T[]? Items<T>(object value, Func<object, T> read) => (value as System.Collections.IEnumerable)?.Cast<object>().Select(read).ToArray();

        private ArgumentException Expected(int index, string what) => Require.Broken($"The {Form.Parameters[index]} of {Form.Name} must be {what}.");
    }
}
