// The sections, and the controls that choose the view.
/* global DATA, state, currentView, html, fill, number, sentence, table, rankIn, address, curves, drawNetwork, drawProfile, cascadeTable, reachCurves, capital, drawMap, rangeChart, saveButtons */

const FOLLOWED = 8; // nodes in a chart
const LEAST_WIDTH = 200; // pixels; a hidden or printing window reports less
const TOP = 15; // among which risers and fallers are sought
const byId = (id) => document.getElementById(id);
const aside = (text) => html("p", { class: "aside" }, text);
const section = (id, title, ...content) =>
  fill(byId(id), title && [html("h2", {}, title), content]);
const leaders = (view, count) => view.rows.slice(0, count).map(([node]) => node);

// Ranges were drawn around the setting that was asked for, and say nothing of the others.
const rangesOf = (period) => (state.setting === DATA.asked ? period.ranges : null);

function drawRanges(view, period) {
  const ranges = rangesOf(period);
  if (!ranges) return section("ranges", null);
  const rows = leaders(view, TOP).map((node) => [node, ranges[node]]);
  return section("ranges", "How far each rank can move", aside(period.assumptions), rangeChart(rows));
}

function drawRanking(view, period) {
  const ranges = rangesOf(period);
  const isSampled = view.rows.some((row) => row[3] !== null);
  const columns = [
    ["Rank", "number"],
    [capital(DATA.one), "node"],
    ["Score", "bar"],
    ["Standard error", "number"],
    ["Size", DATA.sizeHasUnit ? "amount" : "number"],
    ["Rank by size", "number"],
    ["Range of rank", "range"],
  ];
  const kept = (_, k) => (isSampled || k !== 3) && (ranges || k !== 6);
  const rangeOf = (node) => (ranges && ranges[node] ? [ranges[node][0], ranges[node][2]] : null);
  const part =
    view.rows.length < period.nodes
      ? ` The table holds the top ${number(view.rows.length)} of ${number(period.nodes)} ${DATA.many}.`
      : "";
  const errors = isSampled
    ? " The scores are estimates: each may be off by about twice its standard error."
    : "";
  const rows = view.rows.map(([node, rank, ...rest]) => [rank, node, ...rest, rangeOf(node)].filter(kept));
  section(
    "ranking",
    "Ranking",
    aside(
      `The score is ${DATA.measure}, and a ${DATA.one}'s size is ${DATA.sizeIs}.${errors}${part}`,
    ),
    table("ranking", columns.filter(kept), rows),
  );
}

function drawOverTime(view) {
  const views = DATA.periods.map((period) => period.views[state.setting]);
  const names = DATA.periods.map((period) => period.name);
  const end = state.period || views.length - 1;
  if (views.length < 2 || !views[0] || !views[end]) return section("over-time", null);
  const moves = [...new Set([...leaders(views[end], TOP), ...leaders(views[0], TOP)])]
    .map((node) => [node, rankIn(views[0], node), rankIn(views[end], node)])
    .filter(([, then, now]) => then !== null && now !== null)
    .sort((a, b) => b[1] / b[2] - a[1] / a[2]);
  const movers = (title, rows) =>
    html(
      "div",
      {},
      html("h3", {}, title),
      rows.length
        ? table(
            title.toLowerCase(),
            [
              [capital(DATA.one), "node"],
              [`Rank in ${names[0]}`, "number"],
              [`Rank in ${names[end]}`, "number"],
            ],
            rows.slice(0, FOLLOWED),
          )
        : aside("None of the leaders."),
    );
  return section(
    "over-time",
    "Ranks over time",
    aside(`The leaders of ${names[state.period]}. A line breaks off where its ${DATA.one} is absent.`),
    curves(
      "Ranks over time",
      names,
      leaders(view, FOLLOWED).map((node) => [node, views.map((x) => rankIn(x, node))]),
      true,
    ),
    html(
      "div",
      { class: "columns" },
      movers(
        "Risers",
        moves.filter(([, then, now]) => now < then),
      ),
      movers("Fallers", moves.filter(([, then, now]) => now > then).reverse()),
    ),
  );
}

function drawSpecial(view, period) {
  const [first] = leaders(view, 1);
  if (DATA.family === "debt")
    return section("special", "The worst cascade", cascadeTable(first, view.profiles[first]));
  if (DATA.family !== "spreading") return section("special", null);
  const rows = period.communities.map((members, k) => [
    k + 1,
    members.length,
    members.slice(0, 5).flatMap((node, i) => (i ? [", ", node] : [node])),
  ]);
  const none = view.isDirect
    ? "The network is too large to search for them."
    : `None was found: every split gains by moving a ${DATA.one}.`;
  return section(
    "special",
    "Reach over time, and communities",
    DATA.settings.length > 1 && [
      aside(`How many ${DATA.many} each leader reaches, itself included.`),
      reachCurves(leaders(view, FOLLOWED)),
    ],
    aside(
      "A community is a group that keeps its influence to itself, so that no member would sit better outside it. They may overlap. Members of the first are green in the picture.",
    ),
    rows.length
      ? table(
          "communities",
          [
            ["Community", "number"],
            ["Members", "number"],
            ["Most central", "words"],
          ],
          rows,
        )
      : aside(none),
  );
}

function drawChecks(view, period) {
  const hidden = [
    [capital(DATA.one), "node"],
    ["Rank", "number"],
    ["Rank by size", "number"],
    ["Because", "words"],
  ];
  section(
    "hidden-players",
    view.hidden.length > 0 && "Hidden players",
    aside("These rank well above their size."),
    table("hidden-players", hidden, view.hidden),
  );
  const ranks = leaders(view, TOP).map((node) => [
    node,
    ...period.views.map((x) => rankIn(x, node)),
  ]);
  const rough = period.rough
    ? " Apart from the setting asked for, scores are within 1% of the exact ones."
    : "";
  const settings = DATA.settings.map((name) => [
    name.replace(/^(a|the) /, "").replace(" of ", " "),
    "number",
  ]);
  section(
    "stability",
    settings.length > 1 && !(period.ranges && DATA.family === "tipping") && "Does the ranking hold under other assumptions?",
    aside(`The leaders' ranks under each.${rough}`),
    table("stability", [[capital(DATA.one), "node"], ...settings], ranks),
  );
  const meaning =
    `Agreement is Kendall's tau: 1 if a measure puts all ${DATA.many} in the same order as this one, 0 if it is unrelated, and \u22121 if it is opposite. All face the same way.`;
  const asked = DATA.settings.length > 1 ? ` This is with ${DATA.settings[DATA.asked]}.` : "";
  const columns = [
    ["Measure", "text"],
    ["What it counts", "text"],
    ["Agreement", "number"],
    ["Its leader", "text"],
  ];
  section(
    "agreement",
    period.agreement.length > 0 && "Do simpler measures agree?",
    aside(meaning + asked),
    table("agreement", columns, period.agreement),
  );
}

function draw() {
  const [view, period] = [currentView(), DATA.periods[state.period]];
  const scope = [
    `${number(period.nodes)} ${DATA.many}`,
    DATA.periods.length > 1 && period.name,
    `ranked by ${DATA.measure}`,
    DATA.settings[state.setting] && `with ${DATA.settings[state.setting]}`,
  ];
  byId("scope").textContent = scope.filter(Boolean).join(" \u00b7 ");
  byId("definition").textContent = view.definition;
  byId("period").selectedIndex = state.period;
  byId("setting").selectedIndex = state.setting;
  period.views.forEach((x, k) => (byId("setting").options[k].disabled = !x));
  fill(
    byId("findings"),
    view.findings.map(([title, parts]) => [html("dt", {}, title), html("dd", {}, sentence(parts))]),
  );
  drawProfile();
  drawRanges(view, period);
  drawMap();
  drawNetwork();
  drawRanking(view, period);
  drawOverTime(view);
  drawSpecial(view, period);
  drawChecks(view, period);
}

function followAddress() {
  const parts = new URLSearchParams(location.hash.slice(1));
  const found = (list, name, otherwise) =>
    list.includes(parts.get(name)) ? list.indexOf(parts.get(name)) : otherwise;
  const before = state.node;
  state.node = found(DATA.names, "node", null);
  state.period = found(
    DATA.periods.map((period) => period.name),
    "period",
    DATA.opening,
  );
  state.setting = found(DATA.settings, "with", DATA.asked);
  if (!currentView()) state.setting = DATA.asked;
  byId("status").textContent = "";
  draw();
  if (state.node === null || state.node === before) return;
  byId("profile").focus({ preventScroll: true });
  byId("profile").scrollIntoView();
}

function search(event) {
  event.preventDefault();
  const folded = (text) =>
    text
      .normalize("NFD")
      .replace(/[\u0300-\u036f]/g, "")
      .toLowerCase()
      .trim();
  const [typed, names] = [byId("search").value, DATA.names.map(folded)];
  if (!folded(typed)) return;
  const tests = [
    (_, k) => DATA.names[k] === typed,
    (x) => x === folded(typed),
    (x) => x.startsWith(folded(typed)),
    (x) => x.includes(folded(typed)),
  ];
  const node = tests.map((test) => names.findIndex(test)).find((k) => k >= 0);
  const part =
    currentView().rows.length < DATA.periods[state.period].nodes
      ? " among those that this page lists"
      : "";
  if (node === undefined)
    byId("status").textContent = `No ${DATA.one} is called \u201c${typed}\u201d${part}.`;
  else location.hash = address({ node });
}

const options = (names) => names.map((name) => html("option", {}, name));
fill(byId("save-network"), saveButtons("Who sways whom", byId("network")));
fill(byId("names"), options([...DATA.names].sort()));
fill(byId("period"), options(DATA.periods.map((period) => period.name)));
fill(byId("setting"), options(DATA.settings));
for (const name of ["period", "setting"])
  byId(name).addEventListener(
    "change",
    () => (location.hash = address({ [name]: byId(name).selectedIndex })),
  );
byId("controls").addEventListener("submit", search);
byId("search").addEventListener("change", search);
addEventListener("hashchange", followAddress);
let drawnWidth = innerWidth; // a phone's height changes as it scrolls, which needs no new drawing
addEventListener("resize", () => {
  if (innerWidth === drawnWidth || innerWidth < LEAST_WIDTH) return;
  draw();
  drawnWidth = innerWidth;
});
followAddress();
