namespace PetriRel.Numerics.Markov.Elimination;

internal sealed partial class Factors<T, TMath>
{
    /// <summary>The rates among a few states, given by their positions in the order, with the exit rate as a last column.</summary>
    private sealed class Front(int[] members, int pivots)
    {
        private readonly T[] rates = new T[members.Length * (members.Length + 1)];

        public int[] Members => members;

        public int Pivots => pivots;

        public int Size => members.Length;

        public Front? Sibling { get; set; }

        public Span<T> Row(int row) => rates.AsSpan(row * (Size + 1), Size + 1);

        public void Add(int row, int column, double rate) => Row(row)[column] = TMath.Add(Row(row)[column], TMath.From(rate));

        public void Add(Front child, int[] slot)
        {
            for (int row = child.Pivots; row < child.Size; row++)
            {
                Span<T> from = child.Row(row), to = Row(slot[child.Members[row]]);
                for (int column = child.Pivots; column <= child.Size; column++)
                {
                    int target = column < child.Size ? slot[child.Members[column]] : Size;
                    to[target] = TMath.Add(to[target], from[column]);
                }
            }
        }

        public bool Eliminate(bool dropTiny, CancellationToken cancellation)
        {
            bool sound = true;

            // A panel of pivots stays in the cache while it is applied to each later row.
            for (int first = 0; first < pivots && (sound || dropTiny); first += Panel)
            {
                cancellation.ThrowIfCancellationRequested();
                int end = Math.Min(pivots, first + Panel);
                for (int index = first; index < Size; index++)
                {
                    var row = Row(index);
                    for (int pivot = first; pivot < Math.Min(index, end); pivot++)
                    {
                        sound &= KeepUnlessTiny(ref row[pivot]);
                        if (!TMath.IsZero(row[pivot]))
                        {
                            TMath.AddScaled(row[(pivot + 1)..], row[pivot], Row(pivot)[(pivot + 1)..]);
                        }
                    }

                    if (index < end)
                    {
                        sound &= TurnIntoChances(row[index..]);
                    }
                }
            }

            return sound || dropTiny;
        }

        /// <summary>The outflow is the sum of the rates to later states; taking it from the diagonal would subtract.</summary>
        private static bool TurnIntoChances(Span<T> row)
        {
            bool sound = true;
            row[0] = TMath.Sum(row[1..]);
            for (int column = 1; column < row.Length; column++)
            {
                if (!TMath.IsZero(row[column]))
                {
                    row[column] = TMath.Divide(row[column], row[0]);
                    sound &= !TMath.IsZero(row[column]) & KeepUnlessTiny(ref row[column]);
                }
            }

            return sound;
        }

        private static bool KeepUnlessTiny(ref T value)
        {
            bool tiny = TMath.IsTiny(value);
            value = tiny ? default : value;
            return !tiny;
        }
    }
}
