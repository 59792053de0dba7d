// The page of a screening: a scatter of the goods, a table of them, and the flagged ones' chains.
/* global DATA, CELLS, ORANGE, GRID_GREY, OUTLINE_GREY, byId, fill, html, svg, toolRow, clamp */
/* global figureAttributes, figureWidth, formatNumber, formatAmount, column, table, savableFigure */

const CHAINS_AT_FIRST = 15;
const CHAINS_LENGTHENING = 4; // "Show more" multiplies the number of chains by this
const NO_BREAK_SPACE = "\u00a0";
const SOFT_HYPHEN = "\u00ad";

// The scatter has dashed lines where the Commission's rule sets its limits.
const CONCENTRATION_LIMIT = 0.4;
const SUBSTITUTION_LIMIT = 1;
const LIMIT_LINE = { stroke: "#52606d", "stroke-dasharray": "4 3" };
const CONCENTRATION_TICKS = [0, 0.2, 0.4, 0.6, 0.8, 1];
const SUBSTITUTION_TICKS = [0.01, 0.1, 1, 10, 100];
const MOST_SUBSTITUTION = 100; // the logarithmic scale runs from the inverse of this to this
const NAMED_IN_SCATTER = 6;
// In pixels:
const SCATTER_HEIGHT = 380;
const SCATTER_MARGINS = { left: 52, right: 20, top: 20, bottom: 44 };
const LEAST_RADIUS = 2;
const LARGEST_RADIUS = 16;
const NAME_ROOM = { width: 56, height: 20 };

// Each good is an object with a field for each column of the screening. Its code is in `good`.
const GOODS = DATA.rows.map((cells) =>
  Object.fromEntries(DATA.columns.map((name, index) => [name, cells[index]])),
);

function titleOf(good) {
  if (good.name) return `${good.good} ${good.name}`;
  return good.good;
}

function drawScatter() {
  const width = figureWidth();
  const axes = scatterAxes(width);
  const imported = GOODS.filter((good) => good.imports > 0);
  const mostImports = Math.max(...imported.map((good) => good.imports));
  const discs = imported.map((good) => ({
    good,
    x: axes.x(good.concentration),
    y: axes.y(good.substitution),
    radius: Math.max(LARGEST_RADIUS * Math.sqrt(good.imports / mostImports), LEAST_RADIUS),
  }));
  const picture = svg(
    "svg",
    figureAttributes("Concentration against substitution", width, SCATTER_HEIGHT, "img"),
    scatterGrid(axes),
    [...discs].reverse().map(discElement), // so that the table's first goods lie on top
    discsToName(discs).map(discName),
  );
  fill(byId("scatter"), savableFigure(picture));
}

function scatterAxes(width) {
  const { left, top } = SCATTER_MARGINS;
  const right = width - SCATTER_MARGINS.right;
  const bottom = SCATTER_HEIGHT - SCATTER_MARGINS.bottom;
  const middle = (top + bottom) / 2;
  const halfHeight = (bottom - top) / 2;
  const mostLog = Math.log(MOST_SUBSTITUTION);
  const x = (concentration) => left + (right - left) * concentration;
  function y(substitution) {
    const log = clamp(Math.log(substitution), -mostLog, mostLog);
    return middle - (halfHeight * log) / mostLog;
  }
  return { left, right, top, bottom, x, y };
}

// The lines, numbers and titles of both axes.
function scatterGrid({ left, right, top, bottom, x, y }) {
  const centred = { "text-anchor": "middle" };
  const lineStyle = (tick, limit) => (tick === limit ? LIMIT_LINE : { stroke: GRID_GREY });
  const upright = CONCENTRATION_TICKS.map((tick) => {
    const ends = { x1: x(tick), x2: x(tick), y1: top, y2: bottom };
    return [
      svg("line", { ...ends, ...lineStyle(tick, CONCENTRATION_LIMIT) }),
      svg("text", { x: x(tick), y: bottom + 14, ...centred }, formatNumber(tick)),
    ];
  });
  const level = SUBSTITUTION_TICKS.map((tick) => {
    const ends = { x1: left, x2: right, y1: y(tick), y2: y(tick) };
    return [
      svg("line", { ...ends, ...lineStyle(tick, SUBSTITUTION_LIMIT) }),
      svg("text", { x: left - 6, y: y(tick), "text-anchor": "end" }, formatNumber(tick)),
    ];
  });
  const below = { ...centred, x: (left + right) / 2, y: SCATTER_HEIGHT - 10 };
  const beside = { ...centred, transform: `translate(8 ${(top + bottom) / 2}) rotate(-90)` };
  return [upright, level, svg("text", below, "Concentration"), svg("text", beside, "Substitution")];
}

function discElement({ good, x, y, radius }) {
  const colour = good.flagged ? ORANGE : OUTLINE_GREY;
  const attributes = {
    cx: x.toFixed(1),
    cy: y.toFixed(1),
    r: radius.toFixed(1),
    fill: colour,
    "fill-opacity": 0.6,
    click: () => showGood(good.good),
  };
  const tooltip = svg("title", {}, `${titleOf(good)}: ${formatAmount(good.imports)}`);
  return svg("circle", attributes, tooltip);
}

// The first few flagged goods, less those whose name would run into an earlier one.
function discsToName(discs) {
  const areClose = (a, b) =>
    Math.abs(a.x - b.x) < NAME_ROOM.width && Math.abs(a.y - b.y) < NAME_ROOM.height;
  const flagged = discs.filter((disc) => disc.good.flagged);
  const named = [];
  for (const disc of flagged.slice(0, NAMED_IN_SCATTER)) {
    if (!named.some((other) => areClose(disc, other))) named.push(disc);
  }
  return named;
}

function discName({ good, x, y, radius }) {
  return svg("text", { x, y: y - radius - 7, "text-anchor": "middle" }, good.good);
}

// The columns of the table, for those fields that this screening has.
function goodsColumns() {
  const columns = [];
  function add(field, title, kind, convert = (value) => value) {
    if (!DATA.columns.includes(field)) return;
    columns.push(column(title, kind, (good) => convert(good[field])));
  }
  const yesOrNo = (isFlagged) => (isFlagged ? "yes" : "no");
  // An infinite figure comes as the text "Infinity".
  const toNumber = (value) => (value === null ? null : Number(value));
  const importsTitle = DATA.unit ? `Imports, ${DATA.unit}` : "Imports";

  add("good", "Good", CELLS.text);
  add("name", "Name", CELLS.text);
  add("flagged", "Flagged", CELLS.text, yesOrNo);
  if (DATA.years > 1) add("years", "Years flagged", CELLS.number, toNumber);
  add("imports", importsTitle, CELLS.compact, toNumber);
  add("concentration", `Concen${SOFT_HYPHEN}tration`, CELLS.number, toNumber);
  add("substitution", `Substi${SOFT_HYPHEN}tution`, CELLS.number, toNumber);
  add("outside", "Outside", CELLS.share, toNumber);
  add("supplier", "Largest supplier", CELLS.text);
  add("supplier_share", "Its share", CELLS.share, toNumber);
  add("origin", "Largest origin", CELLS.text);
  add("origin_share", "Made there", CELLS.share, toNumber);
  add("swayer", "Most sway", CELLS.text);
  add("sway", "Sway", CELLS.number, toNumber);
  return columns;
}

// Draws the table and the chains, for the goods that pass the search and the checkbox.
function drawGoods() {
  const typed = byId("search").value.trim().toLowerCase();
  let goods = GOODS.filter((good) => searchableText(good).includes(typed));
  const flagged = goods.filter((good) => good.flagged);
  if (byId("only-flagged").checked) goods = flagged;
  const count = `${formatNumber(goods.length)} of ${formatNumber(GOODS.length)} goods.`;
  byId("count").textContent = count;
  fill(byId("goods"), table("goods", goodsColumns(), goods));
  drawChains(flagged, CHAINS_AT_FIRST);
}

function searchableText(good) {
  return [titleOf(good), good.supplier, good.origin, good.swayer].join(" ").toLowerCase();
}

function drawChains(goods, count) {
  const parts = goods.slice(0, count).map(chainElement);
  if (count < goods.length) {
    const click = () => drawChains(goods, CHAINS_LENGTHENING * count);
    parts.push(
      toolRow(html("button", { click }, `Show more of the ${formatNumber(goods.length)}`)),
    );
  }
  fill(byId("chains"), parts);
}

// The countries are <a> elements with no address, so that they look like those of the other page.
function chainElement(good) {
  const title = html("strong", {}, titleOf(good));
  const steps = DATA.chains[good.good].map(([country, sent]) => {
    const above = html("span", {}, formatAmount(sent));
    const below = html("span", {}, NO_BREAK_SPACE);
    return [html("a", {}, country), html("span", { class: "step" }, above, below)];
  });
  if (steps.length === 0) {
    const explanation = `Nobody alone: ${DATA.importer} makes enough of it itself.`;
    return html("div", { class: "chain" }, title, explanation);
  }
  return html("div", { class: "chain" }, title, steps, html("a", {}, DATA.importer));
}

function showGood(code) {
  byId("search").value = code;
  drawGoods();
  byId("search").scrollIntoView();
}

byId("search").addEventListener("input", drawGoods);
byId("only-flagged").addEventListener("change", drawGoods);
addEventListener("resize", drawScatter);
drawScatter();
drawGoods();
