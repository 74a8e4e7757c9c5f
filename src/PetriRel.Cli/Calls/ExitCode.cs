namespace PetriRel.Cli.Calls;

internal enum ExitCode
{
    Done = 0,
    Fault = 1,
    WrongInput = 2,
    Unsolvable = 3,
    Interrupted = 130,
}
