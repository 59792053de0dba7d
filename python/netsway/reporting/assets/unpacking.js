// Gives names to the fields of the page's data, which views.py, pictures.py and peers.py write as
// arrays to keep the file small. A node is always its index in DATA.names.
/* global DATA */
/* exported PERIODS */

// An array of arrays as an array of objects with these fields.
function records(arrays, fields) {
  return arrays.map((values) => record(values, fields));
}

function record(values, fields) {
  return Object.fromEntries(fields.map((field, index) => [field, values[index]]));
}

// Like `records`, for one flat array that holds the records one after another.
function flatRecords(flat, fields) {
  const unpacked = [];
  for (let start = 0; start < flat.length; start += fields.length) {
    unpacked.push(record(flat.slice(start, start + fields.length), fields));
  }
  return unpacked;
}

// An object whose keys are nodes as a Map, with each value unpacked. Null stays null.
function byNode(packed, unpack) {
  if (packed === null) return null;
  return new Map(Object.entries(packed).map(([node, value]) => [Number(node), unpack(value)]));
}

function unpackProfile(packed) {
  const profile = {
    sways: records(packed.sways, ["node", "influence"]),
    swayedBy: records(packed.swayed, ["node", "influence"]),
    receives: packed.receives,
    isNonReporter: Boolean(packed.nonReporter),
    tippingGroup: null,
    cascade: null,
  };
  if (packed.group) {
    const [threshold, count, largest] = packed.group;
    profile.tippingGroup = { threshold, count, largest: records(largest, ["node", "weight"]) };
  }
  if (packed.cascade) {
    const [count, first] = packed.cascade;
    profile.cascade = { count, first: records(first, ["node", "round", "cause"]) };
  }
  return profile;
}

// A view is one period at one setting. It is null if it would have taken too long to compute.
function unpackView(packed) {
  if (packed === null) return null;
  const edgeFields = ["from", "to", "strength", "weight"];
  const rows = records(packed.rows, ["node", "rank", "score", "error", "size", "sizeRank"]);
  return {
    findings: records(packed.findings, ["heading", "sentence"]),
    definition: packed.definition,
    // Whether its influences are only those of direct links.
    isDirect: packed.isDirect,
    // The nodes that the page lists, best first. Each of them also has a profile.
    rows,
    rowOf: new Map(rows.map((row) => [row.node, row])),
    profiles: byNode(packed.profiles, unpackProfile),
    hiddenPlayers: records(packed.hidden, ["node", "rank", "sizeRank", "reason"]),
    // Total influences among the listed nodes. Weaker ones than `leastInfluence` are left out.
    influences: flatRecords(packed.influences.cells, ["from", "to", "influence"]),
    leastInfluence: packed.influences.least,
    // Direct links among the listed nodes, and the strength of the strongest that is left out.
    links: flatRecords(packed.edges, edgeFields),
    strongestMissingLink: packed.cut,
    // The picture of the network.
    discs: records(packed.network.nodes, ["node", "x", "y", "relativeScore"]),
    arrows: flatRecords(packed.network.arrows, edgeFields),
  };
}

function unpackSupplies([use, suppliers]) {
  return { use, suppliers: records(suppliers, ["node", "sent", "made", "lost"]) };
}

function unpackPeriod(packed) {
  return {
    name: packed.name,
    nodeCount: packed.nodes,
    views: packed.views.map(unpackView),
    // Whether the settings that were not asked for have only rough scores.
    isRough: packed.rough,
    // The rest is for the setting that was asked for.
    agreement: records(packed.agreement, ["title", "meaning", "tau", "leader"]),
    communities: packed.communities,
    ranges: byNode(packed.ranges, (ranks) => record(ranks, ["best", "median", "worst"])),
    rangesCaption: packed.assumptions,
    supplies: byNode(packed.supplies, unpackSupplies),
  };
}

const PERIODS = DATA.periods.map(unpackPeriod);
