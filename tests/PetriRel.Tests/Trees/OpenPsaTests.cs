using PetriRel.Numerics;

namespace PetriRel.Tests.Trees;

public class OpenPsaTests
{
    private const string A = """<event name="A"/>""", B = """<event name="B"/>""", C = """<event name="C"/>""", Time = "<system-mission-time/>";

    private static readonly string Constants = Event("A", Number(0.1)) + Event("B", Number(0.2)) + Event("C", Number(0.5));

    public static TheoryData<string, double> Laws => new()
    {
        { $"<exponential>{Number(0.01)}{Time}</exponential>", 1 - Math.Exp(-0.25) },
        { $"<exponential>{Number(0.01)}{Number(100)}</exponential>", 1 - Math.Exp(-1) },
        { $"<GLM>{Number(0.5)}{Number(0.01)}{Number(0.03)}{Time}</GLM>", 0.25 + (0.25 * Math.Exp(-1)) },
        { $"<Weibull>{Number(40)}{Number(2)}{Number(5)}{Time}</Weibull>", 1 - Math.Exp(-0.25) },
        { $"<periodic-test>{Number(0.01)}{Number(10)}{Number(3)}{Time}</periodic-test>", 1 - Math.Exp(-0.02) },
        { $"<periodic-test>{Number(0.01)}{Number(0.2)}{Number(100)}{Number(20)}{Time}</periodic-test>",
            1 - Math.Exp(-0.25) - ((1 - Math.Exp(-0.2)) * 0.2 / 0.19 * (Math.Exp(-0.05) - Math.Exp(-1))) },
        { $"<mul><beta-deviate>{Number(1)}{Number(3)}</beta-deviate><lognormal-deviate>{Number(0.2)}{Number(3)}{Number(0.95)}</lognormal-deviate></mul>",
            0.05 },
        { $"<histogram>{Number(0)}<bin>{Number(0.2)}{Number(3)}</bin><bin>{Number(1)}{Number(1)}</bin></histogram>", 0.225 },
    };

    [Theory]
    [InlineData($"<and>{A}{B}</and>", 0.02)]
    [InlineData($"<or>{A}<not>{B}</not></or>", 0.82)]
    [InlineData($"<nand>{A}{B}</nand>", 0.98)]
    [InlineData($"<nor>{A}{B}</nor>", 0.72)]
    [InlineData($"<xor>{A}{B}</xor>", 0.26)]
    [InlineData($"<iff>{A}{B}</iff>", 0.74)]
    [InlineData($"<imply>{A}{B}</imply>", 0.92)]
    [InlineData($"<atleast min='2'>{A}{B}{C}</atleast>", 0.15)]
    [InlineData($"<cardinality min='1' max='2'>{A}{B}{C}</cardinality>", 0.63)]
    [InlineData($"<and>{A}<constant value='true'/></and>", 0.1)]
    public void Each_connective_gives_its_chance(string formula, double chance) => Down(Tree(formula, Constants)).Holds(chance);

    [Theory]
    [MemberData(nameof(Laws))]
    public void Each_law_gives_its_chance_at_a_time(string law, double chance) => Down(Tree(A, Event("A", law))).Holds(chance, accuracy: 1e-15);

    [Theory]
    [InlineData("beta-factor", new[] { 0.1 }, 0.9, 0, 0.1)]
    [InlineData("MGL", new[] { 0.2, 0.5 }, 0.8, 0.05, 0.1)]
    [InlineData("alpha-factor", new[] { 0.8, 0.15, 0.05 }, 0.64, 0.12, 0.12)]
    [InlineData("phi-factor", new[] { 0.7, 0.2, 0.1 }, 0.7, 0.2, 0.1)]
    public void A_common_cause_group_shares_its_probability_out(string model, double[] factors, double alone, double pair, double all)
    {
        string group = $"""
            <define-CCF-group name="G" model="{model}"><members>{(A + B + C).Replace("event", "basic-event")}</members>
            <distribution><exponential>{Number(0.04)}{Time}</exponential></distribution>
            <factors>{string.Concat(factors.Select(factor => $"<factor>{Number(factor)}</factor>"))}</factors></define-CCF-group>
            """;
        double q = 1 - Math.Exp(-1);
        Down(Tree($"<or>{A}{B}</or>", group)).Holds(1 - (Math.Pow(1 - (alone * q), 2) * Math.Pow(1 - (pair * q), 3) * (1 - (all * q))), accuracy: 1e-15);
    }

    [Fact]
    public void A_parameter_can_be_set_and_a_private_name_hides_a_public_one()
    {
        string inner =
            $"""<define-component name="part" role="private"><define-gate name="G">{A}</define-gate>{Event("A", "<parameter name='A'/>")}</define-component>""";
        var model = Tree($"<and>{A}<gate name='part.G'/></and>", $"{Constants}{inner}<define-parameter name='A'>{Number(0.3)}</define-parameter>");
        Down(model).Holds(0.03);
        Down(model.WithParameter("A parameter", 0.5)).Holds(0.05);
    }

    [Theory]
    [InlineData("<event name='D'/>", "", "'D' is used but never defined")]
    [InlineData("<gate name='G'/>", "<define-gate name='G'><gate name='Top'/></define-gate>", "cycle")]
    [InlineData(A, "<define-event-tree name='E'/>", "<define-event-tree>")]
    [InlineData($"<xor>{A}{B}{C}</xor>", "", "<xor> with 3 inputs")]
    [InlineData("<event name='D'/>", $"<define-basic-event name='D'><sin>{Time}</sin></define-basic-event>", "mission time")]
    [InlineData("<event name='D'/>", "<define-basic-event name='D'><float value='1.5'/></define-basic-event>", "not negative")]
    public void What_cannot_be_carried_over_is_named(string formula, string more, string cause)
    {
        var mistake = Assert.Throws<InputException>(() => Down(Tree(formula, Constants + more))).Mistakes[0];
        Assert.Contains(cause, mistake.Message);
        Assert.NotNull(mistake.Position);
    }

    [Fact]
    public void Gates_that_share_their_inputs_are_never_written_out()
    {
        // Each level holds the one below twice, so written out the tree has 2^60 leaves.
        string gates = string.Concat(Enumerable.Range(1, 60).Select(level => $"<define-gate name='G{level}'><or><and><gate name='G{level - 1}'/>{B}</and>"
            + $"<and><gate name='G{level - 1}'/><not>{B}</not></and></or></define-gate>"));
        var model = Tree("<gate name='G60'/>", $"{Constants}{gates}<define-gate name='G0'><or>{A}{C}</or></define-gate>");
        Down(model).Holds(0.55);
        Down(Model.Parse(model.ToJson()), ("method", "simulation"), ("tolerance", 0.02)).Holds(0.55, 0.02);
        Assert.Equal(2, model.WithAnalysis("it", "importance").Solve(null, TestContext.Current.CancellationToken)["it"].Get("cut-sets").Value);
    }

    internal static string Number(double value) => FormattableString.Invariant($"<float value='{value}'/>");

    internal static string Event(string name, string law) => $"<define-basic-event name='{name}'>{law}</define-basic-event>";

    internal static Model Tree(string top, string more) =>
        Model.Parse($"<opsa-mef><define-fault-tree name='tree'><define-gate name='Top'>{top}</define-gate>{more}</define-fault-tree></opsa-mef>");

    private static Estimate Down(Model model, params (string, object)[] options) => model
        .WithAnalysis("it", "transient", [("times", 25), ("measures", "unavailability"), .. options])
        .Solve(null, TestContext.Current.CancellationToken)["it"].Get("unavailability", 25);
}
