using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using PetriRel.Solving;
using PetriRel.Text;

namespace PetriRel.Output;

/// <summary>The JSON form of results.</summary>
internal static class ResultsJson
{
    public const int Version = 1;

    public static string Write(Results results) => Document(json =>
    {
        WriteHead(json, results.Model, results.StateSpace);
        if (results.TimeUnit is not null)
        {
            json.WriteString("timeUnit", results.TimeUnit);
        }

        WriteAnalyses(json, results.Analyses);
    });

    /// <summary>An object that starts with the format's version.</summary>
    public static string Document(Action<Utf8JsonWriter> writeMembers)
    {
        var buffer = new MemoryStream();
        using (var json = new Utf8JsonWriter(buffer, new() { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            json.WriteNumber("version", Version);
            writeMembers(json);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.GetBuffer(), 0, (int)buffer.Length) + "\n";
    }

    public static void WriteHead(Utf8JsonWriter json, string? model, StateSpaceSummary? space)
    {
        json.WriteString("model", model);
        json.WriteStartObject("stateSpace");
        if (space is not null)
        {
            json.WriteString("process", RowText.Word(space.Process));
            json.WriteNumber("tangible", space.Tangible);
            json.WriteNumber("vanishing", space.Vanishing);
            json.WriteNumber("edges", space.Edges);
        }

        if (space is not { IsComplete: true })
        {
            json.WriteBoolean("complete", false);
        }

        json.WriteEndObject();
    }

    public static void WriteAnalyses(Utf8JsonWriter json, IEnumerable<AnalysisResult> analyses)
    {
        json.WriteStartObject("analyses");
        foreach (var analysis in analyses)
        {
            json.WriteStartObject(analysis.Name);
            json.WriteString("solver", analysis.Solver);
            json.WriteString("method", analysis.Method);
            WriteTexts(json, "warnings", analysis.Warnings);
            if (analysis.Plan.Count > 0)
            {
                json.WriteObjects("plan", analysis.Plan, step =>
                {
                    json.WriteString("method", step.Method);
                    json.WriteString("outcome", RowText.Word(step.Outcome));
                    json.WriteString("reason", step.Reason);
                });
            }

            json.WriteStartArray("rows");
            foreach (var (index, row) in analysis.Rows.Index())
            {
                WriteRow(json, row, analysis.Checks.ElementAtOrDefault(index));
            }

            json.WriteEndArray();
            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    public static void WriteObjects<T>(this Utf8JsonWriter json, string key, IEnumerable<T> items, Action<T> writeMembers)
    {
        json.WriteStartArray(key);
        foreach (var item in items)
        {
            json.WriteStartObject();
            writeMembers(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    public static void WriteTexts(Utf8JsonWriter json, string key, IEnumerable<string> texts)
    {
        json.WriteStartArray(key);
        foreach (string text in texts)
        {
            json.WriteStringValue(text);
        }

        json.WriteEndArray();
    }

    /// <summary>JSON has no infinite number, so that is written as a string.</summary>
    public static void WriteNumber(Utf8JsonWriter json, string key, double number)
    {
        if (double.IsFinite(number))
        {
            json.WriteNumber(key, number + 0.0);
        }
        else
        {
            json.WriteString(key, RowText.Number(number));
        }
    }

    public static void WriteKeys(Utf8JsonWriter json, Row row)
    {
        foreach (var key in row.At)
        {
            if (key.Number is { } number)
            {
                WriteNumber(json, key.Key, number);
            }
            else
            {
                json.WriteString(key.Key, key.Name);
            }
        }
    }

    private static void WriteRow(Utf8JsonWriter json, Row row, RowCheck? check)
    {
        json.WriteStartObject();
        json.WriteString("measure", row.Measure);
        json.WriteStartObject("at");
        WriteKeys(json, row);
        json.WriteEndObject();
        WriteNumber(json, "value", row.Estimate.Value);
        WriteNumber(json, "error", row.Estimate.Error);
        json.WriteString("errorKind", RowText.Word(row.Estimate.Kind));
        if (check is not null)
        {
            json.WriteStartObject("check");
            WriteNumber(json, "value", check.Simulated.Value);
            WriteNumber(json, "error", check.Simulated.Error);
            json.WriteBoolean("agrees", check.Agrees);
            json.WriteEndObject();
        }

        json.WriteEndObject();
    }
}
