// Building blocks. A label only ever enters the page as a text node, so it cannot become markup.
/* exported DATA, state, html, svg, fill, number, amount, sizeText, nodeLink, sentence, table, currentView, rankIn, address, offer, pageWidth, capital, influencesIn */

const DATA = JSON.parse(document.getElementById("data").textContent);
const state = { period: DATA.opening, setting: DATA.asked, node: null };
const ROWS_AT_FIRST = 15;
const SVG_NAMESPACE = "http://www.w3.org/2000/svg";
const WIDEST_FIGURE = 900;

function pageWidth() {
  return Math.min(document.querySelector("main").clientWidth - 36, WIDEST_FIGURE);
}

function capital(text) {
  return text[0].toUpperCase() + text.slice(1);
}

// By partner: the influence of `node` on it if `side` is "sways", or else of it on `node`.
function influencesIn(view, node, side) {
  const { cells } = view.influences;
  const [own, other] = side === "sways" ? [0, 1] : [1, 0];
  const found = new Map(view.profiles[node] ? view.profiles[node][side] : []);
  for (let k = 0; k < cells.length; k += 3)
    if (cells[k + own] === node) found.set(cells[k + other], cells[k + 2]);
  return found;
}

function currentView() {
  return DATA.periods[state.period].views[state.setting];
}

function rankIn(view, node) {
  if (view && !view.rowOf) view.rowOf = new Map(view.rows.map((row) => [row[0], row]));
  return view && view.rowOf.has(node) ? view.rowOf.get(node)[1] : null;
}

function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((x) => x !== null && x !== false));
  return element;
}

function furnished(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else element.setAttribute(name, value);
  }
  return fill(element, children);
}

function html(tag, attributes = {}, ...children) {
  return furnished(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return furnished(document.createElementNS(SVG_NAMESPACE, tag), attributes, children);
}

function number(x) {
  if (x !== 0 && Math.abs(x) < 1e-4) return x.toExponential(2);
  return x.toLocaleString(
    "en",
    Math.abs(x) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 },
  );
}

function sizeText(x) {
  return DATA.sizeHasUnit ? amount(x) : number(x);
}

function compact(x) {
  const long = { notation: "compact", compactDisplay: "long", maximumSignificantDigits: 3 };
  return x >= 1e6 ? x.toLocaleString("en", long) : number(x);
}

function amount(x) {
  return `${compact(x)} ${DATA.unit}`.trim();
}

// The view is kept in the address by names, which stay valid if the report is made again.
function address(changes) {
  const { period, setting, node } = { ...state, ...changes };
  const parts = new URLSearchParams();
  if (node !== null) parts.set("node", DATA.names[node]);
  if (DATA.periods.length > 1) parts.set("period", DATA.periods[period].name);
  if (setting !== DATA.asked) parts.set("with", DATA.settings[setting]);
  return `#${parts}`;
}

function nodeLink(node) {
  return html("a", { href: address({ node }) }, DATA.names[node]);
}

function sentence(parts) {
  return parts.map((part) => (typeof part === "string" ? part : nodeLink(part)));
}

function download(name, lines) {
  const cell = (x) => {
    if (typeof x !== "string") return x === null ? "" : x;
    // An apostrophe keeps a spreadsheet from running a label as a formula.
    return `"${x.replace(/^(?='*[=+\-@\t\r])/, "'").replace(/"/g, '""')}"`;
  };
  const text = lines.map((line) => line.map(cell).join(",")).join("\n");
  offer(`${name}.csv`, new Blob(["\ufeff", text, "\n"], { type: "text/csv" }));
}

function offer(name, blob) {
  const url = URL.createObjectURL(blob);
  html("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 1000);
}

// How each kind of cell is shown, and its plain value for sorting and saving.
const CELLS = {
  node: { show: nodeLink, plain: (x) => DATA.names[x], isText: true },
  words: {
    show: sentence,
    plain: (x) => x.map((part) => (typeof part === "string" ? part : DATA.names[part])).join(""),
    isText: true,
  },
  text: { show: String, plain: String, isText: true },
  number: { show: number, plain: Number },
  bar: { show: number, plain: Number },
  amount: { show: amount, plain: Number },
  compact: { show: compact, plain: Number },
  share: { show: (x) => `${x > 0 && x < 0.005 ? "<1" : Math.round(100 * x)}%`, plain: Number },
  range: { show: ([low, high]) => (low < high ? `${low}\u2013${high}` : `${low}`), plain: (x) => x.join(" to "), isText: true },
};

// `columns` holds [heading, kind of cell]. It can be sorted, lengthened and saved.
function table(name, columns, rows) {
  const kinds = columns.map(([, kind]) => CELLS[kind]);
  const plain = (row, k) => (row[k] === null ? null : kinds[k].plain(row[k]));
  const largest = columns.map(
    ([, kind], k) => kind === "bar" && Math.max(...rows.map((row) => row[k])),
  );
  const body = html("tbody");
  let [shown, sorted] = [ROWS_AT_FIRST, rows];

  function cell(value, k) {
    const element = html(
      "td",
      kinds[k].isText ? { class: "text" } : {},
      value === null ? "\u2013" : kinds[k].show(value),
    );
    if (largest[k] > 0)
      element.style.background = `linear-gradient(90deg, #cfe6f5 ${(100 * value) / largest[k]}%, transparent 0)`;
    return element;
  }
  function draw() {
    fill(
      body,
      sorted.slice(0, shown).map((row) => html("tr", {}, row.map(cell))),
    );
    more.hidden = shown >= rows.length;
  }
  function sortBy(k) {
    const sign = headings[k].getAttribute("aria-sort") === "ascending" ? -1 : 1;
    headings.forEach((heading) => heading.removeAttribute("aria-sort"));
    headings[k].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const order = kinds[k].isText
      ? new Intl.Collator("en", { numeric: true }).compare
      : (a, b) => a - b;
    sorted = [...rows].sort(
      (a, b) => (a[k] === null) - (b[k] === null) || sign * order(plain(a, k), plain(b, k)),
    );
    draw();
  }
  const headings = columns.map(([title], k) =>
    html(
      "th",
      { scope: "col", class: kinds[k].isText ? "text" : "" },
      html("button", { click: () => sortBy(k) }, title),
    ),
  );
  const lengthen = () => {
    shown *= 4;
    draw();
  };
  const more = html("button", { click: lengthen }, `Show more of the ${number(rows.length)}`);
  const save = () =>
    download(name, [
      columns.map(([title]) => title),
      ...sorted.map((row) => row.map((_, k) => plain(row, k))),
    ]);
  draw();
  return html(
    "div",
    {},
    html(
      "div",
      { class: "scroll" },
      html("table", {}, html("thead", {}, html("tr", {}, headings)), body),
    ),
    html(
      "div",
      { class: "tools" },
      html("button", { click: save, "aria-label": `Download ${name} as CSV` }, "Download CSV"),
      more,
    ),
  );
}
