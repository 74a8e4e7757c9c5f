namespace PetriRel.Formats.Files;

/// <summary>The limits on a model file, in any format.</summary>
internal static class FileLimits
{
    public const int MaxBytes = 32 * 1024 * 1024;

    public const int MaxNesting = 64;

    public static InputException TooLarge(int most = MaxBytes) => new($"The file is larger than the limit of {most / (1024 * 1024)} MB.");

    public static InputException TooDeep(SourcePosition position) => new($"The file nests deeper than the limit of {MaxNesting} levels.", position: position);
}
