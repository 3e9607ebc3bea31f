// One feeder's exchange with the wholesale market, and the prices and voltages along it.

/** @typedef {{name: string, nodes: string[], parents: number[], limits: number[]}} Feeder */
/** @typedef {{exchange: number[], prices: number[], voltages: number[]}} FeederBlock */
/**
 * @typedef {{currency: string, hasBands: boolean, sample: Sample, feeders: Feeder[], blocks: FeederBlock[][][][]}}
 * Feeders
 */

/** A voltage limit is drawn if some node comes this close to it, per unit. */
const NEAR_LIMIT = 0.05;

/** With more points than this over all years, the exchange is drawn for the chosen year alone. */
const MOST_EXCHANGES = 60;

/** @param {Feeders} local @param {Choice} choice @param {number} feeder */
function drawExchange(local, choice, feeder) {
  const { years } = local.sample;
  const { periods } = local.sample.futures[choice.future];
  const isOneYear = periods.length > 1 && years.length * periods.length > MOST_EXCHANGES;
  const shownYears = isOneYear ? [years[choice.year]] : years;
  const names = shownYears.flatMap((year) =>
    periods.map((period) => (periods.length > 1 ? `${year}, ${period}` : `${year}`)),
  );
  const blocks = isOneYear ? local.blocks[choice.future][choice.year] : local.blocks[choice.future].flat();
  const rows = blocks.map((block) => block[feeder].exchange);
  const [nominated, low, high, actual] = [0, 1, 2, 3].map((column) => rows.map((row) => row[column]));
  const x = [...rows.keys()];
  const hovertext = x.map((k) => {
    const band = local.hasBands
      ? `, nominated ${figure(nominated[k])}, band ${figure(low[k])} to ${figure(high[k])}`
      : "";
    return plain(`Year ${names[k]}: import ${figure(actual[k])}${band} MW`);
  });
  const bands = [
    {
      name: "Band",
      type: "bar",
      x,
      base: low,
      y: x.map((k) => high[k] - low[k]),
      width: 0.6,
      marker: { color: "#cfe6f5" },
      hoverinfo: "skip",
    },
    {
      name: "Nomination",
      mode: "markers",
      x,
      y: nominated,
      hovertext,
      marker: { color: RED, symbol: "diamond-open", size: 10, line: { width: 1.5 } },
    },
  ];
  const imports = { name: "Actual import", mode: "markers", x, y: actual, hovertext, marker: { color: BLUE, size: 6 } };

  const width = element("exchange").clientWidth - FRAME_WIDTH;
  const byYear = categoriesAcross(years.map(String), width);
  const yearMiddles = {
    ...byYear,
    tickvals: byYear.tickvals.map((year) => (year + 0.5) * periods.length - 0.5),
    range: [-0.6, rows.length - 0.4],
  };
  const xaxis = isOneYear
    ? axis(`Period of year ${shownYears[0]}`, categoriesAcross(periods, width))
    : axis(periods.length > 1 ? "Year, period by period" : "Year", yearMiddles);
  draw("exchange", [...(local.hasBands ? bands : []), imports], { xaxis, yaxis: axis("MW") });

  const header = ["Nomination, MW", "Band from, MW", "Band to, MW", "Actual, MW"];
  const firstShown = local.hasBands ? 0 : header.length - 1;
  tabulate("exchange", {
    header: ["Year", ...header.slice(firstShown)],
    rows: rows.map((row, k) => [names[k], ...row.slice(firstShown).map(figure)]),
    textColumns: 1,
  });
}

/**
 * Draws a value at each node against its depth, so that the feeder's branches show.
 * @param {string} id @param {Feeder} feeder @param {number[]} values @param {string} unit @param {number[]} limits
 */
function drawAlong(id, feeder, values, unit, limits) {
  /** @type {number[]} */
  const depth = [];
  for (const parent of feeder.parents) depth.push(parent < 0 ? 0 : depth[parent] + 1);
  /** @param {number[]} of */
  const edges = (of) => feeder.parents.flatMap((parent, node) => (parent < 0 ? [] : [of[parent], of[node], null]));
  const hovertext = values.map((value, node) => plain(`Node ${feeder.nodes[node]}: ${figure(value)} ${unit}`));
  const traces = [
    { mode: "lines", x: edges(depth), y: edges(values), line: { color: GREY, width: 1.5 }, hoverinfo: "skip" },
    { mode: "markers", x: depth, y: values, marker: { color: BLUE, size: 7 }, hovertext },
  ];
  const label = { text: "limit", textposition: "end", font: { color: RED } };
  const shapes = limits.map((limit) => ({
    type: "line",
    xref: "paper",
    x0: 0,
    x1: 1,
    y0: limit,
    y1: limit,
    line: { color: RED, width: 1, dash: "dash" },
    label,
  }));
  const xaxis = axis("Lines from the substation", {
    showgrid: false,
    zeroline: false,
    tickformat: "d",
    dtick: Math.ceil(Math.max(...depth) / 9),
  });
  draw(id, traces, { showlegend: false, shapes, xaxis, yaxis: axis(unit) });
  tabulate(id, {
    header: ["Node", unit],
    rows: values.map((value, node) => [feeder.nodes[node], figure(value)]),
    textColumns: 1,
  });
}

/** @param {Feeders} local */
function showFeeders(local) {
  const selector = addSelector(element("feeder-selectors"), "feeder", "Feeder");
  offer(
    selector,
    local.feeders.map(({ name }) => name),
    0,
  );
  connect("feeder", local.sample, false, (choice) => {
    const feeder = local.feeders[selector.selectedIndex];
    const { prices, voltages } = local.blocks[choice.future][choice.year][choice.period ?? 0][selector.selectedIndex];
    const nearLimits = feeder.limits.filter((limit) =>
      voltages.some((voltage) => Math.abs(voltage - limit) < NEAR_LIMIT),
    );
    drawExchange(local, choice, selector.selectedIndex);
    drawAlong("local-prices", feeder, prices, priceUnit(local.currency), []);
    drawAlong("voltages", feeder, voltages, "Per unit", nearLimits);
  });
}
