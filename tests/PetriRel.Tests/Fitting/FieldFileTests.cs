using System.IO.Compression;
using System.Text;
using PetriRel.Tests.Cli;

namespace PetriRel.Tests.Fitting;

public class FieldFileTests
{
    private static readonly FieldColumns Lives = new() { Duration = "hours", Status = "status" }, Outages = new() { From = "a", To = "b", Unit = "h" };

    [Theory]
    [InlineData("unit,hours,status\nA,1234.5,F\nB,20,S\n")]
    [InlineData("Pumps, end of 2025;;\r\n;;\r\nUnité; HOURS ;Status\r\nA;1234,5;Failed\r\n\r\n;;\r\nB;20;running ")]
    [InlineData("sep=;\nhours;status;note\n1.234,5;1;\"two\nlines\"\n20,0;0;5\" pipe")]
    [InlineData("hours\tstatus\r1 234.5\tyes\r2e1\tno\r")]
    [InlineData("\"hours\",\"status\"\n\"1,234.5\",\"TRUE\"\n\"20\",\"right-censored\"")]
    public void A_table_saved_in_any_ordinary_way_gives_the_same_records(string text)
    {
        using Scratch scratch = new();
        foreach (var encoding in (Encoding[])[Encoding.Latin1, Encoding.UTF8, Encoding.Unicode])
        {
            File.WriteAllText(scratch["a.csv"], text, encoding);
            var data = FieldData.Load(scratch["a.csv"], Lives, TestContext.Current.CancellationToken);
            Assert.Equal((1234.5, 20), (Assert.Single(data.Failures), Assert.Single(data.Running)));
        }
    }

    [Theory]
    [InlineData("2025-01-31 22:00", "2025-02-01T00:30:00")]
    [InlineData("2025-01-31T23:00+01:00", "2025-02-01T00:30Z")]
    [InlineData("31.01.2025 22:00", "01.02.25 0:30")]
    [InlineData("1/31/2025 10:00 PM", "2/1/2025 12:30 am")]
    [InlineData("31-Jan-25 22:00", "Sat, February 1st, 2025 00:30")]
    [InlineData("01/02/2025 10:00", "01/02/2025 12:30")]
    public void Dates_have_their_usual_spellings(string from, string to) => Assert.Equal(2.5, FieldData.Parse($"a;b\n{from};{to}", Outages).Failures[0]);

    [Fact]
    public void Flags_settle_what_the_table_leaves_open()
    {
        Assert.Equal(24, FieldData.Parse("a,b\n01/02/2025,02/02/2025", Outages with { DayFirst = true }).Failures[0]);
        Assert.Equal(48, FieldData.Parse("a,b\n2025-01-01,2025-01-02\n2025-01-03,", Outages with { Until = "2025-01-05" }).Running[0]);
        Assert.Equal(1234, FieldData.Parse("hours\n1,234", new() { DecimalComma = false }).Failures[0]);
        Assert.Equal([1.5, 2], FieldData.Parse("1,5\n2\n").Failures);
        Assert.Equal([36.25], FieldData.Parse("length\n36:15", new() { Unit = "h" }).Failures);
        Assert.Equal([250], FieldData.Parse("a,b\n1000,1250", Outages with { Unit = null }).Failures);
        Assert.Equal([2], FieldData.Parse("hours,status\n1,seal\n2,Bearing", Lives with { Failed = ["bearing"] }).Failures);
        Assert.Equal([2], FieldData.Parse("hours,Censored\n1,1\n2,0", Lives with { Status = "censored" }).Failures);
    }

    [Theory]
    [InlineData("hours,status\n\n1,F\nn/a,F", "Line 4, column 'hours': 'n/a' is not a duration")]
    [InlineData("hours,status,note\n1,F,\"a\nb\"\n-2,F,", "Line 4, column 'hours': a duration cannot be negative")]
    [InlineData("hours,status\n0,F", "half its step")]
    [InlineData("hours,status\n1,maybe", "'maybe' says neither")]
    [InlineData("status,hours\nF,12,5", "more cells than the header")]
    [InlineData("hours,status,note\n1,F,\"open\n2,F,x\n3,F,y", "quotation mark")]
    [InlineData("hours,status\n\"1,234\",F", "--decimal")]
    [InlineData("hours;status\n1.234;F\n850;F", "--decimal")]
    [InlineData("hours;status\n1,5;F\n2.5;F", "'2.5' is not a duration")]
    [InlineData("unit,hours,status\nA,1,F\nTotal,1,F", "Line 3 sums up")]
    [InlineData("hour,status\n1,F", "Did you mean 'hour'?")]
    [InlineData("hours,status\n", "no rows")]
    [InlineData("a,b\n01/02/2025,02/02/2025", "--dates day-first")]
    [InlineData("a,b\n13/01/2025,14/01/2025\n01/13/2025,01/14/2025", "Line 3, column 'a'")]
    [InlineData("a,b\n2025-02-30,2025-03-01", "not a date")]
    [InlineData("a,b\n2025-02-03,2025-02-01", "ends before")]
    [InlineData("a,b\n2025-02-03,", "--until")]
    [InlineData("a,b\n45000.5,45001", "not a date")]
    public void A_bad_cell_is_named_by_line_and_column(string text, string cause) =>
        Assert.Contains(
            cause, Assert.Throws<InputException>(() => FieldData.Parse(text, text.StartsWith("a,b", StringComparison.Ordinal) ? Outages : Lives)).Message);

    [Fact]
    public void The_command_reads_a_workbooks_dates_and_writes_a_report()
    {
        const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
        const string Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        static string Text(string cell, string text) => $"<c r='{cell}' t='inlineStr'><is><t>{text}</t></is></c>";
        using Scratch scratch = new();
        (string Name, string Xml)[] parts =
        [
            ("xl/workbook.xml", $"<workbook {Main} xmlns:r='{Links}'><sheets><sheet name='Log' sheetId='1' r:id='one'/></sheets></workbook>"),
            ("xl/_rels/workbook.xml.rels", "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                + $"<Relationship Id='one' Type='{Links}/worksheet' Target='sheet.xml'/>"
                + $"<Relationship Id='two' Type='{Links}/styles' Target='styles.xml'/></Relationships>"),
            ("xl/styles.xml", $"<styleSheet {Main}><cellXfs><xf numFmtId='0'/><xf numFmtId='22'/></cellXfs></styleSheet>"),
            ("xl/sheet.xml", $"<worksheet {Main}><sheetData><row r='1'>{Text("A1", "Outages")}</row><row r='3'>{Text("B3", "Down")}{Text("C3", "Up")}</row>"
                + "<row r='5'><c r='B5' s='1'><v>45000.5</v></c><c r='C5' s='1'><v>45001</v></c></row></sheetData></worksheet>"),
        ];
        using (var archive = ZipFile.Open(scratch["log.xlsx"], ZipArchiveMode.Create))
        {
            foreach (var (name, xml) in parts)
            {
                using StreamWriter writer = new(archive.CreateEntry(name).Open());
                writer.Write(xml);
            }
        }

        string[] call = ["fit", scratch["log.xlsx"], "--unit", "d", "--report", scratch["fit.html"]];
        Assert.Contains("\"delay\": \"exponential(2)\"", Tool.Run([.. call, "--from", "down", "--to", "up"]).Succeeded());
        Assert.Contains("<svg", File.ReadAllText(scratch["fit.html"]));
        Assert.Contains("log.xlsx:5:2: error: Line 5, column 'Down'", Tool.Run([.. call, "--from", "up", "--to", "down"]).Error);
    }
}
