using System.Globalization;
using PetriRel.Nets;

namespace PetriRel.Tests.Formats;

/// <summary>What a net does, as text that two files of the same net share however they spell it.</summary>
internal static class Behaviour
{
    /// <summary>A line for each firing among the first markings reached, with its timing, and for what can be read in each marking.</summary>
    public static List<string> Of(Model model, int markings = 60)
    {
        var net = model.CompileNet();
        List<int[]> found = [net.InitialMarking.ToArray()];
        List<string> lines = [];
        var firings = new Firing[net.Transitions.Count];
        for (int index = 0; index < Math.Min(found.Count, markings); index++)
        {
            int[] marking = found[index];
            foreach (var (transition, intensity) in firings[..net.Firings(marking, firings, out _)])
            {
                int[] next = new int[marking.Length];
                net.Fire(transition, marking, next);
                lines.Add($"{net.Describe(marking)} {net.TransitionNames[transition]} {Timing(net.Transitions[transition], intensity)} {net.Describe(next)}");
                found.AddRange(found.Exists(known => known.SequenceEqual(next)) ? [] : [next]);
            }

            lines.AddRange(net.Up is null ? [] : [$"{net.Describe(marking)} up {net.IsUp(marking)}"]);
            lines.AddRange(net.RewardNames.Select((name, reward) => $"{net.Describe(marking)} {name} {Digits(net.Reward(reward, marking))}"));
        }

        return lines;
    }

    /// <summary>Asserts that a file behaves as a model in our JSON does.</summary>
    public static void AssertSame(string json, string file) => Assert.Equal(Of(Model.Parse(json)), Of(Model.Parse(file)));

    /// <summary>The message with which a file is refused.</summary>
    public static string Refusal(string file) => Assert.Throws<InputException>(() => Model.Parse(file).CompileNet()).Message;

    private static string Timing(NetTransition transition, double intensity) => transition.Delay is { } delay
        ? $"{delay.GetType().Name} {Digits(delay.Mean)} {Digits(delay.Moment(2))} {transition.Resumes}"
        : $"{transition.Timing} {Digits(intensity)}";

    private static string Digits(double number) => (number + 0.0).ToString("G10", CultureInfo.InvariantCulture);
}
