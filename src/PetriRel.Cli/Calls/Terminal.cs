using PetriRel.Text;

namespace PetriRel.Cli.Calls;

/// <summary>The two output streams of a run, and its signal to stop.</summary>
internal sealed class Terminal(TextWriter output, TextWriter error)
{
    /// <summary>For results, and nothing else.</summary>
    public TextWriter Output => output;

    public TextWriter Error => error;

    public bool ShowsProgress { get; init; }

    public CancellationToken Cancellation { get; init; }

    /// <summary>The file that positions in mistakes refer to.</summary>
    public string? ModelFile { get; set; }

    /// <summary>Writes one line to standard error.</summary>
    public void Tell(string line) => error.Write($"{TextTable.Printable(line)}\n");

    public void Warn(IEnumerable<string> warnings)
    {
        output.Flush();
        foreach (string warning in warnings)
        {
            Tell($"warning: {warning}");
        }
    }

    /// <summary>Does some work, and shows its progress if it lasts and a person is watching.</summary>
    public T WithProgress<T>(Func<IProgress<SolveProgress>?, T> work) => ShowsProgress ? ProgressLine.Show(error, work) : work(null);
}
