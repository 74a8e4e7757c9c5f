namespace PetriRel.Tests.Formats;

public class MinedTimingTests
{
    private const string ProM = "http://www.pnml.org/version-2009/grammar/ptnet", Pm4py = "http://www.pnml.org/version-2009/grammar/pnmlcoremodel";

    [Theory]
    [InlineData(ProM, "EXPONENTIAL", "4.0", """ "rate": 0.25 """)]
    [InlineData(Pm4py, "EXPONENTIAL", "4.0", """ "rate": 4 """)]
    [InlineData(ProM, "UNIFORM", "1;3", """ "delay": "uniform(1, 3)" """)]
    [InlineData(Pm4py, "UNIFORM", "1;3", """ "delay": "uniform(1, 4)" """)]
    [InlineData(ProM, "LOGNORMAL", "-1;0.5", """ "delay": "lognormal(-1, 0.5)" """)]
    [InlineData(Pm4py, "LOGNORMAL", "0.5;0.0;1", """ "delay": "lognormal(0, 0.5)" """)]
    [InlineData(ProM, "GAMMA", "2.5;4", """ "delay": "gamma(2.5, mean: 10)" """)]
    [InlineData(Pm4py, "GAMMA", "2.5;0;4", """ "delay": "gamma(2.5, mean: 10)" """)]
    [InlineData("", "DETERMINISTIC", "1E-3", """ "delay": 0.001 """)]
    [InlineData("", "IMMEDIATE", "", """ "weight": 0.5 """)]
    public void Each_tools_numbers_mean_what_they_mean_there(string type, string kind, string numbers, string timing) =>
        Behaviour.AssertSame("""{"places": {"a": 2}, "transitions": {"t": {"in": ["a"], """ + timing + "}}}", Net(type, kind, numbers));

    [Fact]
    public void ProMs_settings_give_the_unit_and_the_memory()
    {
        string file = Net(Pm4py, "UNIFORM", "1;3", "race (age memory)").Replace("<net ", "<module><net ").Replace("</net>", "</net></module>");
        Behaviour.AssertSame("""{"places": {"a": 2}, "transitions": {"t": {"in": ["a"], "delay": "uniform(1, 3)", "memory": "resume"}}}""", file);
        Assert.Equal("hours", Model.Parse(file).Document.Net.TimeUnit);
    }

    [Theory]
    [InlineData(ProM, "NORMAL", "5;1", "", "NORMAL")]
    [InlineData(Pm4py, "GAMMA", "2;1;4", "", "shifted")]
    [InlineData(Pm4py, "EXPONENTIAL", "UNDEFINED", "", "not a number")]
    [InlineData("", "EXPONENTIAL", "2", "", "which wrote it")]
    [InlineData(ProM, "EXPONENTIAL", "2", "global preselection", "global preselection")]
    [InlineData(ProM, "UNIFORM", "1;2", "race (resampling)", "anew")]
    public void What_has_no_counterpart_is_refused_by_name(string type, string kind, string numbers, string policy, string named) =>
        Assert.Contains(named, Behaviour.Refusal(Net(type, kind, numbers, policy)));

    [Fact]
    public void A_guard_on_data_is_refused() =>
        Assert.Contains("guard", Behaviour.Refusal(Net(Pm4py, "IMMEDIATE", "").Replace("<transition ", "<transition guard=\"amount > 5\" ")));

    private static string Part(params (string Key, string Value)[] properties) =>
        $"""<toolspecific tool="StochasticPetriNet" version="0.2">"""
        + $"""{string.Concat(properties.Select(own => $"<property key='{own.Key}'>{own.Value}</property>"))}</toolspecific>""";

    private static string Net(string type, string kind, string numbers, string policy = "") => $"""
        <pnml><net id="n" type="{type}">{(policy.Length == 0 ? "" : Part(("timeUnit", "hours"), ("executionPolicy", policy)))}<page id="p">
          <place id="a"><initialMarking><text>2</text></initialMarking></place>
          <transition id="t">{Part(("distributionType", kind), ("distributionParameters", numbers), ("priority", "1"), ("weight", "0.5"))}</transition>
          <arc source="a" target="t"/>
        </page></net></pnml>
        """;
}
