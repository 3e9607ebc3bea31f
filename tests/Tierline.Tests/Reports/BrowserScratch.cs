using PuppeteerSharp;

namespace Tierline.Tests.Reports;

/// <summary>A test class that opens reports in a browser.</summary>
public abstract class BrowserScratch(Chromium chromium) : Scratch
{
    protected List<string> Complaints { get; } = [];

    /// <summary>Of the next page that is opened, in pixels.</summary>
    protected int Width { get; set; } = 1200;

    protected static double Figure(string text) => text == "n/a" ? 0 : Number(text);

    protected static Task<string[]> Texts(IPage page, string selector) =>
        page.EvaluateFunctionAsync<string[]>(
            "selector => [...document.querySelectorAll(selector)].map(element => element.textContent)",
            selector
        );

    /// <summary>
    /// Runs the command and opens its report, noting every console error and every request for anything but the page
    /// itself.
    /// </summary>
    protected async Task<IPage> Open(params string[] command)
    {
        IPage page = await chromium.NewPage();
        Tool.Succeed([.. command, "--out", At("out")]);
        string address = new Uri(At("out/report.html")).AbsoluteUri;
        page.Console += (_, e) =>
            Complaints.AddRange(e.Message.Type is ConsoleType.Error or ConsoleType.Warning ? [e.Message.Text] : []);
        page.PageError += (_, e) => Complaints.Add(e.Message);
        page.Request += (_, e) =>
            Complaints.AddRange(
                e.Request.Url == address || e.Request.Url.StartsWith("data:", StringComparison.Ordinal)
                    ? []
                    : [e.Request.Url]
            );
        await page.SetViewportAsync(new ViewPortOptions { Width = Width, Height = 900 });
        await page.GoToAsync(address, timeout: 120_000);
        Assert.Empty(Complaints);
        await page.WaitForSelectorAsync("body.drawn", new WaitForSelectorOptions { Timeout = 120_000 });
        return page;
    }
}
