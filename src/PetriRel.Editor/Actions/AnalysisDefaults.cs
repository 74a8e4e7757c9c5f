using PetriRel.Editor.Drafts;
using PetriRel.Expressions;
using PetriRel.Nets;
using PetriRel.Solving;
using PetriRel.Text;

namespace PetriRel.Editor.Actions;

/// <summary>Asks for the analysis of that name, new or not, to be given to a solver.</summary>
internal sealed record BeginRequest(Draft Draft, string Name, string Solver);

/// <summary>Gives a new analysis values that solve. They come from the kinds and names of its options, and from the model's own scale of time.</summary>
internal sealed class AnalysisDefaults
{
    private const string LongRun = "steady-state";

    private readonly Draft draft;
    private readonly SolverCatalog solvers;
    private readonly Net? net;
    private readonly double shortest, longest;
    private readonly List<AnalysisDraft> added = [];

    private AnalysisDefaults(Draft draft, SolverCatalog solvers)
    {
        (this.draft, this.solvers, net) = (draft, solvers, Net.Compile(draft.ToDocument().Net, null, [])?.Flat);
        List<double> means = [.. (net?.Transitions ?? []).Select(MeanDelay).Where(mean => mean > 0 && double.IsFinite(mean)).DefaultIfEmpty(1)];

        // Rare failures would ask for centuries, and a horizon of very many repairs is slow to solve.
        (shortest, longest) = (Round(means.Min()), Round(Math.Min(2 * means.Max(), 1000 * means.Min())));
    }

    /// <summary>The analysis comes last, after any that had to be added for it to build on.</summary>
    public static List<AnalysisDraft> Analyses(BeginRequest request, SolverCatalog solvers)
    {
        var solver = solvers.Find(request.Solver)?.Declaration ?? throw new InputException($"There is no solver '{request.Solver}'.");
        var defaults = new AnalysisDefaults(request.Draft, solvers);
        var inner = solver.Options.Any(option => option is { Kind: OptionKind.Analysis, Required: true }) ? defaults.Inner(request.Name) : null;
        List<OptionDraft> options = [.. solver.Options.Select(option => defaults.Start(option, solver, inner)).OfType<OptionDraft>()];
        return [.. defaults.added, new(request.Name, solver.Name, options)];
    }

    private static double Round(double value) => Rounding.Significant(value, 1);

    private static string Text(double value) => RowText.Number(Round(value));

    private double MeanDelay(NetTransition transition) =>
        transition.Delay?.Mean ?? (transition.Timing == Timing.Exponential && transition.Intensity.FixedValue is { } rate ? 1 / rate : 0);

    private OptionDraft? Start(OptionDeclaration option, SolverDeclaration solver, Subject? inner)
    {
        string name = option.Name;
        OptionDraft One(string value) => new(name, value);
        bool hasLevels = solver.Options.Any(other => other is { Name: "levels", Required: true });
        return (name, option.Kind) switch
        {
            ("times", OptionKind.Numbers) when hasLevels => new(name, List: Text(Math.Min(longest, 100 * shortest))),
            ("times", OptionKind.Numbers) when !solver.Options.Any(other => other.Name is "work" or "holding") =>
                new(name, Entries: [new("from", "0"), new("to", Text(longest)), new("points", "21")]),
            ("work", OptionKind.Number) => One(Text(longest / 2)),
            ("limit", OptionKind.Number) => One(Text(2 * shortest)),
            ("reward", OptionKind.Reward) when draft is { Up: null, Rewards: [var first, ..] } => One(first.Name),
            ("at", OptionKind.Coordinates) when inner is { At.Count: > 0 } => new(name, Entries: inner.At),
            _ when !option.Required => null,
            ("measure", OptionKind.Text) when inner is not null => One(inner.Measure),
            (_, OptionKind.Analysis) when inner is not null => One(inner.Analysis),
            (_, OptionKind.Numbers) => new(name, List: option.Range.Most == 1 ? "0.9, 0.99" : Text(Within(option.Range, 1))),
            (_, OptionKind.Number or OptionKind.WholeNumber) =>
                One(Text(Within(option.Range, name.EndsWith("Rate", StringComparison.Ordinal) && option.Kind == OptionKind.Number ? 0.1 / shortest : 1))),
            (_, OptionKind.Distribution) => One($"exponential(mean: {Text(name == "work" ? longest / 10 : shortest)})"),
            ("goal", OptionKind.Choice) when inner is { Measure: "availability" or "mttf" or "mut" } && option.Choices.Contains("max") => One("max"),
            (_, OptionKind.Choice) => One(option.Choices[0]),
            (_, OptionKind.Reward) when draft.Rewards is [var first, ..] => One(first.Name),
            (_, OptionKind.ParameterDistributions) when Timed() is var (parameter, value) =>
                new(name, Entries: [new(parameter, FormattableString.Invariant($"uniform({0.8 * value:G3}, {1.2 * value:G3})").ToLowerInvariant())]),
            (_, OptionKind.ParameterRanges) when Timed() is var (parameter, value) =>
                new(name, Entries: [new(parameter, $"[{Text(value / 2)}, {Text(2 * value)}]")]),
            _ => null,
        };

        static double Within(NumberRange range, double wanted) =>
            range.Contains(wanted) ? wanted
            : double.IsFinite(range.Most + range.Least) ? (range.Least + range.Most) / 2
            : Math.Clamp(wanted, 2 * range.Least, range.Most);
    }

    /// <summary>A parameter that rates or delays read, since one that counts tokens or copies cannot vary by a little.</summary>
    private (string Name, double Value)? Timed()
    {
        static IEnumerable<string?> Timings(BodyDraft body) => body.Transitions.Select(transition => transition.Rate ?? transition.Delay)
            .Concat(body.Components.SelectMany(component => Timings(component).Concat(component.Parameters.Select(parameter => parameter.Value))));
        var read = Timings(draft).Concat(draft.Templates.SelectMany(Timings)).OfType<string>()
            .SelectMany(text => Scope.Parse(new(text), "", [])?.Nodes() ?? []).OfType<Symbol>().Select(symbol => symbol.Name);
        var values = new Scope(draft.ToDocument().Net, null, []).Parameters;
        return read.FirstOrDefault(name => values.GetValueOrDefault(name) > 0) is { } found ? (found, values[found]) : null;
    }

    /// <summary>A row of another analysis to build on: one without keys if there is one, since it needs nothing more to be said.</summary>
    private Subject? Inner(string own)
    {
        var found = draft.Analyses.Where(analysis => analysis.Name != own).Select(SubjectIn).FirstOrDefault(subject => subject is not null);
        if (found is null && solvers.Find(LongRun) is not null)
        {
            var names = Enumerable.Range(1, int.MaxValue).Select(number => number == 1 ? LongRun : FormattableString.Invariant($"{LongRun}{number}"));
            added.Add(new(names.First(name => name != own && draft.Analyses.All(analysis => analysis.Name != name)), LongRun, []));
            found = SubjectIn(added[0]) ?? (draft.Rewards is [var reward, ..] ? new(added[0].Name, "reward", [new("reward", reward.Name)])
                : net?.PlacePaths is [var place, ..] ? new(added[0].Name, "tokens", [new("place", place)])
                : null);
        }

        return found;
    }

    private Subject? SubjectIn(AnalysisDraft analysis)
    {
        var solver = solvers.Find(analysis.Solver)?.Declaration;
        var listed = analysis.Options.FirstOrDefault(option => option.Name == "measures") is { } measures ? measures.List ?? measures.Value : null;
        var measure = solver?.Measures
            .Where(own => own.Keys.Count == 0 && (!own.NeedsUp || draft.Up is not null) && !own.ReadsMarkings && own.Unit != MeasureUnit.Inherited)
            .Where(own => listed?.Split(',', StringSplitOptions.TrimEntries).Contains(own.Name) ?? true)
            .OrderByDescending(own => own.HeldRelatively).FirstOrDefault();
        return measure is null ? null : new(analysis.Name, measure.Name, []);
    }

    private sealed record Subject(string Analysis, string Measure, IReadOnlyList<Entry> At);
}
