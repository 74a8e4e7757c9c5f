using MathNet.Numerics.Random;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Simulation.Engine;
using PetriRel.Solving;

namespace PetriRel.Simulation;

/// <summary>What one simulation is to reach, and what it may spend.</summary>
/// <param name="Net">The net to play.</param>
/// <param name="Wanted">The measures that are wanted, each with whether it is held to the tolerance relatively.</param>
/// <param name="Tolerance">The error to aim for.</param>
/// <param name="MostWork">The work after which it stops short of that.</param>
/// <param name="Budget">What else stops the work.</param>
/// <param name="Warn">Adds a warning to the result.</param>
/// <param name="Progress">Hears which fraction of the work is done.</param>
internal sealed record Simulator(
    CompiledNet Net, IReadOnlyDictionary<string, bool> Wanted, double Tolerance, double MostWork, Budget Budget, Action<string> Warn, Action<double> Progress)
{
    /// <summary>Stands for a number that the simulation cannot give; the host leaves its row out.</summary>
    public static Estimate Unknown => new(0, double.PositiveInfinity, ErrorKind.Confidence);

    public required long Seed { get; init; }

    /// <summary>Whether this is a second opinion, which takes less care than an answer.</summary>
    public bool IsCheck { get; init; }

    /// <summary>Rows that another method has given, and that need not reach the tolerance.</summary>
    public IReadOnlyList<Row> Known { get; init; } = [];

    /// <summary>The blocks of a simulation that is spread over shards.</summary>
    public IBlockStore? Store { get; init; }

    /// <summary>The analysis that it belongs to.</summary>
    public string Name { get; init; } = "";

    /// <summary>The work that a single path may take.</summary>
    public long PathLimit => (long)(MostWork / 8);

    public bool Wants(string? measure) => measure is not null && Wanted.ContainsKey(measure);

    /// <summary>How many times the samples so far it would take to bring every wanted row to the tolerance; at most 1 if they are there.</summary>
    public double Shortfall(IEnumerable<Row> rows, long spent)
    {
        // An event not seen in a tenth of the work would not get its digits from the rest, and often it is impossible.
        double patience = MostWork / 10 / spent is > 1.5 and var left ? left : 0;
        double worst = 0;
        foreach (var row in rows.Where(row => row.Estimate.Error != 0 && Wants(row.Measure) && !Known.Any(row.IsSameAs)))
        {
            var (value, error, _) = row.Estimate;
            bool relative = Wanted[row.Measure];
            double ratio = error / new Tolerance(Tolerance, relative).Allowed(value);
            bool unseen = !double.IsFinite(value) || (relative && double.IsFinite(error) && error >= Math.Abs(value));
            worst = Math.Max(worst, unseen ? patience : ratio * ratio);
        }

        return worst;
    }

    /// <summary>A stream of random numbers that depends only on the seed and on its own two numbers.</summary>
    public Random NewRandom(int round, int block) =>
        new Xoshiro256StarStar((int)Marking.Mix(Marking.Mix((ulong)Seed) + ((ulong)round << 32) + (uint)block), threadSafe: false);

    /// <summary>A path for work outside the rounds.</summary>
    public SamplePath NewPath() => new(Net, NewRandom(-1, 0), new(Budget.Cancellation));

    /// <summary>The simulator for one of some parts of a question, with its share of the work and of the time that is left.</summary>
    public Simulator Part(int index, int count) => this with { MostWork = MostWork / count, Budget = Budget.Share(1.0 / (count - index)) };
}
