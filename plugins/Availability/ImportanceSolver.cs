using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Parts;
using PetriRel.Planning;
using PetriRel.Solving;

namespace PetriRel.Plugins.Availability;

/// <summary>Which components matter most, and in how many ways can the system fail?</summary>
public sealed class ImportanceSolver : Solver
{
    /// <inheritdoc/>
    public override SolverDeclaration Declaration { get; } = new(
        "importance",
        "How much each component or basic event matters, and the minimal cut sets.",
        [
            new("time", OptionKind.Number, "The time; without it, the long run.") { Range = NumberRange.NonNegative },
            new("list", OptionKind.WholeNumber, "How many of the likeliest cut sets to list.") { Default = "10", Range = new(0, 10_000) },
        ],
        [
            new("birnbaum", "How much likelier the system is down when the component is down than when it is up.", "component")
            {
                Title = "Birnbaum importance of {component}",
                ReadsMarkings = true,
            },
            new("criticality", "The share of the system's chance of being down that would go if the component never failed.", "component")
            {
                Title = "Criticality of {component}",
                Unit = MeasureUnit.Probability,
                IsHeadline = true,
                ReadsMarkings = true,
            },
            new("raw", "Risk achievement worth: by what factor that chance grows if the component is down.", "component")
            {
                Title = "Risk achievement worth of {component}",
                ReadsMarkings = true,
            },
            new("rrw", "Risk reduction worth: by what factor it falls if the component is up.", "component")
            {
                Title = "Risk reduction worth of {component}",
                ReadsMarkings = true,
            },
            new("cut-sets", "The number of minimal cut sets.") { Title = "Minimal cut sets", IsHeadline = true, ReadsMarkings = true },
            new("cut-set", "The chance that all components of a minimal cut set are down, for the likeliest sets.", "components")
            {
                Title = "Chance of losing {components}",
                Unit = MeasureUnit.Probability,
                HeldRelatively = true,
                ReadsMarkings = true,
            },
        ])
    {
        Title = "Which components matter",
    };

    /// <inheritdoc/>
    public override IReadOnlyList<Type> Questions { get; } = [typeof(LongRunQuestion), typeof(TransientQuestion)];

    /// <inheritdoc/>
    public override Solution Solve(SolverContext context)
    {
        var importance = context.ImportanceAt(context.Options.Has("time") ? context.Options.Number("time") : null) ?? throw new UnsolvableException(
            "Importance needs a fault tree, or a model with an up and with components that each say when they are up.");
        var answer = new SolutionBuilder(context);
        if (Declaration.Measures.Take(4).Any(measure => context.Wants(measure.Name)))
        {
            AddComponents(answer, importance.Down, [.. importance.Components()]);
        }

        if (context.Wants("cut-sets") || context.Wants("cut-set"))
        {
            AddCutSets(answer, context, importance);
        }

        return answer.Build() is var solution && solution.Rows.Count == 0 ? solution : solution with { Method = $"a decision diagram, {solution.Method}" };
    }

    private static void AddComponents(SolutionBuilder answer, Estimate down, List<ComponentImportance> components)
    {
        (string Name, Func<ComponentImportance, Estimate> Find)[] measures =
        [
            ("birnbaum", own => own.Birnbaum),
            ("criticality", own => own.Birnbaum * own.Down / down),
            ("raw", own => own.IfDown / down),
            ("rrw", own => own.IfUp is { Value: 0, Error: 0 } && down.Value > down.Error ? Estimate.Exact(double.PositiveInfinity) : down / own.IfUp),
        ];
        foreach (var (name, find) in measures)
        {
            components.ForEach(
                own => answer.Add(name, () => find(own) is var found && found.Error < double.PositiveInfinity
                    ? found
                    : Estimate.Unknown, new Coordinate("component", own.Name)));
        }
    }

    private static void AddCutSets(SolutionBuilder answer, SolverContext context, Importance importance)
    {
        try
        {
            if (importance.MinimalCutSets() is not var (count, likeliest))
            {
                context.Warn("The cut sets are left out, since being up depends on more than which components are up, such as the order of their failures.");
                return;
            }

            answer.Add("cut-sets", () => count);
            foreach (var (members, chance) in likeliest.Take(context.Wants("cut-set") ? (int)context.Options.Number("list") : 0))
            {
                answer.Add("cut-set", () => chance, new Coordinate("components", string.Join(" & ", members)));
            }
        }
        catch (OutOfReachException problem)
        {
            context.Warn($"The cut sets are left out. {problem.Message}");
        }
    }
}
