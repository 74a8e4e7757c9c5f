using System.Diagnostics;
using System.Runtime.CompilerServices;
using PetriRel.Text;
using Spectre.Console;

namespace PetriRel.Cli.Calls;

/// <summary>One line that says what is being done, and is gone when that is finished.</summary>
internal sealed class ProgressLine : IProgress<SolveProgress>
{
    private static readonly TimeSpan Quiet = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Refresh = TimeSpan.FromMilliseconds(100);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private volatile StrongBox<SolveProgress> latest = new(new("", "working", null));

    public static T Show<T>(TextWriter error, Func<IProgress<SolveProgress>, T> work)
    {
        var line = new ProgressLine();
        var task = Task.Factory.StartNew(() => work(line), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        if (Task.WaitAny([task], Quiet) < 0)
        {
            line.Follow(task, error);
        }

        return task.GetAwaiter().GetResult();
    }

    public void Report(SolveProgress value) => latest = new(value);

    // Kept apart, so that a short run never loads Spectre.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Follow(Task task, TextWriter error)
    {
        var console = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(error), Interactive = InteractionSupport.Yes, Ansi = AnsiSupport.Yes });
        console.Status().Start(Markup.Escape(Text()), status =>
        {
            while (Task.WaitAny([task], Refresh) < 0)
            {
                status.Status(Markup.Escape(Text()));
            }
        });
    }

    private string Text()
    {
        var (analysis, activity, fraction) = latest.Value;
        string done = fraction is >= 0 and <= 1 ? $", {(int)(100 * fraction)}%" : "";
        return TextTable.Printable($"{(string.IsNullOrEmpty(analysis) ? "" : $"{analysis}: ")}{activity}{done} ({(int)clock.Elapsed.TotalSeconds} s)");
    }
}
