// The chains of links along which a node's strongest influences pass. A chain is
// { edges, strength }, and its strength is the product of those of its edges.
/* global DATA, html, aside, nodeLink, formatNumber, formatAmount */
/* exported chainsPart */

const CHAINS_EACH_WAY = 3;

// The strongest chain from `source` to each node that it reaches, by the method of Bellman and
// Ford: after k rounds, the best chains of up to k links are known.
function strongestChainsFrom(links, source) {
  const mostLinks = DATA.maxLength || Infinity;
  let chainTo = new Map([[source, { strength: 1, edges: [] }]]);
  for (let round = 0; round < mostLinks; round++) {
    const improved = new Map(chainTo);
    let hasImproved = false;
    for (const edge of links) {
      const start = chainTo.get(edge.from);
      if (!start) continue;
      const strength = start.strength * edge.strength;
      const rival = improved.get(edge.to);
      const strengthToBeat = rival ? rival.strength : 0;
      if (strength > strengthToBeat) {
        improved.set(edge.to, { strength, edges: [...start.edges, edge] });
        hasImproved = true;
      }
    }
    if (!hasImproved) break;
    chainTo = improved;
  }
  return chainTo;
}

// Null if there is no chain, or if a stronger one might use a link that the page lacks.
function strongestChain(view, from, to) {
  const chain = strongestChainsFrom(view.links, from).get(to);
  if (!chain) return null;
  // No link is stronger than 1, so a chain is never stronger than any one of its links.
  if (chain.strength >= view.strongestMissingLink) return chain;
  // Where the page counts only direct links, a single link has no rival.
  if (view.isDirect && chain.edges.length === 1) return chain;
  return null;
}

function chainElement({ edges }) {
  const steps = edges.map((edge) => {
    const amount = html("span", {}, formatAmount(edge.weight));
    const influence = html("span", {}, `influence ${formatNumber(edge.strength)}`);
    return [html("span", { class: "step" }, amount, influence), nodeLink(edge.to)];
  });
  return html("div", { class: "chain" }, nodeLink(edges[0].from), steps);
}

// The part of a profile with the chains from the node and to it, for its strongest partners.
function chainsPart(view, node) {
  const { sways, swayedBy } = view.profiles.get(node);
  const targets = sways.slice(0, CHAINS_EACH_WAY);
  const sources = swayedBy.slice(0, CHAINS_EACH_WAY);
  const outward = targets.map((target) => strongestChain(view, node, target.node));
  const inward = sources.map((source) => strongestChain(view, source.node, node));
  const chains = [...outward, ...inward].filter((chain) => chain !== null);
  if (chains.length === 0) return null;

  let title = "The strongest links";
  let meaning = "Each arrow shows the amount that passes, and the direct influence that it gives.";
  if (DATA.maxLength !== 1) {
    title = "The strongest chains";
    meaning += " A chain is as strong as the product of its direct influences.";
  }
  return [html("h3", {}, title), aside(meaning), chains.map(chainElement)];
}
