using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;

namespace PetriRel.Tests.Kernels;

/// <summary>Small regenerative processes, with races, clocks that outlive moves, and clocks that stand still.</summary>
internal static class RandomProcesses
{
    private static readonly int[][] ClockSets = [[], [], [0], [0], [1], [0, 1], [2], [2]];

    /// <summary>How many seeds a test draws; PETRIREL_SEEDS raises it for a longer search.</summary>
    public static TheoryData<int> Seeds(int usual) =>
        [.. Enumerable.Range(1, int.TryParse(Environment.GetEnvironmentVariable("PETRIREL_SEEDS"), out int count) ? count : usual)];

    public static Distribution PhaseType(Random random) => random.Next(3) switch
    {
        0 => new Gamma(2, 0.5 + (2 * random.NextDouble())),
        1 => new Gamma(5, 1 + (4 * random.NextDouble())),
        _ => PhaseTypeDistribution.Hyperexponential([0.3, 0.7], [0.4, 1 + random.NextDouble()]),
    };

    public static Distribution WithBreaks(Random random) => random.Next(6) switch
    {
        0 => new Uniform(random.Next(2), 2 + random.Next(2)),
        1 => new Triangular(0.5, 1, 3),
        2 => new Weibull(0.6 + (2 * random.NextDouble()), 2),
        _ => new Deterministic(0.5 * random.Next(1, 6)),
    };

    public static ClockedProcess Draw(Random random, Func<Random, Distribution> delay, bool resumes = true)
    {
        while (true)
        {
            int count = random.Next(2, 6);
            int[][] running = [.. Enumerable.Range(0, count).Select(_ => ClockSets[random.Next(ClockSets.Length)])];
            var builder = new ProcessBuilder<int>([new("a", delay(random)), new("b", delay(random)), new("c", delay(random), resumes)]);
            builder.Start(0, 0.75);
            builder.Start(random.Next(2), 0.25);
            var process = builder.Build(state =>
            {
                for (int move = random.Next(running[state].Length == 0 && random.Next(8) > 0 ? 1 : 0, 3); move > 0; move--)
                {
                    builder.Add(random.Next(count), 0.1 + random.NextDouble(), restarted: random.Next(4) == 0 ? [0, 1, 2] : []);
                }

                foreach (int clock in running[state])
                {
                    builder.Add(random.Next(count), 0.6, clock, [0, 1]);
                    builder.Add(random.Next(count), 0.4, clock, [0, 1]);
                }
            });
            if (process.StateCount > 1 && ProcessClassifier.Classify(process).Class is ProcessClass.SemiMarkov or ProcessClass.MarkovRegenerative)
            {
                return process;
            }
        }
    }

    /// <summary>One path up to a time, as its stays, straight from the definition of a clocked process.</summary>
    public static IEnumerable<(int State, double Start, double End)> Path(ClockedProcess process, double horizon, Random random)
    {
        T Pick<T>(IEnumerable<T> items, Func<T, double> weight)
        {
            double rest = random.NextDouble() * items.Sum(weight);
            return items.FirstOrDefault(item => (rest -= weight(item)) < 0, items.Last());
        }

        var left = new double?[process.Clocks.Count];
        int state = Pick(process.Initial, start => start.Chance).State;
        for (double now = 0; now <= horizon;)
        {
            List<Move> moves = [];
            foreach (var move in process.Moves(state))
            {
                moves.Add(move);
            }

            int[] running = process.RunningClocks(state);
            var (stay, winner) = (Exponential.SampleUnit(random) / moves.Where(move => move.Clock < 0).Sum(move => move.Weight), Move.Exponential);
            foreach (int clock in running)
            {
                (stay, winner) = (left[clock] ??= process.Clocks[clock].Delay.Sample(random)) < stay ? (left[clock].Value, clock) : (stay, winner);
            }

            yield return (state, now, now += stay);
            if (double.IsFinite(stay))
            {
                var taken = Pick(moves.Where(move => move.Clock == winner).ToList(), move => move.Weight);
                state = taken.Target;
                for (int clock = 0; clock < left.Length; clock++)
                {
                    bool isLost = clock == winner || process.ClockSet(taken.Restarted).Contains(clock)
                        || !(process.Clocks[clock].Resumes || process.RunningClocks(state).Contains(clock));
                    left[clock] = isLost ? null : left[clock] - (running.Contains(clock) ? stay : 0);
                }
            }
        }
    }

    /// <summary>Asserts that two independent answers overlap, that the first is precise, and that the second is precise enough to refute it.</summary>
    public static void Meets(this Estimate found, Estimate? reference, double tolerance = 1e-8)
    {
        var other = Assert.NotNull(reference);
        double size = double.IsFinite(other.Value) ? Math.Max(1, Math.Abs(other.Value)) : 1;
        Assert.True(other.Error <= (other.Kind == ErrorKind.Confidence ? 0.02 : Math.Max(tolerance, 1e-7)) * size, $"The reference {other} is too wide.");
        Assert.True(found.Value == other.Value || Math.Abs(found.Value - other.Value) <= found.Error + other.Error, $"{found} does not meet {other}.");
        Assert.True(found.Error <= tolerance * size, $"{found} misses the tolerance {tolerance}.");
    }

    public static void Meets(this Estimate? found, Estimate? reference, double tolerance = 1e-8) => Assert.NotNull(found).Meets(reference, tolerance);
}
