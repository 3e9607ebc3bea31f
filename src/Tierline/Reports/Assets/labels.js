// The labels of a map. Each goes only where it covers no other, so zooming in makes room for more.

/** @typedef {{x: number, y: number}} Place */
/** @typedef {{x: number[], y: number[]}} View */
/**
 * @typedef {Place & {text: string, color: string, isKey: boolean}} Label A key one may stand off at the end of a line.
 */
/** @typedef {{left: number, bottom: number, right: number, top: number}} Box In pixels. */

const [MOST_LABELS, MOST_BUSES_NAMED, LABEL_HEIGHT] = [60, 130, 16];

/** Above, below, to either side, and then the corners. */
const DIRECTIONS = [
  [0, 1],
  [0, -1],
  [1, 0],
  [-1, 0],
  [1, 1],
  [-1, 1],
  [1, -1],
  [-1, -1],
];

/** How far a key label may stand from its place, in pixels. */
const KEY_DISTANCES = [14, 30, 50, 75];

/** @param {Place} centre @param {number} width @param {number} height @returns {Box} */
const boxAround = ({ x, y }, width, height) => ({
  left: x - width / 2,
  bottom: y - height / 2,
  right: x + width / 2,
  top: y + height / 2,
});

/** @param {Box} a @param {Box} b */
const overlap = (a, b) => a.left < b.right && b.left < a.right && a.bottom < b.top && b.bottom < a.top;

/** @param {Grid} grid @param {Work} work @returns {Place} */
function placeOf(grid, work) {
  if (work.line === null) return grid.buses[work.bus ?? 0];
  const [from, to] = [grid.buses[grid.lines[work.line].from], grid.buses[grid.lines[work.line].to]];
  return { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 };
}

/**
 * The dearest bus, what is built, and then the other buses if they are few enough.
 * @param {Grid} grid @param {Panel} panel @param {number[]} visible The buses in view. @returns {Label[]}
 */
function wantedLabels(grid, { state, works }, visible) {
  const byPrice = [...visible].sort((a, b) => state.prices[b] - state.prices[a]);
  const dearest = state.prices[byPrice[0]] > state.prices[byPrice[byPrice.length - 1]] ? byPrice.slice(0, 1) : [];
  const others = visible.length <= MOST_BUSES_NAMED ? byPrice.slice(dearest.length) : [];
  /** @param {number} b */
  const nameOf = (b) => grid.buses[b].label ?? grid.buses[b].name;
  return [
    ...dearest.map((b) => ({
      ...grid.buses[b],
      text: `${nameOf(b)}: ${figure(state.prices[b])}`,
      color: "#2d004b",
      isKey: true,
    })),
    ...works.map((work) => ({
      ...placeOf(grid, work),
      text: `${work.name} +${figure(work.addedMw)} MW`,
      color: "#006b4d",
      isKey: true,
    })),
    ...others.map((b) => ({ ...grid.buses[b], text: nameOf(b), color: "#44525f", isKey: false })),
  ];
}

/** As plotly.js's annotations. @param {Grid} grid @param {Panel} panel @param {View} view */
function mapLabels(grid, panel, view) {
  const { clientWidth: width, clientHeight: height } = element(panel.id);
  const pixels = Math.min(width / (view.x[1] - view.x[0]), height / (view.y[1] - view.y[0]));
  /** @param {Place} place */
  const onScreen = ({ x, y }) => ({
    x: width / 2 + pixels * (x - (view.x[0] + view.x[1]) / 2),
    y: height / 2 + pixels * (y - (view.y[0] + view.y[1]) / 2),
  });
  /** @param {Box} box */
  const isInView = (box) => box.left >= 0 && box.bottom >= 0 && box.right <= width && box.top <= height;

  const size = busSize(grid, panel.id);
  const visible = [...grid.buses.keys()].filter((b) => isInView(boxAround(onScreen(grid.buses[b]), 0, 0)));
  const buses = visible.map((b) => boxAround(onScreen(grid.buses[b]), size, size));
  /** @type {Box[]} */
  const taken = [];

  /** The free spot that hides the fewest buses. Only a key label may hide any. @param {Label} label */
  function findSpot(label) {
    const at = onScreen(label);
    const textWidth = (label.isKey ? 0.9 : 0.85) * CHARACTER_WIDTH * label.text.length + 4;
    const spots = (label.isKey ? KEY_DISTANCES : [size / 2 + 1]).flatMap((distance) =>
      DIRECTIONS.map(([across, up]) => {
        const shift = { x: across * (distance + textWidth / 2), y: up * (distance + LABEL_HEIGHT / 2) };
        const box = boxAround({ x: at.x + shift.x, y: at.y + shift.y }, textWidth, LABEL_HEIGHT);
        return { shift, box, hidden: buses.filter((bus) => overlap(bus, box)).length };
      }),
    );
    const free = spots.filter(
      ({ box, hidden }) =>
        isInView(box) && (label.isKey || hidden === 0) && !taken.some((other) => overlap(other, box)),
    );
    return free.sort((a, b) => a.hidden - b.hidden).at(0);
  }

  return wantedLabels(grid, panel, visible).flatMap((label) => {
    const spot = taken.length < MOST_LABELS && isInView(boxAround(onScreen(label), 0, 0)) ? findSpot(label) : undefined;
    if (!spot) return [];
    taken.push(spot.box);
    const { x, y, text, color, isKey } = label;
    const placing = isKey
      ? { ax: spot.shift.x, ay: -spot.shift.y, arrowhead: 0, arrowwidth: 0.8, arrowcolor: color, bgcolor: "#ffffffe6" }
      : { xshift: spot.shift.x, yshift: spot.shift.y, showarrow: false, bgcolor: "#ffffff99" };
    return [{ x, y, text: plain(text), borderpad: 0, font: { size: isKey ? 11 : 10, color }, ...placing }];
  });
}
