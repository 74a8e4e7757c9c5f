using PetriRel.Tests.Plugins;

namespace PetriRel.Tests.Plants;

public class ComponentTests
{
    private const string Plant = """
        {"parameters": {"n": 3}, "places": {"fitters": 5},
         "templates": {"unit": {"parameters": {"mttf": 1, "rate": "1 / mttf"}, "places": {"ok": 1, "busy": 0}, "up": "ok > 0", "transitions": {
           "fail": {"rate": "rate", "in": ["ok", "crew"], "out": ["busy"]},
           "repair": {"rate": 1, "in": ["busy"], "out": ["ok", "crew"]}}}},
         "components": {"pump": {"template": "unit", "count": "n", "parameters": {"mttf": "index"}, "bind": {"crew": "fitters"}}},
         "rewards": {"cost": {"rate": "pump[2].busy", "impulses": {"pump.repair": 12}}},
         "up": "count(pump, up) == n"}
        """;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public void Templates_take_their_parameters_and_places_from_outside()
    {
        var found = Solved.Analysis(Plant, "steady-state");
        found.Get("availability").Holds(0.25);
        found.Get("tokens", "pump.busy").Holds(13.0 / 12);
        found.Get("reward", "cost").Holds(13 + (1.0 / 3));
    }

    [Fact]
    public void The_builder_makes_the_same_model()
    {
        var unit = new ModelBuilder().Parameter("mttf", 1).Parameter("rate", "1 / mttf").Place("ok", 1).Place("busy").Up("ok > 0");
        unit.Exponential("fail", "rate").In("ok").In("crew").Out("busy");
        unit.Exponential("repair", 1).In("busy").Out("ok").Out("crew");
        var built = new ModelBuilder().Parameter("n", 3).Place("fitters", 5).Template("unit", unit)
            .ComponentFrom("pump", "unit", "n", [("mttf", "index")], [("crew", "fitters")])
            .Reward("cost", "pump[2].busy").Impulse("cost", "pump.repair", 12).Up("count(pump, up) == n");
        Assert.Equal(Model.Parse(Plant).ToJson(), built.Build().ToJson());
    }

    [Theory]
    [InlineData(".json")]
    [InlineData(".pnml")]
    [InlineData(".PNPRO")]
    public void A_saved_model_gives_the_same_answers(string extension)
    {
        string path = Path.Combine(Path.GetTempPath(), Guid.NewGuid() + extension);
        Model.Parse(Plant).Save(path, Cancellation);
        var found = Model.Load(path).Solve(null, Cancellation)["steady-state"];
        File.Delete(path);
        found.Get("availability").Holds(0.25);
        found.Get("reward", "cost").Holds(13 + (1.0 / 3));
    }

    [Fact]
    public void The_editor_keeps_components_and_impulses()
    {
        var opened = PetriRel.Editor.Drafts.DraftText.Open(Plant).Opened;
        Assert.Equal(Plant, opened.Write());
        Assert.Equal(Model.Parse(Plant).ToJson(), Model.Parse((opened with { Source = null }).Write()).ToJson());
    }

    [Theory]
    [InlineData("\"rate\": \"rate\"", "\"rate\": \"rat\"", "templates.unit.transitions.fail.rate", 3, "Did you mean 'rate'?")]
    [InlineData("\"rate\": 1,", "\"rate\": \"-index\",", "templates.unit.transitions.repair.rate", 4, "not negative")]
    [InlineData("\"mttf\": \"index\"", "\"mtf\": 2", "components.pump.parameters.mtf", 5, "Did you mean 'mttf'?")]
    [InlineData("\"crew\": \"fitters\"", "\"crew\": \"fitter\"", "components.pump.bind.crew", 5, "Did you mean 'fitters'?")]
    [InlineData("\"template\": \"unit\"", "\"template\": \"unti\"", "components.pump.template", 5, "Did you mean 'unit'?")]
    [InlineData("\"up\": \"ok > 0\"", "\"components\": {\"part\": {\"template\": \"unit\"}}", "templates.unit.components.part.template", 2, "unit -> unit")]
    [InlineData("\"up\": \"ok > 0\"", "\"up\": \"!up\"", "templates.unit.up", 2, "depends on itself")]
    [InlineData("\"count\": \"n\"", "\"count\": 1e9", "components.pump.count", 5, "limit of 100000")]
    [InlineData("pump[2].busy", "pump[4].busy", "rewards.cost", 6, "out of range")]
    [InlineData("pump[2].busy", "pump.busy", "rewards.cost", 6, "has 3 copies")]
    [InlineData("pump.repair", "pump.mend", "rewards.cost.impulses.pump.mend", 6, "no transition")]
    public void A_mistake_is_told_once_where_it_stands(string right, string wrong, string item, int line, string words)
    {
        var mistake = Assert.Single(Model.Parse(Plant.Replace(right, wrong)).Validate());
        Assert.Equal((item, line), (mistake.Item, mistake.Position?.Line));
        Assert.Contains(words, mistake.Message);
    }

    [Fact]
    public void The_safety_function_is_close_to_the_formula_of_the_standard()
    {
        static double Failed(double rate, double since) => 1 - Math.Exp(-rate * since * 8760);
        static double Down(double u, double stagger)
        {
            double[] q = [.. Enumerable.Range(0, 3).Select(channel => Failed(0.98e-6, (u + (channel * stagger / 3)) % 1))];
            double channels = (q[0] * q[1]) + (q[0] * q[2]) + (q[1] * q[2]) - (2 * q[0] * q[1] * q[2]);
            double common = Failed(0.02e-6, stagger > 0 ? u % (1.0 / 3) : u);
            return channels + common - (channels * common);
        }

        var model = Model.Load(Path.Combine(Cli.Tool.Repository, "models", "safety-function.json"));
        foreach (int stagger in (int[])[0, 1])
        {
            double truth = Enumerable.Range(0, 3)
                .Sum(third => MathNet.Numerics.Integrate.GaussLegendre(u => Down(u, stagger), third / 3.0, (third + 1) / 3.0, 20));
            var found = model.WithParameter("stagger", stagger).Solve(null, Cancellation);
            found["pfd"].Get("unavailability").Holds(truth, 1e-8 * truth, accuracy: 1e-10);
            Assert.Equal(stagger == 0 ? 1.613e-4 : 7.833e-5, truth, 1e-6);
        }
    }

    [Fact]
    public void The_data_centre_is_a_product_of_repair_queues()
    {
        double[] queue = Queue(8, 1, 5.0 / 1200);
        double down = 1 - (queue[..3].Sum() * 5000 / 5001), truth = (3 * down * down) - (2 * down * down * down);
        AvailabilityTests.Example("data-centre")["long-run"].Get("unavailability").Holds(truth, 1e-8 * truth, accuracy: 1e-10);
    }

    [Fact]
    public void The_pump_station_costs_what_its_queue_says()
    {
        double cost = Queue(12, 2, 0.02).Select((chance, failed) => chance * (90 + (900 * Math.Max(0, failed - 2)) + (2500.0 * (12 - failed) / 1500))).Sum();
        var found = AvailabilityTests.Example("pump-station");
        found["long-run"].Get("reward", "cost").Holds(cost, accuracy: 1e-13);
        Assert.Equal(1, found["ten-years"].Get("accumulated-reward", "cost", 87600).Value / (cost * 8760 / 0.05 * (1 - Math.Exp(-0.5))), 1e-4);
    }

    [Fact]
    public void The_phased_mission_fails_if_two_rotors_are_lost_before_it_has_landed()
    {
        double lost = CrossChecks.ExactSums.Chance(Math.Pow(6.5 / 800, 1.4));
        double truth = Enumerable.Range(2, 5).Sum(count => MathNet.Numerics.Distributions.Binomial.PMF(lost, 6, count));
        AvailabilityTests.Example("phased-mission")["mission"].Get("unreliability", 6.5).Holds(truth, 1e-8 * truth, accuracy: 1e-12);
    }

    /// <summary>The chance of each number of failed units, where some crews repair them.</summary>
    private static double[] Queue(int units, int crews, double load)
    {
        double[] weights = [.. Enumerable.Range(0, units + 1).Select(failed =>
            Enumerable.Range(0, failed).Aggregate(1.0, (weight, k) => weight * (units - k) * load / Math.Min(k + 1, crews)))];
        return Array.ConvertAll(weights, weight => weight / weights.Sum());
    }
}
