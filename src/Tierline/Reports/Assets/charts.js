// Draws the charts that `Chart` describes.

/**
 * @typedef {{name: string, mark: "bars" | "line" | "steps" | "heat", values: (number | null)[], colour: number | null,
 * doubts: string[] | null, labels: string[] | null}} Series
 */
/**
 * @typedef {{axis: string, points: string[], positions: number[] | null, positionSuffix: string, unit: string,
 * horizontal: boolean, stacked: boolean, seriesAxis: string, range: number[] | null, series: Series[]}} Chart
 */

const SYMBOLS = ["circle", "square", "diamond", "triangle-up", "triangle-down", "pentagon", "star", "hexagon"];
const LIGHT_TO_DARK = [
  [0, "#fde725"],
  [0.25, "#5ec962"],
  [0.5, "#21918c"],
  [0.75, "#3b528b"],
  [1, "#440154"],
];

/** Light enough throughout to carry text. */
const PALE_TO_BLUE = [
  [0, "#e3f0fa"],
  [1, SKY],
];

/** Pixels for each row of a horizontal chart or heat map, and for the axis and legend around them. */
const [ROW_HEIGHT, FRAME_HEIGHT] = [34, 110];

/** More rows than this are named only here and there. */
const MOST_ROWS_NAMED = 30;

/** Lines that differ by less than this share look like one. */
const SAME_LINE = 1e-4;

/** Four digits, with M or B after a large figure. @param {number} value */
const short = (value) =>
  value.toLocaleString("en", { notation: Math.abs(value) < 1e6 ? "standard" : "compact", maximumSignificantDigits: 4 });

/** About what the other axis and the margins take of a chart's width. */
const FRAME_WIDTH = 70;

/**
 * Categories go by position, so that equal names stay apart and none is taken for a date.
 * @param {string[]} names @param {number} most The number that are named. @param {number} lineLength
 */
function categories(names, most, lineLength) {
  const stride = Math.ceil(names.length / Math.max(1, most));
  const tickvals = [...names.keys()].filter((k) => k % stride === 0);
  const ticktext = tickvals.map((k) => wrapped(names[k], lineLength));
  return { tickvals, ticktext, showgrid: false, zeroline: false, range: [-0.6, names.length - 0.4] };
}

/**
 * Short names, such as years, stay level and are thinned to fit. Others may be turned.
 * @param {string[]} names
 * @param {number} width
 */
function categoriesAcross(names, width) {
  const longest = Math.max(...names.map((name) => name.length));
  const [shortName, turnedWidth, lineLength] = [6, 26, 16];
  if (longest > shortName) {
    // A name that is turned on end has no room for a second line.
    const isTurned = width / names.length < CHARACTER_WIDTH * Math.min(longest, lineLength);
    return categories(names, Math.floor(width / turnedWidth), isTurned ? 2 * lineLength : lineLength);
  }
  return { ...categories(names, Math.floor(width / (CHARACTER_WIDTH * (longest + 1))), lineLength), tickangle: 0 };
}

/** @param {string[]} names */
const categoriesDown = (names) => ({
  ...categories(names, MOST_ROWS_NAMED, isNarrow() ? 18 : 28),
  range: [names.length - 0.4, -0.6],
});

/** @param {string} id @param {number} rows */
function makeRoomForRows(id, rows) {
  element(id).style.height = `${FRAME_HEIGHT + ROW_HEIGHT * Math.min(rows, MOST_ROWS_NAMED)}px`;
}

/** @param {Chart} chart @param {Series} series */
function hoverTexts(chart, series) {
  return series.values.map((value, k) => {
    const amount = series.labels?.[k] ?? `${figure(value)} ${chart.unit}`;
    const doubt = series.doubts?.[k] ? ` (not proven: ${series.doubts[k]})` : "";
    return plain(`${chart.axis} ${chart.points[k]}, ${chart.seriesAxis} ${series.name}: ${amount}${doubt}`);
  });
}

/** By point, why a value there is not proven, or nothing. @param {Chart} chart */
const doubtsOf = (chart) =>
  chart.points.map((_, k) => chart.series.map((series) => series.doubts?.[k]).find((doubt) => doubt) ?? "");

/**
 * Ticks that give each point's doubt below its name. Null if there are no doubts, or no room for them.
 * @param {Chart} chart @param {number[]} positions @param {number} width
 */
function doubtTicks(chart, positions, width) {
  const doubts = doubtsOf(chart);
  const closest =
    positions.length > 1 ? Math.min(...positions.slice(1).map((position, k) => position - positions[k])) : 1;
  const range = [positions[0] - 0.6 * closest, positions[positions.length - 1] + 0.6 * closest];
  const lineLength = Math.floor((width * closest) / (range[1] - range[0]) / CHARACTER_WIDTH);
  const words = [...chart.points, ...doubts].flatMap((text) => text.split(" "));
  if (!doubts.some((doubt) => doubt) || !words.every((word) => word.length <= lineLength)) return null;
  const ticktext = chart.points.map(
    (name, k) => `${wrapped(name, lineLength)}<br><span style="color:${RED}">${wrapped(doubts[k], lineLength)}</span>`,
  );
  return { tickvals: positions, ticktext, tickangle: 0, ticksuffix: "", range };
}

/**
 * Where the ticks cannot give them: each doubt at the end of its row, or a star above its point.
 * @param {Chart} chart
 * @param {number[]} positions
 */
function doubtNotes(chart, positions) {
  return doubtsOf(chart).flatMap((doubt, k) => {
    const placed = chart.horizontal
      ? { y: positions[k], x: 1, xref: "paper", xanchor: "right", text: plain(doubt), bgcolor: "#ffffffd0" }
      : { x: positions[k], y: 1, yref: "paper", yanchor: "top", text: "*" };
    return doubt ? [{ ...placed, showarrow: false, font: { color: RED } }] : [];
  });
}

/**
 * Each cell says its label, or else its figure and doubt, if there is room. One that is not proven has at least a star.
 * @param {Chart} chart
 * @param {number} cellWidth
 */
function cellNotes(chart, cellWidth) {
  const values = chart.series.flatMap((series) => series.values).filter((value) => value !== null);
  const middle = (Math.min(...values) + Math.max(...values)) / 2;
  const lineLength = Math.floor(cellWidth / (0.85 * CHARACTER_WIDTH));
  /** @param {string} text */
  const fits = (text) =>
    chart.series.length <= MOST_ROWS_NAMED &&
    wrapped(text, lineLength)
      .split("<br>")
      .every((line, k) => k < 2 && line.length <= lineLength);
  return chart.series.flatMap((series, y) =>
    series.values.flatMap((value, x) => {
      const label = value === null ? "" : (series.labels?.[x] ?? "");
      const doubt = series.doubts?.[x];
      const star = doubt && (label || !series.labels) ? "*" : "";
      const amount = value === null ? "" : short(value);
      const wordings = series.labels ? [label + star] : [`${amount} ${doubt ?? ""}`.trim(), amount + star];
      const text = wordings.find(fits) ?? star;
      const color = value !== null && value >= middle && !series.labels ? "#fff" : INK;
      return text ? [{ x, y, text: wrapped(text, lineLength), showarrow: false, font: { size: 10, color } }] : [];
    }),
  );
}

/** @param {string} id @param {Chart} chart */
function drawHeat(id, chart) {
  const names = chart.series.map((series) => series.name);
  const isList = chart.series.some((series) => series.labels);
  if (isList) makeRoomForRows(id, names.length);
  const namesWidth = CHARACTER_WIDTH * Math.min(isNarrow() ? 18 : 28, Math.max(...names.map((name) => name.length)));
  const width = element(id).clientWidth - FRAME_WIDTH - Math.max(FRAME_WIDTH, namesWidth);
  const heat = {
    type: "heatmap",
    z: chart.series.map((series) => series.values),
    text: chart.series.map((series) => hoverTexts(chart, series)),
    ...(isList
      ? {
          colorscale: PALE_TO_BLUE,
          zmin: 0,
          zmax: Math.max(...chart.series.flatMap((series) => series.values.map((value) => value ?? 0))),
        }
      : { colorscale: LIGHT_TO_DARK }),
    xgap: 1,
    ygap: 1,
    hoverongaps: false,
    colorbar: { title: { text: plain(chart.unit) }, thickness: 12, outlinewidth: 0, exponentformat: "B" },
  };
  const yaxis = axis(chart.seriesAxis, isList ? categoriesDown(names) : categories(names, 12, 16));
  const ticks = isList ? doubtTicks(chart, [...chart.points.keys()], width) : null;
  const xaxis = axis(chart.axis, { ...categoriesAcross(chart.points, width), ...ticks });
  draw(id, [heat], { xaxis, yaxis, annotations: cellNotes(chart, width / chart.points.length) });
}

/** @param {Chart} chart @param {Series} series @param {number[]} positions */
function seriesTrace(chart, series, positions) {
  const isOverBars = series.mark !== "bars" && chart.series.some(({ mark }) => mark === "bars");
  const color = series.colour === null ? GREY : isOverBars ? INK : PALETTE[series.colour % PALETTE.length];
  const [x, y] = chart.horizontal ? [series.values, positions] : [positions, series.values];
  const common = { name: wrapped(series.name, 40), x, y, hovertext: hoverTexts(chart, series) };
  if (series.mark === "bars") {
    const pattern = series.doubts
      ? { shape: series.doubts.map((doubt) => (doubt ? "/" : "")), fillmode: "overlay", fgcolor: "#fff", fgopacity: 1 }
      : {};
    return { ...common, type: "bar", orientation: chart.horizontal ? "h" : "v", marker: { color, pattern } };
  }
  const symbol = SYMBOLS[(series.colour ?? 0) % SYMBOLS.length];
  const isDense = series.mark === "steps" || positions.length > 60;
  const marker = {
    symbol: positions.map((_, k) => (series.doubts?.[k] ? `${symbol}-open` : symbol)),
    size: positions.map((_, k) => (series.doubts?.[k] ? 11 : isDense ? 0 : 6)),
    opacity: 1,
    line: { width: 1.5, color },
  };
  // A line that lies on an earlier one is dashed, so that both can be seen.
  const earlier = chart.series.slice(0, chart.series.indexOf(series)).filter(({ mark }) => mark === series.mark);
  const isRepeat = earlier.some(({ values }) =>
    values.every((value, k) => Math.abs((value ?? 0) - (series.values[k] ?? 0)) <= SAME_LINE * Math.abs(value ?? 0)),
  );
  return {
    ...common,
    mode: "lines+markers",
    marker,
    line: { color, width: 2, dash: isRepeat ? "dash" : "solid", shape: series.mark === "steps" ? "hv" : "linear" },
  };
}

/** @param {string} id @param {Chart} chart */
function drawChart(id, chart) {
  if (chart.series[0]?.mark === "heat") return drawHeat(id, chart);
  const positions = chart.positions ?? [...chart.points.keys()];
  const width = element(id).clientWidth - FRAME_WIDTH;
  const values = axis(chart.unit, chart.range ? { range: chart.range } : {});
  const numeric = { showgrid: false, zeroline: false, ticksuffix: chart.positionSuffix };
  const ticks = chart.horizontal ? null : doubtTicks(chart, positions, width);
  const axes = chart.horizontal
    ? { xaxis: values, yaxis: axis("", categoriesDown(chart.points)) }
    : {
        xaxis: axis(chart.axis, { ...(chart.positions ? numeric : categoriesAcross(chart.points, width)), ...ticks }),
        yaxis: values,
      };
  if (chart.horizontal) makeRoomForRows(id, positions.length);
  else if (chart.series.length > 4) element(id).style.height = `${320 + 10 * chart.series.length}px`;
  const traces = chart.series.map((series) => seriesTrace(chart, series, positions));
  const layout = {
    ...axes,
    barmode: chart.stacked ? "relative" : "group",
    showlegend: chart.stacked || traces.length > 1,
  };
  draw(id, traces, { ...layout, annotations: ticks ? [] : doubtNotes(chart, positions) });
}
