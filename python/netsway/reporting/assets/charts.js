// Curves over periods or settings, named at their ends; and the ranges of ranks.
/* global DATA, svg, number, address, pageWidth, savable */
/* exported curves, rangeChart, textWidth */

// Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
const COLOURS = [
  "#0072b2",
  "#d55e00",
  "#009e73",
  "#cc79a7",
  "#e69f00",
  "#56b4e9",
  "#000000",
  "#8c6d31",
];
const LINE_HEIGHT = 15;
const ruler = document.createElement("canvas").getContext("2d");
ruler.font = "12px system-ui, sans-serif";

function textWidth(text) {
  return ruler.measureText(text).width;
}

// `series` holds [node, values], with null where it is absent. Ranks are drawn on a logarithmic
// scale with 1 on top, so that a fall from 1st to 3rd shows beside one from 10th to 80th.
function curves(title, steps, series, areRanks, height = 280) {
  const width = pageWidth();
  const right =
    width -
    Math.min(Math.max(...series.map(([node]) => textWidth(DATA.names[node]))) + 24, width / 2);
  const [left, top, bottom] = [44, 12, height - 28];
  const most = Math.max(areRanks ? 2 : 1e-300, ...series.flatMap(([, values]) => values));
  const x = (k) => left + ((right - left) * k) / Math.max(steps.length - 1, 1);
  const y = (value) =>
    top + (bottom - top) * (areRanks ? Math.log(value) / Math.log(most) : 1 - value / most);
  const ticks = areRanks
    ? [1, 2, 3, 5, 10, 20, 50, 100, 1e3, 1e4, 1e5].filter((rank) => rank <= most)
    : [0, most / 2, most];
  const spaced = ticks.filter((tick, k) => k === 0 || Math.abs(y(tick) - y(ticks[k - 1])) > 9);
  const stride = Math.ceil(
    (steps.length * (Math.max(...steps.map(textWidth)) + 6)) / (right - left + 30),
  );
  const last = (values) => values.filter((value) => value !== null).pop();
  const drawn = series
    .filter(([, values]) => last(values) !== undefined)
    .sort((a, b) => y(last(a[1])) - y(last(b[1])));
  let level = -Infinity;

  function curve([node, values], k) {
    const colour = COLOURS[k % COLOURS.length];
    const path = values.map((value, i) =>
      value === null ? "" : `${i && values[i - 1] !== null ? "L" : "M"}${x(i)} ${y(value)}`,
    );
    level = Math.min(
      Math.max(y(last(values)), level + LINE_HEIGHT),
      height - 20 - LINE_HEIGHT * (drawn.length - 1 - k),
    );
    const dot = (value, i) =>
      value !== null &&
      svg(
        "circle",
        { cx: x(i), cy: y(value), r: 3.5, fill: colour },
        svg("title", {}, `${DATA.names[node]}, ${steps[i]}: ${number(value)}`),
      );
    return svg(
      "a",
      { href: address({ node }) },
      svg("path", { d: path.join(""), fill: "none", stroke: colour, "stroke-width": 2 }),
      values.map(dot),
      svg("rect", { x: right + 9, y: level - 4, width: 8, height: 8, fill: colour }),
      svg("text", { x: right + 21, y: level }, DATA.names[node]),
    );
  }
  const picture = svg(
    "svg",
    { width, height, viewBox: `0 0 ${width} ${height}`, role: "group", "aria-label": title },
    spaced.map((tick) => [
      svg("line", { x1: left, x2: right, y1: y(tick), y2: y(tick), stroke: "#d9e2ec" }),
      svg("text", { x: left - 8, y: y(tick), "text-anchor": "end" }, number(tick)),
    ]),
    steps.map(
      (step, k) =>
        (steps.length - 1 - k) % stride === 0 &&
        svg("text", { x: x(k), y: height - 10, "text-anchor": "middle" }, step),
    ),
    drawn.map(curve),
  );
  return savable(picture);
}

// `rows` holds [node, [best, middle, worst rank]]. The scale is logarithmic, as for the curves.
function rangeChart(rows) {
  const width = pageWidth();
  const names = Math.max(...rows.map(([node]) => textWidth(DATA.names[node])));
  const left = Math.min(names + 20, width / 2);
  const step = 22;
  const height = step * rows.length + 30;
  const most = Math.max(2, ...rows.map(([, ranks]) => ranks[2]));
  const x = (rank) => left + ((width - left - 16) * Math.log(rank)) / Math.log(most);
  const ticks = [1, 2, 3, 5, 10, 20, 50, 100, 200, 1e3, 1e4].filter((rank) => rank <= most);
  const tick = (rank) => [
    svg("line", { x1: x(rank), x2: x(rank), y1: 20, y2: height, stroke: "#d9e2ec" }),
    svg("text", { x: x(rank), y: 10, "text-anchor": "middle" }, number(rank)),
  ];
  const bar = ([node, [low, middle, high]], k) => {
    const y = 36 + step * k;
    const box = { x: x(low) - 5, y: y - 5, width: x(high) - x(low) + 10, height: 10, rx: 5 };
    return svg(
      "a",
      { href: address({ node }) },
      svg("title", {}, `${DATA.names[node]}: rank ${low} to ${high}`),
      svg("text", { x: left - 12, y, "text-anchor": "end" }, DATA.names[node]),
      svg("rect", { ...box, fill: COLOURS[5] }),
      svg("circle", { cx: x(middle), cy: y, r: 3.5, fill: "#1f2933" }),
    );
  };
  const frame = { width, height, viewBox: `0 0 ${width} ${height}`, role: "group" };
  const title = svg("text", { x: left - 12, y: 10, "text-anchor": "end" }, "Rank");
  return savable(
    svg("svg", { ...frame, "aria-label": "Ranges of the ranks" }, title, ticks.map(tick), rows.map(bar)),
  );
}
