// The world map: shaded by score, or for the chosen country by its sway or its dependence.
/* global DATA, state, currentView, html, svg, fill, number, address, nodeLink, pageWidth, savable, influencesIn */
/* exported drawMap */

const SHADES = ["#f3f8fc", "#c6dbef", "#9ecae1", "#6baed6", "#3182bd", "#08519c"];
const NO_DATA = "#d5d9de";
const CHOSEN = "#d55e00";
const DOT_RADIUS = 3; // pixels
const TALLEST_MAP = 520;
const LEGEND_HEIGHT = 44;
let mapShows = "sways";

// Each shade begins at one of these. Scores fall off steeply, so their steps are powers of 3.
function shadeLimits(values, areScores) {
  if (!areScores) return [0, 0.05, 0.1, 0.25, 0.5, 0.75];
  const most = Math.max(...values.values()) || 1;
  return [0, ...[243, 81, 27, 9, 3].map((divisor) => Number((most / divisor).toPrecision(1)))];
}

function legend(limits, width, top) {
  const step = Math.min(width / (SHADES.length + 1.5), 80);
  const entry = (colour, text, k) => [
    svg("rect", { x: k * step, y: top + 6, width: step - 2, height: 10, fill: colour, stroke: "#9aa5b1" }),
    svg("text", { x: k * step, y: top + 28 }, text),
  ];
  return [
    SHADES.map((colour, k) => entry(colour, number(limits[k]), k)),
    entry(NO_DATA, "no data", SHADES.length + 0.3),
  ];
}

function worldPicture(values, areScores, chosen) {
  const view = currentView();
  const [, , frameWidth, frameHeight] = DATA.map.frame;
  const width = pageWidth();
  const scale = Math.min(width / frameWidth, TALLEST_MAP / frameHeight);
  const height = Math.round(scale * frameHeight);
  const limits = shadeLimits(values, areScores);
  const isPartial = view.rows.length < DATA.periods[state.period].nodes;
  const listed = new Set(view.rows.map(([node]) => node));

  function shape(tag, attributes, node) {
    const outline = { stroke: tag === "path" ? "#8593a1" : "#1f2933", "stroke-width": 0.5 / scale };
    if (!listed.has(node) && !values.has(node))
      return tag === "path" && svg(tag, { ...attributes, ...outline, fill: NO_DATA });
    const value = values.get(node) || 0;
    const shade = SHADES[Math.max(limits.filter((limit) => value >= limit).length - 1, 0)];
    return svg(
      "a",
      { href: address({ node }), "aria-label": DATA.names[node] },
      svg("title", {}, `${DATA.names[node]}: ${number(value)}`),
      svg(tag, { ...attributes, ...outline, fill: node === chosen ? CHOSEN : shade }),
    );
  }
  const land = DATA.map.countries.map(([node, d]) => shape("path", { d }, node));
  const dots = DATA.map.countries.map(
    ([node, , dot]) =>
      dot && shape("circle", { cx: dot[0], cy: dot[1], r: DOT_RADIUS / scale }, node),
  );
  const whole = height + LEGEND_HEIGHT;
  const picture = svg(
    "svg",
    { width, height: whole, viewBox: `0 0 ${width} ${whole}`, role: "group", "aria-label": "World map" },
    svg("svg", { width, height, viewBox: DATA.map.frame.join(" ") }, land, dots),
    legend(limits, width, height),
  );
  return [savable(picture), isPartial && html("p", { class: "aside" }, "Grey is also for those below the top that this page lists.")];
}

function mapSwitch(name) {
  const choose = (event) => {
    mapShows = event.target.value;
    drawMap();
  };
  const choices = { sways: `Whom ${name} sways`, swayed: `On whom ${name} depends`, score: "The scores" };
  const option = ([value, text]) =>
    html("option", value === mapShows ? { value, selected: "" } : { value }, text);
  const select = html("select", { id: "map-shows", change: choose }, Object.entries(choices).map(option));
  return html("div", { class: "tools" }, html("label", {}, "Shade by ", select));
}

function drawMap() {
  if (!DATA.map) return;
  const view = currentView();
  const node = view.profiles[state.node] ? state.node : null;
  const areScores = node === null || mapShows === "score";
  const values = areScores
    ? new Map(view.rows.map(([own, , score]) => [own, score]))
    : influencesIn(view, node, mapShows);
  const name = DATA.names[node];
  const meaning = areScores
    ? `Darker is a higher score. Choose a ${DATA.one} to see whom it sways, and on whom it depends.`
    : `Darker is more influence ${mapShows === "sways" ? "of" : "on"} ${name}. Under ${number(view.influences.least)} it may be shown as 0.`;
  const unplaced = DATA.map.unplaced.filter((own) => view.profiles[own]);
  fill(
    document.getElementById("world"),
    html("h2", {}, "On the map"),
    html("p", { class: "aside" }, meaning),
    node !== null && mapSwitch(name),
    worldPicture(values, areScores, areScores ? null : node),
    html(
      "p",
      { class: "aside" },
      `Small ${DATA.many} are dots, and a few whose outline is missing are discs. ${DATA.map.borders}`,
      unplaced.length > 0 && [
        " Not on the map: ",
        unplaced.map((own, k) => [k ? ", " : "", nodeLink(own)]),
        ".",
      ],
    ),
  );
}
