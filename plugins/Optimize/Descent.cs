using PetriRel.Numerics.Planning;

namespace PetriRel.Plugins.Optimize;

/// <summary>A trust-region search. It moves a box downhill until the fits show that the box encloses a local optimum.</summary>
internal sealed class Descent(OptimumQuestion question, Budget budget)
{
    private const int Starts = 3, MostMoves = 40;

    // Half the width of the first box, where that of the ranges is 1.
    private const double FirstRadius = 0.25;

    private readonly Trials trials = new(question);

    public Optimum Run()
    {
        BoxSearch search = new(question, trials, budget);
        List<Box> cover = search.Cover(), slices = [.. Box.Whole(question.Variables).ByWholeNumbers()], enclosures = [];
        try
        {
            trials.At(cover.Concat(slices).SelectMany(box => box.Design()));
            enclosures.AddRange(
                slices.SelectMany(slice => StartsIn(slice, slices.Count > 1 ? 1 : Starts).Select(start => Enclosure(slice, start))).OfType<Box>());
        }
        catch (OperationCanceledException) when (budget.IsOutOfTime && trials.Best is not null)
        {
        }

        // In a flat valley no box encloses the best point, and nothing less than the whole ranges can be claimed.
        bool isLocal = trials.Best is { } best && enclosures.Exists(box => box.Contains(best.Point));
        return search.Run(isLocal ? enclosures : cover) with { IsLocal = isLocal };
    }

    private static double Distance(Box slice, Trial a, Trial b) =>
        slice.CoordinatesOf(a.Point).Zip(slice.CoordinatesOf(b.Point), (x, y) => Math.Abs(x - y)).Max();

    /// <summary>The best trials that lie far apart.</summary>
    private List<Trial> StartsIn(Box slice, int count)
    {
        List<Trial> starts = [];
        foreach (var trial in trials.In(slice).OrderBy(trials.Rank).TakeWhile(_ => starts.Count < count))
        {
            starts.AddRange(starts.TrueForAll(start => Distance(slice, start, trial) > 3 * FirstRadius) ? [trial] : []);
        }

        return starts;
    }

    private Box? Enclosure(Box slice, Trial centre)
    {
        double radius = FirstRadius;
        for (int move = 0; move < MostMoves && radius > 1e-7; move++)
        {
            double[] place = slice.CoordinatesOf(centre.Point);
            var box = slice.Part([.. place.Select(x => x - radius)], [.. place.Select(x => x + radius)])!;
            trials.At(box.Design());
            Relaxation relaxation = new(trials.FitsIn(box), question.Limits, box.Free.Length);
            double Least() =>
                trials.In(box).Where(trials.Meets).Select(trial => trial.Values[0].Value + trial.Values[0].Error).Append(double.PositiveInfinity).Min();
            trials.At(relaxation.Below(Least()) is { } first ? [box.PointAt(first.Promising)] : []);
            if (relaxation.Below(Least()) is { } left && box.Free.Index().All(own =>
                (left.From[own.Index] > -1 || box.Low[own.Item] == slice.Low[own.Item])
                    && (left.To[own.Index] < 1 || box.High[own.Item] == slice.High[own.Item])))
            {
                return box;
            }

            var next = trials.In(box).MinBy(trials.Rank)!;
            (radius, centre) = (Distance(slice, centre, next) > 0.9 * radius ? Math.Min(FirstRadius, 1.5 * radius) : radius / 2, next);
        }

        return null;
    }
}
