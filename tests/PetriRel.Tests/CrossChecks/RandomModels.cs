using PetriRel.Kernels;
using PetriRel.Reachability;
using PetriRel.Tests.Reachability;

namespace PetriRel.Tests.CrossChecks;

/// <summary>Seeded small models of each class, with every kind of delay, memory and immediate.</summary>
internal static class RandomModels
{
    private static readonly string[] Delays =
    [
        "det(0.5)", "det(1)", "det(1.5)", "det(0.3)", "uniform(0.5, 1.5)", "uniform(0, 2)", "triangular(0, 0.5, 2)", "erlang(2, 2)",
        "erlang(2, 2)", "erlang(3, 4)",
        "gamma(0.6, 1)", "weibull(2, 1)", "weibull(0.8, 0.7)", "lognormal(-0.3, 0.6)", "hypoexp([2, 3])", "hyperexp([0.3, 0.7], [0.5, 4])",
    ];

    /// <summary>The seed's remainder picks the class. The model has up and down markings, and at most 15 in all.</summary>
    public static (string Json, StateSpace Space) Draw(int seed)
    {
        Random random = new(seed);
        var wanted = (ProcessClass)(seed % 4);
        while (true)
        {
            string json = Text(random, wanted == ProcessClass.Markov ? 0 : 0.5);
            try
            {
                if (Explored.Space(Model.Parse(json).CompileNet()) is { Count: <= 15 } space && space.Class == wanted && space.Up().Distinct().Count() == 2)
                {
                    return (json, space);
                }
            }
            catch (InputException trap) when (trap.Message.Contains("Timeless"))
            {
                // Immediates that feed each other make no valid model; draw again.
            }
        }
    }

    /// <summary>Tokens go round a ring of places, which is sometimes broken, and take some shortcuts.</summary>
    private static string Text(Random random, double generalShare)
    {
        int places = random.Next(2, 5), tokens = random.Next(1, 4);
        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
        var ring = Enumerable.Range(0, places - Pick(0, 0, 0, 0, 0, 1)).Select(place => (From: place, To: (place + 1) % places));
        var shortcuts = Enumerable.Range(0, random.Next(4)).Select(_ => (From: random.Next(places), To: random.Next(places)));
        var transitions = ring.Concat(shortcuts).Select((arc, index) =>
        {
            string timing = random.NextDouble() < generalShare
                ? $"\"delay\": \"{Pick(Delays)}\"{Pick("", "", ", \"memory\": \"resume\"")}"
                : Pick(
                    "\"rate\": 0.25", "\"rate\": 1", "\"rate\": 3", "\"rate\": 0.5, \"servers\": \"infinite\"",
                    $"\"rate\": \"p{random.Next(places)} / 2 + 0.5\"", $"\"weight\": {random.Next(1, 4)}");
            string limit = Pick(
                "", "", "", $", \"inhibit\": {{\"p{random.Next(places)}\": {random.Next(1, 3)}}}", $", \"guard\": \"p{random.Next(places)} != 1\"");
            return $"\"t{index}\": {{{timing}, \"in\": [\"p{arc.From}\"], \"out\": [\"p{arc.To}\"]{limit}}}";
        });
        var marking = Enumerable.Range(0, places).Select(place => $"\"p{place}\": {(place == 0 ? tokens : 0)}");
        return $$$"""
            {"places": { {{{string.Join(", ", marking)}}} },
             "transitions": { {{{string.Join(",\n  ", transitions)}}} },
             "up": "{{{Pick("p0 > 0", "p0 > 0", $"p{places - 1} == 0", $"p1 < {tokens}", "p1 > 0")}}}", "rewards": {"speed": "p0 + p1 / 2"}}
            """;
    }
}
