// Tables that never cut a figure off: one that is wider than the page is set as a card for each row.

/** @typedef {{header: string[], rows: string[][], textColumns: number}} Table */

/** @param {HTMLElement} frame */
function fitTable(frame) {
  const fits = () => frame.scrollWidth <= frame.clientWidth;
  frame.classList.remove("tight", "cards");
  if (fits()) return;
  frame.classList.add("tight");
  if (fits()) return;
  const [header, ...rows] = /** @type {HTMLTableElement} */ (frame.firstElementChild).rows;
  for (const row of rows) {
    for (const cell of row.cells) cell.dataset.label = header.cells[cell.cellIndex].textContent ?? "";
  }
  frame.classList.replace("tight", "cards");
}

function fitTables() {
  for (const frame of document.querySelectorAll(".fit")) fitTable(/** @type {HTMLElement} */ (frame));
}

/** Replaces the tables below a chart. @param {string} id @param {...Table} tables */
function tabulate(id, ...tables) {
  const slot = element(`${id}-table`);
  slot.replaceChildren();
  for (const { header, rows, textColumns } of tables) {
    const frame = append(slot, "div", "fit");
    const table = append(frame, "table");
    /** @param {HTMLElement} part @param {"th" | "td"} tag @param {string[]} cells */
    const addRow = (part, tag, cells) => {
      const row = append(part, "tr");
      cells.forEach((text, column) => append(row, tag, column < textColumns ? "text" : "", text));
    };
    addRow(append(table, "thead"), "th", header);
    const body = append(table, "tbody");
    for (const cells of rows) addRow(body, "td", cells);
    fitTable(frame);
  }
}
