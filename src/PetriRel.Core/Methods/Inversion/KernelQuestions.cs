using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Numerics.Transforms.Inversion;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Methods.Inversion;

/// <summary>One attempt at the outputs of an inversion, given the best so far; null if it is not made.</summary>
internal delegate Estimate[]? Attempt(IReadOnlyList<Estimate>? best);

/// <summary>The outputs of a Markov renewal equation at one point.</summary>
/// <param name="Inverter">The equation, with the work on earlier points.</param>
/// <param name="Query">The point.</param>
/// <param name="Goal">The errors to aim for. An output with an infinite one is not wanted.</param>
/// <param name="Ahead">The same, with those that later points are likely to have.</param>
internal sealed record InversionPoint(KernelInverter Inverter, Query Query, Goal Goal, Goal Ahead) : IQuestion<Attempt>
{
    /// <summary>Whether every output is within some times its goal.</summary>
    public bool IsMetBy(IReadOnlyList<Estimate> found, double slack) =>
        found.Index().All(output => output.Item.Error <= slack * Goal(output.Index, output.Item.Value));
}

/// <summary>E[T^k; T finite] / k! for each k from 0 up to at least a power, where T is the time of an arrival.</summary>
/// <param name="Arrival">The equation of the arrival.</param>
/// <param name="Power">The power.</param>
/// <param name="IsDear">Whether the kernel is dear to eliminate.</param>
/// <param name="Tolerance">The relative error to aim for.</param>
internal sealed record MomentsQuestion(RenewalEquation Arrival, int Power, bool IsDear, double Tolerance) : IQuestion<Estimate[]>
{
    /// <summary>The arrival with the powers that are worth finding together.</summary>
    public RenewalEquation Series => Arrival with { Powers = Power < 2 ? 2 : Math.Max(4, Power + 1) };

    /// <summary>Null if it cannot be evaluated.</summary>
    public RenewalTransform? Transform => field ??= Series.Expand(Splitting.None, default, 1);

    public bool[] IsTarget => Array.ConvertAll(Arrival.Readings[0].Weights, weight => weight > 0);

    public bool MayBeLost => Arrival.Model.Top.EndStates.Any(state => Arrival.Readings[0].Weights[state] == 0);
}

/// <summary>The share of an equation's first output that begins at one shift.</summary>
internal readonly record struct ShiftedTerm(Shift Shift, Estimate Value)
{
    public static List<ShiftedTerm>? Of(List<(Shift Shift, Estimate[] Outputs)>? terms) =>
        terms?.ConvertAll(term => new ShiftedTerm(term.Shift, term.Outputs[0]));
}

/// <summary>The steps of an arrival's cdf, up to a horizon.</summary>
internal sealed record StepsQuestion(RenewalEquation Arrival, Shift Horizon, bool IsDear, double Tolerance) : IQuestion<List<ShiftedTerm>>;

/// <summary>The steps of a job's cdf that come from one speed: the paths that keep it, apart from whole fixed delays at other speeds.</summary>
/// <param name="Equation">The equation in work and time.</param>
/// <param name="Speed">The speed.</param>
/// <param name="Work">The work.</param>
/// <param name="Until">The last time that matters.</param>
/// <param name="Lag">The most time that the fixed delays can then take.</param>
/// <param name="Tolerance">The error to aim for.</param>
internal sealed record WorkStepsQuestion(RenewalEquation Equation, double Speed, double Work, double Until, double Lag, double Tolerance)
    : IQuestion<List<ShiftedTerm>>
{
    public Query Query => new(Work, BeforeU: true);
}
