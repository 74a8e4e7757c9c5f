using PetriRel.Expressions;

namespace PetriRel.Nets;

/// <summary>What an expression may read.</summary>
internal enum Reads
{
    Parameters,
    Marking,
    MarkingAndDeadlock,
}

/// <summary>The names of a net, and the binding of expressions to them. A method that gives null has reported why, now or earlier.</summary>
internal sealed class Scope
{
    private const int MaxSuggestions = 100;

    // A parameter that is wrong is null here, so that its uses raise no further mistakes.
    private readonly Dictionary<string, Constant?> parameters = [];
    private readonly Dictionary<string, int> places = [];

    public Scope(NetDefinition definition, IReadOnlyDictionary<string, double>? overrides, List<Mistake> mistakes)
    {
        foreach (var place in definition.Places)
        {
            places.TryAdd(place.Name.Text, places.Count);
        }

        foreach (var parameter in definition.Parameters)
        {
            parameters[parameter.Name.Text] = null;
        }

        ResolveParameters([.. definition.Parameters.DistinctBy(parameter => parameter.Name.Text)], overrides ?? new Dictionary<string, double>(), mistakes);
    }

    /// <summary>The names of a net that shares another's parameters.</summary>
    public Scope(NetDefinition definition, Scope other)
    {
        parameters = other.parameters;
        foreach (var place in definition.Places)
        {
            places.TryAdd(place.Name.Text, places.Count);
        }
    }

    public IReadOnlyDictionary<string, double> Parameters =>
        parameters.Where(pair => pair.Value is not null).ToDictionary(pair => pair.Key, pair => pair.Value!.Value);

    public static Formula? Parse(Written written, string item, List<Mistake> mistakes)
    {
        try
        {
            return written.Parsed ?? FormulaParser.Parse(written.Text);
        }
        catch (FormatException problem)
        {
            mistakes.Add(new(problem.Message, item, written.Position));
            return null;
        }
    }

    /// <summary>Null if there is no such parameter, or its value is wrong.</summary>
    public Constant? Parameter(string name) => parameters.GetValueOrDefault(name);

    public int? Place(string name) => places.TryGetValue(name, out int place) ? place : null;

    public int? Place(Written name, string item, List<Mistake> mistakes)
    {
        if (places.TryGetValue(name.Text, out int place))
        {
            return place;
        }

        mistakes.Add(new($"There is no place '{name.Text}'.{Suggestion(name.Text, places.Keys, mistakes)}", item, name.Position));
        return null;
    }

    public MarkingFunction? Function(Written written, Reads reads, string item, List<Mistake> mistakes) =>
        Parse(written, item, mistakes) is { } formula && Bind(formula, reads, written, item, mistakes) is { } bound ? new(bound) : null;

    /// <summary>Some expressions without mistakes, bound together so that they still share what they shared.</summary>
    public Formula[] Bound(Formula[] formulas) => [.. formulas.Select(Formula.Once<Formula>(Substitute))];

    /// <summary>A finite number from an expression over parameters.</summary>
    public Constant? Number(Written written, string item, List<Mistake> mistakes) =>
        Parse(written, item, mistakes) is { } formula ? Number(formula, written, item, mistakes) : null;

    public Constant? Number(Formula formula, Written written, string item, List<Mistake> mistakes)
    {
        var constant = Bind(formula, Reads.Parameters, written, item, mistakes) as Constant;
        if (constant is null || double.IsFinite(constant.Value))
        {
            return constant;
        }

        mistakes.Add(new($"The value is {constant}, but it must be a finite number.", item, written.Position));
        return null;
    }

    private static string Suggestion(string name, IEnumerable<string> candidates, List<Mistake> mistakes) =>
        mistakes.Count < MaxSuggestions ? Spelling.Suggestion(name, candidates) : "";

    /// <summary>A name is seldom a slip for a truth value, unless only its letter case differs.</summary>
    private static IEnumerable<string> Keywords(string name, Reads reads) => ((string[])["true", "false"])
        .Where(word => word.Equals(name, StringComparison.OrdinalIgnoreCase)).Concat(reads == Reads.MarkingAndDeadlock ? ["deadlock"] : []);

    private static string? CallProblem(FunctionCall call, string text) => (call.Name, call.Arguments.Count) switch
    {
        ("if", not 3) => $"if takes 3 arguments, as in if(condition, a, b).{FormulaParser.DecimalCommaHint(text)}",
        ("min" or "max", 0 or > FormulaParser.MaxDepth) => $"{call.Name} takes from 1 to {FormulaParser.MaxDepth} arguments.",
        ("if" or "min" or "max", _) => null,
        _ when !Arithmetic.Functions.ContainsKey(call.Name) =>
            $"There is no function '{call.Name}'.{Spelling.Suggestion(call.Name, Arithmetic.FunctionNames)} "
            + $"The functions are {string.Join(", ", Arithmetic.FunctionNames)}.",
        (_, not 1) => $"{call.Name} takes 1 argument.{FormulaParser.DecimalCommaHint(text)}",
        _ => null,
    };

    private Formula? Bind(Formula formula, Reads reads, Written written, string item, List<Mistake> mistakes)
    {
        bool sound = true;
        HashSet<string> reported = [];
        foreach (var node in formula.Nodes())
        {
            string? problem = node switch
            {
                Symbol symbol => NameProblem(symbol.Name, reads, mistakes),
                FunctionCall call => CallProblem(call, written.Text),
                Member or Indexed => $"{node} names a component's part, which is not possible here. A name with a dot or brackets goes in single quotes.",
                FormulaList => "A list in square brackets belongs only in a distribution's arguments.",
                NamedArgument named => $"Only a distribution takes a named argument such as '{named.Name}'.",
                _ => null,
            };
            if (problem is not null && reported.Add(problem))
            {
                mistakes.Add(new(problem, item, written.Position));
            }

            sound &= problem is null && !(node is Symbol used && parameters.TryGetValue(used.Name, out var value) && value is null);
        }

        return sound ? Formula.Once<Formula>(Substitute)(formula) : null;
    }

    private string? NameProblem(string name, Reads reads, List<Mistake> mistakes)
    {
        if (parameters.ContainsKey(name))
        {
            return null;
        }

        if (places.ContainsKey(name))
        {
            return reads == Reads.Parameters ? $"'{name}' is a place, but only parameters may be used here." : null;
        }

        if (name == "deadlock")
        {
            return reads == Reads.MarkingAndDeadlock ? null : "'deadlock' may be used only in up and in rewards.";
        }

        return reads == Reads.Parameters
            ? $"There is no parameter '{name}'.{Suggestion(name, parameters.Keys, mistakes)}"
            : $"There is no place or parameter '{name}'."
                + $"{Suggestion(name, places.Keys.Concat(parameters.Keys).Concat(Keywords(name, reads)), mistakes)}";
    }

    private Formula Substitute(Formula formula, Func<Formula, Formula> inner) => formula switch
    {
        Constant => formula,
        Truth truth => Constant.Typed(truth.Value ? 1 : 0),
        Symbol symbol when parameters.TryGetValue(symbol.Name, out var value) => value!,
        Symbol symbol when places.TryGetValue(symbol.Name, out int place) => new TokenCount(place, symbol.Name),
        Symbol => new Deadlock(),
        _ => ConstantFolder.Fold(formula.Map(inner)),
    };

    private void ResolveParameters(Named[] defined, IReadOnlyDictionary<string, double> overrides, List<Mistake> mistakes)
    {
        Dictionary<string, (Named Source, Formula Formula)> open = [];
        foreach (var (name, _) in overrides.Where(pair => !parameters.ContainsKey(pair.Key)))
        {
            mistakes.Add(new($"There is no parameter '{name}' to set.{Spelling.Suggestion(name, parameters.Keys)}", "parameters"));
        }

        foreach (var parameter in defined)
        {
            string name = parameter.Name.Text;
            if ((overrides.TryGetValue(name, out double value) ? Constant.Typed(value) : Parse(parameter.Value, $"parameters.{name}", mistakes)) is { } formula)
            {
                open[name] = (parameter, formula);
            }
        }

        // A depth-first search with its own stack, since a chain of parameters may be long.
        List<(string Name, Queue<string> Needs)> path = [];
        HashSet<string> entered = [];
        void Enter(string name)
        {
            if (open.TryGetValue(name, out var entry) && entered.Add(name))
            {
                path.Add((name, new(entry.Formula.Nodes().OfType<Symbol>().Select(symbol => symbol.Name).Distinct())));
            }
            else if (open.ContainsKey(name))
            {
                var cycle = path.Select(step => step.Name).SkipWhile(step => step != name).Append(name);
                mistakes.Add(new($"The parameters form a cycle: {string.Join(" -> ", cycle)}.", $"parameters.{name}", entry.Source.Value.Position));
            }
        }

        foreach (var parameter in defined)
        {
            Enter(parameter.Name.Text);
            while (path is [.., var (name, needs)])
            {
                if (needs.TryDequeue(out string? need))
                {
                    Enter(need);
                    continue;
                }

                path.RemoveAt(path.Count - 1);
                open.Remove(name, out var entry);
                parameters[name] = Number(entry.Formula, entry.Source.Value, $"parameters.{name}", mistakes);
            }
        }
    }
}
