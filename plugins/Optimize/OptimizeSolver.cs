using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Solving;
using static System.FormattableString;

namespace PetriRel.Plugins.Optimize;

/// <summary>How often to test, when to replace, how many spares?</summary>
public sealed class OptimizeSolver : Solver
{
    private const int MostVariables = 5;

    /// <inheritdoc/>
    public override SolverDeclaration Declaration { get; } = new(
        "optimize",
        "The values of some parameters that make a measure of another analysis least or greatest.",
        [
            .. InnerMeasure.Options,
            new("goal", OptionKind.Choice, "Whether the least or the greatest value is best.") { Choices = ["min", "max"], Required = true },
            new("parameters", OptionKind.ParameterRanges, $"From 1 to {MostVariables} parameters to choose, each with its range.") { Required = true },
            new("whole", OptionKind.Parameters, "Those of them that must be whole numbers."),
            new(InnerMeasure.Constraints, OptionKind.Constraints, "Measures that must stay within limits."),
        ],
        [
            new("optimum", "The best value of the measure.") { Title = "Best {measure}", Unit = MeasureUnit.Inherited, IsHeadline = true },
            new("argument", "The parameter's value there.", "parameter") { Title = "Best {parameter}", IsHeadline = true, HeldToSquareRoot = true },
            new("constraint", "Each constrained measure at those values, in the order given.", "number") { Title = "Constrained measure {number}" },
            new("curve", "The measure where one parameter is x and the others are at their best.", "parameter", "x")
            {
                Title = "The {measure} around its best",
                Unit = MeasureUnit.Inherited,
            },
        ])
    {
        Title = "Best parameter values",
    };

    /// <inheritdoc/>
    public override IReadOnlyList<Type> Questions { get; } = [typeof(OptimumQuestion)];

    /// <inheritdoc/>
    public override IReadOnlyList<Method> Methods { get; } = [new BranchAndBound(), new Multistart()];

    /// <inheritdoc/>
    public override IEnumerable<Mistake> FindMistakes(SolverContext context)
    {
        var variables = VariablesIn(context.Options);
        return
        [
            .. variables.Length is < 1 or > MostVariables
                ? [context.MistakeIn("parameters", $"'parameters' must give ranges to from 1 to {MostVariables} parameters, but has {variables.Length}.")]
                : Array.Empty<Mistake>(),
            .. context.Options.Parameters("whole").Except(variables.Select(own => own.Name))
                .Select(name => context.MistakeIn("whole", $"'{name}' has no range in 'parameters'.")),
            .. variables.Where(own => own.Least > own.Most).Select(own => context.MistakeIn("parameters", $"The range of '{own.Name}' holds no whole number.")),
            .. context.Options.Constraints(InnerMeasure.Constraints).Prepend(null).SelectMany(constraint => InnerMeasure.FindMistakes(context, constraint)),
        ];
    }

    /// <inheritdoc/>
    public override Solution Solve(SolverContext context)
    {
        var (variables, constraints) = (VariablesIn(context.Options), context.Options.Constraints(InnerMeasure.Constraints));
        Dictionary<string, double> Named(double[] point) => variables.Zip(point, (own, value) => (own.Name, value)).ToDictionary();
        var whole = Box.Whole(variables);
        InnerMeasure[] measures = InRange(context, () => constraints.Prepend(null)
            .Select(
                constraint => new InnerMeasure(context, context.Tolerance / 1000, constraint, Named(whole.PointAt(new double[whole.Free.Length])))).ToArray());

        // The search knows only least values and upper limits, so the others change their sign.
        int goal = context.Options.Text("goal") == "min" ? 1 : -1, solved = 0;
        (int Measure, int Sign, double Limit)[] sides = [.. constraints
            .SelectMany((own, index) => new[] { (index + 1, 1, own.Allowed.Most), (index + 1, -1, -own.Allowed.Least) })
            .Where(side => double.IsFinite(side.Item3))];
        Estimate[] ValuesAt(double[] point)
        {
            context.ReportProgress($"solving at point {Interlocked.Increment(ref solved)}");
            var values = InRange(context, () => Array.ConvertAll(measures, measure => measure.At(Named(point))));
            return [Signed(values[0], goal), .. sides.Select(side => Signed(values[side.Measure], side.Sign))];
        }

        bool isSimulated = Array.Exists(measures, measure => measure.IsSimulated);
        OptimumQuestion question = new(
            variables, ValuesAt, [.. sides.Select(side => side.Limit)], isSimulated ? context.SimulationTolerance : context.Tolerance, isSimulated);
        var optimum = context.Planner.Plan(question).First() ?? throw new OutOfReachException("The measure could not be found at every point.");
        if (optimum.Trials.Best is not { } best)
        {
            var nearest = optimum.Trials.All.MinBy(optimum.Trials.Rank)!;
            var values = sides.Select(
                (side, index) => Invariant($"{constraints[side.Measure - 1].Measure} is {side.Sign * nearest.Values[index + 1].Value:G6}"));
            throw new UnsolvableException(
                $"{(optimum.IsInfeasible ? "No values in the ranges meet" : "No values were found that surely meet")} the constraints. The nearest are "
                + $"{string.Join(", ", Named(nearest.Point).Select(own => Invariant($"{own.Key} = {own.Value:G6}")))}, "
                + $"where {string.Join(" and ", values.Distinct())}.");
        }

        if (!optimum.HasConverged)
        {
            context.Warn($"The search stopped after {optimum.Trials.All.Count} points. Narrower ranges, or fewer parameters, would let it go further.");
        }

        if (optimum.IsLocal)
        {
            context.Warn("The errors are those of the best local optimum found. The method branch-and-bound gives wider ones for the whole ranges.");
        }

        variables.Zip(optimum.Arguments, Advice).OfType<string>().Where(_ => optimum.HasConverged).ToList().ForEach(context.Warn);
        return new(context.Planner.Phrase + (isSimulated ? " with common random numbers" : ""),
        [
            new("optimum", Signed(optimum.Value, goal)),
            .. variables.Zip(optimum.Arguments, (own, argument) => new Row("argument", argument, new Coordinate("parameter", own.Name))),
            .. sides.Select((side, index) => new Row("constraint", Signed(best.Values[index + 1], side.Sign), new Coordinate("number", side.Measure)))
                .DistinctBy(row => row.At[0]),
            .. context.Wants("curve") && !context.Planner.Budget.IsOutOfTime ? Curves(question, optimum.Trials, best, goal) : [],
        ]);
    }

    private static Variable[] VariablesIn(SolverOptions options) =>
        [.. options.ParameterRanges("parameters").Select(own => options.Parameters("whole").Contains(own.Key)
            ? new Variable(own.Key, Math.Ceiling(own.Value.Least), Math.Floor(own.Value.Most), true)
            : new(own.Key, own.Value.Least, own.Value.Most, false))];

    private static Estimate Signed(Estimate value, int sign) => value with { Value = sign * value.Value };

    private static T InRange<T>(SolverContext context, Func<T> solve)
    {
        try
        {
            return solve();
        }
        catch (InputException problem) when (problem.Mistakes[0].Message.StartsWith("With ", StringComparison.Ordinal))
        {
            string advice = problem.Message.Contains("whole number", StringComparison.Ordinal) ? " List such a parameter in 'whole'." : "";
            throw new InputException([context.MistakeIn(
                "parameters", $"The ranges reach values that the model cannot have. {problem.Message.Split('\n')[0].Trim()}{advice}")]);
        }
    }

    private static string? Advice(Variable variable, Estimate argument) =>
        variable.Least == variable.Most ? null
        : argument.Error > Math.Min((variable.Most - variable.Least) / 10, Math.Max(Math.Abs(argument.Value) / 4, (variable.Most - variable.Least) / 1000))
            ? Invariant($"The curve is flat in '{variable.Name}', or has several best points: a value up to {argument.Error:G3} away may do as well.")
        : Math.Min(argument.Value - variable.Least, variable.Most - argument.Value) <= argument.Error
            ? $"The best '{variable.Name}' lies on the edge of its range, so a wider range may hold a better one."
        : null;

    private static List<Row> Curves(OptimumQuestion question, Trials trials, Trial best, int goal)
    {
        int steps = question.IsSimulated ? 8 : 16;
        List<Row> rows = [];
        foreach (var (axis, own) in question.Variables.Index().Where(own => own.Item.Least < own.Item.Most))
        {
            double[] With(double value) => [.. best.Point[..axis], value, .. best.Point[(axis + 1)..]];

            // Round values read better, but a simulation is too dear to repeat for that.
            double Shown(double value) => question.IsSimulated || own.IsWhole ? value : Variable.Rounded(value, own.Most - own.Least, 3);
            Box line = new(question.Variables, With(own.Least), With(own.Most));
            var points = Enumerable.Range(0, steps + 1).Select(step => own.IsWhole && own.Most - own.Least <= steps
                ? With(Math.Min(own.Least + step, own.Most))
                : With(Math.Clamp(Shown(line.PointAt([(2.0 * step / steps) - 1])[axis]), own.Least, own.Most)));
            rows.AddRange(trials.At(points.Append(best.Point)).Distinct().OrderBy(trial => trial.Point[axis])
                .Select(trial => new Row("curve", Signed(trial.Values[0], goal), new("parameter", own.Name), new("x", trial.Point[axis]))));
        }

        return rows;
    }
}
