using PetriRel.Numerics.Distributions;

namespace PetriRel.Methods.Jobs;

/// <summary>A process joined with a job, so that completion is a state.</summary>
/// <param name="Process">The joined process.</param>
/// <param name="Origins">Each state's state in the net; <see cref="Done"/> for completion.</param>
internal sealed record JobJoin(ClockedProcess Process, int[] Origins)
{
    public const int Done = -1;

    private const int NotDrawn = -1;

    /// <summary>The work as a clock that runs wherever there is progress, and comes before all others.</summary>
    /// <param name="process">The process.</param>
    /// <param name="job">The job.</param>
    /// <param name="stages">The parts of the work, each of which is the clock in turn.</param>
    /// <param name="countsWork">Whether time is measured in work wherever there is progress, which needs every delay there to be exponential.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static JobJoin WithClock(ClockedProcess process, Job job, IReadOnlyList<WorkStage> stages, bool countsWork, CancellationToken cancellation)
    {
        var clockOf = stages.Select(stage => stage.Duration).Distinct().Index().ToDictionary(own => own.Item, own => own.Index);
        var builder = new ProcessBuilder<(int State, int Stage)>(
            [.. clockOf.Keys.Select(duration => new Clock("work", duration, job.Policy == WorkPolicy.Resume)), .. process.Clocks]);
        (int Stage, double Chance)[] draws = [.. stages.Select(stage => stage.Chance).Index().Where(stage => stage.Item > 0)];
        (int Stage, double Chance)[] Entering(int state, int stage) =>
            draws.Length > 1 && job.Policy == WorkPolicy.Restart && job.SpeedIn(state) == 0 ? [(NotDrawn, 1)] : stage == NotDrawn ? draws : [(stage, 1)];
        foreach (var start in process.Initial)
        {
            Array.ForEach(Entering(start.State, NotDrawn), draw => builder.Start((start.State, draw.Stage), start.Chance * draw.Chance));
        }

        void ListMoves((int State, int Stage) from)
        {
            if (from.State == Done || job.IsRival(from.State))
            {
                return;
            }

            double speed = job.Speeds[from.State];
            if (speed > 0)
            {
                builder.Add(stages[from.Stage].IsLast ? (Done, NotDrawn) : (from.State, from.Stage + 1), 1, clockOf[stages[from.Stage].Duration]);
            }

            foreach (var move in process.Moves(from.State))
            {
                int[] restarted = Array.ConvertAll(process.ClockSet(move.Restarted).ToArray(), clock => clock + clockOf.Count);
                foreach (var (stage, chance) in Entering(move.Target, from.Stage))
                {
                    double weight = (countsWork && speed > 0 ? move.Weight / speed : move.Weight) * chance;
                    builder.Add((move.Target, stage), weight, move.Clock == Move.Exponential ? move.Clock : move.Clock + clockOf.Count, restarted);
                }
            }
        }

        return new(builder.Build(ListMoves, process.WeightError, cancellation: cancellation), [.. builder.States.Select(state => state.State)]);
    }

    /// <summary>The work's phase as part of the state: Pfening and Telek's Theorem 1 with the work's generator in place of its eigenvalues.</summary>
    public static JobJoin WithPhases(ClockedProcess process, Job job, PhaseType work, CancellationToken cancellation)
    {
        var builder = new ProcessBuilder<(int State, int Phase)>(process.Clocks);
        var steps = work.Steps.ToLookup(step => step.From);
        (int Phase, double Chance)[] draws = [.. work.Initial.Index().Where(phase => phase.Item > 0)];
        (int Phase, double Chance)[] Entering(int state, int phase) =>
            job.IsRival(state) || (job.Speeds[state] == 0 && job.Policy != WorkPolicy.Resume) ? [(NotDrawn, 1)] : phase == NotDrawn ? draws : [(phase, 1)];

        foreach (var start in process.Initial)
        {
            Array.ForEach(Entering(start.State, NotDrawn), draw => builder.Start((start.State, draw.Phase), start.Chance * draw.Chance));
        }

        void ListMoves((int State, int Phase) from)
        {
            if (from.State == Done || job.IsRival(from.State))
            {
                return;
            }

            foreach (var move in process.Moves(from.State))
            {
                foreach (var (phase, chance) in Entering(move.Target, from.Phase))
                {
                    builder.Add((move.Target, phase), move.Weight * chance, move.Clock, process.ClockSet(move.Restarted));
                }
            }

            if (job.Speeds[from.State] is > 0 and var speed)
            {
                builder.Add((Done, NotDrawn), speed * work.ExitRates[from.Phase]);
                foreach (var step in steps[from.Phase])
                {
                    builder.Add((from.State, step.To), speed * step.Rate);
                }
            }
        }

        return new(builder.Build(ListMoves, process.WeightError, cancellation: cancellation), [.. builder.States.Select(state => state.State)]);
    }
}

/// <summary>A part of a job's work.</summary>
/// <param name="Duration">The time that it takes.</param>
/// <param name="Chance">The chance that the job begins with it.</param>
/// <param name="IsLast">Whether the job ends with it. Otherwise the next in the list follows.</param>
internal sealed record WorkStage(Distribution Duration, double Chance, bool IsLast);
