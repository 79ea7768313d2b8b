using System.Text;
using StreamNet.Contracts;
using StreamNet.Formats.Brewer;

namespace StreamNet.Brewer.Tests;

public sealed class BFileReaderTests
{
    private const string Header = "version=2|dh|10|04|24|Tsukuba| 36.05 |-140.13 | 3|pr|1000~";
    private const string Inst = "inst|0|0|0|0|0|0|.34|2.35|1.15|1600|80|3E-08|1020|14|2423|0|4000|9000|14000|20000|25000|2972|mkiii~";

    private static string Real => File.ReadAllText(SharedData.Data("brewer/arenosillo2019/B17819.033"), Encoding.Latin1);

    [Fact]
    public void Read_ConstantsChangeInsideTheFile_EachGroupHasThoseInForce()
    {
        string second = Inst.Replace("1600", "1610", StringComparison.Ordinal);

        RawMessage[] messages = Read(Typed(Header + Inst + Group("10:00:21", "600", "600.7") + second + Group("10:10:21", "610", "610.7")));

        Assert.Equal([1600, 1610], messages.Select(message => message.Brewer.Inst.B1));
    }

    [Fact]
    public void Describe_RealFile_GivesTheSerialAndALongitudeToTheEast()
    {
        FileDescription description = new BFileReader().Describe(new InputFile(SharedData.Data("brewer/arenosillo2019/B17819.033")));
        Assert.Equal(("033", -6.73), (description.Serial, description.Position!.Longitude));
    }

    [Theory]
    [InlineData("\r", "\n")]
    [InlineData("\r", "\r\r\n")]
    [InlineData("\n", "\n")]
    [InlineData("\r\n", "\r\n")]
    [InlineData("\r", "\r")]
    public void Read_ConvertedLineEnds_GiveTheSameGroups(string field, string record) =>
        Assert.Equal(
            Read(Real), Read(string.Join(record, Real.Split("\r\n").Select(line => line.Replace("\r", field, StringComparison.Ordinal)))));

    [Fact]
    public void Read_GrowingFile_GivesAPrefixAndNoError()
    {
        string text = Real[..20000];
        RawMessage[] all = Read(text);
        Assert.True(all.Length > 3);
        for (int length = 12; length < text.Length; length += length < 100 ? 1 : 23)
        {
            RawMessage[] soFar = Read(text[..length] + (length % 2 == 0 ? "\x1A" : ""));
            Assert.Equal(all[..soFar.Length], soFar);
        }
    }

    [Fact]
    public void Read_DamagedTag_IsReportedAndTheRestOfItsGroupKept()
    {
        RawMessage[] messages = [.. new BFileReader().Read(new InputFile(SharedData.Data("brewer/arenosillo2019/B17719.033")))];

        Assert.Equal("line 1152", Assert.Single(messages, message => message.Unreadable is not null).Unreadable.Place);
        Assert.Equal(4, messages.Single(message => message.Time.ToDateTime().TimeOfDay == new TimeSpan(14, 6, 12)).Brewer.Readings.Count);
    }

    [Theory]
    [InlineData("600.7|0|6|20|9|1|50", "600.7|0|6|20|9|1|5x", "line 4", 2)]
    [InlineData("600.7|0|6|20|9|1|50|", "600.7|0|6|20|9|1|", "line 4", 2)]
    [InlineData("600.7|", "900.7|", "line 6", 2)]
    [InlineData("|.34|", "|0|", "line 2", 3)]
    [InlineData("|20|ds|", "|2x|ds|", "line 6", 0)]
    public void Read_DamagedRecord_CostsOnlyItself(string good, string bad, string place, int readingsLeft)
    {
        string first = Header + Inst + Group("10:00:42", "600", "600.7", "601.4");

        RawMessage[] messages = Read(Typed(first.Replace(good, bad, StringComparison.Ordinal) + Group("10:10:21", "610", "610.7")));

        Assert.Equal(place, Assert.Single(messages, message => message.Unreadable is not null).Unreadable.Place);
        Assert.Equal(readingsLeft + 2, messages.Sum(message => message.Brewer?.Readings.Count));
    }

    [Fact]
    public void Read_OrphansAndUnknownTags_AreRoutine() =>
        Assert.Equal(
            2, Assert.Single(Read(Typed($"{Header}{Inst}new|1~~{Group("10:10:21", "590", "610", "610.7")}ed~"))).Brewer.Readings.Count);

    [Theory]
    [InlineData("1440.3", "1445", "1445.7")]
    [InlineData(".3", "5", "5.7")]
    public void Read_RunPastMidnight_GoesOnIntoTheNextDay(string straddling, string first, string second)
    {
        RawMessage[] messages = Read(Typed(Header + Inst + Group("23:59:57", "1439.6", straddling) + Group("00:05:21", first, second)));

        Assert.Equal(["2024-04-10T23:59:57Z", "2024-04-11T00:05:21Z"], messages.Select(message => message.Time.ToDateTime().ToIso()));
    }

    [Fact]
    public void Read_TwoFilesJoined_DatesEachByItsHeader()
    {
        string day = Header + Inst + Group("10:10:21", "610", "610.7") + "co|end|\x1A";

        Assert.Equal([10, 11], Read(Typed(day + day.Replace("dh|10", "dh|11", StringComparison.Ordinal)))
            .Select(message => message.Time.ToDateTime().Day));
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("time,aod\n", "not a Brewer B-file")]
    [InlineData("version=2|dh|31|02|24|x|1|1|3|pr|1000~", "no valid date")]
    public void Read_NoHeader_SaysSo(string text, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => Read(Typed(text))).Reason, StringComparison.Ordinal);

    [Fact]
    public void ConstantsFile_BothLayouts_GiveTheSameAbsorption()
    {
        BrewerInst Icf(string name) => BrewerConstantsFile.Read(new InputFile(SharedData.Data($"brewer/izana_reference/{name}")));

        Assert.Equal(
            new BFileReader().Read(new InputFile(SharedData.Data("brewer/izana185/B00519.185"))).First().Brewer.Inst, Icf("ICF04518.185"));
        Assert.Equal((1.1495, 1625), (Icf("icf2018294.185").A3, Icf("icf2018294.185").B1));
    }

    [Fact]
    public void FilterTableFile_RealRows_GiveTheAttenuationsAt320Nm() =>
        Assert.Equal(
            [0, 3858, 8062, 13316, 17973, 20996],
            FilterTableFile.Read(new InputFile(SharedData.Data("brewer/izana_reference/FIOAVG_excerpt.185")))[1]
                .Select(filter => filter[4]));

    [Theory]
    [InlineData("arenosillo2019/B17819.186")]
    [InlineData("izana_reference/ICF04518.185")]
    [InlineData("izana_reference/FIOAVG_excerpt.185")]
    public void Readers_DamagedBytes_ThrowOnlyInputException(string sample)
    {
        Action<InputFile>[] readers =
            [file => new BFileReader().Describe(file), file => BrewerConstantsFile.Read(file), file => FilterTableFile.Read(file)];
        foreach (byte[] bytes in Mutations.Of([.. File.ReadAllBytes(SharedData.Data($"brewer/{sample}")).Take(30000)], 300, seed: 1))
        {
            Assert.All(readers, read => Assert.True(Record.Exception(() => read(new InputFile("x", bytes))) is null or InputException));
        }
    }

    private static string Group(string summaryTime, params string[] minutes) =>
        string.Concat(minutes.Select(minute => $"ds|a|128|{minute}|0|6|20|9|1|50|60|70|80|90|rat|1|2|3|4~"))
        + $"summary|{summaryTime}|APR |10/|24|60|2|20|ds|2{string.Concat(Enumerable.Repeat("|0", 16))}~";

    private static string Typed(string text) => text.Replace('|', '\r').Replace("~", "\r\n", StringComparison.Ordinal);

    private static RawMessage[] Read(string text) =>
        [.. new BFileReader().Read(new InputFile("B10124.001", Encoding.Latin1.GetBytes(text)))];
}
