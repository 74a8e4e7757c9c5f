using System.Text.Json.Nodes;
using static System.FormattableString;

namespace PetriRel.Tests.Plants;

/// <summary>Small random plants, which the flat net can still solve.</summary>
internal static class RandomPlants
{
    /// <param name="seed">The seed.</param>
    /// <param name="shares">Whether the copies share places. If not, they may differ.</param>
    public static string Draw(int seed, bool shares)
    {
        var random = new Random(seed);
        T Pick<T>(params T[] items) => items[random.Next(items.Length)];
        string Rate() => Invariant($"{Math.Round(0.1 + random.NextDouble(), 2)}");
        string Delay() => Pick($"exponential({Rate()})", $"exponential({Rate()})", $"erlang(2, {Rate()})", $"hyperexp([0.3, 0.7], [{Rate()}, 2])");
        bool isNested = random.Next(3) == 0, hasOneFixedCrew = shares && !isNested && random.Next(3) == 0, isTested = !shares && random.Next(3) == 0;
        string failure = shares ? Pick(Rate(), $"{Rate()} * (1 + count(unit, !up))", $"{Rate()} + crews") : Pick(Rate(), $"{Rate()} * index");
        string repair = hasOneFixedCrew ? Pick("det(0.7)", "weibull(1.5, 1)") : isNested ? $"exponential({Rate()})" : Delay();
        var transitions = JsonNode.Parse($$$"""
            {"fail": {"rate": "{{{failure}}}", "in": ["ok"], "out": ["failed"]},
             "start": {"weight": 1, "in": ["failed", "crews"], "out": ["busy"]},
             "repair": {"delay": "{{{repair}}}", "in": ["busy"], "out": ["ok", "crews"]}}
            """);
        JsonObject places = new() { ["ok"] = 1, ["failed"] = 0, ["busy"] = 0 };
        if (isTested)
        {
            transitions["start"] = JsonNode.Parse(
                """{"delay": "0.5 * index", "in": {"crews": 1, "failed": "failed"}, "out": {"crews": 1, "busy": "failed"}}""");
            transitions["repair"] = JsonNode.Parse($$"""{"rate": {{Rate()}}, "in": ["busy"], "out": ["ok"]}""");
        }

        JsonObject unit = new() { ["count"] = isNested ? 2 : random.Next(2, 4), ["places"] = places, ["transitions"] = transitions, ["up"] = "ok > 0" };
        JsonObject group = new() { ["places"] = new JsonObject(), ["components"] = new JsonObject { ["unit"] = unit } };
        (shares ? group["places"] : places)["crews"] = hasOneFixedCrew || !shares ? 1 : random.Next(1, 3);
        group["count"] = isNested ? 2 : 1;
        group["up"] = Pick("count(unit, up) >= 1", "sum(unit, ok + 0.5 * busy) > 1.2", "count(unit, up) != 1", "min(2, sum(unit, ok)) == 2");
        return new JsonObject
        {
            ["components"] = new JsonObject { ["line"] = group },
            ["up"] = Pick("count(line, up) > 0", "count(line, !up) == 0"),
            ["rewards"] = JsonNode.Parse("""
                {"flow": "min(2.5, sum(line.unit, ok)) - count(line, up) / 3",
                 "cost": {"rate": "sum(line.unit, busy)", "impulses": {"line.unit.repair": 7, "line.unit.start": -2}}}
                """),
        }.ToJsonString();
    }
}
