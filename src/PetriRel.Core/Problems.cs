namespace PetriRel;

/// <summary>A position in a file; both count from 1.</summary>
public readonly record struct SourcePosition(int Line, int Column);

/// <summary>One mistake in a model or a call.</summary>
/// <param name="Message">The cause, with the nearest valid name where there is one.</param>
/// <param name="Item">The item that holds it, such as <c>transitions.failA.rate</c>.</param>
/// <param name="Position">Where the item stands, if it came from a file.</param>
public sealed record Mistake(string Message, string? Item = null, SourcePosition? Position = null);

/// <summary>The model or the call is wrong. The command line exits with 2.</summary>
public sealed class InputException(IReadOnlyList<Mistake> mistakes)
    : Exception(string.Join(Environment.NewLine, mistakes.Select(m => m.Item is null ? m.Message : $"{m.Item}: {m.Message}")))
{
    /// <summary>Reports a single mistake.</summary>
    public InputException(string message, string? item = null, SourcePosition? position = null)
        : this([new Mistake(message, item, position)])
    {
    }

    /// <summary>Every mistake that was found.</summary>
    public IReadOnlyList<Mistake> Mistakes { get; } = mistakes;
}

/// <summary>The model is valid but cannot be solved, or a limit is reached. The command line exits with 3.</summary>
public class UnsolvableException(string message) : Exception(message)
{
    internal const string MemoryAdvice = "Make the net smaller, for instance by counting like components in one place, or allow more memory.";
}
