// What the reader has chosen, and the links that choose. The choice is kept in the page's address,
// so that it can be sent on and the Back button works.
/* global DATA, PERIODS, html, capitalize, column, formatAmount, formatNumber */
/* exported state, PERIOD_NAMES, NODE_CELL, SENTENCE_CELL, currentPeriod, currentView */
/* exported viewsOverTime, isPartial, rankIn, influencesOf, influencesOn, address, readAddress */
/* exported nodeLink, sentence, nodeColumn, formatSize */

// The period and the setting are indices into PERIODS and DATA.settings.
const state = { period: DATA.opening, setting: DATA.asked, node: null };
const PERIOD_NAMES = PERIODS.map((period) => period.name);

// Two more kinds of cell for tables.
const NODE_CELL = { show: nodeLink, plain: (node) => DATA.names[node], isText: true };
const SENTENCE_CELL = { show: sentence, plain: plainSentence, isText: true };

function currentPeriod() {
  return PERIODS[state.period];
}

function currentView() {
  return currentPeriod().views[state.setting];
}

// Each period's view at the chosen setting.
function viewsOverTime() {
  return PERIODS.map((period) => period.views[state.setting]);
}

// Whether the current view lists only the top of the ranking.
function isPartial() {
  return currentView().rows.length < currentPeriod().nodeCount;
}

// Null if there is no such view, or if it does not list the node.
function rankIn(view, node) {
  if (view === null || !view.rowOf.has(node)) return null;
  return view.rowOf.get(node).rank;
}

// A listed node's influence on others, by partner. Its profile may have partners that the view's
// influences lack, so both are used.
function influencesOf(view, node) {
  const byPartner = influenceByPartner(view.profiles.get(node).sways);
  for (const { from, to, influence } of view.influences) {
    if (from === node) byPartner.set(to, influence);
  }
  return byPartner;
}

// Like `influencesOf`, but the influence of others on the node.
function influencesOn(view, node) {
  const byPartner = influenceByPartner(view.profiles.get(node).swayedBy);
  for (const { from, to, influence } of view.influences) {
    if (to === node) byPartner.set(from, influence);
  }
  return byPartner;
}

function influenceByPartner(partners) {
  return new Map(partners.map(({ node, influence }) => [node, influence]));
}

// The address of the current choice with some changes. It holds names and not indices, so that it
// stays valid if the report is made again.
function address(changes) {
  const { period, setting, node } = { ...state, ...changes };
  const parts = new URLSearchParams();
  if (node !== null) parts.set("node", DATA.names[node]);
  if (PERIODS.length > 1) parts.set("period", PERIOD_NAMES[period]);
  if (setting !== DATA.asked) parts.set("with", DATA.settings[setting]);
  return `#${parts}`;
}

// Sets the state from the address. What is missing or unknown there gets its default.
function readAddress() {
  const parts = new URLSearchParams(location.hash.slice(1));
  function indexOfPart(part, names, fallback) {
    const index = names.indexOf(parts.get(part));
    return index >= 0 ? index : fallback;
  }
  state.node = indexOfPart("node", DATA.names, null);
  state.period = indexOfPart("period", PERIOD_NAMES, DATA.opening);
  state.setting = indexOfPart("with", DATA.settings, DATA.asked);
  if (currentView() === null) state.setting = DATA.asked;
}

function nodeLink(node) {
  return html("a", { href: address({ node }) }, DATA.names[node]);
}

// The parts of a sentence are texts and nodes. The nodes become links.
function sentence(parts) {
  return parts.map((part) => (typeof part === "string" ? part : nodeLink(part)));
}

function plainSentence(parts) {
  const texts = parts.map((part) => (typeof part === "string" ? part : DATA.names[part]));
  return texts.join("");
}

// The column that names each row's `node`, headed "Country" or the like.
function nodeColumn() {
  return column(capitalize(DATA.one), NODE_CELL, (row) => row.node);
}

function formatSize(size) {
  if (DATA.sizeHasUnit) return formatAmount(size);
  return formatNumber(size);
}
