using System.Buffers;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Output;
using PetriRel.Solving;
using PetriRel.Text;

namespace PetriRel.Sweeping;

/// <summary>The lines of a shard's file: a header, then one JSON object for each point, from which its results come back unchanged.</summary>
internal static class ShardLines
{
    public static string Write(ShardHeader header) => Line(json =>
    {
        json.WriteString("fingerprint", header.Fingerprint);
        json.WriteString("model", header.Model);
        ResultsJson.WriteTexts(json, "parameters", header.Parameters);
        json.WriteNumber("points", header.Points);
        json.WriteNumber("shard", header.Shard);
        json.WriteNumber("shards", header.Shards);
        if (header.Simulation is not null)
        {
            json.WriteString("simulation", header.Simulation);
        }
    });

    public static string Write(int number, SweepPoint point) => Line(json =>
    {
        json.WriteNumber("point", number);
        ResultsJson.WriteTexts(json, "values", point.Values.Select(RowText.Number));
        json.WriteString("failure", point.Failure);
        if (point.Results is { } results)
        {
            ResultsJson.WriteHead(json, results.Model, results.StateSpace);
            json.WriteString("timeUnit", results.TimeUnit);
            ResultsJson.WriteTexts(json, "missedTolerance", results.Analyses.Where(analysis => !analysis.MetTolerance).Select(analysis => analysis.Name));
            ResultsJson.WriteTexts(json, "checked", results.Analyses.Where(analysis => analysis.Checks.Count > 0).Select(analysis => analysis.Name));
            ResultsJson.WriteAnalyses(json, results.Analyses);
        }
    });

    /// <summary>Null for a line that is damaged.</summary>
    public static ShardHeader? ReadHeader(string line) => Read(line, json =>
        new ShardHeader(
            Text(json, "fingerprint")!, Text(json, "model"), Texts(json, "parameters"), Whole(json, "points"), Whole(json, "shard"), Whole(json, "shards"))
        {
            Simulation = json.TryGetProperty("simulation", out var simulation) ? simulation.GetString() : null,
        }
            is { Points: >= 1 and <= Sweep.MaxPoints, Shard: >= 1, Shards: <= Sweep.MaxPoints } header && header.Shard <= header.Shards ? header : null);

    /// <summary>The points of the lines that are whole.</summary>
    public static Dictionary<int, SweepPoint> ReadPoints(IEnumerable<string> lines) => lines
        .Select(
            line => Read(line, json =>
                Tuple.Create(Whole(json, "point"), new SweepPoint([.. Texts(json, "values").Select(Parse)], ReadResults(json), Text(json, "failure")))))
        .OfType<Tuple<int, SweepPoint>>().DistinctBy(point => point.Item1).ToDictionary(point => point.Item1, point => point.Item2);

    /// <summary>A block of a simulation, whose numbers are kept bit for bit.</summary>
    public static string Write(string key, int block, double[] numbers) => Line(json =>
    {
        json.WriteString("round", key);
        json.WriteNumber("block", block);
        json.WriteBase64String("numbers", MemoryMarshal.AsBytes(numbers.AsSpan()));
    });

    /// <summary>Null for a line that is damaged.</summary>
    public static Tuple<(string Key, int Block), double[]>? ReadBlock(string line) => Read(line, json => Tuple.Create(
        (Text(json, "round")!, Whole(json, "block")), MemoryMarshal.Cast<byte, double>(json.GetProperty("numbers").GetBytesFromBase64()).ToArray()));

    private static string Line(Action<Utf8JsonWriter> writeMembers)
    {
        ArrayBufferWriter<byte> buffer = new();
        using (Utf8JsonWriter json = new(buffer))
        {
            json.WriteStartObject();
            writeMembers(json);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan) + "\n";
    }

    private static T? Read<T>(string line, Func<JsonElement, T?> read)
        where T : class
    {
        try
        {
            using var document = JsonDocument.Parse(line);
            return read(document.RootElement);
        }
        catch (Exception problem) when (problem is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            return null;
        }
    }

    private static Results? ReadResults(JsonElement json) => !json.TryGetProperty("analyses", out var analyses) ? null : new()
    {
        Model = Text(json, "model"),
        TimeUnit = Text(json, "timeUnit"),
        StateSpace = json.GetProperty("stateSpace") is var space && space.TryGetProperty("process", out var process)
            ? new(
                Enum.GetValues<ProcessClass>().First(kind => RowText.Word(kind) == process.GetString()),
                space.GetProperty("tangible").GetInt64(),
                space.GetProperty("vanishing").GetInt64(),
                space.GetProperty("edges").GetInt64(),
                !space.TryGetProperty("complete", out _))
            : null,
        Analyses = [.. analyses.EnumerateObject().Select(analysis => new AnalysisResult
        {
            Name = analysis.Name,
            Solver = Text(analysis.Value, "solver")!,
            Method = Text(analysis.Value, "method")!,
            Plan = analysis.Value.TryGetProperty("plan", out var plan) ? [.. plan.EnumerateArray().Select(ReadStep)] : [],
            Warnings = Texts(analysis.Value, "warnings"),
            MetTolerance = !Texts(json, "missedTolerance").Contains(analysis.Name),
            Rows = [.. analysis.Value.GetProperty("rows").EnumerateArray().Select(ReadRow)],
            Checks = Texts(json, "checked").Contains(analysis.Name) ? [.. analysis.Value.GetProperty("rows").EnumerateArray().Select(ReadCheck)] : [],
        })],
    };

    private static PlanStep ReadStep(JsonElement step) =>
        new(Text(step, "method")!, Enum.GetValues<PlanOutcome>().First(outcome => RowText.Word(outcome) == Text(step, "outcome")), Text(step, "reason")!);

    private static Row ReadRow(JsonElement row) => new(
        Text(row, "measure")!,
        ReadEstimate(row, Enum.GetValues<ErrorKind>().First(kind => RowText.Word(kind) == Text(row, "errorKind"))),
        [.. row.GetProperty("at").EnumerateObject().Select(key =>
            key.Value.ValueKind == JsonValueKind.Number ? new Coordinate(key.Name, key.Value.GetDouble()) : new Coordinate(key.Name, key.Value.GetString()!))]);

    private static RowCheck? ReadCheck(JsonElement row) =>
        row.TryGetProperty("check", out var check) ? new(ReadEstimate(check, ErrorKind.Confidence), check.GetProperty("agrees").GetBoolean()) : null;

    private static Estimate ReadEstimate(JsonElement json, ErrorKind kind) =>
        new(Parse(json.GetProperty("value").ToString()), json.GetProperty("error").GetDouble(), kind);

    private static double Parse(string number) => double.Parse(number, CultureInfo.InvariantCulture);

    private static int Whole(JsonElement json, string key) => json.GetProperty(key).GetInt32();

    private static string? Text(JsonElement json, string key) => json.GetProperty(key).GetString();

    private static string[] Texts(JsonElement json, string key) => [.. json.GetProperty(key).EnumerateArray().Select(text => text.GetString()!)];
}
