// The profile: all that the page knows of the chosen node. Each function whose name ends in "Part"
// returns one part of it, or null if that has nothing to show.
/* global DATA, PERIODS, PERIOD_NAMES, CELLS, NODE_CELL, state, currentPeriod, currentView */
/* global viewsOverTime, isPartial, rankIn, influencesOn, address, nodeLink, nodeColumn, column */
/* global table, byId, fill, html, aside, toolRow, capitalize, separatedBy, formatNumber */
/* global formatAmount, formatSize, rankCurves, valueCurves, chainsPart */
/* exported drawProfile, cascadeElements, reachCurves */

const PARTNERS_OVER_TIME = 5;
// In pixels:
const ONE_CURVE_HEIGHT = 150;
const PARTNER_CURVES_HEIGHT = 200;

function drawProfile() {
  const section = byId("profile");
  const { node } = state;
  section.hidden = node === null;
  if (node === null) return;

  function close() {
    location.hash = address({ node: null });
  }
  const heading = toolRow(
    html("h2", {}, DATA.names[node]),
    html("button", { click: close }, "Close"),
  );
  const view = currentView();
  const thisPeriod = view.rowOf.has(node) ? partsOfPeriod(view, node) : absencePart(view);
  fill(section, heading, thisPeriod, swayOverTimePart(node), rankOverTimePart(node));
}

function partsOfPeriod(view, node) {
  const profile = view.profiles.get(node);
  return [
    rankPart(view.rowOf.get(node)),
    nonReporterPart(profile),
    partnersPart(view, profile),
    suppliersPart(node),
    chainsPart(view, node),
    tippingGroupPart(profile),
    cascadePart(node, profile),
    reachPart(node),
  ];
}

function absencePart(view) {
  let text = `It is not in the data of ${currentPeriod().name}.`;
  if (isPartial()) {
    const count = formatNumber(view.rows.length);
    text = `Profiles are kept for the top ${count} ${DATA.many}, and it is not among them.`;
  }
  return html("p", {}, text);
}

function rankPart({ rank, score, size, sizeRank }) {
  const text =
    `Rank ${formatNumber(rank)} of ${formatNumber(currentPeriod().nodeCount)} ` +
    `by ${DATA.measure}, with a score of ${formatNumber(score)}. ` +
    `Its size (${DATA.sizeIs}) is ${formatSize(size)}: rank ${formatNumber(sizeRank)}.`;
  return html("p", {}, text);
}

function nonReporterPart(profile) {
  if (!profile.isNonReporter) return null;
  const text =
    "It does not report. Its flows are known only from its partners, " +
    "so it may depend on others more than is shown here.";
  return html("p", { class: "doubt" }, text);
}

function partnersPart(view, profile) {
  let ifNotSwayed = "Nobody.";
  if (!profile.receives) {
    ifNotSwayed =
      "Nothing is recorded as coming to it. " +
      "That may be a gap in the data, and is no proof of independence.";
  }
  const sways = partnerList("Whom it sways most", "sways", profile.sways, "Nobody.");
  const swayedBy = partnerList("Who sways it most", "swayed-by", profile.swayedBy, ifNotSwayed);
  let scope = " It includes what passes through others.";
  if (view.isDirect) scope = " Only direct links are counted in these two lists.";
  return [html("div", { class: "columns" }, sways, swayedBy), aside(DATA.influence, scope)];
}

function partnerList(title, fileName, partners, textIfNone) {
  const heading = html("h3", {}, title);
  if (partners.length === 0) return html("div", {}, heading, html("p", {}, textIfNone));
  const columns = [nodeColumn(), column("Influence", CELLS.bar, (row) => row.influence)];
  return html("div", {}, heading, table(fileName, columns, partners));
}

function suppliersPart(node) {
  const { supplies } = currentPeriod();
  if (supplies === null || !supplies.has(node)) return null;
  const { use, suppliers } = supplies.get(node);
  if (suppliers.length === 0) return null;

  const columns = [nodeColumn(), column("Sent directly", CELLS.amount, (row) => row.sent)];
  let meaning;
  if (use) {
    columns.push(
      column("Made there", CELLS.amount, (row) => row.made),
      column("Lost if it stopped", CELLS.amount, (row) => row.lost),
      column("Share lost", CELLS.share, (row) => row.lost / use),
    );
    meaning =
      `It uses ${formatAmount(use)} itself. The last three columns are of that use, ` +
      "with re-exports looked through. A loss is before anyone finds another supplier.";
  } else {
    meaning =
      `Its ${DATA.sent} match or exceed its ${DATA.received}, ` +
      "so the data shows no use of its own, and no loss can be given.";
  }
  const heading = html("h3", {}, "Its suppliers, and the true origins");
  return [heading, aside(meaning), table("suppliers", columns, suppliers)];
}

function tippingGroupPart(profile) {
  if (DATA.family !== "tipping" || !profile.receives) return null;
  const heading = html("h3", {}, "A group that tips it");
  if (profile.tippingGroup === null) {
    return [
      heading,
      html("p", {}, "None: no allowed group of its partners reaches its threshold."),
    ];
  }
  const { threshold, count, largest } = profile.tippingGroup;
  const opening =
    `It gives way to partners worth ${formatAmount(threshold)}, ` +
    `of its ${DATA.received} of ${formatAmount(profile.receives)}. `;
  const claim = count > 1 ? "These are enough together: " : "This one is enough alone: ";
  const members = largest.map(({ node, weight }) => [nodeLink(node), ` (${formatAmount(weight)})`]);
  const unnamedCount = count - largest.length;
  const ending = unnamedCount > 0 ? ` and its next ${formatNumber(unnamedCount)} partners.` : ".";
  return [heading, html("p", {}, opening, claim, separatedBy(", ", members), ending)];
}

function cascadePart(node, profile) {
  if (profile.cascade === null) return null;
  return [html("h3", {}, "The cascade"), cascadeElements(node, profile.cascade)];
}

// What follows a shock to the node: a sentence, and a table of the defaults if there are any.
function cascadeElements(node, { count, first }) {
  const paragraph = (outcome) => html("p", {}, "If ", nodeLink(node), ` is shocked: ${outcome}`);
  if (count === 0) return [paragraph(`No other ${DATA.one} would default.`)];

  let outcome =
    `${formatNumber(count)} more would lose all their capital, which is to default. ` +
    "In each round, losses pass one step further.";
  if (count > first.length) outcome += ` These are the first ${first.length}.`;
  const columns = [
    column("Defaults", NODE_CELL, (row) => row.node),
    column("In round", CELLS.number, (row) => row.round),
    column("Mostly through the debt of", NODE_CELL, (row) => row.cause),
  ];
  return [paragraph(outcome), table("cascade", columns, first)];
}

function reachPart(node) {
  if (DATA.family !== "spreading" || DATA.settings.length < 2) return null;
  const heading = html("h3", {}, `${capitalize(DATA.many)} reached over time`);
  return [heading, reachCurves([node], ONE_CURVE_HEIGHT)];
}

// For a measure of spreading, the settings are times, and a score is the share of nodes reached.
function reachCurves(nodes, height) {
  const { views, nodeCount } = currentPeriod();
  function reachIn(view, node) {
    if (rankIn(view, node) === null) return null;
    return view.rowOf.get(node).score * nodeCount;
  }
  const times = DATA.settings.map((name) => name.replace("a time of", "time"));
  const series = nodes.map((node) => ({ node, values: views.map((view) => reachIn(view, node)) }));
  return valueCurves(`${capitalize(DATA.many)} reached by each time`, times, series, height);
}

function swayOverTimePart(node) {
  if (PERIODS.length < 2) return null;
  const byPeriod = viewsOverTime().map((view) => {
    if (rankIn(view, node) === null) return null;
    return influencesOn(view, node);
  });
  const series = strongestOverall(byPeriod).map((partner) => {
    const values = byPeriod.map((influences) => {
      if (influences === null) return null;
      return influences.get(partner) || 0;
    });
    return { node: partner, values };
  });
  if (series.length === 0) return null;
  const title = "Its partners' sway over it, over time";
  return [html("h3", {}, title), valueCurves(title, PERIOD_NAMES, series, PARTNER_CURVES_HEIGHT)];
}

// The partners whose influences have the highest sum over all periods.
function strongestOverall(influencesByPeriod) {
  const totals = new Map();
  for (const influences of influencesByPeriod) {
    if (influences === null) continue;
    for (const [partner, influence] of influences) {
      totals.set(partner, (totals.get(partner) || 0) + influence);
    }
  }
  const partners = [...totals.keys()].sort((a, b) => totals.get(b) - totals.get(a));
  return partners.slice(0, PARTNERS_OVER_TIME);
}

function rankOverTimePart(node) {
  if (PERIODS.length < 2) return null;
  const values = viewsOverTime().map((view) => rankIn(view, node));
  const title = "Its rank over time";
  const chart = rankCurves(title, PERIOD_NAMES, [{ node, values }], ONE_CURVE_HEIGHT);
  return [html("h3", {}, title), chart];
}
