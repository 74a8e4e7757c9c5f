using System.Runtime.CompilerServices;

namespace PetriRel.Numerics.Markov;

/// <summary>A sum that carries its rounding errors along, so that its error is two roundings however many terms of one sign it has.</summary>
internal struct CompensatedSum
{
    private double sum;
    private double lost;

    public readonly double Value => double.IsFinite(sum) ? sum + lost : sum;

    /// <summary>What rounding took from <see cref="Value"/>.</summary>
    public readonly double Remainder => lost - (Value - sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double term)
    {
        double next = sum + term;
        double taken = next - sum;
        lost += (sum - (next - taken)) + (term - taken);
        sum = next;
    }

    /// <summary>Adds a product exactly, so that terms may cancel without loss.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(double a, double b)
    {
        double product = a * b;
        Add(product);
        lost += Math.FusedMultiplyAdd(a, b, -product);
    }
}
