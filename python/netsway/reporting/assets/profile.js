// All that the page knows of one node.
/* global DATA, state, currentView, html, fill, number, amount, sizeText, nodeLink, table, rankIn, address, curves, edgesOf, capital, influencesIn */
/* exported drawProfile, cascadeTable, reachCurves */

const PARTNERS_FOLLOWED = 5;

// The chain of the largest product, or null if a stronger one might use a link that the page lacks.
function strongestChain(view, from, to) {
  view.links = view.links || edgesOf(view.edges);
  let best = new Map([[from, { product: 1, edges: [] }]]);
  for (let round = 0, improved = true; improved && round < (DATA.maxLength || Infinity); round++) {
    const next = new Map(best);
    improved = false;
    for (const edge of view.links) {
      const start = best.get(edge.from);
      if (
        !start ||
        start.product * edge.strength <= (next.has(edge.to) ? next.get(edge.to).product : 0)
      )
        continue;
      next.set(edge.to, { product: start.product * edge.strength, edges: [...start.edges, edge] });
      improved = true;
    }
    best = next;
  }
  const chain = best.get(to);
  return chain && (chain.product >= view.cut || (chain.edges.length === 1 && view.isDirect))
    ? chain
    : null;
}

function chains(view, node, profile) {
  const pairs = [
    ...profile.sways.slice(0, 3).map(([to]) => [node, to]),
    ...profile.swayed.slice(0, 3).map(([from]) => [from, node]),
  ];
  const found = pairs.map(([from, to]) => strongestChain(view, from, to)).filter(Boolean);
  const step = (edge) => [
    html(
      "span",
      { class: "step" },
      html("span", {}, amount(edge.weight)),
      html("span", {}, `influence ${number(edge.strength)}`),
    ),
    nodeLink(edge.to),
  ];
  const meaning =
    DATA.maxLength === 1 ? "" : " A chain is as strong as the product of its direct influences.";
  return (
    found.length > 0 && [
      html("h3", {}, DATA.maxLength === 1 ? "The strongest links" : "The strongest chains"),
      html(
        "p",
        { class: "aside" },
        `Each arrow shows the amount that passes, and the direct influence that it gives.${meaning}`,
      ),
      found.map((chain) =>
        html("div", { class: "chain" }, nodeLink(chain.edges[0].from), chain.edges.map(step)),
      ),
    ]
  );
}

function tippingGroup(profile) {
  if (DATA.family !== "tipping" || !profile.receives) return null;
  const heading = html("h3", {}, "A group that tips it");
  if (!profile.group)
    return [
      heading,
      html("p", {}, "None: no allowed group of its partners reaches its threshold."),
    ];
  const [threshold, count, members] = profile.group;
  return [
    heading,
    html(
      "p",
      {},
      `It gives way to partners worth ${amount(threshold)}, of its ${DATA.received} of ${amount(profile.receives)}. `,
      count > 1 ? "These are enough together: " : "This one is enough alone: ",
      members.map(([member, weight], k) => [
        k ? ", " : "",
        nodeLink(member),
        ` (${amount(weight)})`,
      ]),
      count > members.length ? ` and its next ${number(count - members.length)} partners.` : ".",
    ),
  ];
}

function cascadeTable(node, profile) {
  const [count, defaults] = profile.cascade;
  const first = count > defaults.length ? ` These are the first ${defaults.length}.` : "";
  const told = count
    ? `${number(count)} more would lose all their capital, which is to default. In each round, losses pass one step further.${first}`
    : `No other ${DATA.one} would default.`;
  return [
    html("p", {}, "If ", nodeLink(node), ` is shocked: ${told}`),
    count > 0 &&
      table(
        "cascade",
        [
          ["Defaults", "node"],
          ["In round", "number"],
          ["Mostly through the debt of", "node"],
        ],
        defaults,
      ),
  ];
}

function reachCurves(nodes, height) {
  const { views, nodes: count } = DATA.periods[state.period];
  const reach = (view, node) =>
    rankIn(view, node) === null ? null : view.rowOf.get(node)[2] * count;
  const times = DATA.settings.map((name) => name.replace("a time of", "time"));
  return curves(
    `${capital(DATA.many)} reached by each time`,
    times,
    nodes.map((node) => [node, views.map((view) => reach(view, node))]),
    false,
    height,
  );
}

function partners(title, name, pairs, otherwise) {
  return html(
    "div",
    {},
    html("h3", {}, title),
    pairs.length
      ? table(
          name,
          [
            [capital(DATA.one), "node"],
            ["Influence", "bar"],
          ],
          pairs,
        )
      : html("p", {}, otherwise),
  );
}

function suppliers(node) {
  const { supplies } = DATA.periods[state.period];
  if (!supplies || !supplies[node] || !supplies[node][1].length) return null;
  const [use, rows] = supplies[node];
  const heading = html("h3", {}, "Its suppliers, and the true origins");
  const columns = [
    [capital(DATA.one), "node"],
    ["Sent directly", "amount"],
    ["Made there", "amount"],
    ["Lost if it stopped", "amount"],
    ["Share lost", "share"],
  ];
  if (!use) {
    const direct = rows.map((row) => row.slice(0, 2));
    const why = `Its ${DATA.sent} match or exceed its ${DATA.received}, so the data shows no use of its own, and no loss can be given.`;
    return [heading, html("p", { class: "aside" }, why), table("suppliers", columns.slice(0, 2), direct)];
  }
  const meaning = `It uses ${amount(use)} itself. The last three columns are of that use, with re-exports looked through. A loss is before anyone finds another supplier.`;
  return [
    heading,
    html("p", { class: "aside" }, meaning),
    table("suppliers", columns, rows.map((row) => [...row, row[3] / use])),
  ];
}

function swayOverTime(node) {
  const views = DATA.periods.map((period) => period.views[state.setting]);
  const influences = views.map((view) => view && view.profiles[node] && influencesIn(view, node, "swayed"));
  const totals = new Map();
  for (const own of influences.filter(Boolean))
    for (const [partner, value] of own) totals.set(partner, (totals.get(partner) || 0) + value);
  const strongest = [...totals].sort((a, b) => b[1] - a[1]).slice(0, PARTNERS_FOLLOWED);
  if (views.length < 2 || !strongest.length) return null;
  const series = strongest.map(([partner]) => [
    partner,
    influences.map((own) => (own ? own.get(partner) || 0 : null)),
  ]);
  const title = "Its partners' sway over it, over time";
  const steps = DATA.periods.map((period) => period.name);
  return [html("h3", {}, title), curves(title, steps, series, false, 200)];
}

function details(view, node, profile) {
  const [, rank, score, , size, sizeRank] = view.rowOf.get(node);
  const unknown =
    "Nothing is recorded as coming to it. That may be a gap in the data, and is no proof of independence.";
  return [
    html(
      "p",
      {},
      `Rank ${number(rank)} of ${number(DATA.periods[state.period].nodes)} by ${DATA.measure}, with a score of ${number(score)}. Its size (${DATA.sizeIs}) is ${sizeText(size)}: rank ${number(sizeRank)}.`,
    ),
    Boolean(profile.silent) &&
      html(
        "p",
        { class: "doubt" },
        "It does not report. Its flows are known only from its partners, so it may depend on others more than is shown here.",
      ),
    html(
      "div",
      { class: "columns" },
      partners("Whom it sways most", "sways", profile.sways, "Nobody."),
      partners(
        "Who sways it most",
        "swayed-by",
        profile.swayed,
        profile.receives ? "Nobody." : unknown,
      ),
    ),
    html(
      "p",
      { class: "aside" },
      DATA.influence,
      view.isDirect
        ? " Only direct links are counted in these two lists."
        : " It includes what passes through others.",
    ),
    suppliers(node),
    chains(view, node, profile),
    tippingGroup(profile),
    profile.cascade ? [html("h3", {}, "The cascade"), cascadeTable(node, profile)] : null,
    DATA.family === "spreading" &&
      DATA.settings.length > 1 && [
        html("h3", {}, `${capital(DATA.many)} reached over time`),
        reachCurves([node], 150),
      ],
  ];
}

function drawProfile() {
  const [section, view, node] = [document.getElementById("profile"), currentView(), state.node];
  section.hidden = node === null;
  if (node === null) return;
  const { nodes, name } = DATA.periods[state.period];
  const absent =
    view.rows.length < nodes
      ? `Profiles are kept for the top ${number(view.rows.length)} ${DATA.many}, and it is not among them.`
      : `It is not in the data of ${name}.`;
  const ranks = DATA.periods.map((period) => rankIn(period.views[state.setting], node));
  fill(
    section,
    html(
      "div",
      { class: "tools" },
      html("h2", {}, DATA.names[node]),
      html("button", { click: () => (location.hash = address({ node: null })) }, "Close"),
    ),
    rankIn(view, node) === null ? html("p", {}, absent) : details(view, node, view.profiles[node]),
    swayOverTime(node),
    ranks.length > 1 && [
      html("h3", {}, "Its rank over time"),
      curves(
        "Its rank over time",
        DATA.periods.map((period) => period.name),
        [[node, ranks]],
        true,
        150,
      ),
    ],
  );
}
