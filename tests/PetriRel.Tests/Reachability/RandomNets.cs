using PetriRel.Nets;

namespace PetriRel.Tests.Reachability;

/// <summary>Seeded nets that use every rule of firing, and the plainest possible search to compare with.</summary>
internal static class RandomNets
{
    /// <summary>No firing changes the number of tokens, unless the net may grow.</summary>
    public static Net Draw(int seed, bool mayGrow = false)
    {
        var random = new Random(seed);
        int placeCount = random.Next(3, 6);
        string Place() => $"p{random.Next(placeCount)}";
        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
        var places = Enumerable.Range(0, placeCount).Select(place => $"\"p{place}\": {random.Next(place == 0 ? 1 : 0, 3)}").ToList();
        var transitions = Enumerable.Range(0, random.Next(4, 10)).Select(index =>
        {
            string from = Place(), to = Place(), moved = Pick("1", "1", "1", "1", "2", from);
            string timing = Pick(
                $"\"rate\": {random.Next(1, 9)}",
                $"\"rate\": {random.Next(1, 9)}",
                $"\"rate\": \"{random.Next(2)} + {Place()} / 4\"",
                "\"rate\": 3, \"servers\": 2",
                $"\"weight\": {random.Next(1, 5)}",
                $"\"weight\": \"{Place()}\", \"priority\": {random.Next(3)}");
            string limit = Pick(
                "", "", "", $", \"inhibit\": {{\"{Place()}\": {random.Next(1, 40) % Pick(3, 40)}}}",
                $", \"guard\": \"{Place()} {Pick("<", ">=", "!=")} {Place()} + {Pick(0, 1, 30)}\"");
            return $"\"t{index}\": {{{timing}, \"in\": {{\"{from}\": \"{moved}\"}}, "
                + $"\"out\": {{\"{to}\": \"{moved} + {(mayGrow ? Pick(0, 0, 1) : 0)}\"}}{limit}}}";
        });
        return Explored.Net(string.Join(",", places), string.Join(",", transitions), "\"up\": \"p0 > 0\"");
    }

    public static (List<int[]> Markings, List<(int From, int To, Firing Firing)> Edges) Search(Net net)
    {
        List<int[]> markings = [net.InitialMarking.ToArray()];
        Dictionary<string, int> numbers = new() { [string.Join(',', markings[0])] = 0 };
        List<(int, int, Firing)> edges = [];
        var firings = new Firing[net.Transitions.Count];
        for (int from = 0; from < markings.Count; from++)
        {
            foreach (var firing in firings[..net.Firings(markings[from], firings, out _)])
            {
                int[] next = new int[net.PlaceNames.Count];
                net.Fire(firing.Transition, markings[from], next);
                if (numbers.TryAdd(string.Join(',', next), markings.Count))
                {
                    markings.Add(next);
                }

                edges.Add((from, numbers[string.Join(',', next)], firing));
            }
        }

        return (markings, edges);
    }

    /// <summary>Plays a sequence by the rules, failing the test if a transition cannot fire.</summary>
    public static int[] Play(Net net, IEnumerable<int> sequence)
    {
        int[] marking = net.InitialMarking.ToArray();
        var firings = new Firing[net.Transitions.Count];
        foreach (int transition in sequence)
        {
            Assert.Contains(firings[..net.Firings(marking, firings, out _)], firing => firing.Transition == transition);
            net.Fire(transition, [.. marking], marking);
        }

        return marking;
    }
}
