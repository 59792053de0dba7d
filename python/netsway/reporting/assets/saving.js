// Saving a figure as SVG or PNG, and a table as CSV.
/* global html, toolRow */
/* exported saveCsv, saveButtons, savableFigure */

const PNG_SCALE = 3; // pixels of the file for each pixel of the page
const DOWNLOAD_START_MS = 1000; // how long the browser gets to begin a download
const BYTE_ORDER_MARK = "\ufeff"; // without it, Excel garbles names with accents
// Matches at the start of a text that a spreadsheet would run as a formula.
const FORMULA_START = /^(?='*[=+\-@\t\r])/;
// A saved figure has no style sheet, so each of its elements takes these properties along.
const COPIED_STYLES = [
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

function download(fileName, blob) {
  const url = URL.createObjectURL(blob);
  html("a", { href: url, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(url), DOWNLOAD_START_MS);
}

function csvCell(value) {
  if (value === null) return "";
  if (typeof value !== "string") return value;
  const harmless = value.replace(FORMULA_START, "'"); // an apostrophe marks it as text
  return `"${harmless.replace(/"/g, '""')}"`;
}

function saveCsv(name, rows) {
  const lines = rows.map((cells) => cells.map(csvCell).join(","));
  const parts = [BYTE_ORDER_MARK, lines.join("\n"), "\n"];
  download(`${name}.csv`, new Blob(parts, { type: "text/csv" }));
}

// The text of an SVG file that looks like the picture without the page around it.
function standaloneSvg(picture) {
  const copy = picture.cloneNode(true);
  const copiedElements = copy.querySelectorAll("*");
  picture.querySelectorAll("*").forEach((original, index) => {
    const element = copiedElements[index];
    const style = getComputedStyle(original);
    for (const name of COPIED_STYLES) element.style.setProperty(name, style.getPropertyValue(name));
    element.removeAttribute("href");
  });
  const { width, height } = picture.getBoundingClientRect();
  copy.setAttribute("width", Math.round(width));
  copy.setAttribute("height", Math.round(height));
  copy.style.background = "#fff";
  return new XMLSerializer().serializeToString(copy);
}

function saveSvg(name, picture) {
  download(`${name}.svg`, new Blob([standaloneSvg(picture)], { type: "image/svg+xml" }));
}

function savePng(name, picture) {
  const image = new Image();
  image.addEventListener("load", () => {
    const width = image.width * PNG_SCALE;
    const height = image.height * PNG_SCALE;
    const canvas = html("canvas", { width, height });
    canvas.getContext("2d").drawImage(image, 0, 0, width, height);
    canvas.toBlob((blob) => download(`${name}.png`, blob));
  });
  image.src = `data:image/svg+xml,${encodeURIComponent(standaloneSvg(picture))}`;
}

function saveButtons(name, picture) {
  function button(format, save) {
    const click = () => save(name, picture);
    return html("button", { click, "aria-label": `Save ${name} as ${format}` }, `Save ${format}`);
  }
  return toolRow(html("span", {}, button("SVG", saveSvg), " ", button("PNG", savePng)));
}

// The picture with its buttons. Its title is also the name of the saved file.
function savableFigure(picture) {
  const title = picture.getAttribute("aria-label");
  return html("figure", {}, picture, saveButtons(title, picture));
}
