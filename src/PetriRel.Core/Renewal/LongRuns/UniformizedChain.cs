using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Renewal.Regeneration;

namespace PetriRel.Renewal.LongRuns;

/// <summary>The chain that runs under a subordinated chain's clocks, as steps at the events of one Poisson stream.</summary>
internal sealed class UniformizedChain
{
    private MixedPoisson? counts;

    public UniformizedChain(SubordinatedChain chain)
    {
        SubordinatedChain = chain;
        double[] outflow = new double[chain.Size];
        foreach (var link in chain.Inside.Concat(chain.Exits[0]))
        {
            outflow[link.From] += link.Weight;
        }

        // A rate a little above the fastest keeps the uniformized chain aperiodic.
        Rate = 1.0625 * outflow.Max();
        Stays = Array.ConvertAll(outflow, rate => (Rate - rate) / Rate);
        Steps = Array.ConvertAll(chain.Inside, link => link with { Weight = link.Weight / Rate });
        StepStart = StartsOf(chain.Inside);
        ExitStart = Array.ConvertAll(chain.Exits, StartsOf);
    }

    public SubordinatedChain SubordinatedChain { get; }

    public double Rate { get; }

    /// <summary>The chance that a step changes nothing, in each node.</summary>
    public double[] Stays { get; }

    /// <summary>The chances of the other steps that stay inside.</summary>
    public Link[] Steps { get; }

    /// <summary>Where each node's steps start.</summary>
    public int[] StepStart { get; }

    /// <summary>Where each node's exits start, in each group.</summary>
    public int[][] ExitStart { get; }

    /// <summary>The steps expected before the race ends.</summary>
    public double MeanSteps => Rate * SubordinatedChain.Race!.Delays.Min(delay => delay.Mean);

    /// <summary>The weights of at least this many steps.</summary>
    public MixedPoisson Counts(int steps) => counts?.Count >= steps ? counts : counts = new(SubordinatedChain.Race!, Rate, Math.Max(256, 4 * steps));

    private int[] StartsOf(Link[] links) => RateMatrix.RowStartOf(SubordinatedChain.Size, links.Select(link => link.From));
}
