// The world map. It is shaded by score, or by the influence of the chosen country or on it.
/* global DATA, INK, ORANGE, OUTLINE_GREY, state, currentView, isPartial, influencesOf */
/* global influencesOn, address, nodeLink, byId, fill, html, svg, aside, toolRow, separatedBy */
/* global figureAttributes, figureWidth, formatNumber, savableFigure */
/* exported drawMap */

const SHADES = ["#f3f8fc", "#c6dbef", "#9ecae1", "#6baed6", "#3182bd", "#08519c"];
const NO_DATA_COLOUR = "#d5d9de";
const SWATCH_OUTLINE = "#9aa5b1";
// The values at which the shades begin. Scores fall off steeply, so theirs go by powers of 3.
const INFLUENCE_LIMITS = [0, 0.05, 0.1, 0.25, 0.5, 0.75];
const SCORE_DIVISORS = [243, 81, 27, 9, 3];

// In pixels:
const DOT_RADIUS = 3;
const BORDER_LINE_WIDTH = 0.5;
const TALLEST_MAP = 520;
const LEGEND_HEIGHT = 44;
const WIDEST_SWATCH = 80;

let mapShows = "sways"; // or "swayed" or "score"; it matters only once a node is chosen

function drawMap() {
  if (!DATA.map) return;
  const view = currentView();
  const node = view.profiles.has(state.node) ? state.node : null;
  const showsScores = node === null || mapShows === "score";
  const shading = showsScores ? scoreShading(view) : influenceShading(view, node);

  const parts = [html("h2", {}, "On the map"), aside(shading.meaning)];
  if (node !== null) parts.push(mapSwitch(DATA.names[node]));
  parts.push(savableFigure(mapPicture(view, shading)));
  if (isPartial()) parts.push(aside("Grey is also for those below the top that this page lists."));
  parts.push(mapFootnote(view));
  fill(byId("world"), parts);
}

// A shading has `values` by node, the `limits` of the shades, the `chosen` node, and its `meaning`.
function scoreShading(view) {
  const values = new Map(view.rows.map(({ node, score }) => [node, score]));
  const highest = Math.max(...values.values()) || 1;
  const limits = SCORE_DIVISORS.map((divisor) => Number((highest / divisor).toPrecision(1)));
  const meaning =
    "Darker is a higher score. " +
    `Choose a ${DATA.one} to see whom it sways, and on whom it depends.`;
  return { values, limits: [0, ...limits], chosen: null, meaning };
}

function influenceShading(view, node) {
  const isOfNode = mapShows === "sways";
  const values = isOfNode ? influencesOf(view, node) : influencesOn(view, node);
  const preposition = isOfNode ? "of" : "on";
  const meaning =
    `Darker is more influence ${preposition} ${DATA.names[node]}. ` +
    `Under ${formatNumber(view.leastInfluence)} it may be shown as 0.`;
  return { values, limits: INFLUENCE_LIMITS, chosen: node, meaning };
}

function mapSwitch(name) {
  const choices = {
    sways: `Whom ${name} sways`,
    swayed: `On whom ${name} depends`,
    score: "The scores",
  };
  const options = Object.entries(choices).map(([value, text]) => {
    const option = html("option", { value }, text);
    option.defaultSelected = value === mapShows;
    return option;
  });
  function change(event) {
    mapShows = event.target.value;
    drawMap();
  }
  const select = html("select", { id: "map-shows", change }, options);
  return toolRow(html("label", {}, "Shade by ", select));
}

function mapPicture(view, shading) {
  const [, , frameWidth, frameHeight] = DATA.map.frame;
  const width = figureWidth();
  const pixelsPerUnit = Math.min(width / frameWidth, TALLEST_MAP / frameHeight);
  const height = Math.round(pixelsPerUnit * frameHeight);
  const lineWidth = BORDER_LINE_WIDTH / pixelsPerUnit;

  const land = [];
  const dots = [];
  for (const [node, path, dot] of DATA.map.countries) {
    const outline = { d: path, stroke: OUTLINE_GREY, "stroke-width": lineWidth };
    const hasData = view.rowOf.has(node) || shading.values.has(node);
    if (!hasData) {
      land.push(svg("path", { ...outline, fill: NO_DATA_COLOUR }));
      continue;
    }
    land.push(shadedShape("path", outline, node, shading));
    if (dot) {
      const [cx, cy] = dot;
      const circle = {
        cx,
        cy,
        r: DOT_RADIUS / pixelsPerUnit,
        stroke: INK,
        "stroke-width": lineWidth,
      };
      dots.push(shadedShape("circle", circle, node, shading));
    }
  }
  return svg(
    "svg",
    figureAttributes("World map", width, height + LEGEND_HEIGHT),
    svg("svg", { width, height, viewBox: DATA.map.frame.join(" ") }, land, dots),
    mapLegend(shading.limits, width, height),
  );
}

// A country's land or dot, as a link to its profile.
function shadedShape(tag, attributes, node, { values, limits, chosen }) {
  const value = values.get(node) || 0;
  const limitsReached = limits.filter((limit) => value >= limit).length;
  const shade = SHADES[Math.max(limitsReached - 1, 0)]; // a negative score reaches none
  const colour = node === chosen ? ORANGE : shade;
  return svg(
    "a",
    { href: address({ node }), "aria-label": DATA.names[node] },
    svg("title", {}, `${DATA.names[node]}: ${formatNumber(value)}`),
    svg(tag, { ...attributes, fill: colour }),
  );
}

// A swatch for each shade, and a little apart from them one for "no data".
function mapLegend(limits, width, top) {
  const noDataSlot = SHADES.length + 0.3;
  const slotCount = SHADES.length + 1.5;
  const slotWidth = Math.min(width / slotCount, WIDEST_SWATCH);
  function swatch(colour, text, slot) {
    const x = slot * slotWidth;
    const box = { x, y: top + 6, width: slotWidth - 2, height: 10 };
    return [
      svg("rect", { ...box, fill: colour, stroke: SWATCH_OUTLINE }),
      svg("text", { x, y: top + 28 }, text),
    ];
  }
  const shades = SHADES.map((colour, slot) => swatch(colour, formatNumber(limits[slot]), slot));
  return [shades, swatch(NO_DATA_COLOUR, "no data", noDataSlot)];
}

function mapFootnote(view) {
  const note =
    `Small ${DATA.many} are dots, and a few whose outline is missing are discs. ` +
    DATA.map.borders;
  const unplaced = DATA.map.unplaced.filter((node) => view.profiles.has(node));
  if (unplaced.length === 0) return aside(note);
  return aside(note, " Not on the map: ", separatedBy(", ", unplaced.map(nodeLink)), ".");
}
