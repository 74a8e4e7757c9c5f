using System.Runtime.ExceptionServices;

namespace PetriRel.Numerics;

/// <summary>Parallel loops on the current task scheduler that fail as a plain loop would: with the first item's exception, unwrapped.</summary>
public static class OrderedParallel
{
    // Whether the loop that this thread works for still has items to hand out.
    [ThreadStatic]
    private static Func<bool>? outerIsBusy;

    /// <summary>The most items that run at once: the cores, or fewer if the current task scheduler says so.</summary>
    internal static int Threads => Math.Min(Environment.ProcessorCount, TaskScheduler.Current.MaximumConcurrencyLevel);

    /// <summary>Runs the body for each index below the count.</summary>
    public static void For(int count, Action<int> body)
    {
        var problems = new ExceptionDispatchInfo?[count];
        int taken = -1;
        bool failed = false;

        // A limited scheduler would keep an inner loop's spare tasks, and all that they hold, until the outer loop ends.
        int threads = TaskScheduler.Current != TaskScheduler.Default && outerIsBusy?.Invoke() == true ? 1 : Math.Min(count, Threads);

        // Indexes are handed out one by one and in order, so all before a failure are run, and uneven items still share the cores.
        void Work()
        {
            var outer = outerIsBusy;
            outerIsBusy = () => Volatile.Read(ref taken) + 1 < count || outer?.Invoke() == true;
            while (!Volatile.Read(ref failed) && Interlocked.Increment(ref taken) is var index && index < count)
            {
                try
                {
                    body(index);
                }
                catch (Exception problem)
                {
                    problems[index] = ExceptionDispatchInfo.Capture(problem);
                    Volatile.Write(ref failed, true);
                }
            }

            outerIsBusy = outer;
        }

        if (threads > 1)
        {
            Parallel.For(0, threads, new() { TaskScheduler = TaskScheduler.Current }, _ => Work());
        }
        else
        {
            Work();
        }

        Array.Find(problems, problem => problem is not null)?.Throw();
    }

    /// <summary>The function's value for each item, in their order.</summary>
    public static TResult[] Map<TItem, TResult>(IReadOnlyList<TItem> items, Func<TItem, TResult> function)
    {
        var results = new TResult[items.Count];
        For(results.Length, index => results[index] = function(items[index]));
        return results;
    }
}
