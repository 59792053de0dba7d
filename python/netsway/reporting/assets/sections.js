// The sections with tables and charts. One that has nothing to show is emptied, which hides it.
/* global DATA, PERIODS, PERIOD_NAMES, CELLS, SENTENCE_CELL, state, currentPeriod, currentView */
/* global viewsOverTime, isPartial, rankIn, nodeColumn, column, table, byId, fill, html, aside */
/* global separatedBy, formatNumber, rankCurves, rangeChart, cascadeElements, reachCurves */
/* exported drawSections */

const LEADER_COUNT = 15; // for the ranges, the risers and fallers, and the other assumptions
const MOST_CURVES = 8;
const MOST_MOVERS = 8;
const NAMED_COMMUNITY_MEMBERS = 5;

function drawSections() {
  const view = currentView();
  const period = currentPeriod();
  fill(byId("ranges"), rangesSection(view, period));
  fill(byId("ranking"), rankingSection(view, period));
  fill(byId("over-time"), overTimeSection(view));
  fill(byId("special"), familySection(view, period));
  fill(byId("hidden-players"), hiddenPlayersSection(view));
  fill(byId("stability"), assumptionsSection(view, period));
  fill(byId("agreement"), agreementSection(period));
}

function titled(title, ...content) {
  return [html("h2", {}, title), content];
}

function leadersOf(view, count) {
  return view.rows.slice(0, count).map((row) => row.node);
}

// The ranges were drawn around the setting that was asked for, and say nothing of the others.
function currentRanges(period) {
  if (state.setting !== DATA.asked) return null;
  return period.ranges;
}

function rangesSection(view, period) {
  const ranges = currentRanges(period);
  if (ranges === null) return null;
  const rows = leadersOf(view, LEADER_COUNT).map((node) => ({ node, ...ranges.get(node) }));
  return titled("How far each rank can move", aside(period.rangesCaption), rangeChart(rows));
}

function rankingSection(view, period) {
  let meaning = `The score is ${DATA.measure}, and a ${DATA.one}'s size is ${DATA.sizeIs}.`;
  const columns = [
    column("Rank", CELLS.number, (row) => row.rank),
    nodeColumn(),
    column("Score", CELLS.bar, (row) => row.score),
  ];
  const isSampled = view.rows.some((row) => row.error !== null);
  if (isSampled) {
    columns.push(column("Standard error", CELLS.number, (row) => row.error));
    meaning += " The scores are estimates: each may be off by about twice its standard error.";
  }
  const sizeKind = DATA.sizeHasUnit ? CELLS.amount : CELLS.number;
  columns.push(column("Size", sizeKind, (row) => row.size));
  columns.push(column("Rank by size", CELLS.number, (row) => row.sizeRank));
  const ranges = currentRanges(period);
  if (ranges !== null) {
    columns.push(column("Range of rank", CELLS.range, (row) => ranges.get(row.node) || null));
  }
  if (isPartial()) {
    const listed = formatNumber(view.rows.length);
    const all = formatNumber(period.nodeCount);
    meaning += ` The table holds the top ${listed} of ${all} ${DATA.many}.`;
  }
  return titled("Ranking", aside(meaning), table("ranking", columns, view.rows));
}

// Moves are counted from the first period to the chosen one, or to the last if the first is chosen.
function overTimeSection(view) {
  if (PERIODS.length < 2) return null;
  const views = viewsOverTime();
  const end = state.period > 0 ? state.period : PERIODS.length - 1;
  if (views[0] === null || views[end] === null) return null;

  const series = leadersOf(view, MOST_CURVES).map((node) => ({
    node,
    values: views.map((each) => rankIn(each, node)),
  }));
  const moves = movesBetween(views[0], views[end]);
  const risers = moves.filter((move) => move.newRank < move.oldRank);
  const fallers = moves.filter((move) => move.newRank > move.oldRank).reverse();
  const title = "Ranks over time";
  const { name } = currentPeriod();
  const moverLists = [moverList("Risers", risers, end), moverList("Fallers", fallers, end)];
  return titled(
    title,
    aside(`The leaders of ${name}. A line breaks off where its ${DATA.one} is absent.`),
    rankCurves(title, PERIOD_NAMES, series),
    html("div", { class: "columns" }, moverLists),
  );
}

// The moves of both views' leaders, from the largest rise to the largest fall. They are compared by
// ratio, so that a rise from 4th to 1st counts for more than one from 20th to 10th.
function movesBetween(earlier, later) {
  const leaders = new Set([...leadersOf(later, LEADER_COUNT), ...leadersOf(earlier, LEADER_COUNT)]);
  const moves = [];
  for (const node of leaders) {
    const oldRank = rankIn(earlier, node);
    const newRank = rankIn(later, node);
    if (oldRank !== null && newRank !== null) moves.push({ node, oldRank, newRank });
  }
  const gain = (move) => move.oldRank / move.newRank;
  return moves.sort((a, b) => gain(b) - gain(a));
}

function moverList(title, moves, endPeriod) {
  const heading = html("h3", {}, title);
  if (moves.length === 0) return html("div", {}, heading, aside("None of the leaders."));
  const columns = [
    nodeColumn(),
    column(`Rank in ${PERIOD_NAMES[0]}`, CELLS.number, (move) => move.oldRank),
    column(`Rank in ${PERIOD_NAMES[endPeriod]}`, CELLS.number, (move) => move.newRank),
  ];
  return html("div", {}, heading, table(title.toLowerCase(), columns, moves.slice(0, MOST_MOVERS)));
}

// What only one family of measures has to show.
function familySection(view, period) {
  if (DATA.family === "debt") return worstCascadeSection(view);
  if (DATA.family === "spreading") return spreadingSection(view, period);
  return null;
}

function worstCascadeSection(view) {
  const leader = view.rows[0].node;
  return titled("The worst cascade", cascadeElements(leader, view.profiles.get(leader).cascade));
}

function spreadingSection(view, period) {
  const parts = [];
  if (DATA.settings.length > 1) {
    parts.push(aside(`How many ${DATA.many} each leader reaches, itself included.`));
    parts.push(reachCurves(leadersOf(view, MOST_CURVES)));
  }
  const meaning =
    "A community is a group that keeps its influence to itself, so that no member would sit " +
    "better outside it. They may overlap. Members of the first are green in the picture.";
  parts.push(aside(meaning), communityList(view, period.communities));
  return titled("Reach over time, and communities", parts);
}

function communityList(view, communities) {
  if (communities.length === 0) {
    if (view.isDirect) return aside("The network is too large to search for them.");
    return aside(`None was found: every split gains by moving a ${DATA.one}.`);
  }
  const rows = communities.map((members, index) => ({ number: index + 1, members }));
  const firstMembers = (row) => separatedBy(", ", row.members.slice(0, NAMED_COMMUNITY_MEMBERS));
  const columns = [
    column("Community", CELLS.number, (row) => row.number),
    column("Members", CELLS.number, (row) => row.members.length),
    column("Most central", SENTENCE_CELL, firstMembers),
  ];
  return table("communities", columns, rows);
}

function hiddenPlayersSection(view) {
  if (view.hiddenPlayers.length === 0) return null;
  const columns = [
    nodeColumn(),
    column("Rank", CELLS.number, (row) => row.rank),
    column("Rank by size", CELLS.number, (row) => row.sizeRank),
    column("Because", SENTENCE_CELL, (row) => row.reason),
  ];
  const list = table("hidden-players", columns, view.hiddenPlayers);
  return titled("Hidden players", aside("These rank well above their size."), list);
}

// The leaders' ranks at each setting. For a tipping measure, the ranges' chart takes its place.
function assumptionsSection(view, period) {
  const rangesStandIn = period.ranges !== null && DATA.family === "tipping";
  if (DATA.settings.length < 2 || rangesStandIn) return null;

  const rankColumns = DATA.settings.map((name, setting) =>
    column(shortSettingName(name), CELLS.number, (row) => rankIn(period.views[setting], row.node)),
  );
  const ranks = table(
    "stability",
    [nodeColumn(), ...rankColumns],
    view.rows.slice(0, LEADER_COUNT),
  );
  let meaning = "The leaders' ranks under each.";
  if (period.isRough) {
    meaning += " Apart from the setting asked for, scores are within 1% of the exact ones.";
  }
  return titled("Does the ranking hold under other assumptions?", aside(meaning), ranks);
}

// "quota 25%" for "a quota of 25%".
function shortSettingName(name) {
  return name.replace(/^(a|the) /, "").replace(" of ", " ");
}

function agreementSection(period) {
  if (period.agreement.length === 0) return null;
  let meaning =
    `Agreement is Kendall's tau: 1 if a measure puts all ${DATA.many} in the same order as this ` +
    "one, 0 if it is unrelated, and \u22121 if it is opposite. All face the same way.";
  if (DATA.settings.length > 1) meaning += ` This is with ${DATA.settings[DATA.asked]}.`;
  const columns = [
    column("Measure", CELLS.text, (row) => row.title),
    column("What it counts", CELLS.text, (row) => row.meaning),
    column("Agreement", CELLS.number, (row) => row.tau),
    column("Its leader", CELLS.text, (row) => row.leader),
  ];
  const list = table("agreement", columns, period.agreement);
  return titled("Do simpler measures agree?", aside(meaning), list);
}
