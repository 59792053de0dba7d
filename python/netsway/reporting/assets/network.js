// The picture of the leading nodes. It is drawn in pixels, and drawn again at each zoom, so that
// its text keeps its size.
/* global DATA, state, currentPeriod, currentView, address, byId, fill, svg, clamp */
/* global formatNumber, formatAmount, formatSize, placeNames, nameElements */
/* exported drawNetwork */

const CANVAS = { width: 900, height: 620 }; // on which pictures.py has placed the discs
const UPRIGHT_BELOW = 600; // in a narrower page, the picture stands upright
const BORDER_WIDTH = 2; // of both sides together
const LEAST_RADIUS = 3;
const RADIUS_SPAN = 21; // what the highest score adds to that, at the canvas's own size

// An arrow's measures grow with its strength, which runs from 0 to 1.
const SHAFT_WIDTH = { least: 0.6, span: 2.4 };
const HEAD_LENGTH = { least: 6, span: 4 };
const HEAD_SLENDERNESS = 2.4; // its length, over half its width
const TIP_GAP = 1; // between the tip and its disc
const SIDESTEP = 3; // by which two opposite arrows each move aside

const MOST_ZOOM = 8;
const ZOOM_STEP = 1.5;
const WHEEL_PIXELS = 300; // scrolling this far zooms by a factor of e
const LEAST_DRAG = 2; // a smaller movement is the jitter of a click
const PAN_BY_KEY = {
  ArrowLeft: [-0.1, 0],
  ArrowRight: [0.1, 0],
  ArrowUp: [0, -0.1],
  ArrowDown: [0, 0.1],
};

const networkPicture = byId("network");
// x and y are the point in the middle of the view, as shares of the picture's width and height.
const camera = { zoom: 1, x: 0.5, y: 0.5 };

function drawNetwork() {
  const view = currentView();
  const frame = networkFrame();
  const discs = view.discs.map((disc) => discInFrame(disc, frame));
  const strongest = Math.max(0, ...view.arrows.map((edge) => edge.strength));
  const leastStrength = byId("strength").value * strongest;
  const edges = view.arrows.filter((edge) => edge.strength >= leastStrength);

  // A node's element is made with the scene, so that pointing at it can dim all the others.
  const scene = { edges, discs, arrows: arrowElements(edges, discs), marks: [] };
  const nameBoxes = placeNames(discs, frame.width, frame.height);
  scene.marks = discs.map((disc) => nodeElement(disc, nameBoxes.get(disc.node), scene));

  networkPicture.setAttribute("viewBox", `0 0 ${frame.width} ${frame.height}`);
  networkPicture.classList.toggle("zoomed", isZoomed());
  byId("least").textContent = formatNumber(leastStrength);
  fill(networkPicture, scene.arrows, scene.marks);
}

function networkFrame() {
  const width = networkPicture.parentElement.clientWidth - BORDER_WIDTH;
  const isUpright = width < UPRIGHT_BELOW;
  const shape = isUpright ? CANVAS.width / CANVAS.height : CANVAS.height / CANVAS.width;
  return { width, height: Math.round(width * shape), isUpright };
}

// Where the camera sees a disc, and how large it is. Its area grows with its score.
function discInFrame({ node, x, y, relativeScore }, { width, height, isUpright }) {
  let across = x / CANVAS.width;
  let down = y / CANVAS.height;
  if (isUpright) [across, down] = [down, across];
  const scale = Math.max(width, height) / CANVAS.width;
  return {
    node,
    x: ((across - camera.x) * camera.zoom + 0.5) * width,
    y: ((down - camera.y) * camera.zoom + 0.5) * height,
    radius: LEAST_RADIUS + RADIUS_SPAN * scale * Math.sqrt(relativeScore),
  };
}

function arrowElements(edges, discs) {
  const discOf = new Map(discs.map((disc) => [disc.node, disc]));
  return edges.map((edge) => {
    const hasOpposite = edges.some((other) => other.from === edge.to && other.to === edge.from);
    const sidestep = hasOpposite ? SIDESTEP : 0;
    return arrowElement(edge, discOf.get(edge.from), discOf.get(edge.to), sidestep);
  });
}

function arrowElement(edge, source, target, sidestep) {
  const length = Math.hypot(target.x - source.x, target.y - source.y) || 1;
  const dx = (target.x - source.x) / length;
  const dy = (target.y - source.y) / length;
  // The point that lies so far from a disc's centre along the arrow, and so far across it.
  function point(disc, along, across = 0) {
    const offset = across + sidestep;
    return `${disc.x + along * dx - offset * dy},${disc.y + along * dy + offset * dx}`;
  }
  const headLength = HEAD_LENGTH.least + HEAD_LENGTH.span * edge.strength;
  const halfHeadWidth = headLength / HEAD_SLENDERNESS;
  const tip = -target.radius - TIP_GAP;
  const base = tip - headLength;
  const shaft = `M${point(source, source.radius)}L${point(target, base)}`;
  const corners = [
    point(target, tip),
    point(target, base, halfHeadWidth),
    point(target, base, -halfHeadWidth),
  ];
  const shaftWidth = SHAFT_WIDTH.least + SHAFT_WIDTH.span * edge.strength;

  const ends = `${DATA.names[edge.from]} \u2192 ${DATA.names[edge.to]}`;
  const figures = `influence ${formatNumber(edge.strength)}, amount ${formatAmount(edge.weight)}`;
  return svg(
    "g",
    { class: "arrow" },
    svg("title", {}, `${ends}: ${figures}`),
    svg("path", { d: shaft, "stroke-width": shaftWidth }),
    svg("path", { d: `M${corners.join("L")}Z`, stroke: "none" }),
  );
}

function nodeElement(disc, nameBox, scene) {
  const { node } = disc;
  const attributes = {
    href: address({ node }),
    class: nodeClass(node),
    "aria-label": DATA.names[node],
    pointerenter: () => highlight(scene, node),
    pointerleave: () => highlight(scene, null),
    focus: () => highlight(scene, node),
    blur: () => highlight(scene, null),
  };
  const tooltip = svg("title", {}, DATA.names[node]);
  const circle = svg("circle", { cx: disc.x, cy: disc.y, r: disc.radius }, tooltip);
  const name = nameBox ? nameElements(disc, nameBox) : null;
  return svg("a", attributes, circle, name);
}

// The class by which page.css colours the chosen node, and the members of the first community.
function nodeClass(node) {
  const [firstCommunity = []] = currentPeriod().communities;
  if (node === state.node) return "chosen";
  if (firstCommunity.includes(node)) return "apart";
  return "";
}

// Dims all but a node, its arrows and its neighbours, and shows its figures. Null undoes that.
function highlight({ edges, discs, arrows, marks }, node) {
  const near = new Set([node]);
  edges.forEach((edge, index) => {
    let emphasis = "";
    if (edge.from === node || edge.to === node) {
      emphasis = "lit";
      near.add(edge.from).add(edge.to);
    } else if (node !== null) {
      emphasis = "dimmed";
    }
    arrows[index].setAttribute("class", `arrow ${emphasis}`);
  });
  discs.forEach((disc, index) => {
    marks[index].classList.toggle("dimmed", node !== null && !near.has(disc.node));
  });
  byId("hover").textContent = hoverText(node);
}

function hoverText(node) {
  const row = currentView().rowOf.get(node);
  if (!row) return "";
  const text = `rank ${row.rank}, score ${formatNumber(row.score)}, size ${formatSize(row.size)}`;
  return `${DATA.names[node]}: ${text}`;
}

function isZoomed() {
  return camera.zoom > 1;
}

// Sets the zoom, and pans by these shares of the view. The view stays within the picture.
function moveCamera(zoom, dx = 0, dy = 0) {
  camera.zoom = clamp(zoom, 1, MOST_ZOOM);
  const halfView = 0.5 / camera.zoom;
  camera.x = clamp(camera.x + dx / camera.zoom, halfView, 1 - halfView);
  camera.y = clamp(camera.y + dy / camera.zoom, halfView, 1 - halfView);
  drawNetwork();
}

function zoomBy(factor) {
  moveCamera(camera.zoom * factor);
}

function zoomByWheel(event) {
  if (!event.ctrlKey && !isZoomed()) return; // then the wheel scrolls the page
  event.preventDefault();
  zoomBy(Math.exp(-event.deltaY / WHEEL_PIXELS));
}

function panByDragging(event) {
  const isMainButtonDown = event.buttons === 1;
  if (!isMainButtonDown || !isZoomed()) return;
  if (Math.hypot(event.movementX, event.movementY) < LEAST_DRAG) return;
  networkPicture.setPointerCapture(event.pointerId);
  const dx = -event.movementX / networkPicture.clientWidth;
  const dy = -event.movementY / networkPicture.clientHeight;
  moveCamera(camera.zoom, dx, dy);
}

// Only while a button has the focus, since the slider needs the arrow keys for itself.
function panByKey(event) {
  const pan = PAN_BY_KEY[event.key];
  if (!pan || !isZoomed() || event.target.tagName !== "BUTTON") return;
  event.preventDefault();
  moveCamera(camera.zoom, ...pan);
}

byId("strength").addEventListener("input", drawNetwork);
byId("zoom-in").addEventListener("click", () => zoomBy(ZOOM_STEP));
byId("zoom-out").addEventListener("click", () => zoomBy(1 / ZOOM_STEP));
byId("zoom-reset").addEventListener("click", () => moveCamera(1));
networkPicture.addEventListener("wheel", zoomByWheel);
networkPicture.addEventListener("pointermove", panByDragging);
networkPicture.parentElement.addEventListener("keydown", panByKey);
