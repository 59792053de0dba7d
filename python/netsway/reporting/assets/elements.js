// The page's data, and the means to build elements. A label only ever enters the page as a text
// node, so it cannot become markup.
/* exported DATA, INK, GRID_GREY, OUTLINE_GREY, ORANGE, byId, fill, html, svg, aside, toolRow */
/* exported figureAttributes, figureWidth, capitalize, separatedBy, clamp */

const DATA = JSON.parse(document.getElementById("data").textContent);

const INK = "#1f2933";
const GRID_GREY = "#d9e2ec";
const OUTLINE_GREY = "#8593a1";
const ORANGE = "#d55e00";

const SVG_NAMESPACE = "http://www.w3.org/2000/svg";
const WIDEST_FIGURE = 900; // pixels
const SECTION_PADDING = 36; // pixels, of both sides together

function byId(id) {
  return document.getElementById(id);
}

// Replaces an element's content. The children may be nested in arrays, and null stands for none.
function fill(element, ...children) {
  const present = children.flat(Infinity).filter((child) => child !== null);
  element.replaceChildren(...present);
  return element;
}

// An attribute whose value is a function becomes a listener for the event of that name.
function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else element.setAttribute(name, value);
  }
}

function html(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  setAttributes(element, attributes);
  return fill(element, children);
}

function svg(tag, attributes = {}, ...children) {
  const element = document.createElementNS(SVG_NAMESPACE, tag);
  setAttributes(element, attributes);
  return fill(element, children);
}

// A paragraph of explanation, in quieter type.
function aside(...children) {
  return html("p", { class: "aside" }, children);
}

function toolRow(...children) {
  return html("div", { class: "tools" }, children);
}

// The attributes of an <svg> whose coordinates are pixels. Screen readers announce the title.
function figureAttributes(title, width, height, role = "group") {
  return { width, height, viewBox: `0 0 ${width} ${height}`, role, "aria-label": title };
}

function figureWidth() {
  const available = document.querySelector("main").clientWidth - SECTION_PADDING;
  return Math.min(available, WIDEST_FIGURE);
}

function capitalize(text) {
  return text[0].toUpperCase() + text.slice(1);
}

// The items, with the separator between each two.
function separatedBy(separator, items) {
  return items.flatMap((item) => [separator, item]).slice(1);
}

function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}
