// Draws whatever the page holds data for, and marks the page once that is done.

/** @type {{charts: Record<string, Chart>, grid?: Grid, feeders?: Feeders}} */
const pageData = JSON.parse(element("data").textContent ?? "");

fitTables();
addEventListener("resize", fitTables);
addEventListener("toggle", fitTables, { capture: true });

if (pageData.grid) showMaps(pageData.grid);
if (pageData.feeders) showFeeders(pageData.feeders);
for (const [id, chart] of Object.entries(pageData.charts)) drawChart(id, chart);
Promise.all(drawings).then(() => document.body.classList.add("drawn"));
