using System.Numerics;

namespace PetriRel.Numerics.Transforms.Algebra;

// Functions that follow term by term from a recurrence, at the cost of about one product.
internal sealed partial class SeriesMatrix
{
    public SeriesMatrix Inverse()
    {
        var constant = InverseOfConstant();
        var inverse = new SeriesMatrix(monomials, rows, rows);
        var pending = new Complex[constant.Length];
        constant.CopyTo(inverse.Writable(0));

        // Before a term is computed, its entry gathers the products of earlier terms that contribute to it.
        for (int term = 0; term < monomials.Count && TermCount > 1; term++)
        {
            if (inverse.SlotOf(term) is not (>= 0 and var slot))
            {
                continue;
            }

            if (term > 0)
            {
                Array.Clear(pending);
                AddMultiple(-1, inverse.Block(slot), pending);
                inverse.Writable(term).Clear();
                AddProduct(pending, constant, inverse.Writable(term), rows, rows);
            }

            for (int own = 0; own < TermCount; own++)
            {
                if (terms[own] != 0 && monomials.Product(term, terms[own]) is var later and not Shifts.Beyond)
                {
                    var target = inverse.Writable(later);
                    AddProduct(inverse.Block(slot), Block(own), target, rows, rows);
                }
            }
        }

        return inverse.Flushed();
    }

    /// <summary>The exponential of a multiple of a single series, from E′ = M′E.</summary>
    public SeriesMatrix ExponentialOfSeries(double factor)
    {
        // The constant's exponential may underflow while later terms are large, so it is applied last and the terms are kept in range.
        const double Large = 1e150;
        var (sums, exponent) = (new Complex[monomials.Count], factor * Diagonal(0));
        Complex[] slopes = [.. Enumerable.Range(0, TermCount).Select(slot => factor * monomials.HeightOf(terms[slot]) * blocks[slot])];
        for (int term = 0; term < sums.Length; term++)
        {
            sums[term] = term == 0 ? 1 : Scalar.Size1(sums[term]) < Scalar.Tiny ? 0 : sums[term] / monomials.HeightOf(term);
            if (Scalar.Size1(sums[term]) > Large)
            {
                exponent += Math.Log(Large);
                foreach (ref var sum in sums.AsSpan())
                {
                    sum = Scalar.Size1(sum) < 1 / Large ? 0 : sum / Large;
                }
            }

            for (int slot = 0; slot < slopes.Length && sums[term] != Complex.Zero; slot++)
            {
                if (terms[slot] != 0 && monomials.Product(term, terms[slot]) is var later and not Shifts.Beyond)
                {
                    sums[later] += slopes[slot] * sums[term];
                }
            }
        }

        var (exponential, root) = (new SeriesMatrix(monomials, 1, 1), Complex.Exp(exponent / 2));
        for (int term = 0; term < sums.Length; term++)
        {
            exponential.Add(term, 0, 0, sums[term] * root * root);
        }

        return exponential.Flushed();
    }

    /// <summary>The constant term alone.</summary>
    public SeriesMatrix Constant()
    {
        var constant = new SeriesMatrix(monomials, rows, columns);
        if (SlotOf(0) is var slot and >= 0)
        {
            Block(slot).CopyTo(constant.Writable(0));
        }

        return constant;
    }

    /// <summary>The product of two single series, without the bookkeeping of blocks.</summary>
    private SeriesMatrix SetToProduct(SeriesMatrix longer, SeriesMatrix shorter)
    {
        var sums = monomials.Count <= 256 ? stackalloc Complex[monomials.Count] : new Complex[monomials.Count];
        for (int right = 0; right < shorter.TermCount; right++)
        {
            var (factor, products) = (shorter.blocks[right], monomials.ProductsWith(shorter.terms[right]));
            for (int left = 0; left < longer.TermCount; left++)
            {
                if (products[longer.terms[left]] is var term and not Shifts.Beyond)
                {
                    sums[term] += factor * longer.blocks[left];
                }
            }
        }

        for (int term = 0; term < sums.Length; term++)
        {
            Add(term, 0, 0, Scalar.Size1(sums[term]) < Scalar.Tiny ? 0 : sums[term]);
        }

        return this;
    }

    /// <summary>Gauss–Jordan elimination in place, which a dominant diagonal spares the pivoting.</summary>
    private Complex[] InverseOfConstant()
    {
        Complex[] matrix = SlotOf(0) is var slot and >= 0 ? [.. Block(slot)] : new Complex[rows * rows];
        for (int pivot = 0; pivot < rows; pivot++)
        {
            var own = matrix.AsSpan(pivot * rows, rows);
            var scale = 1 / own[pivot];
            own[pivot] = 1;
            foreach (ref var entry in own)
            {
                entry *= scale;
            }

            for (int row = 0; row < rows; row++)
            {
                if (row != pivot && matrix[(row * rows) + pivot] is var factor && factor != Complex.Zero)
                {
                    matrix[(row * rows) + pivot] = 0;
                    AddMultiple(-factor, own, matrix.AsSpan(row * rows, rows));
                }
            }
        }

        return matrix;
    }
}
