using BenchmarkDotNet.Attributes;
using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Markov.Iteration;
using PetriRel.Numerics.Markov.Transient;

namespace PetriRel.Benchmarks;

/// <summary>One pass of each loop that the solvers spend their time in, on a chain too large for the cache.</summary>
[MemoryDiagnoser]
public class InnerLoops
{
    private RateMatrix moves = null!;
    private Sweeper sweeper = null!;
    private UniformStep step = null!;
    private double[] swept = [], ones = [], zeros = [], result = [];

    [Params("kanban-5", "cluster-256")]
    public string Net { get; set; } = "";

    [GlobalSetup]
    public void Explore()
    {
        moves = Case.Named(Net).Explore().Process.ToMarkovChain().Moves;
        sweeper = Sweeper.Of(moves);
        double[] outflows = moves.Outflows();
        step = new(moves.Transposed(), outflows, outflows.Max());
        (swept, ones, zeros, result) = (Padded.Vector(sweeper.Length), Padded.Vector(moves.Count), Padded.Vector(moves.Count), Padded.Vector(moves.Count));
        Array.Fill(swept, 1);
        Array.Fill(ones, 1);
    }

    [Benchmark]
    public void GaussSeidelSweep() => sweeper.Sweep(swept, null);

    [Benchmark]
    public double ExactImbalance() => sweeper.Imbalance(ones, zeros, null, ones, -1, result);

    [Benchmark]
    public void UniformizedStep() => step.Apply(ones, result);

    [Benchmark]
    public bool IrreducibilityProof() => Connectivity.IsSurelyIrreducible(moves);
}
