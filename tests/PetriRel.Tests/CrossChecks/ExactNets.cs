using System.Text.Json.Nodes;
using MathNet.Numerics;
using static System.FormattableString;
using static PetriRel.Tests.CrossChecks.ExactNet;
using static PetriRel.Tests.CrossChecks.ExactSums;

namespace PetriRel.Tests.CrossChecks;

/// <summary>Families of awkward nets whose answers follow from renewal theory.</summary>
internal static class ExactNets
{
    private static readonly Action<ExactNet>[] Families =
        [Cycle, Alternating, StaggeredTests, TestedUnit, StiffUnits, FlickeringCycle, AgeReplacement, Jobs, Cycle, Coverage];

    public static (string Family, ExactNet Net) Draw(int seed)
    {
        var (family, net) = (Families[seed % Families.Length], new ExactNet(seed));
        family(net);
        return (family.Method.Name, net);
    }

    private static double Shape(ExactNet net, double most) =>
        net.Chance(0.25) ? 1 : net.Chance(0.2) ? Math.Round(net.Between(2, most)) : net.Between(0.3, most);

    /// <summary>The chance of being between two points of a cycle at a time, or the limit once the ripples have died.</summary>
    private static double InCycle(ShiftedGamma cycle, ShiftedGamma from, ShiftedGamma to, double t) => IsLate(cycle, t)
        ? (to.Mean - from.Mean) / cycle.Mean
        : OverCycles(cycle, t, n => ((n * cycle) + from).Until((n * cycle) + to, t));

    private static bool IsLate(ShiftedGamma cycle, double t) => t / cycle.Mean > 300 + (4 * Math.Pow(cycle.Mean * cycle.Rate, 2) / cycle.Shape);

    /// <summary>Gamma and fixed stages in a ring.</summary>
    private static void Cycle(ExactNet net)
    {
        double rate = net.Between(1e-9, 1e6);
        ShiftedGamma none = new(0, rate), cycle = none, up = none, first = new(Shape(net, 100), rate);
        int count = net.Chance(0.7) ? net.Count(2, 4) : net.Count(5, 25), upCount = net.Count(1, count - 1);
        net.Place("s0", 1);
        for (int index = 0; index < count; index++)
        {
            var stage = index == 0 ? first
                : net.Chance(count < 5 ? 0.35 : 0.05) ? new(0, rate, Short(net.Between(0.01, 3) * first.Mean))
                : new ShiftedGamma(Shape(net, 30), rate);
            net.Move($"s{index}", $"s{(index + 1) % count}", stage.ToString());
            (cycle, up) = (cycle + stage, index < upCount ? up + stage : up);
        }

        net.Up = string.Join(" + ", Enumerable.Range(0, upCount).Select(index => $"s{index}")) + " > 0";
        double t = cycle.Mean * (net.Chance(0.7) ? net.Odd(0.3, 300) : net.Odd(1e-9, 1e6));
        double life = up.Mean * (net.Chance(0.7) ? net.Odd(0.2, 3) : net.Odd(1e-9, 1));
        net.Has("steady-state", "availability", up.Mean / cycle.Mean);
        net.Has("reliability", "mttf", up.Mean);
        net.Has("reliability", "unreliability", up.Cdf(life), ("times", life));
        net.HasAbout("transient", "availability", InCycle(cycle, none, up, t), ("times", t));
        if (!IsLate(cycle, t))
        {
            double upTime = OverCycles(cycle, t, n => (n * cycle).IntegratedCdf(t) - ((n * cycle) + up).IntegratedCdf(t));
            net.Values.Add(new("transient", "interval-availability", upTime / t, 1e-12 * (2 + (t / cycle.Mean)), [("times", t)]));
            net.Values.Add(new("transient", "unavailability", InCycle(cycle, up, cycle, t), 2e-12 * up.Cdf(t) + 1e-280, [("times", t)]));
        }
    }

    /// <summary>One unit with any two such laws, under every question on its up time.</summary>
    private static void Alternating(ExactNet net)
    {
        ShiftedGamma Law(double mean, bool isFixed) =>
            isFixed ? new(0, 1, Short(mean)) : Shape(net, 60) is var shape ? new(shape, Short(shape / mean)) : default;
        double life = net.Between(1e-6, 1e9);
        bool isUpFixed = net.Chance(0.15);
        ShiftedGamma up = Law(life, isUpFixed), down = Law(life * net.Between(1e-5, 2), !isUpFixed && net.Chance(0.3));
        net.Unit(up, down);
        double cycles = net.Chance(0.8) ? net.Odd(0.3, 40) : net.Odd(1e-4, 1000), work = cycles * up.Mean;
        double allowed = Math.Max(1, cycles) * down.Mean * Math.Pow(net.Odd(0.4, 2.5), 1 / Math.Sqrt(1 + cycles)), t = work + allowed;
        double met = DownTimeCdf(up, down, t, allowed);

        // The level and the time are rounded, which moves the down time that is allowed.
        double slack = 2e-12 + Math.Abs(met - DownTimeCdf(up, down, t, allowed + (1e-15 * t)));
        net.Values.Add(net.Count(0, 2) switch
        {
            0 => new("iad-su", "exceeds", met, slack, [("times", t), ("levels", work / t)]),
            1 => new("completion-time", "cdf", met, slack, [("work", work), ("times", t)]),
            _ => new("downtime-constraint", "completion-probability", met, slack, [("work", work), ("limit", allowed), ("downtimePolicy", "resume")]),
        });
        net.Has("completion-time", "mean", work + (down.Mean * OverCycles(up, work, n => ((n + 1) * up).Cdf(work))), ("work", work));
    }

    /// <summary>A unit whose failures stay hidden until its test, which first comes after an offset.</summary>
    private static void AddTested(ExactNet net, int unit, double rate, double period, double offset)
    {
        net.Place($"w{unit}", 1);
        net.Place($"first{unit}", 1);
        net.Move($"w{unit}", $"f{unit}", Invariant($"exponential({rate})"));
        net.Move($"first{unit}", $"test{unit}", Invariant($"det({offset})"));
        net.Move($"wait{unit}", $"test{unit}", Invariant($"det({period})"));
        net.Move($"test{unit}", $"wait{unit}", null);
        var renew = net.Move($"f{unit}", $"w{unit}", null);
        (renew["priority"], renew["guard"]) = (2, $"test{unit} > 0");
    }

    /// <summary>Redundant units on their own test intervals.</summary>
    private static void StaggeredTests(ExactNet net)
    {
        decimal tick = (decimal)net.Between(1e-4, 1e4, 2);
        double t = (double)tick * (net.Chance(0.5) ? net.Odd(1, 1e3) : net.Odd(1e-9, 1e7)), down = 1;
        int count = net.Count(1, 3);
        for (int unit = 0; unit < count; unit++)
        {
            int ticks = net.Count(1, 12);
            decimal period = tick * ticks, offset = tick * net.Count(1, ticks);
            double rate = Short(net.Between(1e-9, 3) / (double)period);
            AddTested(net, unit, rate, (double)period, (double)offset);
            down *= Chance(
                rate * (t < (double)offset
                    ? t
                    : (double)((decimal.Parse(Invariant($"{t:F20}"), System.Globalization.CultureInfo.InvariantCulture) - offset) % period)));
        }

        net.Up = string.Join(" + ", Enumerable.Range(0, count).Select(unit => $"w{unit}")) + " > 0";
        net.Has("transient", "unavailability", down, ("times", t));
    }

    /// <summary>The down time of one tested unit.</summary>
    private static void TestedUnit(ExactNet net)
    {
        double period = net.Between(1e-4, 1e5), rate = Short(net.Between(1e-5, 1.5) / period), failed = rate * period;
        AddTested(net, 0, rate, period, period);
        net.Up = "w0 > 0";
        double t = period * net.Odd(0.3, 150), allowed = Math.Min(0.9 * t, Math.Max(0.3 * period, t * failed / (2 + failed)) * net.Odd(0.5, 2));
        double met = DownTimeUnderTests(rate, period, t, allowed);
        net.HasAbout("iad-su", "exceeds", met, ("times", t), ("levels", 1 - (allowed / t)));
        net.HasAbout("completion-time", "cdf", met, ("work", t - allowed), ("times", t));
        net.HasAbout("downtime-constraint", "completion-probability", met, ("work", t - allowed), ("limit", allowed), ("downtimePolicy", "resume"));
        net.Has("steady-state", "availability", Chance(failed) / failed);
    }

    /// <summary>Independent units whose rates lie up to fifteen powers of ten apart. From ten on they are too many to square.</summary>
    private static void StiffUnits(ExactNet net)
    {
        int count = net.Chance(0.3) ? 10 : net.Count(2, 7), needed = net.Count(1, count);
        double t = net.Odd(1e-6, 1e9);
        double[] ups = [1];
        for (int unit = 0; unit < count; unit++)
        {
            double repair = net.Between(1e-6, 1e6), failure = net.Between(1e-9, repair), all = failure + repair;
            net.Place($"w{unit}", 1);
            net.Move($"w{unit}", $"f{unit}", Invariant($"exponential({failure})"));
            net.Move($"f{unit}", $"w{unit}", Invariant($"exponential({repair})"));
            double down = failure / all * Chance(all * t);
            ups = [.. ups.Append(0).Zip(ups.Prepend(0), (same, fewer) => (same * down) + (fewer * (1 - down)))];
        }

        net.Up = string.Join(" + ", Enumerable.Range(0, count).Select(unit => $"w{unit}")) + $" >= {needed}";
        net.Has("transient", "unavailability", ups[..needed].Sum(), ("times", t));
        net.Has("transient", "availability", ups[needed..].Sum(), ("times", t));
    }

    /// <summary>A regular cycle beside a unit that is far quicker.</summary>
    private static void FlickeringCycle(ExactNet net)
    {
        double rate = net.Between(1e-6, 1e2), quick = Short(rate * net.Between(1, 1e4)), slower = Short(quick * net.Between(1e-3, 1));
        ShiftedGamma up = new(Math.Round(net.Between(5, 300)) + (net.Chance(0.3) ? 0.5 : 0), rate), down = new(Math.Round(net.Between(5, 300)), rate);
        net.Unit(up, down);
        net.Place("on", 1);
        net.Move("on", "off", Invariant($"exponential({slower})"));
        net.Move("off", "on", Invariant($"exponential({quick})"));
        net.Up = "working > 0 && on > 0";
        double t = (up + down).Mean * net.Odd(0.5, 200), on = 1 - (slower / (slower + quick) * Chance((slower + quick) * t));
        net.HasAbout("transient", "availability", on * InCycle(up + down, 0 * up, up, t), ("times", t));
    }

    /// <summary>A narrow or long-tailed life that is renewed at a fixed age.</summary>
    private static void AgeReplacement(ExactNet net)
    {
        double scale = net.Between(1e-6, 1e9), shape = net.Between(0.2, 12), age = Short(scale * net.Between(0.05, 2));
        double repair = Short(age * net.Between(1e-4, 1));
        bool isWeibull = net.Chance(0.6);
        static double Normal(double score) => IncompleteGamma(0.5, score * score / 2).Upper / 2 is var tail && score < 0 ? tail : 1 - tail;
        double Failed(double t) => isWeibull ? Chance(Math.Pow(t / scale, shape)) : Normal(Math.Log(t / scale) * shape);
        net.Unit(isWeibull ? Invariant($"weibull({shape}, {scale})") : Invariant($"lognormal({Math.Log(scale)}, {1 / shape})"), Invariant($"det({repair})"));
        net.Move("working", "replaced", Invariant($"det({age})"));
        net.Move("replaced", "working", null);
        double failed = Failed(age), used = isWeibull
            ? scale * SpecialFunctions.Gamma(1 + (1 / shape)) * IncompleteGamma(1 / shape, Math.Pow(age / scale, shape)).Lower
            : (age * (1 - failed)) + (scale * Math.Exp(0.5 / shape / shape) * Normal((Math.Log(age / scale) * shape) - (1 / shape)));
        double t = age * (net.Chance(0.7) ? net.Odd(0.5, 100) : net.Odd(1e-9, 1e4)), early = Math.Min(age, repair) * net.Odd(1e-9, 0.9);
        double renewals = Math.Floor(t / age), hazard = failed < 1e-4 ? failed * (1 + (failed / 2) + (failed * failed / 3)) : -Math.Log(1 - failed);
        double earlier = renewals == 0 ? 0 : Chance(renewals * hazard);
        void Roughly(string solver, string measure, double value, params (string, object)[] options) =>
            net.Values.AddRange(value is > 1e-100 and < 1e100 ? [new(solver, measure, value, 1e-10 * value, options)] : []);
        Roughly("reliability", "unreliability", earlier + ((1 - earlier) * Failed(t % age)), ("times", t));
        Roughly("transient", "unavailability", Failed(early), ("times", early));
        Roughly("reliability", "mttf", failed > 1e-100 ? used / failed : 0);
        Roughly("steady-state", "unavailability", failed * repair / (used + (failed * repair)));
    }

    /// <summary>Means under each policy, for a unit that fails at a constant rate.</summary>
    private static void Jobs(ExactNet net)
    {
        double rate = net.Between(1e-9, 1e6), mean = Short(net.Between(1e-4, 3) / rate), shape = Shape(net, 100), cycle = (1 / rate) + mean;
        var repair = net.Chance(0.4) ? new(0, 1, mean) : new ShiftedGamma(shape, shape / mean);
        net.Unit(new ShiftedGamma(1, rate), repair);
        static double Log1P(double x) => Math.Abs(x) < 0.5 ? 2 * Math.Atanh(x / (2 + x)) : Math.Log(1 + x);
        static double Grown(double x) => Chance(x) * Math.Exp(x);
        double work = Short(net.Between(1e-6, 8) / rate), stages = Shape(net, 40);
        ShiftedGamma random = new(stages, Short(rate * Math.Max(3, stages) * net.Between(1, 1e3)));
        net.Has("completion-time", "mean", Grown(rate * work) * cycle, ("work", work), ("policy", "restart"));
        net.Has("completion-time", "mean", Grown(-stages * Log1P(-rate / random.Rate)) * cycle, ("work", random.ToString()), ("policy", "repeat"));
        net.Has("completion-time", "mean", Grown(stages * Log1P(rate / random.Rate)) * cycle, ("work", random.ToString()), ("policy", "restart"));
        net.Has("ph-work", "mean", work * rate * cycle, ("work", Invariant($"erlang(3, mean: {work})")));

        double demand = Short(net.Between(1e-3, 30) / mean), ending = Short(demand * net.Between(0.1, 100)), inUse = demand / (rate + demand + ending);
        double missed = (1 - inUse) * Chance(repair.Shape == 0 ? demand * mean : shape * Log1P(demand / repair.Rate));
        net.Has(
            "disappointment-time", "mean", ((1 / rate) + (missed / demand)) / (inUse + missed), ("demandRate", demand),
            ("holding", Invariant($"exponential({ending})")));
    }

    /// <summary>A failure that is nearly always covered, with the slope and the spread of its mean time to failure.</summary>
    private static void Coverage(ExactNet net)
    {
        double rate = net.Between(1e-9, 1e3), missed = net.Between(1e-7, 0.3, 1), recovery = Short(net.Between(1e-6, 1) / rate);
        double coverage = (double)(1 - (decimal)missed);
        (net.Parameters["rate"], net.Parameters["coverage"]) = (rate, coverage);
        net.Place("working", 1);
        net.Move("working", "hit", "exponential(rate)");
        net.Move("hit", "recovering", null)["weight"] = "coverage";
        net.Move("hit", "lost", null)["weight"] = "1 - coverage";
        net.Move("recovering", "working", net.Chance(0.5) ? Invariant($"det({recovery})") : Invariant($"exponential(mean: {recovery})"));
        net.Up = "lost == 0";
        net.Analyses["life"] = new JsonObject { ["solver"] = "reliability" };
        double mttf = ((1 / rate) + (coverage * recovery)) / missed;
        (string, object)[] of = [("of", "life"), ("measure", "mttf")];
        net.Has("reliability", "mttf", mttf);
        net.Has("sensitivity", "elasticity", coverage * ((recovery / missed) + (mttf / missed)) / mttf, of);
        net.Has(
            "uncertainty", "mean", ((Math.Log(3) / rate) + (coverage * recovery)) / missed, [.. of,
                ("parameters", Invariant($$"""{"rate": "uniform({{rate / 2}}, {{1.5 * rate}})"}"""))]);
    }
}
