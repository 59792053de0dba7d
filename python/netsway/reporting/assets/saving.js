// Saving a figure as SVG or PNG.
/* global html, offer */
/* exported saveButtons, savable */

const PNG_SCALE = 3;
// A saved figure has no style sheet, so each element takes these along.
const STYLES = [
  "fill",
  "fill-opacity",
  "stroke",
  "stroke-width",
  "stroke-dasharray",
  "vector-effect",
  "opacity",
  "font-family",
  "font-size",
  "font-weight",
  "paint-order",
  "dominant-baseline",
  "visibility",
];

function standalone(picture) {
  const copy = picture.cloneNode(true);
  const copies = [...copy.querySelectorAll("*")];
  [...picture.querySelectorAll("*")].forEach((element, k) => {
    const style = getComputedStyle(element);
    for (const name of STYLES) copies[k].style.setProperty(name, style.getPropertyValue(name));
    copies[k].removeAttribute("href");
  });
  const { width, height } = picture.getBoundingClientRect();
  copy.setAttribute("width", Math.round(width));
  copy.setAttribute("height", Math.round(height));
  copy.style.background = "#fff";
  return new XMLSerializer().serializeToString(copy);
}

function savePng(name, picture) {
  const image = new Image();
  image.addEventListener("load", () => {
    const size = { width: image.width * PNG_SCALE, height: image.height * PNG_SCALE };
    const canvas = html("canvas", size);
    canvas.getContext("2d").drawImage(image, 0, 0, size.width, size.height);
    canvas.toBlob((blob) => offer(`${name}.png`, blob));
  });
  image.src = `data:image/svg+xml,${encodeURIComponent(standalone(picture))}`;
}

function saveButtons(name, picture) {
  const saveSvg = () =>
    offer(`${name}.svg`, new Blob([standalone(picture)], { type: "image/svg+xml" }));
  const button = (kind, click) =>
    html("button", { click, "aria-label": `Save ${name} as ${kind}` }, `Save ${kind}`);
  return html(
    "div",
    { class: "tools" },
    html("span", {}, button("SVG", saveSvg), " ", button("PNG", () => savePng(name, picture))),
  );
}

function savable(picture) {
  return html("figure", {}, picture, saveButtons(picture.getAttribute("aria-label"), picture));
}
