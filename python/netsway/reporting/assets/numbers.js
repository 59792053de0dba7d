// How numbers are written on the page.
/* global DATA */
/* exported formatNumber, formatCompact, formatAmount, formatShare */

const EXPONENT_BELOW = 1e-4;
const WHOLE_FROM = 100;
const WORDS_FROM = 1e6;
const ROUNDS_TO_NO_PERCENT = 0.005;

// Three significant digits, or all of the whole part: 0.0123, 12.3 or 12,345.
function formatNumber(value) {
  const size = Math.abs(value);
  if (size > 0 && size < EXPONENT_BELOW) return value.toExponential(2);
  if (size >= WHOLE_FROM) return value.toLocaleString("en", { maximumFractionDigits: 0 });
  return value.toLocaleString("en", { maximumSignificantDigits: 3 });
}

// Like formatNumber, but with a word for a large number: "12.3 million".
function formatCompact(value) {
  if (value < WORDS_FROM) return formatNumber(value);
  const inWords = { notation: "compact", compactDisplay: "long", maximumSignificantDigits: 3 };
  return value.toLocaleString("en", inWords);
}

// A weight, with the page's unit if it has one.
function formatAmount(value) {
  return `${formatCompact(value)} ${DATA.unit}`.trim();
}

function formatShare(share) {
  if (share > 0 && share < ROUNDS_TO_NO_PERCENT) return "<1%";
  return `${Math.round(100 * share)}%`;
}
