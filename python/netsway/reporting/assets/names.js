// The names in the picture of the network. Each stands beside its own disc, clear of all discs and
// other names. One that has no room is left out until the reader zooms in. Lengths are in pixels.
/* global DATA, state, svg, textWidth */
/* exported placeNames, nameElements */

const LONGEST_UNBROKEN_NAME = 13; // characters
const NAME_LINE_HEIGHT = 13;
const NAME_PADDING = { x: 2, y: 1.5 };
const CLOSE_GAP = 1; // between a disc and its name
const WIDE_GAPS = [14, 30, 50]; // at these, a line leads from the disc to its name
const SMALL_RADIUS = 7; // the name of a disc up to this size is not worth such a line
// The directions from a disc to its name, in the order tried: below, above, beside, diagonally.
const NAME_DIRECTIONS = [
  [0, 1],
  [0, -1],
  [1, 0],
  [-1, 0],
  [0.7, 0.7],
  [-0.7, 0.7],
  [0.7, -0.7],
  [-0.7, -0.7],
];

// A long name breaks after the space that is nearest to its middle.
function linesOf(name) {
  const breaks = [...name.matchAll(/ /g)].map((space) => space.index + 1);
  if (name.length <= LONGEST_UNBROKEN_NAME || breaks.length === 0) return [name];
  const fromMiddle = (index) => Math.abs(index - name.length / 2);
  const [best] = breaks.sort((a, b) => fromMiddle(a) - fromMiddle(b));
  return [name.slice(0, best), name.slice(best)];
}

// The boxes in which a disc's name might stand, best first. A box's x and y are its centre.
function candidateBoxes(disc) {
  const lines = linesOf(DATA.names[disc.node]);
  const halfWidth = Math.max(...lines.map(textWidth)) / 2 + NAME_PADDING.x;
  const halfHeight = (NAME_LINE_HEIGHT / 2) * lines.length + NAME_PADDING.y;
  const gaps = [CLOSE_GAP];
  if (disc.radius > SMALL_RADIUS || disc.node === state.node) gaps.push(...WIDE_GAPS);

  const boxes = [];
  for (const gap of gaps) {
    for (const [dx, dy] of NAME_DIRECTIONS) {
      const x = disc.x + dx * (disc.radius + gap) + Math.sign(dx) * halfWidth;
      const y = disc.y + dy * (disc.radius + gap) + Math.sign(dy) * halfHeight;
      boxes.push({ x, y, halfWidth, halfHeight, gap, dx, dy });
    }
  }
  return boxes;
}

function fitsInPicture({ x, y, halfWidth, halfHeight }, width, height) {
  const fitsAcross = x >= halfWidth && x + halfWidth <= width;
  const fitsDown = y >= halfHeight && y + halfHeight <= height;
  return fitsAcross && fitsDown;
}

function boxesOverlap(a, b) {
  const overlapAcross = Math.abs(a.x - b.x) <= a.halfWidth + b.halfWidth;
  const overlapDown = Math.abs(a.y - b.y) <= a.halfHeight + b.halfHeight;
  return overlapAcross && overlapDown;
}

function boxTouchesDisc(box, disc) {
  const xBeyondBox = Math.max(Math.abs(disc.x - box.x) - box.halfWidth, 0);
  const yBeyondBox = Math.max(Math.abs(disc.y - box.y) - box.halfHeight, 0);
  return Math.hypot(xBeyondBox, yBeyondBox) <= disc.radius;
}

// Returns a Map from node to box, for the names that have room. The chosen node has the first pick,
// and then the discs from the largest down.
function placeNames(discs, width, height) {
  const boxOf = new Map();
  function isFree(box) {
    if (!fitsInPicture(box, width, height)) return false;
    if ([...boxOf.values()].some((other) => boxesOverlap(box, other))) return false;
    return !discs.some((disc) => boxTouchesDisc(box, disc));
  }
  const chosen = discs.filter((disc) => disc.node === state.node);
  const others = discs.filter((disc) => disc.node !== state.node);
  others.sort((a, b) => b.radius - a.radius);
  for (const disc of [...chosen, ...others]) {
    const box = candidateBoxes(disc).find(isFree);
    if (box) boxOf.set(disc.node, box);
  }
  return boxOf;
}

// The text of a disc's name, with the line that leads to it if it is far away.
function nameElements(disc, box) {
  const lines = linesOf(DATA.names[disc.node]);
  const middleLine = (lines.length - 1) / 2;
  const spans = lines.map((line, index) =>
    svg("tspan", { x: box.x, y: box.y + NAME_LINE_HEIGHT * (index - middleLine) }, line),
  );
  const text = svg("text", { "text-anchor": "middle" }, spans);
  if (box.gap === CLOSE_GAP) return [text];

  const rimX = disc.x + box.dx * disc.radius;
  const rimY = disc.y + box.dy * disc.radius;
  const path = `M${rimX} ${rimY}l${box.dx * box.gap} ${box.dy * box.gap}`;
  return [svg("path", { class: "leader", d: path }), text];
}
