// Tables that a reader can sort, lengthen and save.
/* global html, fill, toolRow, saveCsv, formatNumber, formatCompact, formatAmount, formatShare */
/* exported CELLS, column, table */

const ROWS_AT_FIRST = 15;
const LENGTHENING = 4; // "Show more" multiplies the number of rows by this
const BAR_COLOUR = "#cfe6f5";
const EN_DASH = "\u2013";
const compareTexts = new Intl.Collator("en", { numeric: true }).compare;

// The kinds of cell. `show` gives what a cell displays, and `plain` what is sorted and saved.
const CELLS = {
  text: { show: String, plain: String, isText: true },
  number: { show: formatNumber, plain: Number },
  bar: { show: formatNumber, plain: Number, hasBar: true },
  amount: { show: formatAmount, plain: Number },
  compact: { show: formatCompact, plain: Number },
  share: { show: formatShare, plain: Number },
  range: { show: formatRange, plain: ({ best, worst }) => `${best} to ${worst}`, isText: true },
};

function formatRange({ best, worst }) {
  if (best < worst) return `${best}${EN_DASH}${worst}`;
  return `${best}`;
}

// `kind` is a kind of cell, and `valueIn(row)` gives a row's value, or null if it has none.
function column(title, kind, valueIn) {
  return { title, kind, valueIn };
}

// `name` is that of the saved file. The rows can be anything that the columns can read.
function table(name, columns, rows) {
  return new Table(name, columns, rows).element;
}

function plainValue(row, { kind, valueIn }) {
  const value = valueIn(row);
  if (value === null) return null;
  return kind.plain(value);
}

// Rows with no value come last, in either direction.
function sortedRows(rows, sortColumn, isAscending) {
  const sign = isAscending ? 1 : -1;
  return [...rows].sort((rowA, rowB) => {
    const a = plainValue(rowA, sortColumn);
    const b = plainValue(rowB, sortColumn);
    if (a === null && b === null) return 0;
    if (a === null) return 1;
    if (b === null) return -1;
    if (sortColumn.kind.isText) return sign * compareTexts(a, b);
    return sign * (a - b);
  });
}

// `fullBar` is the value at which a bar fills the cell, or 0 for no bar.
function tableCell(value, kind, fullBar) {
  const attributes = kind.isText ? { class: "text" } : {};
  const content = value === null ? EN_DASH : kind.show(value);
  const cell = html("td", attributes, content);
  if (fullBar > 0) {
    const percent = (100 * value) / fullBar;
    cell.style.background = `linear-gradient(90deg, ${BAR_COLOUR} ${percent}%, transparent 0)`;
  }
  return cell;
}

class Table {
  constructor(name, columns, rows) {
    this.name = name;
    this.columns = columns;
    this.givenRows = rows;
    this.rows = rows; // in the order in which they are shown
    this.shownCount = ROWS_AT_FIRST;
    this.fullBars = columns.map(({ kind, valueIn }) => {
      if (!kind.hasBar) return 0;
      return Math.max(...rows.map(valueIn));
    });

    this.headings = columns.map((_, index) => this.makeHeading(index));
    this.body = html("tbody");
    const head = html("thead", {}, html("tr", {}, this.headings));
    const grid = html("div", { class: "scroll" }, html("table", {}, head, this.body));
    const saving = { click: () => this.save(), "aria-label": `Download ${name} as CSV` };
    const saveButton = html("button", saving, "Download CSV");
    const moreText = `Show more of the ${formatNumber(rows.length)}`;
    this.moreButton = html("button", { click: () => this.lengthen() }, moreText);
    this.element = html("div", {}, grid, toolRow(saveButton, this.moreButton));
    this.draw();
  }

  makeHeading(index) {
    const { title, kind } = this.columns[index];
    const button = html("button", { click: () => this.sortBy(index) }, title);
    const className = kind.isText ? "text" : "";
    return html("th", { scope: "col", class: className }, button);
  }

  makeRow(row) {
    const cells = this.columns.map(({ kind, valueIn }, index) =>
      tableCell(valueIn(row), kind, this.fullBars[index]),
    );
    return html("tr", {}, cells);
  }

  draw() {
    const shown = this.rows.slice(0, this.shownCount).map((row) => this.makeRow(row));
    fill(this.body, shown);
    this.moreButton.hidden = this.shownCount >= this.rows.length;
  }

  // A second click on the same heading turns the order round.
  sortBy(index) {
    const heading = this.headings[index];
    const isAscending = heading.getAttribute("aria-sort") !== "ascending";
    const direction = isAscending ? "ascending" : "descending";
    for (const other of this.headings) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", direction);
    this.rows = sortedRows(this.givenRows, this.columns[index], isAscending);
    this.draw();
  }

  lengthen() {
    this.shownCount *= LENGTHENING;
    this.draw();
  }

  save() {
    const titles = this.columns.map(({ title }) => title);
    const plainCells = (row) => this.columns.map((each) => plainValue(row, each));
    saveCsv(this.name, [titles, ...this.rows.map(plainCells)]);
  }
}
