using PetriRel.Kernels;
using PetriRel.Numerics.Distributions;
using PetriRel.Planning;
using PetriRel.Reachability;
using PetriRel.Simulation;
using PetriRel.Solving;

namespace PetriRel.Plugins.CompletionTime;

/// <summary>The question of when a job is done: its options, its rows, and how it is read off a path.</summary>
internal sealed class JobAnalysis(SolverContext context, Distribution work, Checkpoints? checkpoints = null)
{
    private readonly string? reward = context.Options.Has("reward") ? context.Options.Text("reward") : null;
    private readonly WorkPolicy policy = checkpoints is null ? Enum.Parse<WorkPolicy>(context.Options.Text("policy"), ignoreCase: true) : WorkPolicy.Repeat;
    private readonly IReadOnlyList<double> times = context.Options.Numbers("times"), levels = context.Options.Numbers("quantiles");

    public static IReadOnlyList<OptionDeclaration> Options { get; } =
    [
        new("work", OptionKind.Distribution, "The work that the job needs.") { Required = true },
        new("reward", OptionKind.Reward, "The reward that is the job's speed. Without it, the speed is 1 while the net is up."),
        new("policy", OptionKind.Choice,
            "What a period at speed 0 does: resume keeps the work done, restart loses it and draws new work, repeat loses it and keeps the draw.")
        {
            Choices = ["resume", "restart", "repeat"],
            Default = "resume",
        },
        new("times", OptionKind.Numbers, "The times at which the cdf is wanted.") { Range = NumberRange.NonNegative },
        new("quantiles", OptionKind.Numbers, "The chances for which the time is wanted.") { Range = NumberRange.OpenFraction },
    ];

    public static IReadOnlyList<MeasureDeclaration> Measures { get; } =
    [
        new("mean", "The mean completion time; infinite if the job may never be done.")
        {
            Title = "Mean time to finish",
            Unit = MeasureUnit.Time,
            IsHeadline = true,
        },
        new("moment", "The first three moments of the completion time.", "k") { Title = "Moment {k} of the time to finish" },
        new("cdf", "The chance that the job is done by time t.", "t")
        {
            Title = "Chance of finishing by {t}",
            Unit = MeasureUnit.Probability,
            IsHeadline = true,
        },
        new("atom", "The chance that the job is done at exactly time t, for each such t up to the last time asked for.", "t")
        {
            Title = "Chance of finishing at exactly {t}",
            Unit = MeasureUnit.Probability,
        },
        new("quantile", "The least time by which the job is done with chance p.", "p")
        {
            Title = "Time to a {p:%} chance of finishing",
            Unit = MeasureUnit.Time,
            IsHeadline = true,
        },
        new("probability", "The chance that the job is ever done.") { Title = "Chance of ever finishing", Unit = MeasureUnit.Probability },
    ];

    public static IEnumerable<Mistake> FindMistakes(SolverContext context) => context.HasUp || context.Options.Has("reward")
        ? []
        : [context.MistakeIn("reward", "The job needs a speed. Say which markings are \"up\", or name a reward in the option \"reward\".")];

    public Solution Solve()
    {
        var explored = context.Explore(times.Count > 0 && (context.Wants("cdf") || context.Wants("atom")) ? times[^1] : null);
        var question = new JobQuestion(explored.Space.Process, new(SpeedsIn(explored.Space), work, policy) { Checkpoints = checkpoints }, context.Tolerance);
        var passage = FirstPassage.Of(question, context.Planner);
        var answer = new SolutionBuilder(context) { Explored = explored };
        bool whole = answer.Allows(["mean", "moment", "probability", .. levels.Take(1).Select(_ => "quantile")]);
        if (whole)
        {
            answer.Add("mean", () => passage.Mean);
            Array.ForEach([1, 2, 3], order => answer.Add("moment", () => passage.Moment(order), new Coordinate("k", order)));
        }

        answer.AddCdf("cdf", passage.Cdf, times);
        foreach (var atom in times.Count > 0 && context.Wants("atom") ? AtomsOf(passage) : [])
        {
            answer.Add("atom", () => atom.Chance.Widened(explored.Missed), new Coordinate("t", WithoutRounding(atom.Time)));
        }

        if (whole)
        {
            levels.ToList().ForEach(p => answer.Add("quantile", () => passage.Quantile(p), new Coordinate("p", p)));
            answer.Add("probability", () => passage.Probability);
        }

        return answer.Build();
    }

    public PathQuestion Paths()
    {
        int index = reward is null ? -1 : context.RewardNames.ToList().IndexOf(reward);
        double Completion(SamplePath path)
        {
            double drawn = work.Sample(path.Random);
            var (unsaved, last) = checkpoints?.In(drawn) ?? (0, drawn);
            double Needed() => unsaved > 0 ? checkpoints!.Interval + checkpoints.Cost : last;
            for (double left = Needed(); drawn > 0;)
            {
                double speed = index < 0 ? (path.IsUp ? 1 : 0) : path.Reward(index);
                if (speed < 0)
                {
                    throw NegativeSpeed(speed, "");
                }

                // The work left counts from the start of the stay, in which several checkpoints may be written.
                for (; speed > 0 && SamplePath.IsAtOrBefore(path.Start + (left / speed), path.End); left += Needed())
                {
                    if (--unsaved < 0)
                    {
                        return path.Start + (left / speed);
                    }

                    path.CountStep();
                }

                left = speed > 0 ? left - (speed * path.Duration)
                    : policy == WorkPolicy.Resume ? left : policy == WorkPolicy.Repeat ? Needed() : work.Sample(path.Random);
                if (!(index < 0 ? path.MayBeUp : path.MayEarn(index)) || !path.Advance())
                {
                    return double.PositiveInfinity;
                }
            }

            return 0;
        }

        return new RandomTime(Completion) { Times = times, Quantiles = levels };
    }

    /// <summary>A sum of delays as the user would write it: 0.3, not 0.30000000000000004.</summary>
    private static double WithoutRounding(double time) =>
        double.Parse(time.ToString("G14", System.Globalization.CultureInfo.InvariantCulture), System.Globalization.CultureInfo.InvariantCulture);

    private double[] SpeedsIn(StateSpace space)
    {
        double[] speeds = reward is null ? Array.ConvertAll(space.Up(), isUp => isUp ? 1.0 : 0) : space.Reward(reward);
        return Array.FindIndex(speeds, speed => speed < 0) is var state and >= 0
            ? throw NegativeSpeed(speeds[state], $" in the marking {space.Describe(state)}")
            : speeds;
    }

    private InputException NegativeSpeed(double speed, string where) =>
        new([context.MistakeIn("reward", FormattableString.Invariant($"The speed of a job cannot be negative, but the reward '{reward}' is {speed}{where}."))]);

    private IEnumerable<Atom> AtomsOf(FirstPassage passage)
    {
        // A horizon far past the last step that matters may have too many shifts, so it is halved until it has not.
        for (double until = times[^1]; until >= times[^1] / 1e6; until /= 2)
        {
            try
            {
                var atoms = passage.Atoms(until);
                if (until < times[^1] && passage.Cdf(times[^1]) - passage.Cdf(until) is var later && later.Value > context.Tolerance)
                {
                    context.Warn(FormattableString.Invariant($"The distribution has too many steps to list, so those after {until:G6} are left out."));
                }

                return atoms.Where(atom => atom.Chance.Value >= context.Tolerance);
            }
            catch (OperationCanceledException) when (context.Planner.Budget.IsOutOfTime)
            {
                break;
            }
            catch (OutOfReachException) when (until > 0)
            {
            }
        }

        context.Warn("The steps of the distribution could not be listed.");
        return [];
    }
}
