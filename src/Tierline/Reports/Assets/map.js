// The grid with nothing built and with the plan, as two maps that share their scales and their view.

/** @typedef {{name: string, label: string | null, x: number, y: number, feeders: string[]}} Bus */
/** @typedef {{name: string, from: number, to: number}} Line */
/** @typedef {{kind: "land" | "water" | "province" | "border", x: number[], y: number[]}} Outline */
/** @typedef {{name: string, line: number | null, bus: number | null, year: number, addedMw: number}} Work */
/**
 * @typedef {{allHours: number, prices: number[], flows: number[], loadings: (number | null)[], hours: number[]}}
 * GridState
 */
/** @typedef {{plan: GridState, nothing: GridState | null}} GridPair */
/**
 * @typedef {{currency: string, sample: Sample, buses: Bus[], lines: Line[], outlines: Outline[], works: Work[][],
 * years: {whole: GridPair, periods: GridPair[]}[][]}} Grid
 */
/**
 * @typedef {{name: string, color: string, width: number, isQuiet?: boolean, holds: (share: number, loading: number) =>
 * boolean}} LineClass
 */
/** @typedef {{knots: number[], stops: number[]}} PriceScale Prices, and where along the colours each lies. */
/** @typedef {{id: string, state: GridState, works: Work[]}} Panel */

const PRICE_COLOURS = ["#e3f0fa", "#8fc1e3", "#3f7fc1", "#4a3f9f", "#2d004b"];
const [SEA, LAND, BUILT, DARK_RED] = ["#e9f2f8", "#fbfaf6", "#6fdcae", "#8c1500"];
const OUTLINE_STYLES = {
  land: { fill: "toself", fillcolor: LAND, line: { color: "#b5c6d3", width: 0.8 } },
  water: { fill: "toself", fillcolor: SEA, line: { color: "#b5c6d3", width: 0.6 } },
  province: { line: { color: "#d6d0c2", width: 0.8 } },
  border: { line: { color: "#b0a791", width: 1.2 } },
};

/**
 * By the share of the hours in which a line is congested and by its highest loading in percent. The last that holds
 * counts. @type {LineClass[]}
 */
const YEAR_CLASSES = [
  { name: "Never congested", color: "#aab5bf", width: 1, isQuiet: true, holds: () => true },
  { name: "Congested under 10% of the year", color: ORANGE, width: 2.6, holds: (share) => share > 0 },
  { name: "10 to 50%", color: RED, width: 3.6, holds: (share) => share >= 0.1 },
  { name: "Over 50%", color: DARK_RED, width: 4.6, holds: (share) => share > 0.5 },
];

/** @type {LineClass[]} */
const PERIOD_CLASSES = [
  { name: "Under 50% loaded", color: "#b9c3cc", width: 1, isQuiet: true, holds: () => true },
  { name: "50 to 90%", color: "#5a6875", width: 1.6, isQuiet: true, holds: (_, loading) => loading >= 50 },
  { name: "Over 90%", color: ORANGE, width: 2.6, holds: (_, loading) => loading > 90 },
  { name: "Congested", color: RED, width: 4, holds: (share) => share > 0 },
];

const MOST_TABLE_ROWS = 200;

/** As a share of the map's longer side. A transformer, whose buses are in one place, is shorter. */
const SHORTEST_LINE = 0.015;

/**
 * From the lowest price to the highest. A few far-out prices, such as the value of lost load, get only an end of the
 * colours, so that they neither vanish nor leave all the others one colour.
 * @param {number[]} prices @returns {PriceScale}
 */
function priceScale(prices) {
  const sorted = [...prices].sort((a, b) => a - b);
  const tail = Math.floor(sorted.length / 20);
  const [least, low, high, most] = [0, tail, sorted.length - 1 - tail, sorted.length - 1].map((k) => sorted[k]);
  if (least === most) return { knots: [least], stops: [0.5] };
  const [hasLowTail, hasHighTail] = [low - least > high - low, most - high > high - low];
  const [from, to] = [hasLowTail ? low : least, hasHighTail ? high : most];
  const [start, end] = [hasLowTail ? 0.25 : 0, hasHighTail ? 0.75 : 1];
  const body =
    from < to
      ? [
          [from, start],
          [(from + to) / 2, (start + end) / 2],
          [to, end],
        ]
      : [[from, hasLowTail && hasHighTail ? 0.5 : hasLowTail ? 1 : 0]];
  const points = [...(hasLowTail ? [[least, 0]] : []), ...body, ...(hasHighTail ? [[most, 1]] : [])];
  return { knots: points.map(([knot]) => knot), stops: points.map(([, stop]) => stop) };
}

/** @param {PriceScale} scale @param {number} price */
function shade({ knots, stops }, price) {
  const above = knots.findIndex((knot) => knot >= price);
  if (above <= 0) return stops[0];
  const share = (price - knots[above - 1]) / (knots[above] - knots[above - 1]);
  return stops[above - 1] + share * (stops[above] - stops[above - 1]);
}

/**
 * @param {Grid} grid
 * @param {LineClass[]} classes
 * @param {PriceScale} scale
 * @param {Work[]} works
 * @param {boolean} isYear
 */
function drawMapKey(grid, classes, scale, works, isYear) {
  const key = element("map-key");
  key.replaceChildren();
  const marks = append(key, "div", "marks");
  /** @param {string} name @param {Partial<CSSStyleDeclaration>} style */
  const addMark = (name, style) => {
    const entry = append(marks, "span");
    Object.assign(append(entry, "span", "mark").style, style);
    entry.append(name);
  };
  for (const { name, color, width } of classes) addMark(name, { background: color, height: `${Math.ceil(width)}px` });
  if (works.length > 0) addMark("Built by this year", { background: BUILT, height: "10px" });
  if (grid.buses.some((bus) => bus.feeders.length > 0))
    addMark("Feeder", { border: `1px solid ${INK}`, width: "11px", height: "11px" });

  const prices = append(
    key,
    "div",
    "prices",
    `${isYear ? "Mean price" : "Price"} at each bus${grid.currency && `, ${grid.currency}`} per MWh`,
  );
  append(prices, "div", "ramp").style.background = `linear-gradient(to right, ${PRICE_COLOURS.join(",")})`;
  const ticks = append(prices, "div", "ticks");
  scale.knots.forEach((knot, k) => {
    const at = 100 * scale.stops[k];
    const text = figure(Math.abs(knot) >= 1000 ? Math.round(knot) : Math.round(100 * knot) / 100);
    Object.assign(append(ticks, "span", "", text).style, { left: `${at}%`, transform: `translateX(-${at}%)` });
  });
}

/** The smallest box around the buses, with a margin. @param {Bus[]} buses */
function extent(buses) {
  const [x, y] = [buses.map((bus) => bus.x), buses.map((bus) => bus.y)].map((values) => [
    values.reduce((a, b) => Math.min(a, b)),
    values.reduce((a, b) => Math.max(a, b)),
  ]);
  const margin = 0.07 * (Math.max(x[1] - x[0], y[1] - y[0]) || 1);
  return { x: [x[0] - margin, x[1] + margin], y: [y[0] - margin, y[1] + margin] };
}

/** A bus's diameter in pixels, which shrinks as the map fills. @param {Grid} grid @param {string} id */
function busSize(grid, id) {
  const { clientWidth, clientHeight } = element(id);
  return Math.max(2.5, Math.min(18, 0.16 * Math.sqrt((clientWidth * clientHeight) / grid.buses.length)));
}

/** @param {Grid} grid @param {GridState} state @param {number} l @param {boolean} isYear */
function describeLine(grid, state, l, isYear) {
  const { name, from, to } = grid.lines[l];
  const flow = `${figure(Math.abs(state.flows[l]))} MW towards ${grid.buses[state.flows[l] < 0 ? from : to].name}`;
  const loading = state.loadings[l] ? `, ${state.loadings[l]}% loaded` : "";
  if (isYear) return `Line ${name}: congested for ${figure(state.hours[l])} hours; at most ${flow}${loading}`;
  return `Line ${name}: ${flow}${loading}${state.hours[l] > 0 ? ", congested" : ""}`;
}

/** @param {Bus[]} buses @param {Spec} marker */
const markers = (buses, marker) => ({
  mode: "markers",
  x: buses.map((bus) => bus.x),
  y: buses.map((bus) => bus.y),
  marker,
  hoverinfo: "skip",
});

/** @param {Grid} grid @param {Panel} panel @param {LineClass[]} classes @param {PriceScale} scale @returns {Spec[]} */
function mapTraces(grid, { id, state, works }, classes, scale) {
  const size = busSize(grid, id);
  const thickness = Math.min(1.4, 0.55 + size / 16);
  const present = [...grid.lines.keys()].filter((l) => state.loadings[l] !== null);
  /** @param {number} l */
  const classOf = (l) =>
    classes.filter(({ holds }) => holds(state.hours[l] / state.allHours, state.loadings[l] ?? 0)).pop();
  /** @param {number[]} chosen @param {"x" | "y"} side */
  const ends = (chosen, side) =>
    chosen.map((l) => [grid.buses[grid.lines[l].from][side], grid.buses[grid.lines[l].to][side]]);
  /** @param {number[]} chosen @param {string} color @param {number} width */
  const segments = (chosen, color, width) => {
    const [x, y] = [ends(chosen, "x"), ends(chosen, "y")].map((pairs) => pairs.flatMap((pair) => [...pair, null]));
    return { mode: "lines", x, y, line: { color, width }, hoverinfo: "skip" };
  };
  const whole = extent(grid.buses);
  const shortest = SHORTEST_LINE * Math.max(whole.x[1] - whole.x[0], whole.y[1] - whole.y[0]);
  /**
   * A line that must be seen, with a ring around it if it is too short for that.
   * @param {number[]} chosen
   * @param {string} color
   * @param {number} width
   */
  const highlights = (chosen, color, width) => {
    const pairs = chosen.map((l) => [grid.buses[grid.lines[l].from], grid.buses[grid.lines[l].to]]);
    const stubs = pairs.filter(([a, b]) => Math.hypot(a.x - b.x, a.y - b.y) < shortest).map(([a]) => a);
    return [
      segments(chosen, color, width),
      markers(stubs, { symbol: "circle-open", size: size + 8 + width, color, line: { width: Math.min(5, width) } }),
    ];
  };

  const outlines = Object.entries(OUTLINE_STYLES).map(([kind, style]) => {
    const paths = grid.outlines.filter((outline) => outline.kind === kind);
    return {
      mode: "lines",
      x: paths.flatMap(({ x }) => [...x, null]),
      y: paths.flatMap(({ y }) => [...y, null]),
      hoverinfo: "skip",
      ...style,
    };
  });
  /** @param {LineClass} kind */
  const linesOf = (kind) => present.filter((l) => classOf(l) === kind);
  const quiet = classes
    .filter((kind) => kind.isQuiet)
    .map((kind) => segments(linesOf(kind), kind.color, kind.width * thickness));
  const busy = classes
    .filter((kind) => !kind.isQuiet)
    .flatMap((kind) => highlights(linesOf(kind), kind.color, kind.width * Math.max(0.9, thickness)));
  const built = [
    ...highlights(
      works.flatMap((work) => work.line ?? []),
      BUILT,
      10,
    ),
    markers(
      works.flatMap((work) => (work.bus === null ? [] : grid.buses[work.bus])),
      { size: size + 14, color: BUILT },
    ),
  ];
  // The points of a line with no marks can be pointed at, and cost nothing to draw.
  const [middleX, middleY] = [ends(present, "x"), ends(present, "y")].map((pairs) =>
    pairs.map(([a, b]) => (a + b) / 2),
  );
  const middles = {
    mode: "none",
    x: middleX,
    y: middleY,
    hovertext: present.map((l) => plain(describeLine(grid, state, l, classes === YEAR_CLASSES))),
  };
  const feeders = markers(
    grid.buses.filter((bus) => bus.feeders.length > 0),
    { symbol: "square", size: 1.2 * size + 4, color: "#fff", line: { color: INK, width: 1 } },
  );

  const dearestLast = [...grid.buses.keys()].sort((a, b) => state.prices[a] - state.prices[b]);
  const colorscale = PRICE_COLOURS.map((colour, k) => [k / (PRICE_COLOURS.length - 1), colour]);
  const priced = {
    size,
    color: dearestLast.map((b) => shade(scale, state.prices[b])),
    colorscale,
    cmin: 0,
    cmax: 1,
    line: { color: "#5a6875", width: size > 6 ? 0.6 : 0.15 },
  };
  const hovertext = dearestLast.map((b) => {
    const { name, label, feeders: names } = grid.buses[b];
    const title = label ? `${name} (${label})` : name;
    const fed = names.length > 0 ? `; feeders ${names.join(", ")}` : "";
    return plain(`Bus ${title}: ${figure(state.prices[b])} ${grid.currency} per MWh${fed}`);
  });
  const buses = {
    name: "Buses",
    ...markers(
      dearestLast.map((b) => grid.buses[b]),
      priced,
    ),
    hoverinfo: "text",
    hovertext,
  };

  // Where the buses are a cloud of dots, they would hide the lines that matter.
  const isCrowded = size < 6;
  return isCrowded
    ? [...outlines, ...quiet, middles, feeders, buses, ...built, ...busy]
    : [...outlines, ...built, ...quiet, ...busy, middles, feeders, buses];
}

/** @param {Grid} grid @param {Panel[]} panels @param {boolean} isYear */
function tabulateMap(grid, panels, isYear) {
  const states = panels.map((panel) => panel.state);
  /** @param {string} heading */
  const headings = (heading) =>
    states.length > 1 ? [`${heading}, nothing built`, `${heading}, with the plan`] : [heading];
  /** @param {number} count @param {(state: GridState, k: number) => number} rank */
  const first = (count, rank) => {
    const ranks = Array.from({ length: count }, (_, k) => Math.max(...states.map((state) => rank(state, k))));
    return [...ranks.keys()].sort((a, b) => ranks[b] - ranks[a]).slice(0, MOST_TABLE_ROWS);
  };
  /** @param {number} count */
  const cut = (count) => (count > MOST_TABLE_ROWS ? ` (first ${MOST_TABLE_ROWS})` : "");

  const lineRows = first(grid.lines.length, (state, l) => state.hours[l] + (state.loadings[l] ?? 0) / 1000).map((l) => [
    grid.lines[l].name,
    ...states.map((state) =>
      state.loadings[l] === null ? "absent" : figure(isYear ? state.hours[l] : state.flows[l]),
    ),
    ...states.map((state) => (state.loadings[l] === null ? "absent" : `${state.loadings[l]}%`)),
  ]);
  const busRows = first(grid.buses.length, (state, b) => state.prices[b]).map((b) => [
    grid.buses[b].name,
    ...states.map((state) => figure(state.prices[b])),
  ]);
  const lineHeadings = isYear
    ? [...headings("Hours congested"), ...headings("Highest loading")]
    : [...headings("Flow, MW"), ...headings("Loading")];
  tabulate(
    "map",
    { header: [`Line, fullest first${cut(grid.lines.length)}`, ...lineHeadings], rows: lineRows, textColumns: 1 },
    {
      header: [`Bus, dearest first${cut(grid.buses.length)}`, ...headings(priceUnit(grid.currency))],
      rows: busRows,
      textColumns: 1,
    },
  );
}

/** @param {Grid} grid */
function showMaps(grid) {
  const ids = ["map-nothing", "map"].filter((id) => document.getElementById(id));
  const whole = extent(grid.buses);
  let view = whole;
  /** @type {Panel[]} */
  let panels = [];
  /** The maps that are being moved from here, and so must not move the others in turn. @type {Set<string>} */
  const moving = new Set();
  /** @type {Set<string>} */
  const watched = new Set();

  /** @param {typeof whole} next */
  function moveTo(next) {
    view = next;
    for (const panel of panels) {
      moving.add(panel.id);
      const changes = {
        "xaxis.range": [...view.x],
        "yaxis.range": [...view.y],
        annotations: mapLabels(grid, panel, view),
      };
      plotly.relayout(panel.id, changes).then(() => moving.delete(panel.id));
    }
  }
  /** @param {number} factor */
  function zoom(factor) {
    const [x, y] = [view.x, view.y].map(([from, to]) =>
      [-1, 1].map((side) => (from + to) / 2 + (side * (to - from)) / (2 * factor)),
    );
    moveTo({ x, y });
  }
  /** @param {Plot} plot */
  function watch(plot) {
    if (watched.has(plot.id)) return;
    watched.add(plot.id);
    plot.on(
      "plotly_relayout",
      () => moving.has(plot.id) || moveTo({ x: [...plot.layout.xaxis.range], y: [...plot.layout.yaxis.range] }),
    );
    // On a phone a drag scrolls the page, until the reader has zoomed in.
    element("map-zoom").addEventListener(
      "click",
      () => isNarrow() && plotly.relayout(plot.id, { dragmode: view === whole ? false : "pan" }),
    );
  }

  /** @param {Choice} choice */
  function show({ future, year, period }) {
    const isYear = period === null;
    const pair = isYear ? grid.years[future][year].whole : grid.years[future][year].periods[period];
    const works = grid.works[future].filter((work) => work.year <= grid.sample.years[year]);
    panels = [
      ...(pair.nothing ? [{ id: "map-nothing", state: pair.nothing, works: [] }] : []),
      { id: "map", state: pair.plan, works },
    ];
    document.getElementById("map-nothing")?.classList.toggle("infeasible", !pair.nothing);
    const classes = isYear ? YEAR_CLASSES : PERIOD_CLASSES;
    const scale = priceScale(panels.flatMap((panel) => panel.state.prices));
    drawMapKey(grid, classes, scale, works, isYear);
    for (const panel of panels) {
      const layout = {
        xaxis: { visible: false, range: [...view.x] },
        yaxis: { visible: false, range: [...view.y], scaleanchor: "x" },
        margin: { l: 0, r: 0, t: 0, b: 0 },
        plot_bgcolor: grid.outlines.length > 0 ? SEA : "#fff",
        showlegend: false,
        dragmode: isNarrow() && view === whole ? false : "pan",
        annotations: mapLabels(grid, panel, view),
      };
      draw(panel.id, mapTraces(grid, panel, classes, scale), layout, {
        displayModeBar: false,
        doubleClick: false,
      }).then(watch);
    }
    tabulateMap(grid, panels, isYear);
  }

  const tallest = grid.buses.length <= 12 ? 380 : 640;
  for (const id of ids) {
    const height = (element(id).clientWidth * (whole.y[1] - whole.y[0])) / (whole.x[1] - whole.x[0]);
    element(id).style.height = `${Math.round(Math.max(200, Math.min(tallest, height)))}px`;
  }
  connect("map", grid.sample, true, show);
  const buttons = Object.assign(append(element("map-selectors"), "span", "buttons"), { id: "map-zoom" });
  append(buttons, "button", "", "Zoom in").addEventListener("click", () => zoom(2));
  append(buttons, "button", "", "Zoom out").addEventListener("click", () => zoom(0.5));
  append(buttons, "button", "", "Whole grid").addEventListener("click", () => moveTo(whole));
}
