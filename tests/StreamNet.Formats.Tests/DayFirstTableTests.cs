using System.Text;
using StreamNet.Contracts;

namespace StreamNet.Formats.Tests;

public sealed class DayFirstTableTests
{
    [Theory]
    [InlineData(',')]
    [InlineData(';')]
    [InlineData('\t')]
    public void For_SoundingWithTimesAsLicelWritesThem_IsReadAsASounding(char separator)
    {
        const string Table = """
            time,longitude,latitude,pressure_hPa,geopotential height_m,temperature_C,dew point temperature_C
            13/05/2024 23:02:00,140.1,36.1,1005.0,31,18.5,12.0
            13/05/2024 23:02:00,140.1,36.1,925.0,740,14.0,9.5
            """;
        InputFile file = new("sounding.csv", Encoding.ASCII.GetBytes(Table.Replace(',', separator)));

        RawMessage message = Assert.Single(InstrumentReaders.All.For(file).Read(file));

        Assert.Equal(new DateTime(2024, 5, 13, 23, 2, 0, DateTimeKind.Utc), message.Time.ToDateTime());
        Assert.Equal([1005f, 925f], message.Weather.PressureHpa);
    }
}
