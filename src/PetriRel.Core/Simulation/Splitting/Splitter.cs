using PetriRel.Numerics.Distributions;
using PetriRel.Simulation.Engine;

namespace PetriRel.Simulation.Splitting;

/// <summary>
/// RESTART (Villén-Altamirano) in the form of Dean and Dupuis. A state x is visited by V(x) times as many histories as it would be, each with the weight
/// 1 / V(x). A move up to y adds V(y) / V(x) − 1 retrials. Each gets a threshold between the two, and ends when V falls below it. The main trial never ends.
/// Rare moves are forced: their retrials are born at that multiple of the move's own rate, without waiting for it to happen.
/// Every history follows the net's own law, so the totals are unbiased whatever V is.
/// </summary>
internal sealed class Splitter(CellTable cells, Random random, WorkMeter meter)
{
    /// <summary>Each stay tries this many firings whatever its length, in case a hazard is far above what the pilot saw.</summary>
    private const double LeastTries = 0.03;

    /// <summary>A class with more gain than this fires so seldom that retrials may share its clocks.</summary>
    private const double SeldomGain = 10;

    private const int MostDepth = 1000, LongestPilotRetrial = 2000;

    private readonly List<History> histories = [];
    private readonly Goal goal = cells.Goal;
    private Trial main;
    private double horizon;

    public Score Score { get; } = new(cells.Goal.Times.Length);

    /// <summary>Whether this is a pilot run, which records what it sees in the cells.</summary>
    public bool IsPilot { get; init; }

    /// <summary>Whether a pilot run has met a marking that is never left.</summary>
    public bool HasMetEnd { get; private set; }

    public History Main => At(0);

    /// <summary>Whether the main trial has ended, by a failure or at the horizon.</summary>
    public bool HasEnded { get; private set; } = true;

    /// <summary>Begins a new main trial, and plays it until a time. Retrials end then too.</summary>
    public void Begin(double until)
    {
        Main.Restart();
        (main, horizon) = (new() { Importance = 1, Weight = 1, WasUp = goal.EndsAtFailure }, IsPilot ? goal.Horizon : until);
        Arrive(0, ref main, null, -1);
        Follow(0, ref main, until);
    }

    /// <summary>Plays the main trial of a long run for some more time, and each retrial that is born then to its own end.</summary>
    public void Continue(double time)
    {
        (main.Time, horizon) = (0, double.PositiveInfinity);
        Locate(Main, ref main);
        main.Importance = main.Cell is { Importance: > 0 } cell ? cell.Importance : 1;
        Follow(0, ref main, time);
    }

    /// <summary>Plays the main trial of a long run for some time without retrials, anew or from where it is.</summary>
    public void Skip(double time, bool anew)
    {
        var history = Main;
        if (anew)
        {
            history.Restart();
        }

        for (HasEnded = true; ; history.Fire(history.Winner))
        {
            while (history.IsVanishing)
            {
                history.Fire(history.PickImmediate());
            }

            history.Race();
            if (goal.EndsAtFailure && !history.Marking.IsUp)
            {
                return;
            }

            if (history.Duration > time)
            {
                history.Clocks.Pass(time);
                (main, HasEnded) = (new() { Weight = 1, WasUp = history.Marking.IsUp }, false);
                return;
            }

            time -= history.Duration;
            history.EndStay();
        }
    }

    /// <summary>More retrials than this at once are replaced by fewer with more weight. A pilot's importances can be far off, so it allows few.</summary>
    private double MostRetrials => IsPilot ? 6 : 1000;

    private History At(int depth)
    {
        if (depth == histories.Count)
        {
            histories.Add(depth < MostDepth ? new(cells.Net, random, meter, cells.Like.Labels) : throw new HistoryTooLongException());
        }

        return histories[depth];
    }

    private int Rounded(double count) => (int)(count + random.NextDouble());

    private void Follow(int depth, ref Trial trial, double until)
    {
        var history = histories[depth];
        HasEnded |= depth == 0;
        for (int stays = 0; !IsPilot || depth == 0 || stays < LongestPilotRetrial; stays++)
        {
            var cell = trial.Cell;
            int fired = history.IsVanishing ? Choose(depth, trial) : Stay(depth, ref trial, until);
            if (fired == int.MinValue)
            {
                return;
            }

            int own = fired < 0 ? -1 : cells.Like.ClassOf[fired];
            bool lives = Arrive(depth, ref trial, cell, own);
            if (IsPilot && (own < 0 || !cells.CanBeForced[own]))
            {
                cell?.AddMove(-1, trial.Cell, 1);
            }

            if (!lives)
            {
                return;
            }
        }
    }

    private int Choose(int depth, in Trial trial)
    {
        Observe(depth, trial, 1, isLast: false);
        Force(depth, trial, 1);
        int fired = histories[depth].PickImmediate();
        histories[depth].Fire(fired);
        return fired;
    }

    /// <summary>Plays a stay, or its part in one bin. It gives what fired, -1 if nothing did, or the least integer if the trial has ended.</summary>
    private int Stay(int depth, ref Trial trial, double until)
    {
        var history = histories[depth];
        bool isUp = history.Marking.IsUp, fails = trial.WasUp && !isUp, ends = !isUp && goal.EndsAtFailure;
        history.Race();
        double stay = ends ? 0 : Math.Min(history.Duration, trial.Wait);
        bool isLast = ends || !SamplePath.IsAtOrBefore(trial.Time + stay, until);
        stay = isLast && !ends ? Math.Max(0, until - trial.Time) : stay;
        if (!ends && double.IsInfinity(history.Duration) && double.IsInfinity(goal.Horizon))
        {
            HasMetEnd = IsPilot ? true : throw new HistoryTooLongException();
            return int.MinValue;
        }

        Observe(depth, trial, stay, isLast && (ends || until == horizon), fails);
        Force(depth, trial, stay);
        Count(trial, stay, isUp, fails, isLast);
        (trial.Time, trial.WasUp) = (trial.Time + stay, isUp);
        if (isLast || stay < history.Duration)
        {
            history.Clocks.Pass(stay);
            HasEnded &= depth > 0 || !isLast || ends || double.IsFinite(goal.Horizon);
            return isLast ? int.MinValue : -1;
        }

        history.EndStay();
        history.Fire(history.Winner);
        return history.Winner;
    }

    private void Count(in Trial trial, double stay, bool isUp, bool fails, bool isLast)
    {
        double weight = trial.Weight / trial.Importance;
        Score.Time += weight * stay;
        Score.DownAtHorizon += isLast && !isUp ? weight : 0;
        for (int index = goal.Times.Length - 1; !isUp && index >= 0 && SamplePath.IsAtOrBefore(trial.Time, goal.Times[index]); index--)
        {
            Score.Failures[index] += fails ? weight : 0;
            Score.DownTime[index] += weight * Math.Clamp(goal.Times[index] - trial.Time, 0, stay);
        }
    }

    /// <summary>Passes the vanishing markings that hold no unlikely choice, and finds the cell.</summary>
    private void Locate(History history, ref Trial trial)
    {
        while (history.IsVanishing && !(history.HasChoice && cells.HasUnlikelyChoices))
        {
            history.Fire(history.PickImmediate());
        }

        trial.Cell = cells.Find(history, trial.Time, IsPilot, out trial.Wait);
    }

    /// <summary>Takes a trial into the cell that its own move has led to. False if it ends there.</summary>
    private bool Arrive(int depth, ref Trial trial, Cell? left, int firedClass)
    {
        Locate(histories[depth], ref trial);
        double before = trial.Importance;
        trial.Importance = trial.Cell is { Importance: > 0 } cell ? cell.Importance : before;
        if (trial.Importance > before && !(left?.GainOf(firedClass) > 0))
        {
            Split(depth, trial, left, before, (trial.Importance / before) - 1);
        }

        return trial.Importance > trial.Threshold;
    }

    /// <summary>Plays the retrials that start from the history at some depth. If that is spare, the last one needs no copy of it.</summary>
    private void Split(int depth, in Trial origin, Cell? left, double before, double expected, bool isSpare = false)
    {
        for (int count = Rounded(Math.Min(expected, MostRetrials)); count > 0; count--)
        {
            int own = isSpare && count == 1 ? depth : depth + 1;
            if (own > depth)
            {
                At(own).CopyFrom(histories[depth]);
            }

            Redraw(histories[own], left);
            var retrial = origin with
            {
                Threshold = before + (random.NextDouble() * (origin.Importance - before)),
                Birth = origin.Threshold == 0 ? left?.Late ?? 0 : origin.Birth,
                Weight = origin.Weight * Math.Max(1, expected / MostRetrials),
            };
            Follow(own, ref retrial, horizon);
        }
    }

    /// <summary>Draws the delays anew, given their ages. Else all retrials would end theirs together.</summary>
    private void Redraw(History history, Cell? left)
    {
        var clocks = history.Clocks;
        bool changed = false;
        for (int position = 0; position < clocks.Count; position++)
        {
            int own = clocks.Transition(position);
            if (cells.Net.Delays[own] is { IsContinuous: true } delay && !(left?.GainOf(cells.Like.ClassOf[own]) > SeldomGain))
            {
                clocks.SetDelay(position, CumulativeHazard.SampleBeyond(delay, clocks.Age(position), random));
                meter.Spend(2 * WorkMeter.Ticks);
                changed = true;
            }
        }

        if (changed)
        {
            clocks.Reorder();
        }
    }

    private void Force(int depth, in Trial trial, double stay)
    {
        if (trial.Cell is not { Forced: [_, ..] forced } cell || stay == 0)
        {
            return;
        }

        double expected = (cell.ForcedRate * stay) + LeastTries, share = Math.Min(1, (depth == 0 || !IsPilot ? 100 : 1) * MostRetrials / expected);
        for (int count = Rounded(share * expected); count > 0; count--)
        {
            var (index, tries) = (-1, 0.0);
            for (double point = random.NextDouble() * expected; point >= 0 && index + 1 < forced.Length; point -= tries)
            {
                tries = (forced[++index].Rate * stay) + (LeastTries / forced.Length);
            }

            // Most tries that would give no retrial are dropped before the state is copied.
            var firing = ForcedFiring.Draw(cells, histories[depth], forced[index].Class, stay);
            double stoodFor = firing.Expected / (share * tries), kept = Math.Min(1, stoodFor * forced[index].Gain);
            if (random.NextDouble() < kept && Fired(depth, trial, firing, stay) is { Cell.Importance: var after } child && after > trial.Importance)
            {
                Split(depth + 1, child with { Importance = after }, cell, trial.Importance, stoodFor / kept * ((after / trial.Importance) - 1), isSpare: true);
            }
        }
    }

    /// <summary>The trial after a forced firing. Its history is the one at the next depth.</summary>
    private Trial Fired(int depth, Trial trial, ForcedFiring firing, double stay)
    {
        trial.WasUp = histories[depth].IsVanishing ? trial.WasUp : histories[depth].Marking.IsUp;
        trial.Time += firing.Apply(cells, histories[depth], At(depth + 1), stay);
        Locate(histories[depth + 1], ref trial);
        return trial;
    }

    /// <summary>In a pilot run, records a visit, and tries each class of transitions to see where it leads, however rare it is.</summary>
    private void Observe(int depth, in Trial trial, double stay, bool isLast, bool fails = false)
    {
        if (!IsPilot || trial.Cell is not { } cell)
        {
            return;
        }

        double time = histories[depth].IsVanishing ? 0 : stay;
        (cell.Visits, cell.Exposure, cell.Ends) = (cell.Visits + 1, cell.Exposure + stay, cell.Ends + (isLast ? 1 : 0));
        cell.Main = depth == 0 ? (cell.Main.Visits + 1, cell.Main.Time + time) : cell.Main;
        cell.Scored = !cell.IsDown
            ? default
            : (cell.Scored.Events + ((goal.IsAtHorizon ? isLast : fails) ? 1 : 0), cell.Scored.DownTime + (goal.IsAtHorizon ? 0 : time));
        cells.DownByBirth[trial.Birth] += cell.IsDown && isLast ? trial.Weight / trial.Importance : 0;
        double chance = Math.Min(1, Math.Max(8 / cell.Visits, 3.0 / cells.CanBeForced.Length));
        for (int own = 0; stay > 0 && own < cells.CanBeForced.Length; own++)
        {
            if (cells.CanBeForced[own] && random.NextDouble() < chance && ForcedFiring.Draw(cells, histories[depth], own, stay) is { Expected: > 0 } firing)
            {
                cell.AddMove(own, Fired(depth, trial, firing, stay).Cell, firing.Expected / chance);
            }
        }
    }

    private struct Trial
    {
        public Cell? Cell;
        public double Time, Wait, Importance, Threshold, Weight;
        public bool WasUp;
        public int Birth;
    }
}
