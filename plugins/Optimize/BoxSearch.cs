using PetriRel.Numerics;
using PetriRel.Numerics.Planning;

namespace PetriRel.Plugins.Optimize;

/// <summary>
/// Branch and bound over boxes. Each is sampled and fitted, and then dropped, cut down to where a better point may lie, or halved.
/// Whenever it stops, the boxes that are left hold the optimum as far as their fits show, and so give its errors.
/// </summary>
internal sealed class BoxSearch(OptimumQuestion question, Budget budget)
{
    // A quadratic needs more values than this along each axis to show its misfit.
    private const int FewValues = 4;

    private const int MostEnumerated = 256, MostSimulatedEnumerated = 32;

    private readonly Trials trials = new(question);
    private readonly int continuous = question.Variables.Count(own => !own.IsWhole && own.Least < own.Most);

    private int MostTrials => question.IsSimulated ? 40 * question.Variables.Length * question.Variables.Length : 2000 * question.Variables.Length;

    public Optimum Run()
    {
        List<Region> regions = [.. Cover().Select(box => new Region(box, double.NegativeInfinity))];
        try
        {
            trials.At(regions.SelectMany(region => Design(region.Box)));
            for (Region? next; (next = regions.Where(IsOpen).MinBy(region => region.Lower)) is not null
                && (trials.All.Count < MostTrials || double.IsNegativeInfinity(next.Lower));)
            {
                var parts = Refined(next);
                regions.Remove(next);
                regions = [.. regions.Concat(parts).Where(region => region.Lower <= trials.Upper)];
            }
        }
        catch (OperationCanceledException) when (budget.IsOutOfTime && trials.Best is not null)
        {
        }

        return Result(regions);
    }

    /// <summary>The corners, the centres of the faces and of the box, and some places inside: about twice as many as a quadratic needs.</summary>
    private static IEnumerable<double[]> Design(Box box)
    {
        int size = box.Free.Length;
        double[] Place(Func<int, double> coordinate) => [.. Enumerable.Range(0, size).Select(coordinate)];
        var corners = Enumerable.Range(0, 1 << size).Select(bits => Place(axis => (((bits >> axis) & 1) * 2) - 1));
        var faces = Enumerable.Range(0, 2 * size).Select(face => Place(axis => axis == face / 2 ? (face % 2 * 2) - 1 : 0));
        var inside = Enumerable.Range(0, 4).Select(bits => Place(axis => ((bits >> (axis % 2)) & 1) - 0.5));
        return corners.Concat(faces).Concat(inside).Append(Place(_ => 0)).Select(box.PointAt);
    }

    private static int? Narrow(Box box) =>
        box.Free.Cast<int?>().FirstOrDefault(axis => box.Variables[axis!.Value].IsWhole && box.High[axis.Value] - box.Low[axis.Value] < FewValues);

    private static IEnumerable<Box> Fittable(Box box) => Narrow(box) is { } axis ? box.Halves(axis).SelectMany(Fittable) : [box];

    /// <summary>The first boxes. Whole numbers are tried one by one where they are few.</summary>
    private List<Box> Cover()
    {
        List<Box> boxes = [Box.Whole(question.Variables)];
        double combinations = question.Variables.Where(own => own.IsWhole).Aggregate(1.0, (count, own) => count * (own.Most - own.Least + 1));
        while (combinations * Math.Pow(4, continuous) <= (question.IsSimulated ? MostSimulatedEnumerated : MostEnumerated)
            && boxes.Find(box => box.Free.Any(axis => box.Variables[axis].IsWhole)) is { } wide)
        {
            boxes.Remove(wide);
            boxes.AddRange(wide.Halves(wide.Free.First(axis => wide.Variables[axis].IsWhole)));
        }

        int wanted = question.IsSimulated ? 2 : Math.Clamp(4 * (int)combinations, 16, 64);
        while (boxes.Count < wanted && boxes.Exists(box => box.Free.Length > 0))
        {
            boxes = [.. boxes.SelectMany(box => box.Free.Length == 0 ? [box] : box.Halves(box.Free.MaxBy(box.Share)))];
        }

        // Boxes that are too narrow to fit are only taken apart once they are reached.
        return boxes;
    }

    /// <summary>A region stays open until it cannot change the optimum, or its place, by more than the tolerance.</summary>
    private bool IsOpen(Region region) => !region.IsSettled && (trials.Best is not { } best
        || region.Lower < best.Values[0].Value - (question.Tolerance / 4 * Math.Abs(best.Values[0].Value))
        || Array.Exists(region.Box.Free, axis => region.Box.High[axis] - region.Box.Low[axis] > Math.Sqrt(question.Tolerance) / 8 * Math.Abs(best.Point[axis])));

    private List<Region> Refined(Region region)
    {
        var box = region.Box;
        if (Narrow(box) is not null)
        {
            return [.. Fittable(box).Select(part => new Region(part, region.Lower))];
        }

        var own = trials.At(Design(box));
        if (box.Free.Length == 0)
        {
            return trials.MayMeet(own[0]) ? [new(box, own[0].Values[0].Value - own[0].Values[0].Error, IsSettled: true)] : [];
        }

        List<Trial> inside = [.. trials.All.Where(trial => box.Contains(trial.Point))];
        var places = inside.ConvertAll(trial => box.CoordinatesOf(trial.Point));
        Surrogate[] fits = [.. own[0].Values.Select((_, index) => new Surrogate(places, [.. inside.Select(trial => trial.Values[index])]))];
        if (!Array.TrueForAll(fits, fit => double.IsFinite(fit.Doubt)))
        {
            // On a log scale the samples of a few whole numbers may fall together.
            return [.. box.Halves(box.Free.MaxBy(axis => box.Variables[axis].IsWhole ? 1 + box.Share(axis) : 0)).Select(half => region with { Box = half })];
        }

        Relaxation relaxation = new(fits, question.Limits, box.Free.Length);
        double before = trials.Upper;
        if (relaxation.Below(before) is not { } first)
        {
            return [];
        }

        // A point that belies the fits calls for new ones.
        var tried = trials.At([box.PointAt(first.Promising)])[0];
        if (fits.Zip(tried.Values).Any(each => Math.Abs(each.First.Scaled(each.Second.Value) - each.First.Fit.At(box.CoordinatesOf(tried.Point))) > each.First.Doubt))
        {
            return [.. box.Halves(box.Free.MaxBy(box.Share)).Select(half => region with { Box = half })];
        }

        if ((trials.Upper < before ? relaxation.Below(trials.Upper) : first) is not { } left || box.Part(left.From, left.To) is not { } part)
        {
            return [];
        }

        bool isNoise = Array.TrueForAll(fits, fit => fit.Doubt <= 2 * fit.Noise), hasShrunk = box.Free.Any(axis => part.Share(axis) < 0.6 * box.Share(axis));
        bool isTiny = Array.TrueForAll(part.Free, axis => part.High[axis] - part.Low[axis] <= 1e-11 * Math.Abs(part.High[axis]) || part.Share(axis) < 1e-30);
        int widest = part.Free.DefaultIfEmpty().MaxBy(axis => part.Share(axis));
        return part.Free.Length == 0 || (hasShrunk && !isTiny && part.Share(widest) < 0.9 * box.Share(widest)) ? [new(part, left.Lower)]
            : isNoise || isTiny ? [new(part, left.Lower, IsSettled: true)]
            : [.. part.Halves(widest).Select(half => new Region(half, left.Lower))];
    }

    private Optimum Result(List<Region> regions)
    {
        if (trials.Best is not { } best)
        {
            return new(trials, regions.Count == 0, Estimate.Unknown, []);
        }

        var kind = trials.All.SelectMany(trial => trial.Values).Select(value => value.Kind).Append(ErrorKind.Estimate).Max();
        double value = best.Values[0].Value, lower = regions.Select(region => region.Lower).Append(value).Min();
        double Reach(int axis) => regions.Select(region => Math.Max(best.Point[axis] - region.Box.Low[axis], region.Box.High[axis] - best.Point[axis]))
            .DefaultIfEmpty().Max();
        return new(trials, false, new(value, Math.Max(value - lower, trials.Upper - value), kind), [.. best.Point.Select((x, axis) => new Estimate(x, Reach(axis), kind))]);
    }

    /// <summary>A box in which the optimum may lie, with a lower bound on the objective there.</summary>
    private sealed record Region(Box Box, double Lower, bool IsSettled = false);
}
