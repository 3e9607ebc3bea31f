// What all of a report's scripts share. They are joined into the page, and checked together by `tsc --checkJs
// --strict`.
// Users' text reaches the page through `textContent` or `plain`, and through nothing else.

/** @typedef {Record<string, unknown>} Spec */
/**
 * @typedef {HTMLElement & {layout: {xaxis: {range: number[]}, yaxis: {range: number[]}}, on: (event: string, handler:
 * () => void) => void}} Plot
 */
/** @typedef {{name: string, periods: string[], peakPeriod: number}} SampledFuture */
/** @typedef {{years: number[], futures: SampledFuture[]}} Sample */
/**
 * @typedef {{future: number, year: number, period: number | null}} Choice Positions in a sample. No period is the whole
 * year.
 */

/**
 * @typedef {object} Plotly
 * @property {(id: string, traces: Spec[], layout: Spec, config: Spec) => Promise<Plot>} react
 * @property {(id: string, changes: Spec) => Promise<Plot>} relayout
 */

const plotly = /** @type {{Plotly: Plotly}} */ (/** @type {unknown} */ (window)).Plotly;

// Okabe and Ito's palette, which stays distinct under every common colour blindness, and three of Paul Tol's.
const [BLUE, ORANGE, GREEN, PINK, INK, SKY, RED, GREY] = [
  "#0072b2",
  "#e69f00",
  "#009e73",
  "#cc79a7",
  "#1b2733",
  "#56b4e9",
  "#d55e00",
  "#9aa7b2",
];
const PALETTE = [BLUE, ORANGE, GREEN, PINK, INK, SKY, RED, "#ddcc77", "#882255", "#999933"];
const AXIS = {
  automargin: true,
  gridcolor: "#e8ecf0",
  zerolinecolor: GREY,
  exponentformat: "B",
  separatethousands: true,
};

/** The width of a character of a label, in pixels, with room to spare. */
const CHARACTER_WIDTH = 7.5;

/** A phone, where dragging must scroll the page and there is no room for a toolbar. */
const isNarrow = () => innerWidth < 640;

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @template {keyof HTMLElementTagNameMap} Tag @param {HTMLElement} parent @param {Tag} tag */
function append(parent, tag, className = "", textContent = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className, textContent }));
}

/** plotly.js reads a subset of HTML in its labels. @param {string} text */
const plain = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");

/** A label broken between words into lines of about that many characters. @param {string} text @param {number} width */
function wrapped(text, width) {
  const longestWord = 36;
  const lines = [""];
  for (const whole of text.split(" ")) {
    const word = whole.length > longestWord ? `${whole.slice(0, longestWord - 2)}…` : whole;
    const last = lines[lines.length - 1];
    if (last && last.length + 1 + word.length > width) lines.push(word);
    else lines[lines.length - 1] = last ? `${last} ${word}` : word;
  }
  return lines.map(plain).join("<br>");
}

/** @param {number | null} value */
const figure = (value) =>
  value === null ? "n/a" : (value + 0).toLocaleString("en", { maximumFractionDigits: Math.abs(value) >= 1e4 ? 0 : 4 });

/** @param {string} currency */
const priceUnit = (currency) => `${currency || "Price"} per MWh`;

/** @param {string} text @param {Spec} [more] */
const axis = (text, more) => ({ ...AXIS, title: { text: plain(text), standoff: 8 }, ...more });

/** Every drawing that has been started. @type {Promise<unknown>[]} */
const drawings = [];

/** @param {string} id @param {Spec[]} traces @param {Spec} layout @param {Spec} [config] */
function draw(id, traces, layout, config) {
  const common = {
    margin: { l: 10, r: 10, t: 10, b: 10 },
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: INK },
    legend: { orientation: "h", x: 0, y: 1.01, yanchor: "bottom", traceorder: "normal" },
    hovermode: "closest",
    hoverlabel: { bgcolor: "#fff", font: { color: INK } },
    dragmode: isNarrow() ? false : "zoom",
  };
  const toolbar = {
    displaylogo: false,
    displayModeBar: isNarrow() ? false : "hover",
    modeBarButtons: [["toImage", "resetScale2d"]],
  };
  const hoverable = traces.map((trace) => ({ hoverinfo: "text", ...trace }));
  const drawing = plotly.react(id, hoverable, { ...common, ...layout }, { responsive: true, ...toolbar, ...config });
  drawings.push(drawing);
  return drawing;
}

/** @param {HTMLSelectElement} select @param {string[]} names @param {number} chosen */
function offer(select, names, chosen) {
  select.replaceChildren(...names.map((name) => new Option(name)));
  select.selectedIndex = chosen;
}

/** @param {HTMLElement} bar @param {string} id @param {string} label */
const addSelector = (bar, id, label) => Object.assign(append(append(bar, "label", "", `${label} `), "select"), { id });

/**
 * Fills a section's selectors, which start at the likeliest scenario's last year, and shows whatever they choose.
 * @param {string} prefix @param {Sample} sample @param {boolean} offersWholeYear @param {(choice: Choice) => void} show
 */
function connect(prefix, sample, offersWholeYear, show) {
  const bar = element(`${prefix}-selectors`);
  bar.className = "selectors";
  const scenario = sample.futures[0].name ? addSelector(bar, `${prefix}-scenario`, "Scenario") : null;
  const year = addSelector(bar, `${prefix}-year`, "Year");
  const period = addSelector(bar, `${prefix}-period`, "Period");
  const future = () => scenario?.selectedIndex ?? 0;

  function offerPeriods() {
    const { periods, peakPeriod } = sample.futures[future()];
    if (offersWholeYear) offer(period, ["Whole year", ...periods], 0);
    else offer(period, periods, peakPeriod);
  }
  function showChoice() {
    const position = period.selectedIndex - (offersWholeYear ? 1 : 0);
    show({ future: future(), year: year.selectedIndex, period: position < 0 ? null : position });
  }

  if (scenario)
    offer(
      scenario,
      sample.futures.map(({ name }) => name),
      0,
    );
  offer(year, sample.years.map(String), sample.years.length - 1);
  offerPeriods();
  scenario?.addEventListener("change", offerPeriods);
  bar.addEventListener("change", showChoice);
  showChoice();
}
