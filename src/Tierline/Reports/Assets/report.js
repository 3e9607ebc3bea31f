// Draws a report's charts from the JSON in the page. The types are checked by `tsc --checkJs --strict`.
// Users' text reaches the page through `textContent` or `plain`, and through nothing else.

/** @typedef {{name: string, mark: "bars" | "line" | "steps" | "heat", values: (number | null)[], colour: number}} Series */
/** @typedef {{axis: string, points: string[], positions: number[] | null, unit: string, horizontal: boolean, seriesAxis: string, range: number[] | null, series: Series[]}} Chart */
/** @typedef {{name: string, x: number, y: number, feeders: string[]}} Bus */
/** @typedef {{name: string, from: number, to: number, rating: number | null, added: number, year: number}} Line */
/** @typedef {{nodes: string[], parents: number[], limits: number[]}} Feeder */
/** @typedef {{exchange: number[], prices: number[], voltages: number[]}} FeederBlock */
/** @typedef {{prices: number[], flows: number[], feeders: FeederBlock[]}} Block */
/** @typedef {{currency: string, years: number[], periods: string[], peakPeriod: number, buses: Bus[], lines: Line[], feeders: Feeder[], blocks: Block[]}} Grid */
/** @typedef {Record<string, unknown>} Spec */
(() => {
  "use strict";
  const plotly = /** @type {{Plotly: {react: (id: string, traces: Spec[], layout: Spec, config: Spec) => Promise<unknown>}}} */ (/** @type {unknown} */ (window)).Plotly;

  // Okabe and Ito's palette, which stays distinct under every common colour blindness.
  const [BLUE, ORANGE, GREEN, PINK, INK, SKY, RED] = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#1b2733", "#56b4e9", "#d55e00"];
  const PALETTE = [BLUE, ORANGE, GREEN, PINK, INK, SKY, RED, "#999999"];
  const SYMBOLS = ["circle", "square", "diamond", "triangle-up", "x", "triangle-down", "cross", "star"];
  const LIGHT_TO_DARK = [[0, "#fde725"], [0.25, "#5ec962"], [0.5, "#21918c"], [0.75, "#3b528b"], [1, "#440154"]];
  const AXIS = { automargin: true, gridcolor: "#e8ecf0", zerolinecolor: "#9aa7b2", exponentformat: "B", separatethousands: true };

  /** @param {string} id */
  const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
  /** @param {string} id */
  const selector = (id) => /** @type {HTMLSelectElement} */ (element(id));
  /** plotly.js reads a subset of HTML in its labels. @param {string} text */
  const plain = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
  /** @param {string} text */
  const brief = (text) => plain(text.length > 36 ? text.slice(0, 34) + "…" : text);
  /** @param {number | null} value */
  const figure = (value) => (value === null ? "n/a" : (value + 0).toLocaleString("en", { maximumFractionDigits: Math.abs(value) >= 1e4 ? 0 : 4 }));
  /** @param {string} text @param {Spec} [more] */
  const axis = (text, more) => ({ ...AXIS, title: { text: plain(text), standoff: 8 }, ...more });
  /** Categories go by position, so that equal names stay apart and none is taken for a date. @param {string[]} names */
  const categories = (names) => {
    const shown = [...names.keys()].filter((k) => k % Math.ceil(names.length / 24) === 0);
    return { tickvals: shown, ticktext: shown.map((k) => brief(names[k])), showgrid: false, zeroline: false, range: [-0.6, names.length - 0.4] };
  };

  /** @type {Promise<unknown>[]} */
  const drawings = [];

  /** @param {string} id @param {Spec[]} traces @param {Spec} layout */
  function draw(id, traces, layout) {
    const common = {
      margin: { l: 10, r: 10, t: 10, b: 10 },
      font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: INK },
      legend: { orientation: "h", x: 0, y: 1.01, yanchor: "bottom", traceorder: "normal" },
      hovermode: "closest",
      hoverlabel: { bgcolor: "#fff", font: { color: INK } },
    };
    const config = { responsive: true, displaylogo: false, modeBarButtons: [["toImage", "zoom2d", "pan2d", "resetScale2d"]] };
    drawings.push(plotly.react(id, traces.map((trace) => ({ hoverinfo: "text", ...trace })), { ...common, ...layout }, config));
  }

  /** @param {string} id @param {...{header: string[], rows: string[][], textColumns: number}} tables */
  function tabulate(id, ...tables) {
    element(`${id}-table`).replaceChildren(...tables.map(({ header, rows, textColumns }) => {
      const table = document.createElement("table");
      for (const cells of [header, ...rows]) {
        const row = table.appendChild(document.createElement("tr"));
        cells.forEach((text, column) => Object.assign(row.appendChild(document.createElement(cells === header ? "th" : "td")), { textContent: text, className: column < textColumns ? "text" : "" }));
      }
      return table;
    }));
  }

  /** @param {string} id @param {Chart} chart */
  function drawChart(id, chart) {
    const at = chart.positions ?? [...chart.points.keys()];
    const along = axis(chart.horizontal ? "" : chart.axis, chart.positions ? { showgrid: false, zeroline: false } : categories(chart.points));
    /** @param {Series} series */
    const hover = (series) => series.values.map((value, k) => plain(`${chart.axis} ${chart.points[k]}, ${chart.seriesAxis} ${series.name}: ${figure(value)} ${chart.unit}`));
    if (chart.series[0]?.mark === "heat") {
      const colorbar = { title: { text: plain(chart.unit) }, thickness: 12, outlinewidth: 0, exponentformat: "B" };
      const heat = { type: "heatmap", z: chart.series.map((series) => series.values), text: chart.series.map(hover), colorscale: LIGHT_TO_DARK, xgap: 1, ygap: 1, hoverongaps: false, colorbar };
      draw(id, [heat], { xaxis: along, yaxis: axis(chart.seriesAxis, categories(chart.series.map((series) => series.name))) });
      return;
    }
    const traces = chart.series.map((series) => {
      const color = PALETTE[series.colour % PALETTE.length];
      const common = { name: brief(series.name), x: chart.horizontal ? series.values : at, y: chart.horizontal ? at : series.values, hovertext: hover(series) };
      return series.mark === "bars"
        ? { ...common, type: "bar", orientation: chart.horizontal ? "h" : "v", marker: { color } }
        : { ...common, mode: series.mark === "steps" || at.length > 60 ? "lines" : "lines+markers", line: { color, width: 2, shape: series.mark === "steps" ? "hv" : "linear" }, marker: { symbol: SYMBOLS[series.colour % SYMBOLS.length], size: 6 } };
    });
    const values = axis(chart.unit, chart.range ? { range: chart.range } : {});
    draw(id, traces, chart.horizontal ? { xaxis: values, yaxis: { ...along, range: [at.length - 0.4, -0.6] } } : { xaxis: along, yaxis: values });
  }

  /** @param {Grid} grid @param {string} prefix */
  const chosenBlock = (grid, prefix) => selector(`${prefix}-year`).selectedIndex * grid.periods.length + selector(`${prefix}-period`).selectedIndex;
  /** @param {Grid} grid */
  const priceUnit = (grid) => `${grid.currency || "Price"} per MWh`;

  /** @param {Grid} grid */
  function drawMap(grid) {
    const block = grid.blocks[chosenBlock(grid, "map")], year = grid.years[selector("map-year").selectedIndex], count = grid.buses.length;
    const size = count <= 30 ? 26 : count <= 200 ? 17 : count <= 600 ? 8 : 5.5, thick = count <= 30 ? 1.5 : count <= 200 ? 1.1 : 0.7;
    const lines = grid.lines.map((line, l) => {
      const added = line.year <= year ? line.added : 0, rating = line.rating === null ? null : line.rating + added, flow = block.flows[l];
      // Flows are rounded to 0.01 MW, so a line within half of that is at its limit.
      const loading = !rating ? 0 : Math.abs(flow) >= rating - 0.005 ? 1 : Math.abs(flow) / rating;
      return { name: line.name, from: grid.buses[line.from], to: grid.buses[line.to], added, rating, flow, loading };
    });
    /** @param {string} name @param {typeof lines} chosen @param {Spec} line */
    const segments = (name, chosen, line) => ({ name, mode: "lines", line, hoverinfo: "skip", x: chosen.flatMap((l) => [l.from.x, l.to.x, null]), y: chosen.flatMap((l) => [l.from.y, l.to.y, null]) });
    /** @param {number} least @param {number} below */
    const loaded = (least, below) => lines.filter((l) => l.rating !== 0 && l.loading >= least && l.loading < below);
    const withFeeders = grid.buses.filter((bus) => bus.feeders.length > 0);

    // A few prices near the value of lost load would leave all the others one colour.
    const sorted = [...block.prices].sort((a, b) => a - b), tail = Math.floor(count / 50), [least, most] = [sorted[tail], sorted[count - 1 - tail]];
    const [cmin, cmax] = most - least < 0.02 ? [least - 1, most + 1] : [least, most];
    const colorbar = { title: { text: plain(priceUnit(grid)), side: "right" }, thickness: 12, len: 0.7, outlinewidth: 0 };
    const fitsInside = grid.buses.every((bus) => bus.name.length <= 3);
    draw("map", [
      segments("Expanded by this year", lines.filter((l) => l.added > 0), { color: "#9fd4f3", width: 11 * thick }),
      segments("Not built", lines.filter((l) => l.rating === 0), { color: "#9aa7b2", width: thick, dash: "dot" }),
      segments("Under 50% loaded", loaded(0, 0.5), { color: "#b9c3cc", width: 1.2 * thick }),
      segments("50 to 90%", loaded(0.5, 0.9), { color: "#5a6875", width: 1.8 * thick }),
      segments("Over 90%", loaded(0.9, 1), { color: ORANGE, width: 2.8 * thick }),
      segments("At its limit", loaded(1, Infinity), { color: RED, width: 4.2 * thick }),
      {
        mode: "markers", showlegend: false, marker: { size: 8, opacity: 0 }, x: lines.map((l) => (l.from.x + l.to.x) / 2), y: lines.map((l) => (l.from.y + l.to.y) / 2),
        hovertext: lines.map((l) => plain(`Line ${l.name}: ${figure(Math.abs(l.flow))} of ${l.rating === null ? "unlimited" : figure(l.rating)} MW, towards ${(l.flow < 0 ? l.from : l.to).name}`)),
      },
      { name: "Feeder", mode: "markers", hoverinfo: "skip", x: withFeeders.map((bus) => bus.x), y: withFeeders.map((bus) => bus.y), marker: { symbol: "square", size: size * 1.25 + 2, color: "#fff", line: { color: INK, width: 1.2 } } },
      {
        mode: count <= 200 ? "markers+text" : "markers", showlegend: false, cliponaxis: false, x: grid.buses.map((bus) => bus.x), y: grid.buses.map((bus) => bus.y),
        marker: { size, color: block.prices, colorscale: LIGHT_TO_DARK, cmin, cmax, colorbar, line: { color: "#fff", width: count <= 200 ? 1 : 0.3 } },
        text: grid.buses.map((bus) => brief(bus.name)), textposition: fitsInside ? "middle center" : "top center",
        textfont: { size: count <= 30 ? 12 : 8, color: block.prices.map((price) => (fitsInside && price > cmin + 0.4 * (cmax - cmin) ? "#fff" : INK)) },
        hovertext: grid.buses.map((bus, b) => plain(`Bus ${bus.name}: ${figure(block.prices[b])} ${grid.currency} per MWh${bus.feeders.length > 0 ? `; feeders ${bus.feeders.join(", ")}` : ""}`)),
      },
    ], { xaxis: { visible: false }, yaxis: { visible: false, scaleanchor: "x" }, uirevision: "kept" });

    const mostRows = 500, cut = (/** @type {number} */ rows) => (rows > mostRows ? ` (first ${mostRows})` : "");
    const busRows = [...grid.buses.keys()].sort((a, b) => block.prices[b] - block.prices[a]).slice(0, mostRows).map((b) => [grid.buses[b].name, figure(block.prices[b])]);
    const lineRows = [...lines].sort((a, b) => b.loading - a.loading).slice(0, mostRows)
      .map((l) => [l.name, l.from.name, l.to.name, figure(l.flow), l.rating === null ? "unlimited" : figure(l.rating), `${Math.round(100 * l.loading)}%`]);
    tabulate("map",
      { header: [`Bus, dearest first${cut(count)}`, priceUnit(grid)], rows: busRows, textColumns: 1 },
      { header: [`Line, fullest first${cut(lines.length)}`, "From", "To", "Flow, MW", "Rating, MW", "Loading"], rows: lineRows, textColumns: 3 });
  }

  /** @param {Grid} grid @param {number} f */
  function drawExchange(grid, f) {
    const names = grid.years.flatMap((year) => grid.periods.map((period) => (grid.periods.length > 1 ? `${year}, ${period}` : `${year}`)));
    const rows = grid.blocks.map((block) => block.feeders[f].exchange), x = [...rows.keys()], size = rows.length > 60 ? 4 : 9;
    const hovertext = rows.map(([nominated, low, high, actual], k) => plain(`Year ${names[k]}: nominated ${figure(nominated)}, actual ${figure(actual)}, band ${figure(low)} to ${figure(high)} MW`));
    const byYear = { ...categories(names), tickvals: grid.years.map((_, k) => (k + 0.5) * grid.periods.length - 0.5), ticktext: grid.years.map(String) };
    draw("exchange", [
      { name: "Band", type: "bar", x, base: rows.map((row) => row[1]), y: rows.map((row) => row[2] - row[1]), width: rows.length > 30 ? 1 : 0.4, marker: { color: "#cfe6f5" }, hoverinfo: "skip" },
      { name: "Nomination", mode: "markers", x, y: rows.map((row) => row[0]), hovertext, marker: { color: RED, symbol: "diamond-open", size: size + 3, line: { width: 1.5 } } },
      { name: "Actual import", mode: "markers", x, y: rows.map((row) => row[3]), hovertext, marker: { color: BLUE, size: size - 1 } },
    ], { xaxis: axis(grid.periods.length > 1 ? "Year, period by period" : "Year", byYear), yaxis: axis("MW") });
    tabulate("exchange", { header: ["Year", "Nomination, MW", "Band from, MW", "Band to, MW", "Actual, MW"], rows: rows.map((row, k) => [names[k], ...row.map(figure)]), textColumns: 1 });
  }

  /** Draws a value at each node against its depth, so that the feeder's branches show. @param {string} id @param {Feeder} feeder @param {number[]} values @param {string} unit @param {number[]} limits */
  function drawAlong(id, feeder, values, unit, limits) {
    /** @type {number[]} */
    const depth = [];
    feeder.parents.forEach((parent) => depth.push(parent < 0 ? 0 : depth[parent] + 1));
    /** @param {number[]} of */
    const edges = (of) => feeder.parents.flatMap((parent, node) => (parent < 0 ? [] : [of[parent], of[node], null]));
    const shapes = limits.map((limit) => ({ type: "line", xref: "paper", x0: 0, x1: 1, y0: limit, y1: limit, line: { color: RED, width: 1, dash: "dash" }, label: { text: "limit", textposition: "end", font: { color: RED } } }));
    draw(id, [
      { mode: "lines", x: edges(depth), y: edges(values), line: { color: "#9aa7b2", width: 1.5 }, hoverinfo: "skip" },
      { mode: "markers", x: depth, y: values, marker: { color: BLUE, size: 7 }, hovertext: values.map((value, node) => plain(`Node ${feeder.nodes[node]}: ${figure(value)} ${unit}`)) },
    ], { showlegend: false, shapes, xaxis: axis("Lines from the substation", { showgrid: false, zeroline: false, tickformat: "d", dtick: Math.ceil(Math.max(...depth) / 9) }), yaxis: axis(unit) });
    tabulate(id, { header: ["Node", unit], rows: values.map((value, node) => [feeder.nodes[node], figure(value)]), textColumns: 1 });
  }

  /** @param {Grid} grid */
  function drawFeeder(grid) {
    const f = selector("feeder").selectedIndex, feeder = grid.feeders[f], { prices, voltages } = grid.blocks[chosenBlock(grid, "feeder")].feeders[f];
    drawExchange(grid, f);
    drawAlong("local-prices", feeder, prices, priceUnit(grid), []);
    drawAlong("voltages", feeder, voltages, "Per unit", feeder.limits.filter((limit) => voltages.some((voltage) => Math.abs(voltage - limit) < 0.05)));
  }

  /** Starts a view at the last year's peak, and redraws it when a selector changes. @param {Grid} grid @param {string} prefix @param {(grid: Grid) => void} view */
  function connect(grid, prefix, view) {
    selector(`${prefix}-year`).selectedIndex = grid.years.length - 1;
    selector(`${prefix}-period`).selectedIndex = grid.peakPeriod;
    element(`${prefix}-year`).closest(".selectors")?.addEventListener("change", () => view(grid));
    view(grid);
  }

  /** @type {{charts: Record<string, Chart>, grid?: Grid}} */
  const { charts, grid } = JSON.parse(element("data").textContent ?? "");
  if (grid) {
    element("map").style.height = `${grid.buses.length <= 3 ? 240 : grid.buses.length <= 30 ? 440 : 720}px`;
    connect(grid, "map", drawMap);
    if (grid.feeders.length > 0) connect(grid, "feeder", drawFeeder);
  }
  for (const [id, chart] of Object.entries(charts)) drawChart(id, chart);
  Promise.all(drawings).then(() => document.body.classList.add("drawn"));
})();
