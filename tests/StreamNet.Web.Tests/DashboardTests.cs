using OpenQA.Selenium;
using OpenQA.Selenium.Interactions;
using StreamNet.Contracts;
using static StreamNet.Web.Tests.SampleNetwork;

namespace StreamNet.Web.Tests;

public sealed class DashboardTests(Browser browser) : IClassFixture<Browser>
{
    private static readonly string Hostile = Uri.EscapeDataString(Markup);

    private static readonly (string Hash, string[] Texts)[] Pages =
    [
        (
            "",
            [
                "3 of 5 sites need attention", "The system constant fell by 25%.", "Simulated data", "years ago", "No data yet", Markup,
                Formula,
            ]),
        ("?find=brew", ["Suva"]),
        ("?find=nowhere", ["No site matches"]),
        ("sites/tsukuba", ["Mie lidar", "Silent cleared", "Old data", "sky, 500 nm", "lidar, 532 nm", "takes in weather profiles"]),
        ("sites/tsukuba/lidar", ["Dust extinction, 532 nm", "Profile of 10 Apr 2019 05:45 UTC", "4.2–4.5 km", "240 ± 48"]),
        (
            "sites/tsukuba/lidar?field=attenuated_backscatter_1064&top=18&time=2019-04-10T01:00:00Z",
            ["Attenuated backscatter, 1064 nm", "50 ± 10"]),
        ("sites/tsukuba/lidar?end=2018-01-01", ["No profiles in this period"]),
        ("sites/tsukuba/lidar?run=trial", ["You are looking at the replay trial", "300 ± 60"]),
        ("sites/tsukuba/lidar/calibration", ["System constant", "3e12", "Overlap", "The lidar's sensitivity"]),
        ("sites/tsukuba/lidar/year", ["Data on 1 of 1 day", "Dust below 1 km, daily means"]),
        ("sites/tsukuba/lidar/housekeeping", ["Detector voltage", "BT0", "A change alters the channel's gain."]),
        ("sites/tsukuba/lidar/logbook", ["lidar_ratio: 50 → 45", "Bad period", Markup, "A new overlap.", "Calibration drift"]),
        ("sites/suva/brewer/housekeeping", ["Standard lamp, R6"]),
        ("sites/tsukuba/sky", ["Screened out", "Ångström exponent", "Size distribution", "0.930 ± 0.030"]),
        ("sites/tsukuba/sky/calibration",
            ["F0", "The aerosol changed by 0.08.", "Fit: intercept 1, slope −0.2", "against lidar", "90 %", "Accepted, 17 % off"]),
        ("sites/suva/brewer",
            ["After the standard lamp", "No optical depth in this period", "Nothing since Wednesday.", "stray light lowers the ozone"]),
        ("sites/suva/brewer?end=2018-01-01", ["No readings in this period"]),
        ("sites/apia/lidar", ["No profiles yet", "streamnet ingest"]),
        ("sites/apia/lidar/calibration", ["No calibrations yet"]),
        ($"sites/{Hostile}/{Hostile}", [$"{Markup} · {Markup}", "Aerosol optical depth"]),
        ($"sites/{Hostile}x", [$"There is no site “{Markup}x”"]),
        ("alerts", ["Data has come again.", Markup]),
        ("calibration", ["Calibration drift"]),
        ("rejected", ["The file ends early.", "undated", Markup, Formula]),
        ("rejected/suva", ["Nothing was rejected"]),
        ("runs", ["trial", "Finished"]),
        ("api", ["/api/v1/changes"]),
        ("elsewhere", ["There is no such page"]),
    ];

    [Theory]
    [InlineData(1280, "light")]
    [InlineData(360, "dark")]
    public async Task EveryPage_ShowsItsDataAsText_WithNoConsoleErrorAndNoSidewaysScroll(int width, string scheme)
    {
        Prerequisite.TimeToSpare();
        await using TestNode node = await StartAsync(new() { Simulated = true });
        browser.Reset(width, scheme);

        foreach ((string hash, string[] texts) in Pages)
        {
            browser.Open($"{node.Url}/#/{hash}");

            string shown = browser.Text;
            Assert.All(texts, text => Assert.True(shown.Contains(text, StringComparison.Ordinal), $"#/{hash} lacks '{text}':\n{shown}"));
            Assert.DoesNotMatch(
                "NaN|undefined|Infinity|object Object",
                (string)browser.Run("return document.body.outerHTML.replace(/data:image[^\"]+/g, '')")!);
            Assert.Equal(0L, browser.Run("return document.querySelectorAll('main img, main b').length"));
            Assert.True(
                browser.Run("return document.documentElement.scrollWidth <= document.documentElement.clientWidth") is true,
                $"#/{hash} is too wide");
            Assert.Equal(0L, browser.Run("return document.querySelectorAll('.chart:not(:has(canvas):has(svg.area))').length"));
            Assert.Empty(browser.ConsoleErrors());
        }

        browser.Open($"{node.Url}/#/calibration");
        Assert.Equal(
            width < 860 ? "block" : "inline", browser.Run("return getComputedStyle(document.querySelector('td'), '::before').display"));
    }

    [Fact]
    public async Task Network_PutsTheGravestFirst_AndKeepsSitesAcrossTheDateLineTogether()
    {
        await using TestNode node = await StartAsync();
        browser.Reset();

        browser.Open(node.Url);

        Assert.Contains("Nothing since Wednesday.", browser.Find(".alerts li").Text, StringComparison.Ordinal);
        Assert.StartsWith("Suva", browser.Find(".sites tbody tr").Text, StringComparison.Ordinal);
        Assert.InRange(browser.Find(".pin[href$=apia] .shape").Location.X - browser.Find(".pin[href$=suva] .shape").Location.X, 20, 120);
        browser.Find(".alerts a[href*=tsukuba]").Click();
        browser.UntilText("System constant");
    }

    [Fact]
    public async Task Lidar_KeysAndPointerPickAProfile_AndALiveUpdateKeepsFocusAndScroll()
    {
        await using TestNode node = await StartAsync();
        browser.Reset();
        browser.Open($"{node.Url}/#/sites/tsukuba/lidar");
        IWebElement section = browser.Find("[role=slider]");

        section.Click();
        browser.Until("/time=2019-04-10T02:(30|45)/.test(location.hash)");
        section.SendKeys(Keys.Home);
        browser.UntilText("Profile of 10 Apr 2019 00:00");
        section.SendKeys(Keys.ArrowRight);
        browser.UntilText("Profile of 10 Apr 2019 00:15");
        browser.Run("scrollTo(0, 300)");
        await node.PutAsync(SampleProducts.Profile(1e-4f).At("tsukuba", "lidar", Start.AddHours(6)));

        browser.Until("document.querySelector('[role=slider]').ariaValueMax === '24'");
        Assert.Equal(section, browser.Driver.SwitchTo().ActiveElement());
        Assert.Equal(300L, browser.Run("return scrollY"));
        browser.Driver.Navigate().Refresh();
        browser.UntilText("Profile of 10 Apr 2019 00:15");
        Assert.Empty(browser.ConsoleErrors());
    }

    [Fact]
    public async Task Lidar_FromTheCalendarToTheDay_ExplainsAFlagAndZoomsByDragging()
    {
        await using TestNode node = await StartAsync();
        browser.Reset();
        browser.Open($"{node.Url}/#/sites/tsukuba/lidar/year");

        browser.Find("a.day").Click();
        browser.UntilText("Profile of 10 Apr 2019 05:45");
        Assert.Contains("from=2019-04-10T00:00:00Z&to=2019-04-11T00:00:00Z", browser.Find("a[download]").GetAttribute("href"));
        Assert.DoesNotContain("The slot holds cloud", browser.Text, StringComparison.Ordinal);
        browser.Find("summary[title^='The slot holds']").Click();
        browser.UntilText("The slot holds cloud");

        // From a sixteenth to three sixteenths of the day, which is 01:30 to 04:30.
        IWebElement area = browser.Find(".u-over");
        int sixteenth = area.Size.Width / 16;
        new Actions(browser.Driver).MoveToElement(area, sixteenth - (area.Size.Width / 2), 0).ClickAndHold()
            .MoveByOffset(2 * sixteenth, 0).Release().Perform();
        browser.Until("/zoom=2019-04-10T01:[23].*_2019-04-10T04:[23]/.test(location.hash)");
        browser.UntilText("Profile of 10 Apr 2019 04:");
        browser.Driver.FindElement(By.LinkText("Zoom out")).Click();
        browser.UntilText("Profile of 10 Apr 2019 05:45");
        Assert.Empty(browser.ConsoleErrors());
    }

    [Fact]
    public async Task Network_FromEmptyToOldDataToAlertToStopped_ExplainsEachByItself()
    {
        Prerequisite.TimeToSpare();
        await using TestNode node = await TestNode.StartAsync();
        browser.Reset();
        browser.Open(node.Url);
        browser.UntilText("No sites yet");

        await node.PutAsync(SampleProducts.Profile(1e-5f).At("pole", "lidar", Start));
        node.Register(TestNode.Entry("pole", "lidar", "mie-lidar", "South Pole", -90, 0));
        browser.UntilText("South Pole has old data");

        await node.PutAsync(
            SampleProducts.Alert("saturation", "The recorder saturates.")
                .At("pole", "lidar", DateTime.UtcNow.Floor(TimeSpan.FromHours(1))));
        browser.UntilText("South Pole needs attention");
        Assert.Empty(browser.ConsoleErrors());

        await node.StopAsync();
        browser.UntilText("may be out of date");
        Assert.Contains("The recorder saturates.", browser.Text, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Sky_FailedInversion_IsNotOpenedFirst_AndShowsItsReasonAsText()
    {
        await using TestNode node = await StartAsync();
        SkyInversion failed = new()
        {
            WavelengthNm = { 400, 500 },
            Aod = { 0.3, 0.25 },
            Ssa = { double.NaN, double.NaN },
            Flags = { "failed" },
            Reason = $"the sun is too low {Markup}",
        };
        await node.PutAsync(failed.At("tsukuba", "sky", Start.AddHours(3)));
        browser.Reset();

        browser.Open($"{node.Url}/#/sites/tsukuba/sky");
        Assert.Contains("Size distribution", browser.Text, StringComparison.Ordinal);
        Assert.DoesNotContain("Failed:", browser.Text, StringComparison.Ordinal);
        browser.Open($"{node.Url}/#/sites/tsukuba/sky?time=2019-04-10T03:00:00Z");

        Assert.Contains($"Failed: {failed.Reason}", browser.Text, StringComparison.Ordinal);
        Assert.DoesNotContain("Size distribution", browser.Text, StringComparison.Ordinal);
        Assert.Equal(0L, browser.Run("return document.querySelectorAll('main img, main b').length"));
        Assert.Empty(browser.ConsoleErrors());
    }

    [Fact]
    public async Task WrongChoiceInTheUrl_IsExplained()
    {
        await using TestNode node = await StartAsync();
        browser.Reset();

        browser.Open($"{node.Url}/#/sites/tsukuba/lidar?days=400");

        Assert.Contains("from 1 to 31", browser.Text, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Token_SignInAndOut_KeepsTheViewAndShowsTheTokenToNoUrlOrScript()
    {
        await using TestNode node = await StartAsync(new() { Token = "s3cret" });
        browser.Reset();
        browser.Open($"{node.Url}/#/sites/tsukuba/sky");

        browser.Find("#token").SendKeys($"wrong{Keys.Enter}");
        browser.UntilText("That is not this node's token.");
        browser.Find("#token").SendKeys($"s3cret{Keys.Enter}");
        browser.UntilText("Ångström exponent");

        Assert.DoesNotContain(
            "s3cret",
            (string)browser.Run("return JSON.stringify([location.href, performance.getEntries(), localStorage])")!,
            StringComparison.Ordinal);
        Assert.Equal("", browser.Run("return document.cookie"));
        Assert.Equal(200L, browser.Run("return fetch(document.querySelector('a[download]').href).then(answer => answer.status)"));
        browser.Find(".standing button").Click();
        browser.UntilText("asks for its access token");
        Assert.Equal(401L, browser.Run("return fetch('api/v1/sites').then(answer => answer.status)"));
    }
}
