using PuppeteerSharp;

namespace Tierline.Tests.Reports;

/// <summary>One headless Chromium for all the report tests, started when a test first needs it.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private IBrowser? browser;

    public async Task<IPage> NewPage()
    {
        string? program = Repository.OnPath("chromium", "chromium-browser", "google-chrome");
        Repository.Need(program is not null, "Chromium, which the report tests need,");
        browser ??= await Puppeteer.LaunchAsync(
            new LaunchOptions
            {
                ExecutablePath = program,
                Timeout = 120_000,
                DefaultViewport = new ViewPortOptions { Width = 1200, Height = 900 },
                // Chromium will not start as root with its sandbox on.
                Args =
                [
                    "--disable-gpu",
                    "--disable-quic",
                    "--disable-background-networking",
                    "--disable-component-update",
                    .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
                ],
            }
        );
        return await browser.NewPageAsync();
    }

    public ValueTask DisposeAsync() => browser?.DisposeAsync() ?? default;
}

[CollectionDefinition(nameof(Chromium))]
public sealed class SharedChromium : ICollectionFixture<Chromium>;
