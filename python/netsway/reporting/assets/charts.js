// Two charts: curves over periods or settings, and the ranges of ranks. Lengths are in pixels.
//
// Ranks are drawn on a logarithmic scale, so that a fall from 1st to 3rd still shows beside one
// from 10th to 80th.
/* global DATA, INK, GRID_GREY, ORANGE, svg, figureAttributes, figureWidth, formatNumber */
/* global address, savableFigure */
/* exported rankCurves, valueCurves, rangeChart, textWidth */

const SKY_BLUE = "#56b4e9";
// All but the last are Okabe and Ito's, which stay apart under the common colour blindnesses.
const CURVE_COLOURS = [
  "#0072b2",
  ORANGE,
  "#009e73",
  "#cc79a7",
  "#e69f00",
  SKY_BLUE,
  "#000000",
  "#8c6d31",
];
const POINT_RADIUS = 3.5;

const CURVES_HEIGHT = 280;
const CURVE_RANK_TICKS = [1, 2, 3, 5, 10, 20, 50, 100, 1e3, 1e4, 1e5];
const CURVE_MARGINS = { left: 44, top: 12, bottom: 28 };
const LEAST_TICK_DISTANCE = 9;
const STEP_NAME_GAP = 6;
const STEP_NAME_OVERHANG = 30; // how far the names of the steps may reach beyond the axis
const KEY_WIDTH = 24; // the room for the coloured square before a curve's name
const KEY_HEIGHT = 15;
const KEY_BOTTOM_MARGIN = 20;

const RANGE_RANK_TICKS = [1, 2, 3, 5, 10, 20, 50, 100, 200, 1e3, 1e4];
const RANGE_MARGINS = { top: 30, right: 16, afterNames: 20 };
const RANGE_ROW_HEIGHT = 22;
const FIRST_RANGE_Y = 36;
const RANGE_RADIUS = 5; // of a bar's round ends

const textRuler = document.createElement("canvas").getContext("2d");
textRuler.font = "12px system-ui, sans-serif";

function textWidth(text) {
  return textRuler.measureText(text).width;
}

function widestName(items) {
  return Math.max(...items.map(({ node }) => textWidth(DATA.names[node])));
}

// `steps` holds the names along the x axis. `series` holds { node, values }, with a value for each
// step, or null where the node is absent. Rank 1 is at the top.
function rankCurves(title, steps, series, height = CURVES_HEIGHT) {
  const worst = Math.max(2, ...series.flatMap(({ values }) => values));
  const scale = {
    ticks: CURVE_RANK_TICKS.filter((rank) => rank <= worst),
    shareFromTop: (rank) => Math.log(rank) / Math.log(worst),
  };
  return curveChart(title, steps, series, scale, height);
}

// Like `rankCurves`, on an even scale that starts at 0.
function valueCurves(title, steps, series, height = CURVES_HEIGHT) {
  const aboveZero = 1e-300; // so that curves that are all 0 cause no division by 0
  const highest = Math.max(aboveZero, ...series.flatMap(({ values }) => values));
  const scale = { ticks: [0, highest / 2, highest], shareFromTop: (value) => 1 - value / highest };
  return curveChart(title, steps, series, scale, height);
}

function curveChart(title, steps, series, scale, height) {
  const width = figureWidth();
  const { left, top } = CURVE_MARGINS;
  const right = width - Math.min(widestName(series) + KEY_WIDTH, width / 2);
  const bottom = height - CURVE_MARGINS.bottom;
  const intervals = Math.max(steps.length - 1, 1);
  const axes = {
    left,
    right,
    height,
    x: (step) => left + ((right - left) * step) / intervals,
    y: (value) => top + (bottom - top) * scale.shareFromTop(value),
  };
  const picture = svg(
    "svg",
    figureAttributes(title, width, height),
    gridLines(axes, scale.ticks),
    stepNames(axes, steps),
    namedCurves(axes, steps, series),
  );
  return savableFigure(picture);
}

// A line and a number for each tick that is not too close to the one before.
function gridLines({ left, right, y }, ticks) {
  return ticks.map((tick, index) => {
    if (index > 0 && Math.abs(y(tick) - y(ticks[index - 1])) <= LEAST_TICK_DISTANCE) return null;
    return [
      svg("line", { x1: left, x2: right, y1: y(tick), y2: y(tick), stroke: GRID_GREY }),
      svg("text", { x: left - 8, y: y(tick), "text-anchor": "end" }, formatNumber(tick)),
    ];
  });
}

// The names of as many steps as fit, evenly spaced. The last one is always among them.
function stepNames({ left, right, height, x }, steps) {
  const needed = steps.length * (Math.max(...steps.map(textWidth)) + STEP_NAME_GAP);
  const stride = Math.ceil(needed / (right - left + STEP_NAME_OVERHANG));
  return steps.map((name, step) => {
    const stepsToEnd = steps.length - 1 - step;
    if (stepsToEnd % stride !== 0) return null;
    return svg("text", { x: x(step), y: height - 10, "text-anchor": "middle" }, name);
  });
}

// Each name stands level with the end of its curve, unless it must move to keep clear of the name
// above, or to leave room for those below.
function namedCurves(axes, steps, series) {
  const endOf = ({ values }) => axes.y(values.filter((value) => value !== null).pop());
  const topFirst = series.filter(({ values }) => values.some((value) => value !== null));
  topFirst.sort((a, b) => endOf(a) - endOf(b));

  const elements = [];
  let nameY = -Infinity;
  for (const [index, curve] of topFirst.entries()) {
    const namesBelow = topFirst.length - 1 - index;
    const lowestY = axes.height - KEY_BOTTOM_MARGIN - KEY_HEIGHT * namesBelow;
    nameY = Math.min(Math.max(endOf(curve), nameY + KEY_HEIGHT), lowestY);
    const colour = CURVE_COLOURS[index % CURVE_COLOURS.length];
    elements.push(namedCurve(axes, steps, curve, colour, nameY));
  }
  return elements;
}

function namedCurve({ right, x, y }, steps, { node, values }, colour, nameY) {
  const name = DATA.names[node];
  const points = [];
  let path = "";
  for (const [step, value] of values.entries()) {
    if (value === null) continue;
    const continuesLine = step > 0 && values[step - 1] !== null;
    const command = continuesLine ? "L" : "M"; // SVG's "line to" and "move to"
    path += `${command}${x(step)} ${y(value)}`;
    const tooltip = svg("title", {}, `${name}, ${steps[step]}: ${formatNumber(value)}`);
    points.push(
      svg("circle", { cx: x(step), cy: y(value), r: POINT_RADIUS, fill: colour }, tooltip),
    );
  }
  return svg(
    "a",
    { href: address({ node }) },
    svg("path", { d: path, fill: "none", stroke: colour, "stroke-width": 2 }),
    points,
    svg("rect", { x: right + 9, y: nameY - 4, width: 8, height: 8, fill: colour }),
    svg("text", { x: right + 21, y: nameY }, name),
  );
}

// `rows` holds { node, best, median, worst }, of which the last three are ranks.
function rangeChart(rows) {
  const width = figureWidth();
  const height = RANGE_ROW_HEIGHT * rows.length + RANGE_MARGINS.top;
  const left = Math.min(widestName(rows) + RANGE_MARGINS.afterNames, width / 2);
  const axisLength = width - left - RANGE_MARGINS.right;
  const worstOfAll = Math.max(2, ...rows.map((row) => row.worst));
  const x = (rank) => left + (axisLength * Math.log(rank)) / Math.log(worstOfAll);
  const rowTitle = (text, y) => svg("text", { x: left - 12, y, "text-anchor": "end" }, text);

  const ticks = RANGE_RANK_TICKS.filter((rank) => rank <= worstOfAll);
  const grid = ticks.map((rank) => [
    svg("line", { x1: x(rank), x2: x(rank), y1: 20, y2: height, stroke: GRID_GREY }),
    svg("text", { x: x(rank), y: 10, "text-anchor": "middle" }, formatNumber(rank)),
  ]);
  const bars = rows.map(({ node, best, median, worst }, index) => {
    const y = FIRST_RANGE_Y + RANGE_ROW_HEIGHT * index;
    return svg(
      "a",
      { href: address({ node }) },
      svg("title", {}, `${DATA.names[node]}: rank ${best} to ${worst}`),
      rowTitle(DATA.names[node], y),
      roundedBar(x(best), x(worst), y),
      svg("circle", { cx: x(median), cy: y, r: POINT_RADIUS, fill: INK }),
    );
  });
  const attributes = figureAttributes("Ranges of the ranks", width, height);
  return savableFigure(svg("svg", attributes, rowTitle("Rank", 10), grid, bars));
}

function roundedBar(fromX, toX, y) {
  return svg("rect", {
    x: fromX - RANGE_RADIUS,
    y: y - RANGE_RADIUS,
    width: toX - fromX + 2 * RANGE_RADIUS,
    height: 2 * RANGE_RADIUS,
    rx: RANGE_RADIUS,
    fill: SKY_BLUE,
  });
}
