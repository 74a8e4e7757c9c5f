using PetriRel.Formats.Field;
using PetriRel.Formats.Files;

namespace PetriRel;

/// <summary>Durations from the field, such as lives or outages, to fit a delay to.</summary>
public sealed class FieldData
{
    // Beyond these, a rate's square leaves the range of a double.
    private const double Shortest = 1e-100, Longest = 1e100;

    /// <summary>Takes durations from code.</summary>
    /// <param name="failures">Those that ended in a failure, all above 0.</param>
    /// <param name="running">Those that had not ended when the records stopped, or ended for another reason.</param>
    /// <exception cref="InputException">A duration is not possible, or there is none.</exception>
    public FieldData(IEnumerable<double> failures, IEnumerable<double>? running = null)
    {
        (Failures, Running) = ([.. failures], [.. running ?? []]);
        var times = Failures.Concat(Running.Where(time => time != 0));
        if (!times.Any() || !times.All(time => time is >= Shortest and <= Longest))
        {
            throw new InputException(times.Any() ? "Each duration must lie between 1e-100 and 1e100." : "There is no duration above 0.");
        }
    }

    /// <summary>The durations that ended in a failure.</summary>
    public IReadOnlyList<double> Failures { get; }

    /// <summary>The right-censored ones.</summary>
    public IReadOnlyList<double> Running { get; }

    internal string? Unit { get; private init; }

    internal IReadOnlyList<string> Warnings { get; private init; } = [];

    /// <summary>Reads a CSV file or a workbook.</summary>
    /// <exception cref="InputException">The file cannot be read, or a cell is wrong.</exception>
    public static FieldData Load(string path, FieldColumns? columns = null, CancellationToken cancellation = default) =>
        Read(InputFile.Read(path, Table.MostBytes), columns, cancellation);

    /// <summary>Reads the text of a table, such as cells that were copied from a spreadsheet.</summary>
    /// <exception cref="InputException">A cell is wrong.</exception>
    public static FieldData Parse(string text, FieldColumns? columns = null) => Read(System.Text.Encoding.UTF8.GetBytes(text), columns, default);

    private static FieldData Read(byte[] bytes, FieldColumns? columns, CancellationToken cancellation)
    {
        var records = FieldReader.Read(bytes, columns ?? new(), cancellation);
        return new(records.Failures, records.Running) { Unit = records.Unit, Warnings = records.Warnings };
    }

    /// <summary>Fits every family by maximum likelihood.</summary>
    /// <param name="name">Begins the name of each parameter in the lines to paste, so that several fits can share a model.</param>
    /// <param name="cancellation">Stops the work.</param>
    public FitResults Fit(string? name = null, CancellationToken cancellation = default) => new(this, name, cancellation);
}
