namespace PetriRel.Reachability.Analysis;

/// <summary>One entry of a sparse vector of whole numbers.</summary>
internal readonly record struct Term(int Index, long Weight);

/// <summary>
/// The combinations of a matrix's rows, with no negative weight, that sum to zero and use no more rows than they must.
/// This is Farkas's elimination as Martínez and Silva apply it to nets. There can be exponentially many, so the work is limited.
/// </summary>
internal sealed class Semiflows
{
    private const int MostRows = 20_000;
    private const long MostWork = 100_000_000;

    private List<Row> rows;
    private long work;

    /// <param name="matrix">Each row's entries, by rising column.</param>
    /// <param name="cancellation">Stops the work.</param>
    public Semiflows(IReadOnlyList<Term[]> matrix, CancellationToken cancellation)
    {
        rows = [.. matrix.Select((entries, index) => new Row([new(index, 1)], entries))];
        try
        {
            while (CheapestColumn() is { } column && Eliminate(column, matrix.Count))
            {
                cancellation.ThrowIfCancellationRequested();
            }
        }
        catch (OverflowException)
        {
            // The rows from before this column stand, and those that are finished are right.
        }

        Found = [.. rows.Where(row => row.Rest.Length == 0).Select(row => row.Weights).OrderBy(weights => weights[0].Index).ThenBy(weights => weights.Length)];
        IsComplete = Found.Count == rows.Count;
    }

    public IReadOnlyList<Term[]> Found { get; }

    /// <summary>False if the limit on work was reached, so that there may be more.</summary>
    public bool IsComplete { get; }

    private static Term[] Combine(Term[] a, long timesA, Term[] b, long timesB)
    {
        List<Term> sum = [];
        for (int i = 0, j = 0; i < a.Length || j < b.Length;)
        {
            int index = Math.Min(i < a.Length ? a[i].Index : int.MaxValue, j < b.Length ? b[j].Index : int.MaxValue);
            long weight = checked((i < a.Length && a[i].Index == index ? a[i++].Weight * timesA : 0)
                + (j < b.Length && b[j].Index == index ? b[j++].Weight * timesB : 0));
            if (weight != 0)
            {
                sum.Add(new(index, weight));
            }
        }

        return [.. sum];
    }

    private static Row Cancel(Row positive, Row negative, int column)
    {
        long timesPositive = checked(-negative.At(column)), timesNegative = positive.At(column);
        var weights = Combine(positive.Weights, timesPositive, negative.Weights, timesNegative);
        long common = weights.Aggregate(0L, (divisor, term) => MathNet.Numerics.Euclid.GreatestCommonDivisor(divisor, term.Weight));
        Term[] Reduced(Term[] terms) => Array.ConvertAll(terms, term => term with { Weight = term.Weight / common });
        return new(Reduced(weights), Reduced(Combine(positive.Rest, timesPositive, negative.Rest, timesNegative)));
    }

    /// <summary>The column whose elimination adds the fewest rows; null if none is left.</summary>
    private int? CheapestColumn()
    {
        Dictionary<int, (long Positive, long Negative)> signs = [];
        foreach (var term in rows.SelectMany(row => row.Rest))
        {
            var (positive, negative) = signs.GetValueOrDefault(term.Index);
            signs[term.Index] = term.Weight > 0 ? (positive + 1, negative) : (positive, negative + 1);
            work += 4;
        }

        return signs.Count == 0 ? null : signs.MinBy(column => ((column.Value.Positive - 1) * (column.Value.Negative - 1), column.Key)).Key;
    }

    private bool Eliminate(int column, int rowCount)
    {
        var bySign = rows.ToLookup(row => Math.Sign(row.At(column)));
        List<Row> next = [.. bySign[0]];
        bool[] used = new bool[rowCount];
        foreach (var positive in bySign[1])
        {
            foreach (var negative in bySign[-1])
            {
                if (AreAdjacent(positive, negative, used))
                {
                    next.Add(Cancel(positive, negative, column));
                }

                if (work > MostWork || next.Count > Math.Max(MostRows, rowCount))
                {
                    return false;
                }
            }
        }

        rows = next;
        return work <= MostWork;
    }

    /// <summary>Two rows combine to a minimal one just if no third uses only what those two use.</summary>
    private bool AreAdjacent(Row a, Row b, bool[] used)
    {
        void Mark(bool value)
        {
            Array.ForEach(a.Weights, term => used[term.Index] = value);
            Array.ForEach(b.Weights, term => used[term.Index] = value);
        }

        Mark(true);
        bool adjacent = true;
        for (int index = 0; adjacent && index < rows.Count; index++)
        {
            var other = rows[index].Weights;
            int inside = 0;
            while (inside < other.Length && used[other[inside].Index])
            {
                inside++;
            }

            adjacent = inside < other.Length || other == a.Weights || other == b.Weights;
            work += 1 + inside;
        }

        Mark(false);
        return adjacent;
    }

    /// <summary>A combination of the matrix's rows, and the sum that it gives.</summary>
    private sealed record Row(Term[] Weights, Term[] Rest)
    {
        public long At(int column) => Array.Find(Rest, term => term.Index == column).Weight;
    }
}
