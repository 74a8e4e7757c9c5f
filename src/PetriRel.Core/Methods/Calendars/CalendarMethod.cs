using PetriRel.Calendars;
using PetriRel.Numerics;
using PetriRel.Numerics.Markov.Linear;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;

namespace PetriRel.Methods.Calendars;

/// <summary>Solves a process whose clocks are all fixed, and run by a calendar, in the time domain.</summary>
internal sealed class CalendarMethod : MultiMethod
{
    public CalendarMethod()
        : base("calendar", "the calendar of fixed clocks", "Follows fixed clocks that no chance event starts, such as proof tests, period by period.")
    {
        Takes<LongRunQuestion, KernelLongRun>(
            (question, planner) => Offers(question, planner, (_, _, solution) => solution.LongRun(question.Tolerance)), typeof(Block));
        Takes<TransientQuestion, TransientValues>((question, planner) => Offers(question, planner, (_, _, solution) => (t, accumulated) =>
            [.. (accumulated ? question.Accumulated : question.Instant)
                .Select(quantity => solution.At(t, quantity.Weights, accumulated) + solution.Fired(t, quantity))]));
        Takes<PassageQuestion, PassageSolution>(
            (question, planner) => question.Timing is not null ? [] : Offers(question, planner, (trimmed, calendar, solution) =>
                new CalendarPassage((PassageQuestion)trimmed, calendar, solution)),
            typeof(Block));
        Takes<RewardQuestion, RewardTail>((question, planner) => Offers(question, planner, (_, calendar, _) => point =>
            CalendarJob.Exceeds(calendar, question.Rates, point.Time, point.Amount, orEquals: false, planner.Cancellation)));
        Takes<JobQuestion, PassageSolution>(Job);
    }

    private static IEnumerable<Offer<PassageSolution>> Job(JobQuestion question, Planner planner) =>
        question is { ToRivals: false, Job: { Policy: WorkPolicy.Resume, Work.FixedValue: not 0 } }
            ? Offers(question, planner, (_, calendar, _) => CalendarJob.Of(question, calendar, planner))
            : [new("By itself it only takes the completion of work that resumes.")];

    /// <summary>A short calendar goes before the kernel. One that takes long to repeat is only followed if that fails.</summary>
    private static IEnumerable<Offer<T>> Offers<T>(
        ProcessQuestion<T> question, Planner planner, Func<ProcessQuestion<T>, Calendar, CalendarSolution, T?> answer)
        where T : class
    {
        if (question.Process.IsMarkov)
        {
            yield return new("The net has no clocks.");
            yield break;
        }

        bool isDone = false;
        Plan<T>? Prepare(double mostNodes)
        {
            var trimmed = question.Trimmed(planner.Cancellation);
            if (isDone)
            {
                return null;
            }

            if (CalendarBuilder.Objection(trimmed.Process) is { } objection)
            {
                isDone = true;
                return planner.Decline<Plan<T>>(objection);
            }

            var calendar = CalendarBuilder.Build(trimmed.Process, mostNodes, planner.Cancellation);
            var solution = new CalendarSolution(calendar, planner);
            isDone = calendar.Repeats;

            // The cost of a large kernel counts on leaving most states out, and on few terms. A process that keeps a beat allows neither.
            bool goesFirst = isDone && trimmed.Process.StateCount > Policy.ManyKernelStates && solution.Cost < Policy.MostPreferredCalendar;
            double cost = goesFirst ? Math.Min(solution.Cost, Policy.Weight.ShortCalendar * question.KernelCost) : solution.Cost;
            return planner.Revised(new Offer<T>(cost, ErrorKind.Bound, () => answer(trimmed, calendar, solution)) { Leeway = Policy.RoundingLeeway });
        }

        double few = Math.Min(Policy.FewCalendarNodes(question.Process.StateCount), Policy.MostCalendarNodes);
        yield return new(Policy.Weight.ShortCalendar * question.KernelCost, () => Prepare(few));
        yield return new(Policy.Weight.LongCalendar * question.KernelCost, () => Prepare(Policy.MostCalendarNodes));
    }
}
