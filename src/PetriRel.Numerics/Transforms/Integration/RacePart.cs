using PetriRel.Numerics.Transforms.Algebra;

namespace PetriRel.Numerics.Transforms.Integration;

/// <summary>What is added to a race's functions from some time on, as panels that follow each other.</summary>
/// <param name="Start">That time.</param>
/// <param name="Panels">The panels.</param>
/// <param name="Endless">In their place, a polynomial for each function that holds for ever, lowest power first.</param>
internal sealed record RacePart(double Start, IReadOnlyList<Panel> Panels, double[][]? Endless = null)
{
    /// <summary>The integral of e^(Mt) times each function, with the time counted from the part's start.</summary>
    public T[] Integrate<T>(T exponent, bool keepsSmall, double leastNorm = 0)
        where T : IOperand<T>
    {
        if (Endless is not null)
        {
            // The integral of t^k is k! (−M)^−(k+1).
            var powers = new T[Math.Max(1, Endless.Max(polynomial => polynomial.Length))];
            powers[0] = T.Combine([-1], [exponent]).Inverse();
            for (int power = 1; power < powers.Length; power++)
            {
                powers[power] = T.Combine([power], [powers[power - 1] * powers[0]]);
            }

            return Array.ConvertAll(Endless, polynomial => T.Combine(polynomial, powers));
        }

        var sums = new T[Panels[0].Mass.Length];
        for (int index = Panels.Count - 1; index >= 0; index--)
        {
            var exponentials = new ExponentialPowers<T>(exponent, Panels[index].Width, Panels[index].Terms, keepsSmall, leastNorm);
            for (int function = 0; function < sums.Length; function++)
            {
                var own = exponentials.Integrate(Panels[index], function);
                sums[function] = index == Panels.Count - 1 ? own : own + (exponentials.Whole * sums[function]);
            }
        }

        return sums;
    }

    /// <summary>Gauss nodes that integrate the functions from one time to another, against anything that is smooth on the given width.</summary>
    public void ForEachNode(double from, double to, Func<double, double> widthAt, Action<double, double[]> visit)
    {
        double edge = Start;
        double[] weights = new double[Panels[0].Mass.Length];
        foreach (var panel in Panels)
        {
            panel.ForEachLeaf(leaf =>
            {
                // Positions count from the panel's edge, so that a narrow panel far from 0 keeps its digits.
                double first = Math.Max(leaf.Start, from - edge), length = Math.Min(leaf.Start + leaf.Width, to - edge) - first;
                int pieces = length > 0 ? (int)Math.Max(1, Math.Ceiling(length / widthAt(edge + first))) : 0;
                for (int index = 0; index < pieces * Legendre.Count; index++)
                {
                    double position = first + (length * ((index / Legendre.Count) + Legendre.Nodes[index % Legendre.Count]) / pieces);
                    double[] basis = Legendre.ValuesAt((position - leaf.Start) / leaf.Width);
                    for (int function = 0; function < weights.Length; function++)
                    {
                        weights[function] = 0;
                        for (int degree = leaf.Coefficients![function].Length - 1; degree >= 0; degree--)
                        {
                            weights[function] += leaf.Coefficients[function][degree] * basis[degree] * Legendre.Weights[index % Legendre.Count] * length
                                / pieces;
                        }
                    }

                    visit(edge + position, weights);
                }
            });
            edge += panel.Width;
        }
    }
}
