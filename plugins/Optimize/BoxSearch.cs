using PetriRel.Numerics;
using PetriRel.Numerics.Planning;

namespace PetriRel.Plugins.Optimize;

/// <summary>
/// Branch and bound over boxes. Each is sampled and fitted, and then dropped, cut down to where a better point may lie, or halved.
/// Whenever it stops, the boxes that are left hold the optimum as far as their fits show, and so give its errors.
/// </summary>
internal sealed class BoxSearch(OptimumQuestion question, Trials trials, Budget budget)
{
    // A quadratic needs more values than this along each axis to show its misfit.
    private const int FewValues = 4;

    private const int MostEnumerated = 256, MostSimulatedEnumerated = 32;

    private int MostTrials => question.IsSimulated ? 40 * question.Variables.Length * question.Variables.Length : 2000 * question.Variables.Length;

    public Optimum Run(IEnumerable<Box> boxes)
    {
        int most = trials.All.Count + MostTrials;
        List<Region> regions = [.. boxes.Select(box => new Region(box, double.NegativeInfinity))];
        try
        {
            trials.At(regions.SelectMany(region => region.Box.Design()));
            for (Region? next; (next = regions.Where(IsOpen).MinBy(region => region.Lower)) is not null
                && (trials.All.Count < most || (double.IsNegativeInfinity(next.Lower) && trials.All.Count < 2 * most));)
            {
                var parts = Refined(next);
                regions.Remove(next);

                // A bound that the best point belies counts for nothing.
                regions = [.. regions.Concat(parts).Select(region => region.Lower > trials.Upper && region.Box.Contains(trials.Best!.Point)
                    ? new(region.Box, double.NegativeInfinity)
                    : region).Where(region => region.Lower <= trials.Upper)];
            }
        }
        catch (OperationCanceledException) when (budget.IsOutOfTime && trials.Best is not null)
        {
        }

        return Result(regions) with { HasConverged = !regions.Exists(IsOpen) };
    }

    private static int? Narrow(Box box) =>
        box.Free.Cast<int?>().FirstOrDefault(axis => box.Variables[axis!.Value].IsWhole && box.High[axis.Value] - box.Low[axis.Value] < FewValues);

    private static IEnumerable<Box> Fittable(Box box) => Narrow(box) is { } axis ? box.Halves(axis).SelectMany(Fittable) : [box];

    /// <summary>The first boxes. Whole numbers are tried one by one where they are few.</summary>
    public List<Box> Cover()
    {
        double combinations = question.WholeCombinations;
        var whole = Box.Whole(question.Variables);
        List<Box> boxes = combinations * Math.Pow(4, question.Continuous) <= (question.IsSimulated ? MostSimulatedEnumerated : MostEnumerated)
            ? [.. whole.ByWholeNumbers()]
            : [whole];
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
        || Array.Exists(
            region.Box.Free, axis => region.Box.High[axis] - region.Box.Low[axis] > Math.Sqrt(question.Tolerance) / 8 * Math.Abs(best.Point[axis])));

    private List<Region> Refined(Region region)
    {
        var box = region.Box;
        if (Narrow(box) is not null)
        {
            return [.. Fittable(box).Select(part => new Region(part, region.Lower))];
        }

        trials.At(box.Design());
        if (box.IsTiny)
        {
            // A measure can fall only a little between these samples, even beside a step.
            double[] lows = [.. trials.In(box).Where(trials.MayMeet).Select(trial => trial.Values[0].Value - trial.Values[0].Error).Order()];
            double Slack() => Math.Min(lows[^1] - lows[0], 1e-15 * trials.All.Max(trial => Math.Abs(trial.Values[0].Value))) + (1e-9 * Math.Abs(lows[0]));
            return lows.Length == 0 ? [] : [new(box, lows[0] - (box.Free.Length == 0 ? 0 : Slack()), IsSettled: true)];
        }

        var fits = trials.FitsIn(box);
        if (!Array.TrueForAll(fits, fit => double.IsFinite(fit.Error)))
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
        if (fits.Zip(
            tried.Values).Any(each => Math.Abs(each.First.Scaled(each.Second.Value) - each.First.Fit.At(box.CoordinatesOf(tried.Point))) > each.First.Error))
        {
            return [.. box.Halves(box.Free.MaxBy(box.Share)).Select(half => new Region(half, double.NegativeInfinity))];
        }

        if ((trials.Upper < before ? relaxation.Below(trials.Upper) : first) is not { } left || box.Part(left.From, left.To) is not { } part)
        {
            return [];
        }

        bool isNoise = Array.TrueForAll(fits, fit => fit.Error <= 2 * fit.Noise), hasShrunk = box.Free.Any(axis => part.Share(axis) < 0.6 * box.Share(axis));
        int widest = part.Free.DefaultIfEmpty().MaxBy(axis => part.Share(axis));
        return part.IsTiny || (hasShrunk && part.Share(widest) < 0.9 * box.Share(widest)) ? [new(part, left.Lower)]
            : isNoise ? [new(part, left.Lower, IsSettled: true)]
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
        return new(
            trials, false, new(
                value, Math.Max(value - lower, trials.Upper - value), kind), [.. best.Point.Select((x, axis) => new Estimate(x, Reach(axis), kind))]);
    }

    /// <summary>A box in which the optimum may lie, with a lower bound on the objective there.</summary>
    private sealed record Region(Box Box, double Lower, bool IsSettled = false);
}
