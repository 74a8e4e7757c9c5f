namespace PetriRel.Numerics.Markov;

internal static class TreeTheorem
{
    /// <summary>How far the errors of the rates can move a solution, relatively, by the Markov chain tree theorem.</summary>
    public static double RateEffect(int states, double rateError) => double.Exp(2.0 * states * rateError) * 2 * states * rateError;
}
