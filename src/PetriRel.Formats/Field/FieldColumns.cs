namespace PetriRel;

/// <summary>Which columns of a table of field data hold what. Names may have any letter case.</summary>
public sealed record FieldColumns
{
    /// <summary>The column of durations. A table with one column needs no name.</summary>
    public string? Duration { get; init; }

    /// <summary>The column in which each duration starts, in place of <see cref="Duration"/>: a date, or a meter's reading.</summary>
    public string? From { get; init; }

    /// <summary>The column in which it ends.</summary>
    public string? To { get; init; }

    /// <summary>The date at which the records stop. A row with no end was still running then.</summary>
    public string? Until { get; init; }

    /// <summary>The unit of durations that come from dates or from clock times: s, min, h, d, w or y.</summary>
    public string? Unit { get; init; }

    /// <summary>The column that says which durations ended in a failure. Without it, all did.</summary>
    public string? Status { get; init; }

    /// <summary>The entries of that column that mean a failure, where the usual words will not do. All others then mean still running.</summary>
    public IReadOnlyList<string> Failed { get; init; } = [];

    /// <summary>Whether 01/02/2025 is in February; null to tell from the other dates.</summary>
    public bool? DayFirst { get; init; }

    /// <summary>Whether 1,234 lies between 1 and 2; null to tell from the other numbers.</summary>
    public bool? DecimalComma { get; init; }

    /// <summary>The sheet of a workbook; by default the first that has the columns.</summary>
    public string? Sheet { get; init; }
}
