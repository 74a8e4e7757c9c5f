using PetriRel.Numerics;

namespace PetriRel.Plugins.Optimize;

/// <summary>The values of the variables, and there the objective and each constrained measure.</summary>
internal sealed record Trial(double[] Point, Estimate[] Values);

/// <summary>The points that have been solved, each once, and the best of those that meet the constraints.</summary>
internal sealed class Trials(OptimumQuestion question)
{
    /// <summary>A value this close to its limit, and known this well, equals it.</summary>
    private const double Same = 1e-10;

    private readonly OrderedDictionary<string, Trial> known = [];

    public IReadOnlyList<Trial> All => known.Values;

    public Trial? Best { get; private set; }

    /// <summary>No optimum is above this. The least of many simulated values tends to lie below its truth, hence their wider margin.</summary>
    public double Upper => Best?.Values[0] is { } best
        ? best.Value + (best.Error * (best.Kind == ErrorKind.Confidence ? 1.3 : 1))
        : double.PositiveInfinity;

    public bool MayMeet(Trial trial) => trial.Values.Skip(1).Zip(question.Limits).All(own => own.First.Value - own.First.Error <= own.Second);

    public bool Meets(Trial trial) => trial.Values.Skip(1).Zip(question.Limits).All(own => own.First.Value + own.First.Error <= own.Second
        || (own.First.Value - own.First.Error <= own.Second && own.First.Error <= Same * Math.Abs(own.Second)));

    /// <summary>Orders trials from the best: by how far they are from meeting the constraints, and then by the objective.</summary>
    public (double Excess, double Value) Rank(Trial trial) => (
        Meets(trial) ? 0
            : trial.Values.Skip(1).Zip(question.Limits, (own, limit) => Math.Max(0, own.Value + own.Error - limit) / Math.Max(Math.Abs(limit), 1e-150)).Sum(),
        trial.Values[0].Value);

    public List<Trial> In(Box box) => [.. All.Where(trial => box.Contains(trial.Point))];

    /// <summary>A surrogate of each measure, from all trials in a box.</summary>
    public Surrogate[] FitsIn(Box box)
    {
        var inside = In(box);
        var places = inside.ConvertAll(trial => box.CoordinatesOf(trial.Point));
        return [.. inside[0].Values.Select((_, index) => new Surrogate(places, [.. inside.Select(trial => trial.Values[index])]))];
    }

    public Trial[] At(IEnumerable<double[]> points)
    {
        List<double[]> wanted = [.. points], fresh = [.. wanted.Where(point => !known.ContainsKey(Key(point))).DistinctBy(Key)];
        foreach (var trial in OrderedParallel.Map(fresh, point => new Trial(point, question.ValuesAt(point))))
        {
            known[Key(trial.Point)] = trial;
            Best = Meets(trial) && !(Best?.Values[0].Value <= trial.Values[0].Value) ? trial : Best;
        }

        return [.. wanted.Select(point => known[Key(point)])];
    }

    private static string Key(double[] point) => string.Join(' ', point.Select(value => BitConverter.DoubleToInt64Bits(value + 0.0)));
}
