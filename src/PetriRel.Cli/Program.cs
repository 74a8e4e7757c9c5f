using System.Runtime.InteropServices;
using System.Text;
using PetriRel.Cli;
using PetriRel.Cli.Calls;

var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
if (OperatingSystem.IsWindows())
{
    Console.OutputEncoding = utf8;
}

using var stop = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
var terminal = new Terminal(new StreamWriter(Console.OpenStandardOutput(), utf8), new StreamWriter(Console.OpenStandardError(), utf8) { AutoFlush = true })
{
    ShowsProgress = !Console.IsErrorRedirected,
    Cancellation = stop.Token,
};
return Application.Run(args, terminal);

// The first signal asks the work to stop. A second one, or work that does not listen, ends the process.
void Stop(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested;
    stop.Cancel();
    Task.Delay(TimeSpan.FromSeconds(5)).ContinueWith(_ => Environment.Exit((int)ExitCode.Interrupted), TaskScheduler.Default);
}
