namespace PetriRel;

internal static class FitPage
{
    public static string Write(FitResults fits) => FitText.Summary(fits);
}
