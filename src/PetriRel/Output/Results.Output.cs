using PetriRel.Output;

namespace PetriRel;

public sealed partial record Results
{
    /// <summary>The results as text for a person, with only the digits that each error supports.</summary>
    public string ToTable() => ResultsTable.Write(this);

    /// <summary>The results as JSON, with every digit.</summary>
    public string ToJson() => ResultsJson.Write(this);

    /// <summary>The results as CSV, one line for each row, with every digit.</summary>
    public string ToCsv() => ResultsCsv.Write(this);
}
