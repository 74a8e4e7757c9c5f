using System.Runtime.InteropServices;
using System.Security.Cryptography;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Simulation.Engine;
using PetriRel.Solving;

namespace PetriRel.Simulation;

/// <summary>Some independent histories with their own random numbers.</summary>
/// <param name="Random">Those numbers.</param>
/// <param name="Meter">Counts its work.</param>
/// <param name="Count">How many histories it has.</param>
/// <param name="Siblings">How many blocks its round has.</param>
internal readonly record struct Block(Random Random, WorkMeter Meter, long Count, int Siblings);

/// <summary>Keeps the blocks of a simulation that is spread over shards. Any thread may call it.</summary>
internal interface IBlockStore
{
    /// <summary>A block's numbers: stored ones, or those that it computes now. Null if the block is another shard's.</summary>
    double[]? Get(string key, int block, Func<double[]> compute);
}

/// <summary>
/// Runs a simulation in rounds of blocks. Blocks are added up in their order, so the result does not depend on the threads or machines that ran them.
/// A short pilot fixes the size of one main round, which is all that shards need to share.
/// </summary>
internal sealed class Rounds(Simulator simulator, string name)
{
    public const int LeastBlocks = 32;

    private const int MostBlocks = 4096;
    private const double WorkOfBlock = 4e6;

    // A digest of all results so far. With the name it tells this simulation's blocks from any other's.
    private byte[] digest = [];
    private int round;

    public long Spent { get; private set; }

    /// <summary>The work of the last round.</summary>
    public long LastWork { get; private set; }

    /// <summary>The work of the pilot: a fiftieth of the usual limit, and a smaller share of a larger one.</summary>
    private double PilotWork => Math.Sqrt(8e4 * simulator.MostWork);

    /// <summary>The most by which a round may outgrow some work. Under a time limit an unfinished round is lost, so they grow slowly.</summary>
    public double MostGrowth(double work) =>
        simulator.Budget.HasTimeLimit ? 2 : work < PilotWork ? Math.Min(16, 2 * PilotWork / work) : double.PositiveInfinity;

    /// <summary>Runs at least some histories. Null if the time limit cut the round short, or if other shards hold a part of it.</summary>
    public double[][]? Run(double histories, double expectedWork, Func<Block, double[]> run)
    {
        int count = (int)Math.Clamp(Math.Min(histories / 8, expectedWork / WorkOfBlock), LeastBlocks, MostBlocks);
        long each = (long)Math.Ceiling(histories / count);
        var store = expectedWork > 2 * PilotWork ? simulator.Store : null;
        string key = store is null
            ? ""
            : FormattableString.Invariant($"{simulator.Name}: {name} {Convert.ToHexStringLower(digest.AsSpan(0, 8))} {count}x{each}");
        double[]?[] results = new double[count][];
        int done = 0;
        double[] Compute(int block)
        {
            WorkMeter meter = new(simulator.Budget.Cancellation);
            return [.. run(new(simulator.NewRandom(round, block), meter, each, count)), meter.Work + 1];
        }

        try
        {
            OrderedParallel.For(count, block =>
            {
                results[block] = store is null ? Compute(block) : store.Get(key, block, () => Compute(block));
                if (expectedWork > PilotWork)
                {
                    simulator.Progress((Spent + (expectedWork * Interlocked.Increment(ref done) / count)) / (Spent + expectedWork));
                }
            });
        }
        catch (OperationCanceledException) when (simulator.Budget.IsOutOfTime)
        {
            // The paths that did finish must not be used, since the short ones would be too many.
            simulator.Warn(Budget.TimeWarning);
            return null;
        }

        double[][] whole = [.. results.OfType<double[]>()];
        (round, LastWork) = (round + 1, whole.Sum(block => (long)block[^1]));
        Spent += LastWork;
        digest = simulator.Store is null ? digest : SHA256.HashData([.. digest, .. MemoryMarshal.AsBytes<double>([.. whole.SelectMany(block => block)])]);
        return whole.Length < count ? null : Array.ConvertAll(whole, block => block[..^1]);
    }

    /// <summary>Adds independent histories until the rows reach the tolerance or the work is used up.</summary>
    /// <param name="run">Gives the numbers of a block.</param>
    /// <param name="add">Takes them, block by block.</param>
    /// <param name="rows">The rows from all blocks so far.</param>
    /// <param name="least">Fewer histories than this say too little about their own spread to stop on.</param>
    public IReadOnlyList<Row> Replicate(Func<Block, double[]> run, Action<double[]> add, Func<IReadOnlyList<Row>> rows, int least = 1024)
    {
        IReadOnlyList<Row> reached = [];
        (double Done, double Ratio) earlier = default;
        for (double done = 0, more = LeastBlocks; ;)
        {
            if (Run(more, done == 0 ? 0 : Spent * more / done, run) is not { } blocks)
            {
                return done >= least || !simulator.Budget.IsOutOfTime ? reached : [];
            }

            Array.ForEach(blocks, add);
            (done, reached) = (done + (blocks.Length * Math.Ceiling(more / blocks.Length)), rows());
            (double Done, double Ratio) now = (done, Math.Sqrt(simulator.Shortfall(reached, Spent)));
            (double shortfall, double affordable, earlier) = (Math.Max(Needed(earlier, now), least / done), simulator.MostWork / Spent, now);
            if (shortfall <= 1 || affordable < 1.1)
            {
                return reached;
            }

            more = Math.Ceiling(done * (Math.Min(Math.Min(1.05 * shortfall, affordable), MostGrowth(Spent)) - 1));
        }
    }

    /// <summary>Reads each path of a block.</summary>
    public void ForEachPath(Block block, double horizon, Action<SamplePath> read)
    {
        SamplePath path = new(simulator.Net, block.Random, block.Meter);
        for (long count = 0; count < block.Count; count++)
        {
            path.Restart(horizon, simulator.PathLimit);
            read(path);
        }
    }

    /// <summary>
    /// How many times the histories so far it takes to bring the ratio of error to tolerance to 1. An error is a / √n + b / n, and two rounds give a and b.
    /// </summary>
    private static double Needed((double Done, double Ratio) earlier, (double Done, double Ratio) now)
    {
        double growth = now.Done / earlier.Done;
        double fast = growth >= 2 && double.IsFinite(growth + earlier.Ratio + now.Ratio) && now.Ratio > 1
            ? Math.Clamp((earlier.Ratio - (now.Ratio * Math.Sqrt(growth))) / (growth - Math.Sqrt(growth)), 0, 0.9 * now.Ratio)
            : 0;
        double slow = now.Ratio - fast;
        return Math.Pow((slow + Math.Sqrt((slow * slow) + (4 * fast))) / 2, 2);
    }
}
