using System.Globalization;
using PetriRel.Expressions;
using PetriRel.Nets;
using static PetriRel.Formats.Printing.Formulas;

namespace PetriRel.Formats.Printing;

/// <summary>
/// Prints our expressions in a language that tells truth values, whole numbers and reals apart.
/// Every operation gets brackets, so no rule of precedence is relied on. Each method throws a <see cref="FormatException"/>, fit for the user, for what the
/// language lacks.
/// </summary>
internal abstract class TypedPrinter
{
    private readonly HashSet<string> places;
    private readonly Dictionary<string, Written> parameters;

    protected TypedPrinter(Net net)
    {
        places = [.. net.PlaceNames];
        var definition = net.Definition;
        parameters = definition.Parameters.ToDictionary(parameter => parameter.Name.Text, parameter => parameter.Value);

        // A parameter is typed as whole only where tokens are counted with it: any other may be meant to take fractions.
        var counts = new Queue<Written>(definition.Places.Select(place => place.Value).Concat(definition.Transitions.SelectMany(CountsOf)));
        while (counts.TryDequeue(out var count))
        {
            foreach (var name in Parse(count).Nodes().OfType<Symbol>())
            {
                if (parameters.TryGetValue(name.Name, out var value) && double.IsInteger(net.Parameters[name.Name]) && WholeParameters.Add(name.Name))
                {
                    counts.Enqueue(value);
                }
            }
        }
    }

    public HashSet<string> WholeParameters { get; } = [];

    public static Formula Parse(Written written) => FormulaParser.Parse(written.Text);

    /// <summary>An exponential transition's rate for one server.</summary>
    public static Formula BaseRate(TransitionDefinition transition) => transition.Rate is not null
        ? Parse(transition.Rate)
        : ((FunctionCall)Parse(transition.Delay!)).Arguments[0] switch
        {
            NamedArgument { Name: "mean" } mean => Over(One, mean.Value),
            NamedArgument rate => rate.Value,
            var rate => rate,
        };

    /// <summary>Its rate with the busy servers counted, where it is enabled.</summary>
    public static Formula WholeRate(NetTransition transition)
    {
        var definition = transition.Definition;
        if (definition.Servers is null or { Text: "1" })
        {
            return BaseRate(definition);
        }

        Formula Degree(Named arc) => Parse(arc.Value) switch
        {
            Constant { Value: 1 } => new Symbol(arc.Name.Text),
            Constant { Value: > 0 } count => Call("floor", Over(new Symbol(arc.Name.Text), count)),
            var count =>
                Call(
                    "if", new Binary(
                        Operator.Greater, count, Zero), Call("floor", Over(new Symbol(arc.Name.Text), Call("max", count, One))), new Constant(int.MaxValue)),
        };
        var limits = definition.Inputs.Select(Degree).Concat(transition.Servers == NetTransition.Unlimited ? [] : [Parse(definition.Servers)]);
        return Times(BaseRate(definition), Call("min", [.. limits]));
    }

    public string Condition(Formula formula) => formula switch
    {
        Truth truth => Word(truth.Value),
        Symbol name when IsKeyword(name) => Deadlock(),
        Unary { Operator: Operator.Not } not => $"(!{Condition(not.Operand)})",
        Binary { Operator: Operator.And or Operator.Or } both => $"({Condition(both.Left)} {Sign(both.Operator)} {Condition(both.Right)})",
        Binary comparison when IsCondition(comparison) => $"({Number(comparison.Left)} {Sign(comparison.Operator)} {Number(comparison.Right)})",
        _ => $"({Number(formula)} != 0)",
    };

    public string Whole(Formula formula) => IsWhole(formula) ? Number(formula) : Number(Rounded(formula));

    public string Number(Formula formula) => formula switch
    {
        _ when IsCondition(formula) || (formula is Symbol word && IsKeyword(word)) => Choice(Condition(formula), "1", "0"),
        Constant constant => Literal(constant.Value),
        Symbol name => places.Contains(name.Name) ? Tokens(name.Name) : Parameter(name.Name),
        Unary negative => $"(-{Number(negative.Operand)})",
        Binary { Operator: Operator.Divide } division => $"({Real(division.Left)} / {Number(division.Right)})",
        Binary { Operator: Operator.Power } power => Function("pow", Real(power.Left), Number(power.Right)),
        Binary binary => $"({Number(binary.Left)} {Sign(binary.Operator)} {Number(binary.Right)})",
        FunctionCall { Name: "if", Arguments: [var test, var yes, var no] } => Choice(Condition(test), Number(yes), Number(no)),
        FunctionCall { Name: "min" or "max" } extreme => extreme.Arguments.Select(Number).Aggregate((first, second) => Function(extreme.Name, first, second)),
        FunctionCall { Name: "floor" or "ceil" or "abs", Arguments: [var argument] } call => Function(call.Name, Number(argument)),
        FunctionCall { Arguments: [var argument] } call => Function(call.Name, Real(argument)),
        _ => throw new FormatException($"{formula} is no number."),
    };

    protected string Real(Formula formula) => !IsWhole(formula) ? Number(formula) : formula is Constant ? $"{Number(formula)}.0" : $"(1.0 * {Number(formula)})";

    protected abstract string Word(bool truth);

    protected abstract string Tokens(string place);

    protected abstract string Parameter(string name);

    protected abstract string Sign(Operator op);

    protected abstract string Choice(string condition, string yes, string no);

    /// <summary>One of our functions, or <c>pow</c>.</summary>
    protected abstract string Function(string name, params string[] arguments);

    protected abstract string Deadlock();

    private static string Literal(double value)
    {
        if (double.IsInteger(value) && value <= int.MaxValue)
        {
            return value.ToString("F0", CultureInfo.InvariantCulture);
        }

        string[] parts = value.ToString("R", CultureInfo.InvariantCulture).Split('E');
        parts[0] += parts[0].Contains('.', StringComparison.Ordinal) ? "" : ".0";
        return string.Join('e', parts);
    }

    private static IEnumerable<Written> CountsOf(TransitionDefinition transition) =>
        transition.Inputs.Concat(transition.Outputs).Concat(transition.Inhibitors).Select(arc => arc.Value)
            .Concat(transition.Priority is null ? [] : [transition.Priority]);

    private bool IsKeyword(Symbol name) => name.Name == "deadlock" && !places.Contains(name.Name) && !parameters.ContainsKey(name.Name);

    private bool IsWhole(Formula formula) => formula switch
    {
        _ when IsCondition(formula) => true,
        Constant constant => double.IsInteger(constant.Value) && constant.Value <= int.MaxValue,
        Symbol name => !parameters.ContainsKey(name.Name) || WholeParameters.Contains(name.Name),
        FunctionCall { Name: "floor" or "ceil" } => true,
        FunctionCall { Name: "if" } choice => choice.Arguments.Skip(1).All(IsWhole),
        FunctionCall { Name: "sqrt" or "exp" or "log" } or Binary { Operator: Operator.Divide or Operator.Power } => false,
        _ => formula.Parts.All(IsWhole),
    };
}
