using System.Xml.Linq;
using PetriRel.Pictures;

namespace PetriRel.Tests.Trees;

public class GalileoTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    /// <summary>Each mean follows from the first step: the time to the next failure, and where that leads.</summary>
    [Theory]
    [InlineData("T and A B; A lambda=1; B lambda=2;", 1 + 0.5 - (1 / 3.0))]
    [InlineData("T 2of3 A B C; A lambda=1; B lambda=1; C lambda=1;", 5 / 6.0)]
    [InlineData("T csp A B; A lambda=1 dorm=0; B lambda=2 dorm=0;", 1.5)]
    [InlineData("T wsp A B; A lambda=1; B lambda=2 dorm=0.5;", 1 + (0.5 / 2))]
    [InlineData("T csp A B; A lambda=1; B lambda=2;", 1 + 0.5 - (1 / 3.0))]
    [InlineData("T or X Y; X wsp A S; Y wsp B S; A lambda=1; B lambda=1; S lambda=1 dorm=0;", 0.5 + 0.5)]
    [InlineData("T and X Y; X wsp A S; Y wsp B S; A lambda=1; B lambda=1; S lambda=1 dorm=0;", 0.5 + 1.5)]
    [InlineData("T wsp A M; M and B C; A lambda=1; B lambda=1 dorm=0; C lambda=1 dorm=0;", 1 + 1.5)]
    [InlineData("T wsp A N; N wsp B C; A lambda=1; B lambda=1 dorm=0; C lambda=1 dorm=0;", 3)]
    [InlineData("T or P C; P pand A B; A lambda=1; B lambda=1; C lambda=1;", (1 / 3.0) + (0.5 / 3) + (1 / 3.0))]
    [InlineData("T or P C; P por A B; A lambda=1; B lambda=1; C lambda=1;", (1 / 3.0) + (1 / 3.0))]
    [InlineData("T and A B; D fdep C A B; A lambda=0; B lambda=0; C lambda=4;", 0.25)]
    [InlineData("T and A B D; D pdep=0.5 A B; A lambda=1; B lambda=1;", 0.5 + 0.5 + 0.25)]
    [InlineData("T and A B; S seq A B; A lambda=1; B lambda=2;", 1.5)]
    [InlineData("T or A C; M mutex A B; A lambda=1; B lambda=1; C lambda=1;", 2 / 3.0)]
    [InlineData("T or A; A lambda=2 phases=3;", 1.5)]
    [InlineData("T or A B; A prob=0.25; B lambda=1;", 0.75)]
    [InlineData("T and A B; A lambda=1 repair=10; B lambda=1 repair=10;", (3 + 10) / 2.0)]
    [InlineData("T or A; A shape=0.5 rate=3;", 6)]
    public void Each_construct_gives_its_mean_time_to_failure(string tree, double mttf)
    {
        var model = Model.Parse($"toplevel T; {tree}");
        Solve(model).Get("mttf").Holds(mttf);
        Solve(Model.Parse(model.ToJson())).Get("mttf").Holds(mttf);
        Solve(model, ("method", "simulation"), ("tolerance", 0.005)).Get("mttf").Holds(mttf, 0.005);
    }

    [Fact]
    public void Spelling_and_comments_do_not_matter()
    {
        const string Tree =
            "/* a\r\n pump */ PARAM wear;\r\nTopLevel \"the top\"; // note\r\n\"the top\" OR \"it's\" up;\r\n\"it's\" Lambda = 2*wear; up lambda=1 interval=3;";
        Assert.Contains("--set", Assert.Single(Model.Parse(Tree).Validate()).Message);
        var answer = Solve(Model.Parse(Tree).WithParameter("wear", 0.5));
        answer.Get("mttf").Holds(0.5);
        Assert.Contains("interval has no effect", Assert.Single(answer.Warnings));
    }

    [Theory]
    [InlineData("T or A G;\nG and T A;\nA lambda=1;", "cycle: T -> G -> T", 3)]
    [InlineData("T or Pump\nPunp;\nPump lambda=1;", "Did you mean 'Pump'?", 3)]
    [InlineData("T pand-excl A B;", "pand-excl", 2)]
    [InlineData("T or A;\nA lambda=1 lamda=2;", "lamda=2", 3)]
    [InlineData("T 2of3 A B;", "2 inputs", 2)]
    [InlineData("T or A;\nA lambda=1;\nA lambda=2;", "defined twice", 4)]
    [InlineData("T or A;\nA lambda=1", "semicolon", 3)]
    [InlineData("T or A;\nA lambda=-1;", "not negative", 3)]
    [InlineData("T pand A B;\nA lambda=1 repair=1;\nB lambda=1;", "is repaired under a dynamic gate", 3)]
    [InlineData("T or A;\nF fdep G A;\nG or S P;\nS wsp P B;\nA lambda=1; P lambda=1; B lambda=1 dorm=0;", "module of one of its own inputs", 5)]
    [InlineData("T or A;\nA dorm=1;", "needs one law", 3)]
    public void What_cannot_be_carried_over_is_named_with_its_line(string tree, string cause, int line)
    {
        var mistake = Assert.Throws<InputException>(() => Solve(Model.Parse($"toplevel T;\n{tree}"))).Mistakes[0];
        Assert.Contains(cause, mistake.Message);
        Assert.Equal(line, mistake.Position?.Line);
    }

    [Fact]
    public void A_large_tree_is_explored_only_to_its_first_failure()
    {
        // Any one of 30 events fails the top, which as a trigger ties them all together.
        string events = string.Join(' ', Enumerable.Range(0, 30).Select(index => $"E{index}"));
        var answer = Solve(Model.Parse($"toplevel T; T or {events}; D fdep T X; X lambda=0; {events.Replace(" ", " lambda=1; ")} lambda=1;"));
        answer.Get("mttf").Holds(1 / 30.0);
        Assert.StartsWith("stopping at the first failure", answer.Method);
    }

    [Fact]
    public void The_picture_marks_the_events_that_matter_and_keeps_names_as_text()
    {
        var model = Model.Parse("toplevel T; T or \"<b>\" G; G and B C; \"<b>\" lambda=0.1; B lambda=0.001; C lambda=0.001;");
        var texts = XDocument.Parse(model.DrawTree(PictureFormat.Svg, [], Cancellation)).Descendants().Where(own => !own.HasElements)
            .Select(own => own.Value).ToList();
        Assert.Equal("criticality 1", texts[texts.IndexOf("<b>") + 2]);
        Assert.Contains("AND", texts);
        var asked = model.WithAnalysis("ranks", "importance", ("time", 2));
        Assert.Contains("criticality in the analysis 'ranks'", asked.Report(asked.Solve(null, Cancellation), Cancellation));
    }

    private static AnalysisResult Solve(Model model, params (string, object)[] options) =>
        model.WithAnalysis("it", "reliability", [("measures", "mttf"), .. options]).Solve(null, Cancellation)["it"];
}
