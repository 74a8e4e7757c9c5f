using System.Numerics;
using PetriRel.Numerics.Transforms.Algebra;

namespace PetriRel.Numerics.Transforms.Inversion;

/// <summary>A transform made from the points of another, with the same shifts and outputs.</summary>
internal abstract class DerivedTransform(ITransform inner) : ITransform
{
    public Shifts Shifts => inner.Shifts;

    public int Outputs => inner.Outputs;

    public virtual double Cost => inner.Cost;

    public double RelativeError => inner.RelativeError;

    protected ITransform Inner => inner;

    public virtual double GrowthOf(Axis axis) => inner.GrowthOf(axis);

    public double Bandwidth(Band band) => inner.Bandwidth(band);

    public abstract Complex[] At(Complex s, Complex w);
}
