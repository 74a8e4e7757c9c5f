using PetriRel.Tests.Cli;

namespace PetriRel.Tests.Markov;

public class ThreadTests
{
    [Fact]
    public void An_iterated_net_gives_the_same_digits_on_any_number_of_threads()
    {
        static string Solve(string cores) => Tool.Finish(Tool.StartDotnet(
            Tool.Repository, [Tool.Assembly, "solve", Tool.Example("kanban"), "--set", "n=3", "--strict", "--format", "json"],
            ("DOTNET_PROCESSOR_COUNT", cores))).Succeeded();

        string alone = Solve("1");
        Assert.Contains("BiCGStab", alone, StringComparison.Ordinal);
        Assert.Equal(alone, Solve("5"));
    }
}
