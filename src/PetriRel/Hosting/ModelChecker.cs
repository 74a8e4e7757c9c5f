using PetriRel.Formats.Json;
using PetriRel.Nets;

namespace PetriRel.Hosting;

/// <summary>Checks a net and its analyses in one pass, so that every mistake is listed at once.</summary>
internal static class ModelChecker
{
    public const int MaxAnalysisDepth = 16;

    /// <summary>Checks the named analyses and those that they need. Null if the list holds a mistake afterwards.</summary>
    public static (ModelRun Run, List<Question> Questions)? Check(
        ModelDocument document, IReadOnlyList<string> analyses, SolveSettings settings, List<Mistake> mistakes, CancellationToken cancellation)
    {
        var net = Net.Compile(document.Net, null, mistakes, out var scope);
        var defined = document.Analyses.ToDictionary(analysis => analysis.Name.Text);
        Dictionary<string, Question?> read = [];
        List<string> path = [];
        foreach (string name in analyses)
        {
            Visit(name);
        }

        if (net is null)
        {
            return null;
        }

        var run = new ModelRun(document, net, settings, cancellation);
        foreach (var question in read.Values.OfType<Question>().Where(question => question.Needs.All(need => read.GetValueOrDefault(need) is not null)))
        {
            mistakes.AddRange(run.FindMistakes(question));
        }

        return mistakes.Count > 0 ? null : (run, [.. analyses.Distinct().Select(name => read[name]!)]);

        void Visit(string name)
        {
            if (!defined.TryGetValue(name, out var analysis))
            {
                mistakes.Add(new($"There is no analysis '{name}'. {ItemReader.Suggestion(name, defined.Keys)}"));
            }
            else if (path.Contains(name) || path.Count == MaxAnalysisDepth)
            {
                string message = path.Contains(name)
                    ? $"The analyses form a cycle: {string.Join(" -> ", path.SkipWhile(step => step != name).Append(name))}."
                    : $"Analyses build on each other deeper than the limit of {MaxAnalysisDepth} levels.";
                mistakes.Add(new(message, analysis.Item, analysis.Name.Position));
                read[name] = null;
            }
            else if (!read.ContainsKey(name))
            {
                read[name] = Question.Read(analysis, document, scope, settings.Solvers, mistakes);
                path.Add(name);
                foreach (string need in read[name]?.Needs ?? [])
                {
                    Visit(need);
                }

                path.RemoveAt(path.Count - 1);
            }
        }
    }

    /// <summary>In the order of the file, and those of the call last.</summary>
    public static List<Mistake> Ordered(IEnumerable<Mistake> mistakes) =>
        [.. mistakes.Distinct().OrderBy(mistake => mistake.Position?.Line ?? int.MaxValue).ThenBy(mistake => mistake.Position?.Column)];
}
