using System.Globalization;
using ClosedXML.Excel;
using Tierline.Analysis.Reduction;
using Tierline.Studies;

namespace Tierline.Tests.Formats;

/// <summary>The times of series, in the forms in which they come.</summary>
public sealed class SeriesTimeTests : Scratch
{
    private static readonly ReductionOptions Unreduced = new() { Whole = CycleLength.Year };

    [Theory]
    [InlineData("timestamp", "{0:yyyy-MM-dd HH:mm}")]
    [InlineData("", "{0:yyyy-MM-dd HH:mm:ss}-05:00")]
    [InlineData("utc_timestamp", "{0:s}Z")]
    [InlineData("Zeitpunkt", "{0:dd.MM.yyyy HH:mm}")]
    [InlineData("when", "{0:dd/MM/yyyy HH:mm}")]
    [InlineData("when", "{0:M/d/yyyy h:mm tt}")]
    [InlineData("MTU", "{0:dd.MM.yyyy HH:mm} - {0:dd.MM.yyyy} 23:59")]
    [InlineData("time", "{0:yyyyMMddHHmm}")]
    [InlineData("time", "{0:HH:mm}")]
    [InlineData("time", "{0:ddd MMM d HH:mm}")]
    [InlineData("date,time", "{0:yyyy-MM-dd},{0:HH:mm}-{0:HH}:59")]
    [InlineData("date", "{0:yyyy-MM-dd}")]
    [InlineData("Year,Month,Day,Hour,Minute", "{0:yyyy,M,d,H,m}")]
    [InlineData("Jahr,Monat,Tag,Stunde,Minute", "{0:yyyy,M,d,H,m}")]
    [InlineData("Delivery Date,Delivery Hour,Delivery Interval", "{0:MM/dd/yyyy},{4},{5}")]
    [InlineData("epoch", "{2}")]
    [InlineData("ts", "{2}")]
    [InlineData("timestamp", "{2}000000000")]
    [InlineData("MESS_DATUM", "{0:yyyyMMddHHmm}")]
    [InlineData("Yr,Mo,Dy,Hr,Minute", "{0:yyyy,M,d,H,m}")]
    [InlineData("SettlementDate,SettlementPeriod", "{0:dd-MMM-yyyy},{1}")]
    [InlineData("Day,Hour,Minute", "{0:d,H,m}")]
    [InlineData("Year,Month,Day,Period", "{0:yyyy,M,d},{1}")]
    [InlineData("SETTLEMENT_DATE,SETTLEMENT_PERIOD", "{0:dd-MMM-yyyy},{1}")]
    [InlineData("timestamp", "{2}")]
    [InlineData("hour", "{3}")]
    [InlineData("hours", "0.25")]
    public void QuarterHoursAreQuarterHours(string header, string form)
    {
        var start = new DateTime(2021, 2, 1);
        string Row(int row)
        {
            DateTime time = start.AddMinutes(15 * row);
            double unix = (time - DateTime.UnixEpoch).TotalSeconds;
            return string.Format(
                CultureInfo.InvariantCulture,
                form,
                time,
                (row % 96) + 1,
                unix,
                row / 4.0,
                time.Hour + 1,
                (row % 4) + 1
            );
        }
        ReducedPeriods read = Whole(Table("q.csv", header, Enumerable.Range(0, 192).Select(Row)));
        Assert.Equal(TimeSpan.FromMinutes(15), read.Step);
        Assert.Equal(48, read.Periods.Sum(period => period.Hours));
        Assert.Equal("DE", Assert.Single(read.Series).Name);
        Assert.Empty(read.Warnings);
    }

    [Fact]
    public void AWorkbooksDatesGiveTheStep()
    {
        using var book = new XLWorkbook();
        IXLWorksheet sheet = book.AddWorksheet("data");
        sheet.Cell(1, 1).InsertData(new[] { new object[] { "when", "load" } });
        sheet.Cell(2, 1).InsertData(Stamps("2021-01-01", 30, 6).Select(time => new object[] { time, 7.5 }));
        book.SaveAs(At("series.xlsx"));
        Assert.Equal(3, Whole(At("series.xlsx")).Periods.Sum(period => period.Hours));
    }

    [Theory]
    [InlineData("Time_Index", 1)]
    [InlineData("Unnamed: 0", 0)]
    [InlineData("Lfd", 1)]
    [InlineData("id", 101)]
    [InlineData("Seq", 101)]
    [InlineData("Unnamed: 0.1", 7)]
    [InlineData("HourOfYear", 4000)]
    [InlineData("hour_of_year", 4000)]
    public void ACounterIsListedAndDoesNotChooseThePeak(string name, int first)
    {
        string file = Write("i.csv", $"{name},DE\n{first},100\n{first + 1},180\n{first + 2},120\n{first + 3},90\n");
        ReducedPeriods reduced = PeriodReduction.Reduce([file]);
        Assert.Equal([name], reduced.NotRead);
        Assert.Equal(new Dictionary<string, double> { ["DE"] = 180 }, reduced.Periods[0].Profiles);
    }

    [Theory]
    [InlineData("k", 0, 2, true)]
    [InlineData("t", 0, 0.25, true)]
    [InlineData("left", 48, -1, true)]
    [InlineData("north", 100, 2, false)]
    public void AColumnThatMovesEvenlyIsACounterByItsNameOrItsStep(
        string name,
        double first,
        double step,
        bool isCounter
    )
    {
        IEnumerable<string> rows = Enumerable
            .Range(0, 48)
            .Select(row => (first + (row * step)).ToString(CultureInfo.InvariantCulture));
        Assert.Equal(isCounter, Whole(Table("s.csv", name, rows)).NotRead.Contains(name));
    }

    [Fact]
    public void AConstantColumnDoesNotChooseThePeak()
    {
        string file = Write("c.csv", "nuclear,DE\n9,100\n9,180\n9,120\n");
        Assert.Equal(180, PeriodReduction.Reduce([file]).Periods[0].Profiles["DE"]);
    }

    [Fact]
    public void ACounterOfEachDaysHoursIsNoSeriesButASwitchAndARisingLoadAre()
    {
        IEnumerable<string> rows = Enumerable.Range(0, 48).Select(row => $"{(row % 24) + 1},{row % 2},{row},{row % 5}");
        ReducedPeriods read = Whole(Table("s.csv", "Stunde,available,load,day_ahead", rows));
        Assert.Equal(["available", "load", "day_ahead", "DE"], read.Series.Select(series => series.Name));
    }

    [Theory]
    [InlineData("00:00 01:00 02:00 04:00 05:00", "line 5", "2 hours after the row before")]
    [InlineData("00:00 01:00 01:00 02:00 03:00", "line 4", "repeats the time")]
    [InlineData("00:00 01:00 02:00 03:00 03:15", "line 6", "one step")]
    [InlineData("00:00 01:00 02:00 00:30 01:30", "line 5", "earlier than the row before")]
    public void RowsOutOfStepAreRefused(string times, string place, string cause)
    {
        string file = Table("s.csv", "time", times.Split(' ').Select(time => $"2021-06-01 {time}"));
        Tool.Run("reduce", file, "--out", At("periods.csv")).Expect(2, place, cause);
        Assert.False(File.Exists(At("periods.csv")));
    }

    [Theory]
    [InlineData("date,hour", "2021-01-01,0 2021-01-01,0 2021-01-01,1 2021-01-01,1", "repeats the time")]
    [InlineData("date,zone", "2021-01-01,N 2021-01-01,S 2021-01-02,N 2021-01-02,S", "repeats the time")]
    [InlineData("time", " 00:15 00:30", "line 2, column time: expected a date or time like '00:15'")]
    public void RowsWithoutATimeOfTheirOwnAreRefused(string header, string rows, string cause) =>
        Tool.Run("reduce", Table("s.csv", header, rows.Split(' ')), "--out", At("periods.csv")).Expect(2, cause);

    [Fact]
    public void ADateThatCannotBeReadIsRefused()
    {
        string stamped = Table("a.csv", "time", ["2021-02-28 23:00", "2021-02-29 00:00"]);
        string inParts = Table("b.csv", "year,month,day,hour", ["2021,2,28,23", "2021,2,29,0"]);
        Tool.Run("reduce", stamped, inParts, "--out", At("periods.csv"))
            .Expect(2, "a.csv, line 3, column time", "b.csv, line 3, column day: there is no day 29 in month 2");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AYearOnALocalClockHasAllItsHours(bool isNumbered)
    {
        IEnumerable<string> rows = isNumbered
            ? LocalYear()
                .GroupBy(time => time.Date)
                .SelectMany(day => day.Select((time, k) => $"{time:yyyy-MM-dd},{k + 1}"))
            : LocalYear().Select(Text);
        ReducedPeriods read = Whole(Table("s.csv", isNumbered ? "date,period" : "time", rows));
        Assert.Equal(8760, read.Periods.Sum(period => period.Hours));
        Assert.Contains("daylight saving", Assert.Single(read.Warnings).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AChangeOfTheClocksThatIsNeverUndoneIsAGap() =>
        Tool.Run("reduce", Table("s.csv", "time", LocalYear().Distinct().Select(Text)), "--out", At("periods.csv"))
            .Expect(2, "2021-03-28 03:00 is 2 hours after");

    [Fact]
    public void OffsetsFromUtcAreHonoured()
    {
        string local = Table("a.csv", "time", ["2021-10-31T02:00+02:00", "2021-10-31T02:00+01:00"]);
        string utc = Write("b.csv", "time,wind\n2021-10-31T01:00Z,0.2\n2021-10-31T00:00Z,0.1\n");
        ReducedPeriods read = Whole(local, utc);
        Assert.Equal([0.1, 0.2], read.Periods.Select(period => period.Profiles["wind"]));
        Assert.Empty(read.Warnings);
    }

    [Fact]
    public void ALeapDayMayBeLeftOut()
    {
        ReducedPeriods read = Whole(
            Table("s.csv", "time", ["2020-02-28 22:00", "2020-02-28 23:00", "2020-03-01 00:00"])
        );
        Assert.Equal(3, read.Periods.Sum(period => period.Hours));
        Assert.Contains("29 February", Assert.Single(read.Warnings).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void FilesWithDifferentStepsAndTheSameNamesAreJoined()
    {
        string hours = Write("north.csv", "time,load\n2021-01-01 00:00,10\n2021-01-01 01:00,30\n");
        string halves = Write("south.csv", "load\n1\n5\n2\n4\n");
        ReducedPeriods read = PeriodReduction.Reduce([hours, halves], Unreduced with { RowMinutes = 30 });
        Assert.Equal([10, 10, 30, 30], read.Periods.Select(period => period.Profiles["north_load"]));
        Assert.Equal([1, 5, 2, 4], read.Periods.Select(period => period.Profiles["south_load"]));
        Assert.All(read.Periods, period => Assert.Equal((0.5, 0.5), (period.Hours, period.DurationH)));
    }

    [Theory]
    [InlineData("2021-01-01 01:00", 4, "4 hours from 2021-01-01 01:00")]
    [InlineData("2021-01-01 00:00", 5, "5 hours from 2021-01-01 00:00")]
    public void FilesOverDifferentTimesAreRefused(string start, int rows, string span)
    {
        string first = Table("a.csv", "time", Stamps("2021-01-01", 60, 4).Select(Text));
        string second = Table("b.csv", "time", Stamps(start, 60, rows).Select(Text));
        InvalidInputException refusal = Assert.Throws<InvalidInputException>(() => Whole(first, second));
        Assert.Contains($"b.csv: it covers {span}", refusal.Message, StringComparison.Ordinal);
    }

    private static ReducedPeriods Whole(params string[] files) => PeriodReduction.Reduce(files, Unreduced);

    private static string Text(DateTime time) => time.ToString("s", CultureInfo.InvariantCulture);

    private static IEnumerable<DateTime> Stamps(string start, int minutes, int rows) =>
        Enumerable
            .Range(0, rows)
            .Select(row => DateTime.Parse(start, CultureInfo.InvariantCulture).AddMinutes(row * minutes));

    /// <summary>The hours of 2021 in central Europe.</summary>
    private static IEnumerable<DateTime> LocalYear() =>
        Stamps("2021-01-01", 60, 8760)
            .Select(time =>
                time >= new DateTime(2021, 3, 28, 2, 0, 0) && time < new DateTime(2021, 10, 31, 2, 0, 0)
                    ? time.AddHours(1)
                    : time
            );

    /// <summary>A file with these columns, and then a series.</summary>
    private string Table(string name, string header, IEnumerable<string> rows) =>
        Write(name, $"{header},DE\n" + string.Concat(rows.Select((row, index) => $"{row},{100 + (index * 7 % 11)}\n")));
}
