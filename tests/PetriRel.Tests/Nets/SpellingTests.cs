using PetriRel.Expressions;
using PetriRel.Tests.Cli;

namespace PetriRel.Tests.Nets;

public class SpellingTests
{
    [Theory]
    [InlineData("cost", "out", false)]
    [InlineData("fit", "edit", false)]
    [InlineData("a", "b", false)]
    [InlineData("--nope", "--page", false)]
    [InlineData("rtae", "rate", true)]
    [InlineData("inhibitors", "inhibit", true)]
    [InlineData("inf", "infinite", false)]
    [InlineData("availibilty", "availability", true)]
    public void Only_a_near_name_is_suggested(string typed, string known, bool isNear) => Assert.Equal(isNear, Spelling.Nearest(typed, [known]) is not null);

    [Fact]
    public void Only_a_name_of_the_right_kind_is_suggested()
    {
        static string Problem(string guard) =>
            Model.Parse($$"""{"places": {"p": 1}, "transitions": {"t": {"rate": 1, "guard": "{{guard}}"} } }""").Validate()[0].Message;
        Assert.All(["time", "tree", "deadlocks"], guard => Assert.DoesNotContain("Did you mean", Problem(guard)));
        Assert.Contains("Did you mean 'true'?", Problem("True"));
        Assert.DoesNotContain("Did you mean", Tool.Run("--solve").Error);
    }
}
