using System.Globalization;
using System.Text.Json;
using PetriRel.Output;

namespace PetriRel.Graphs;

/// <summary>The JSON form of a graph's report.</summary>
internal sealed class GraphJson(Utf8JsonWriter json)
{
    private const int MostRewardSets = 1000;

    public static string Write(GraphReport report) => ResultsJson.Document(json =>
    {
        ResultsJson.WriteHead(json, report.Model, report.StateSpace);
        var writer = new GraphJson(json);
        writer.Object("graph", report, writer.Report);
    });

    private void Report(GraphReport report)
    {
        Object("classWitness", report.ClassWitness, witness =>
        {
            Texts("delays", witness.Delays);
            json.WriteString("firing", witness.Firing);
            Witness(witness.At);
        });
        if (report is { UpMarkings: { } up, DownMarkings: { } down })
        {
            json.WriteNumber("up", up);
            json.WriteNumber("down", down);
        }

        Members("rewards", report.Rewards, reward => Object(reward.Reward, reward, Reward));
        json.WriteNumber("deadlocks", report.Deadlocks.Count);
        json.WriteNumber("timelessTraps", report.TimelessTraps.Count);
        json.WriteNumber("terminalComponents", report.TerminalComponents.Count);
        Texts("deadTransitions", report.DeadTransitions);
        Verdict("live", report.IsLive);
        Verdict("reversible", report.IsReversible);
        Members("bounds", report.Bounds, bound => ResultsJson.WriteNumber(json, bound.Place, bound.Most ?? double.PositiveInfinity));
        json.WriteObjects("growth", report.Growth, growth =>
        {
            Texts("places", growth.Places);
            Texts("prefix", growth.Prefix);
            Texts("round", growth.Round);
        });
        Object("witnesses", report, Witnesses);
        Listing("placeInvariants", report.PlaceInvariants, Invariant);
        Listing("transitionInvariants", report.TransitionInvariants, Invariant);
        Listing("waysToFail", report.WaysToFail, way => Texts("sequence", way));
        json.WriteObjects("matches", report.Matches, match =>
        {
            json.WriteString("condition", match.Condition);
            json.WriteNumber("markings", match.Markings.Count);
            json.WriteObjects("witnesses", match.Markings.Examples, Witness);
        });
    }

    private void Witnesses(GraphReport report)
    {
        json.WriteObjects("deadlocks", report.Deadlocks.Examples, Witness);
        json.WriteObjects("timelessTraps", report.TimelessTraps.Examples, Witness);
        json.WriteObjects("terminalComponents", report.TerminalComponents.Examples, Witness);
        json.WriteObjects("notLive", report.NotLive, lost =>
        {
            Texts("transitions", lost.Transitions);
            Witness(lost.From);
        });
        Object("noReturn", report.NoReturn, Witness);
        Members("bounds", report.Bounds, bound => Object(bound.Place, bound.At, Witness));
    }

    private void Reward(RewardSets reward)
    {
        json.WriteNumber("rates", reward.Sets.Count);
        json.WriteObjects("sets", reward.Sets.Take(MostRewardSets), set =>
        {
            json.WriteNumber("rate", set.Rate);
            json.WriteNumber("markings", set.Markings);
        });
    }

    private void Invariant(Invariant invariant)
    {
        Members("weights", invariant.Weights, term => json.WriteNumber(term.Name, term.Weight));
        if (invariant.Tokens is { } tokens)
        {
            json.WritePropertyName("tokens");
            json.WriteRawValue(tokens.ToString(CultureInfo.InvariantCulture));
        }
    }

    private void Witness(Witness witness)
    {
        json.WriteString("marking", witness.Marking);
        Texts("sequence", witness.Sequence);
    }

    private void Verdict(string key, bool? verdict)
    {
        if (verdict is { } known)
        {
            json.WriteBoolean(key, known);
        }
        else
        {
            json.WriteNull(key);
        }
    }

    private void Texts(string key, IEnumerable<string> texts) => ResultsJson.WriteTexts(json, key, texts);

    private void Listing<T>(string key, Listing<T>? listing, Action<T> writeMembers) => Object(key, listing, found =>
    {
        json.WriteBoolean("complete", found.IsComplete);
        json.WriteObjects("items", found.Items, writeMembers);
    });

    /// <summary>Writes nothing for null.</summary>
    private void Object<T>(string key, T? value, Action<T> writeMembers)
        where T : class
    {
        if (value is not null)
        {
            Members(key, [value], writeMembers);
        }
    }

    private void Members<T>(string key, IEnumerable<T> items, Action<T> writeMember)
    {
        json.WriteStartObject(key);
        foreach (var item in items)
        {
            writeMember(item);
        }

        json.WriteEndObject();
    }
}
