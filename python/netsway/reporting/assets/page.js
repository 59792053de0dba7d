// The controls, and the start of the page. A control only changes the address, and the page is then
// drawn again from that.
/* global DATA, PERIODS, PERIOD_NAMES, state, currentPeriod, currentView, isPartial, address */
/* global readAddress, sentence, byId, fill, html, formatNumber, saveButtons, drawProfile */
/* global drawMap, drawNetwork, drawSections */

const LEAST_REAL_WIDTH = 200; // pixels; a window that is hidden or printing reports less
const ACCENTS = /[\u0300-\u036f]/g;

let drawnWidth = innerWidth;

function drawPage() {
  const view = currentView();
  byId("scope").textContent = scopeText();
  byId("definition").textContent = view.definition;
  updateControls();
  const findings = view.findings.map((finding) => [
    html("dt", {}, finding.heading),
    html("dd", {}, sentence(finding.sentence)),
  ]);
  fill(byId("findings"), findings);
  drawProfile();
  drawMap();
  drawNetwork();
  drawSections();
}

// The line under the page's heading, which says what is being shown.
function scopeText() {
  const period = currentPeriod();
  const setting = DATA.settings[state.setting];
  const parts = [`${formatNumber(period.nodeCount)} ${DATA.many}`];
  if (PERIODS.length > 1 && period.name) parts.push(period.name);
  parts.push(`ranked by ${DATA.measure}`);
  if (setting) parts.push(`with ${setting}`);
  return parts.join(" \u00b7 ");
}

function updateControls() {
  byId("period").selectedIndex = state.period;
  byId("setting").selectedIndex = state.setting;
  currentPeriod().views.forEach((view, setting) => {
    byId("setting").options[setting].disabled = view === null;
  });
}

// Draws what the address asks for, and scrolls to the profile if a new node was chosen.
function followAddress() {
  const earlierNode = state.node;
  readAddress();
  byId("status").textContent = "";
  drawPage();
  if (state.node === null || state.node === earlierNode) return;
  byId("profile").focus({ preventScroll: true });
  byId("profile").scrollIntoView();
}

// A text without its accents, capitals and outer spaces.
function simplify(text) {
  return text.normalize("NFD").replace(ACCENTS, "").toLowerCase().trim();
}

// The node whose name fits best, or null. So "niger" finds Niger, even if Nigeria comes first.
function findNode(typed) {
  const wanted = simplify(typed);
  const names = DATA.names.map(simplify);
  const bestFirst = [
    DATA.names.indexOf(typed),
    names.indexOf(wanted),
    names.findIndex((name) => name.startsWith(wanted)),
    names.findIndex((name) => name.includes(wanted)),
  ];
  for (const node of bestFirst) {
    if (node >= 0) return node;
  }
  return null;
}

function search(event) {
  event.preventDefault();
  const typed = byId("search").value;
  if (simplify(typed) === "") return;
  const node = findNode(typed);
  if (node !== null) {
    location.hash = address({ node });
    return;
  }
  const scope = isPartial() ? " among those that this page lists" : "";
  byId("status").textContent = `No ${DATA.one} is called \u201c${typed}\u201d${scope}.`;
}

// A phone's height changes as it scrolls, which needs no new drawing.
function redrawIfWidthChanged() {
  if (innerWidth === drawnWidth || innerWidth < LEAST_REAL_WIDTH) return;
  drawPage();
  drawnWidth = innerWidth;
}

function fillWithOptions(id, names) {
  const options = names.map((name) => html("option", {}, name));
  fill(byId(id), options);
}

fill(byId("save-network"), saveButtons("Who sways whom", byId("network")));
fillWithOptions("names", [...DATA.names].sort());
fillWithOptions("period", PERIOD_NAMES);
fillWithOptions("setting", DATA.settings);
byId("period").addEventListener("change", (event) => {
  location.hash = address({ period: event.target.selectedIndex });
});
byId("setting").addEventListener("change", (event) => {
  location.hash = address({ setting: event.target.selectedIndex });
});
byId("controls").addEventListener("submit", search);
byId("search").addEventListener("change", search);
addEventListener("hashchange", followAddress);
addEventListener("resize", redrawIfWidthChanged);
followAddress();
