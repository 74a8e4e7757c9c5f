namespace PetriRel.Numerics.Planning;

/// <summary>What became of a method.</summary>
public enum PlanOutcome
{
    /// <summary>It does not apply, would cost too much, or was not needed.</summary>
    Declined,

    /// <summary>It ran, and gave no value or a worse one than another method.</summary>
    GaveUp,

    /// <summary>A number of the result rests on it.</summary>
    Used,
}

/// <summary>A method that the planner considered.</summary>
/// <param name="Method">Its name.</param>
/// <param name="Outcome">What became of it.</param>
/// <param name="Reason">Why, as a sentence.</param>
public sealed record PlanStep(string Method, PlanOutcome Outcome, string Reason);

/// <summary>Marks an exception by which a method gives up. Its message is the reason.</summary>
internal interface IGivesUp;
