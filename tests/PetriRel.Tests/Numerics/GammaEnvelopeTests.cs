using System.Numerics;
using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Transforms.Integration;

namespace PetriRel.Tests.Numerics;

public class GammaEnvelopeTests
{
    private static readonly Distribution[] Delays =
    [
        new Gamma(0.4, 2), new Gamma(30.5, 3), new Weibull(0.5, 1), new Weibull(1.3, 1), new Weibull(4, 1), new Weibull(20, 1), new Lognormal(0, 0.1),
        new Lognormal(0, 0.4), new Lognormal(0, 2), new Uniform(0, 1), new Uniform(5, 6), new Triangular(1, 1, 2), new Triangular(1, 2, 4),
        PhaseTypeDistribution.Hypoexponential([1, 2, 30]), PhaseTypeDistribution.Hyperexponential([0.1, 0.9], [0.1, 20]),
    ];

    public static TheoryData<int> Indices => [.. Enumerable.Range(0, Delays.Length)];

    [Theory]
    [MemberData(nameof(Indices))]
    public void A_delay_damps_every_higher_frequency_at_least_as_its_discount_does(int index)
    {
        var (delay, envelope, highest) = (Delays[index], GammaEnvelope.Of(Delays[index]), 0.0);
        for (double frequency = 2000; frequency > 0.01; frequency /= 1.1)
        {
            highest = Math.Max(highest, delay.Transform(new Complex(0, frequency)).Magnitude);
            double bound = delay.Transform(envelope.DampingBeside(0, frequency)).Real;
            Assert.True(highest <= bound + 1e-7, $"{delay} passes {highest} from {frequency} up, and not {bound}.");
        }
    }
}
