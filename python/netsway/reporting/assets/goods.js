// The screening: a scatter, a table to search and sort, and the chains of the flagged goods.
/* global DATA, html, svg, fill, number, amount, table, pageWidth, savable */

const GOODS = DATA.rows.map((row) => Object.fromEntries(DATA.columns.map((name, k) => [name, row[k]])));
const CHAINS_AT_FIRST = 15;
const SUBSTITUTION_SPAN = 100; // the scale runs from its inverse to it
const CONCENTRATED = 0.4;
const LARGEST_RADIUS = 16;
const NAMED_IN_SCATTER = 6;
const element = (id) => document.getElementById(id);
const titleOf = (good) => (good.name ? `${good.good} ${good.name}` : good.good);
const COLUMNS = [
  ["good", "Good", "text"],
  ["name", "Name", "text"],
  ["flagged", "Flagged", "text"],
  ["years", "Years flagged", "number"],
  ["imports", DATA.unit ? `Imports, ${DATA.unit}` : "Imports", "compact"],
  ["concentration", "Concen\u00adtration", "number"],
  ["substitution", "Substi\u00adtution", "number"],
  ["outside", "Outside", "share"],
  ["supplier", "Largest supplier", "text"],
  ["supplier_share", "Its share", "share"],
  ["origin", "Largest origin", "text"],
  ["origin_share", "Made there", "share"],
  ["swayer", "Most sway", "text"],
  ["sway", "Sway", "number"],
].filter(([key]) => DATA.columns.includes(key) && (key !== "years" || DATA.years > 1));

function drawScatter() {
  const [width, height] = [pageWidth(), 380];
  const [left, right, top, bottom] = [52, width - 20, 20, height - 44];
  const span = Math.log(SUBSTITUTION_SPAN);
  const x = (concentration) => left + (right - left) * concentration;
  const y = (substitution) =>
    (top + bottom) / 2 - (((bottom - top) / 2) * Math.max(-span, Math.min(Math.log(substitution), span))) / span;
  const imported = GOODS.filter((good) => good.imports > 0);
  const largest = Math.max(...imported.map((good) => good.imports));
  const radius = (good) => Math.max(LARGEST_RADIUS * Math.sqrt(good.imports / largest), 2);
  const disc = (good) =>
    svg(
      "circle",
      {
        cx: x(good.concentration).toFixed(1),
        cy: y(good.substitution).toFixed(1),
        r: radius(good).toFixed(1),
        fill: good.flagged ? "#d55e00" : "#8593a1",
        "fill-opacity": 0.6,
        click: () => showGood(good.good),
      },
      svg("title", {}, `${titleOf(good)}: ${amount(good.imports)}`),
    );
  const name = (good) =>
    svg("text", { x: x(good.concentration), y: y(good.substitution) - radius(good) - 7, "text-anchor": "middle" }, good.good);
  const rule = (isLimit) => (isLimit ? { stroke: "#52606d", "stroke-dasharray": "4 3" } : { stroke: "#d9e2ec" });
  const across = [0, 0.2, CONCENTRATED, 0.6, 0.8, 1].map((tick) => [
    svg("line", { x1: x(tick), x2: x(tick), y1: top, y2: bottom, ...rule(tick === CONCENTRATED) }),
    svg("text", { x: x(tick), y: bottom + 14, "text-anchor": "middle" }, number(tick)),
  ]);
  const upwards = [0.01, 0.1, 1, 10, 100].map((tick) => [
    svg("line", { x1: left, x2: right, y1: y(tick), y2: y(tick), ...rule(tick === 1) }),
    svg("text", { x: left - 6, y: y(tick), "text-anchor": "end" }, number(tick)),
  ]);
  const named = [];
  const isNear = (a, b) =>
    Math.abs(x(a.concentration) - x(b.concentration)) < 56 && Math.abs(y(a.substitution) - y(b.substitution)) < 20;
  for (const good of imported.filter((own) => own.flagged).slice(0, NAMED_IN_SCATTER))
    if (!named.some((other) => isNear(good, other))) named.push(good);
  const middle = { "text-anchor": "middle" };
  const picture = svg(
    "svg",
    { width, height, viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "Concentration against substitution" },
    across,
    upwards,
    svg("text", { ...middle, x: (left + right) / 2, y: height - 10 }, "Concentration"),
    svg("text", { ...middle, transform: `translate(8 ${(top + bottom) / 2}) rotate(-90)` }, "Substitution"),
    [...imported].reverse().map(disc),
    named.map(name),
  );
  fill(element("scatter"), savable(picture));
}

function chain(good) {
  const steps = DATA.chains[good.good];
  const step = ([node, sent]) => [
    html("a", {}, node),
    html("span", { class: "step" }, html("span", {}, amount(sent)), html("span", {}, "\u00a0")),
  ];
  const none = `Nobody alone: ${DATA.importer} makes enough of it itself.`;
  return html(
    "div",
    { class: "chain" },
    html("strong", {}, titleOf(good)),
    steps.length ? [steps.map(step), html("a", {}, DATA.importer)] : none,
  );
}

function drawChains(flagged, count) {
  const more = html("button", { click: () => drawChains(flagged, 4 * count) }, `Show more of the ${number(flagged.length)}`);
  fill(element("chains"), flagged.slice(0, count).map(chain), count < flagged.length && html("div", { class: "tools" }, more));
}

function drawGoods() {
  const typed = element("search").value.trim().toLowerCase();
  const matches = (good) =>
    [titleOf(good), good.supplier, good.origin, good.swayer].join(" ").toLowerCase().includes(typed);
  const chosen = GOODS.filter((good) => matches(good) && (good.flagged || !element("only-flagged").checked));
  const cell = (good, [key, , kind]) => {
    if (key === "flagged") return good.flagged ? "yes" : "no";
    return kind === "text" || good[key] === null ? good[key] : Number(good[key]);
  };
  element("count").textContent = `${number(chosen.length)} of ${number(GOODS.length)} goods.`;
  const rows = chosen.map((good) => COLUMNS.map((column) => cell(good, column)));
  fill(element("goods"), table("goods", COLUMNS.map((column) => column.slice(1)), rows));
  drawChains(chosen.filter((good) => good.flagged), CHAINS_AT_FIRST);
}

function showGood(code) {
  element("search").value = code;
  drawGoods();
  element("search").scrollIntoView();
}

element("search").addEventListener("input", drawGoods);
element("only-flagged").addEventListener("change", drawGoods);
addEventListener("resize", drawScatter);
drawScatter();
drawGoods();
