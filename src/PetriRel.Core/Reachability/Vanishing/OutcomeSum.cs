using System.Runtime.InteropServices;

namespace PetriRel.Reachability.Vanishing;

/// <summary>Adds up sparse rows of outcomes.</summary>
internal sealed class OutcomeSum
{
    private readonly List<long> columns = [];
    private readonly List<double> values = [];

    public void Add(long column, double value)
    {
        columns.Add(column);
        values.Add(value);
    }

    public void Add(ReadOnlySpan<Outcome> row, double factor)
    {
        foreach (var outcome in row)
        {
            Add(outcome.Column, factor * outcome.Value);
        }
    }

    /// <summary>Appends the sum over a divisor to a list, each column once and in rising order, and starts afresh.</summary>
    public void MoveTo(List<Outcome> list, double divisor = 1)
    {
        CollectionsMarshal.AsSpan(columns).Sort(CollectionsMarshal.AsSpan(values));
        for (int next = 0; next < columns.Count;)
        {
            long column = columns[next];
            var sum = default(Numerics.Markov.CompensatedSum);
            while (next < columns.Count && columns[next] == column)
            {
                sum.Add(values[next++]);
            }

            list.Add(new(column, sum.Value / divisor));
        }

        columns.Clear();
        values.Clear();
    }
}
