using PetriRel.Formats;
using PetriRel.Formats.Files;
using PetriRel.Formats.Json;
using PetriRel.Formats.Pnml;
using PetriRel.Hosting;
using PetriRel.Nets;

namespace PetriRel;

/// <summary>
/// A stochastic Petri net with the questions to ask of it. It is immutable: each <c>With</c> method gives a changed copy.
/// Mistakes are not raised one by one: <see cref="Validate"/> lists them all, and <see cref="Solve"/> throws them all.
/// </summary>
/// <example><code>
/// var results = Model.Load("series-system.json").Solve();
/// var mean = results["job"].Get("mean");
/// Console.WriteLine($"{mean.Value} ± {mean.Error}");
/// </code></example>
public sealed partial class Model
{
    private const string DefaultSolver = "steady-state", UpItem = "up";

    // Found on reading or changing the model, and kept to be listed with all the others.
    private readonly IReadOnlyList<Mistake> earlierMistakes;

    private readonly PlaceLabels? labels;

    internal Model(ModelDocument document, IReadOnlyList<Mistake> mistakes, PlaceLabels? labels = null) =>
        (Document, earlierMistakes, this.labels) = (document, mistakes, labels);

    /// <summary>The model's name, if it has one.</summary>
    public string? Name => Document.Net.Name;

    /// <summary>The names of its analyses, in the file's order.</summary>
    public IReadOnlyList<string> Analyses => [.. Document.Analyses.Select(analysis => analysis.Name.Text)];

    /// <summary>What had to be assumed to read another tool's file. Each result repeats it.</summary>
    public IReadOnlyList<string> Warnings => Document.Warnings;

    internal ModelDocument Document { get; }

    /// <summary>Reads a model file. Its format and encoding are told from its content.</summary>
    /// <param name="path">The file: our JSON, another tool's net, or a fault tree. GreatSPN's .net is read with the .def beside it.</param>
    /// <param name="page">The net to read where the file holds several; by default the first.</param>
    /// <exception cref="InputException">The file cannot be read as a model at all.</exception>
    public static Model Load(string path, string? page = null)
    {
        string text = ModelFile.ReadText(path);
        return Read(text, page, ModelFile.ReadDefinitions(path, text));
    }

    /// <summary>Reads the text of a model file.</summary>
    /// <exception cref="InputException">The text cannot be read as a model at all.</exception>
    public static Model Parse(string text, string? page = null)
    {
        ArgumentNullException.ThrowIfNull(text);
        return Read(text, page, null);
    }

    /// <summary>Gives an existing parameter another value. The parameters that depend on it follow.</summary>
    public Model WithParameter(string name, ModelValue value)
    {
        string expression = value.ToString(), item = $"parameters.{name}";
        var parameters = Document.Net.Parameters;
        if (!parameters.Any(parameter => parameter.Name.Text == name))
        {
            return WithMistake(
                new($"There is no parameter '{name}' to set. {ItemReader.Suggestion(name, [.. parameters.Select(parameter => parameter.Name.Text)])}"));
        }

        if (DecimalComma.Find(expression) is { } number)
        {
            return WithMistake(new(DecimalComma.Advice(number), item));
        }

        // What was wrong with the old value goes with it, such as a template that had none.
        var net = Document.Net with
        {
            Parameters =
            [.. parameters.Select(parameter => parameter.Name.Text == name ? parameter with { Value = new(expression) } : parameter)]
        };
        return new(Document with { Net = net }, [.. earlierMistakes.Where(mistake => mistake.Item != item)], labels);
    }

    /// <summary>Says which markings are up, as in <c>working >= 2</c>.</summary>
    public Model WithUp(string condition)
    {
        List<Mistake> mistakes = [.. earlierMistakes.Where(mistake => mistake is not { Item: UpItem, Position: null })];
        try
        {
            condition = labels?.Resolve(condition, [.. Document.Net.Parameters.Select(parameter => parameter.Name.Text)]) ?? condition;
        }
        catch (InputException ambiguous)
        {
            mistakes.Add(new(ambiguous.Message, UpItem));
            condition = "true";
        }

        return new(Document with { Net = Document.Net with { Up = new(condition) } }, mistakes, labels);
    }

    /// <summary>Adds an analysis, or replaces the one of that name.</summary>
    /// <param name="name">The name of its result.</param>
    /// <param name="solver">The solver that answers it.</param>
    /// <param name="options">Each value is a number, a list, a dictionary, or a text as it is typed after <c>--option key=</c>.</param>
    public Model WithAnalysis(string name, string solver, params IEnumerable<(string Key, object Value)> options) =>
        With(new AnalysisDefinition(new(name), new(solver), [.. options.Select(Member)]));

    /// <summary>Lists every mistake in the model, in the file's order, without exploring the net.</summary>
    /// <param name="solvers">The solvers that its analyses may name; by default the bundled ones.</param>
    public IReadOnlyList<Mistake> Validate(SolverCatalog? solvers = null)
    {
        List<Mistake> mistakes = [.. earlierMistakes];
        ModelChecker.Check(Document, Analyses, solvers is null ? new() : new() { Solvers = solvers }, mistakes, CancellationToken.None);
        return ModelChecker.Ordered(mistakes);
    }

    /// <summary>Runs the model's analyses, or <c>steady-state</c> if it has none.</summary>
    /// <exception cref="InputException">The model has mistakes.</exception>
    /// <exception cref="UnsolvableException">It cannot be solved, or only partly: see <see cref="PartlySolvedException"/>.</exception>
    /// <exception cref="OperationCanceledException">It was stopped. A <see cref="PartlyCancelledException"/> holds what was done.</exception>
    /// <exception cref="SolverFaultException">A solver has a fault.</exception>
    public Results Solve(SolveSettings? settings = null, CancellationToken cancellation = default)
    {
        settings ??= new();
        var budget = settings.NewBudget(cancellation);
        var (run, questions) = Prepare(settings, cancellation);
        return run.Solve(questions, budget);
    }

    /// <summary>The model as the text of our own JSON format. Comments are not kept.</summary>
    /// <exception cref="InputException">The net has mistakes.</exception>
    public string ToJson() => ModelWriter.Write(".json", Document, CompileNet(), [], CancellationToken.None);

    /// <summary>Writes the model, whole or not at all, in the format of the path's extension: .json, .pnml, .PNPRO, or .sm or .prism for PRISM.</summary>
    /// <returns>Notes on what that format's own tool will not see.</returns>
    /// <exception cref="InputException">The net has mistakes, the format cannot express it exactly, or the path is wrong.</exception>
    /// <exception cref="UnsolvableException">A limit is reached, such as that of the disk.</exception>
    public IReadOnlyList<string> Save(string path, CancellationToken cancellation = default)
    {
        List<string> notes = [];
        string text = ModelWriter.Write(Path.GetExtension(path), Document, CompileNet(), notes, cancellation);
        cancellation.ThrowIfCancellationRequested();
        AtomicFile.Write(path, text);
        return notes;
    }

    /// <summary>Checks the model and the analyses that the settings pick.</summary>
    internal (ModelRun Run, List<Question> Questions) Prepare(SolveSettings settings, CancellationToken cancellation)
    {
        var asked = WithDefaultAnalysis();
        List<Mistake> mistakes = [.. earlierMistakes];
        return ModelChecker.Check(asked.Document, settings.Analyses.Count > 0 ? settings.Analyses : asked.Analyses, settings, mistakes, cancellation)
            ?? throw new InputException(ModelChecker.Ordered(mistakes));
    }

    /// <summary>The checked net, for work that needs no analysis.</summary>
    internal Net CompileNet()
    {
        List<Mistake> mistakes = [.. earlierMistakes];
        return Net.Compile(Document.Net, null, mistakes) is { } net && mistakes.Count == 0 ? net : throw new InputException(ModelChecker.Ordered(mistakes));
    }

    internal Model WithDefaultAnalysis() => Document.Analyses.Count > 0 ? this : WithAnalysis(DefaultSolver, DefaultSolver);

    /// <summary>Replaces one option of an analysis, if there is one of that name.</summary>
    internal Model WithOption(string analysis, string key, object value) =>
        Document.Analyses.FirstOrDefault(defined => defined.Name.Text == analysis) is { } found
            ? With(found with { Options = [.. found.Options.Where(option => ItemReader.Keyword(option.Key.Text, [key]) is null), Member((key, value))] })
            : this;

    private static Model Read(string text, string? page, string? definitions)
    {
        List<Mistake> mistakes = [];
        PlaceLabels labels = new();
        return new(ModelFile.Parse(text, mistakes, page, definitions, labels), mistakes, labels);
    }

    private static JsonMember Member((string Key, object Value) option) => new(new(option.Key), OptionText.From(option.Value));

    private Model With(AnalysisDefinition analysis)
    {
        var analyses = Analyses.Contains(analysis.Name.Text)
            ? Document.Analyses.Select(other => other.Name.Text == analysis.Name.Text ? analysis : other)
            : Document.Analyses.Append(analysis);
        return new(Document with { Analyses = [.. analyses] }, earlierMistakes, labels);
    }

    private Model WithMistake(Mistake mistake) => new(Document, [.. earlierMistakes, mistake], labels);
}
