#include "graph/build.hpp"

#include <limits>
#include <numeric>

#include "runtime/require.hpp"
#include "runtime/stop.hpp"

namespace netsway {
namespace {

double combined(double a, double b, Combine how) {
  return how == Combine::sum ? a + b : how == Combine::min ? std::min(a, b) : std::max(a, b);
}

}  // namespace

Csr from_edges(NodeId n, const std::vector<NodeId>& tails, const std::vector<NodeId>& heads,
               const std::vector<double>& weights, Combine parallel) {
  require(n < 1u << 31, "too many nodes");
  require(tails.size() == heads.size() && tails.size() == weights.size(), "lengths differ");
  require_below(tails, n, "no such node");
  require_within(weights, 0.0, std::numeric_limits<double>::max(), "bad weight");

  std::vector<EdgeId> starts(n + 2);
  for (NodeId u : tails) ++starts[u + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<NodeId> placed_heads(tails.size());
  std::vector<double> placed_weights(tails.size());
  Steps steps;
  for (std::size_t i = 0; i < tails.size(); ++i) {
    steps.add();
    const EdgeId slot = starts[tails[i] + 1]++;
    placed_heads[slot] = heads[i];
    placed_weights[slot] = weights[i];
  }

  // Sort and merge each row, writing over the rows already read.
  std::vector<EdgeId> offsets(n + 1);
  std::vector<std::pair<NodeId, double>> row;
  EdgeId kept = 0;
  for (NodeId u = 0; u < n; ++u) {
    row.clear();
    for (EdgeId e = starts[u]; e < starts[u + 1]; ++e)
      if (placed_heads[e] != u && placed_weights[e] > 0)
        row.emplace_back(placed_heads[e], placed_weights[e]);
    steps.add(row.size());
    std::ranges::sort(row);
    for (const auto& [v, w] : row) {
      if (kept > offsets[u] && placed_heads[kept - 1] == v) {
        placed_weights[kept - 1] = combined(placed_weights[kept - 1], w, parallel);
      } else {
        placed_heads[kept] = v;
        placed_weights[kept++] = w;
      }
    }
    offsets[u + 1] = kept;
  }
  placed_heads.resize(kept);
  placed_weights.resize(kept);
  return {std::move(offsets), std::move(placed_heads), std::move(placed_weights)};
}

std::pair<Csr, std::size_t> symmetrized(const Csr& graph, Combine opposite) {
  const Csr in = graph.reversed();
  CsrBuilder both;
  both.reserve(graph.edge_count() * (graph.symmetric() ? 1 : 2));
  std::size_t differing = 0;
  Steps steps;
  for (NodeId u = 0; u < graph.n; ++u) {
    steps.add(graph.degree(u) + in.degree(u));
    for (EdgeId a = graph.offsets[u], b = in.offsets[u];;) {
      const NodeId v = a < graph.offsets[u + 1] ? graph.heads[a] : kNoNode;
      const NodeId x = b < in.offsets[u + 1] ? in.heads[b] : kNoNode;
      if (v < x) {
        both.add(v, graph.weights[a++]);
      } else if (x < v) {
        both.add(x, in.weights[b++]);
      } else if (v != kNoNode) {
        differing += u < v && graph.weights[a] != in.weights[b];
        both.add(v, combined(graph.weights[a++], in.weights[b++], opposite));
      } else {
        break;
      }
    }
    both.end_row();
  }
  return {both.finish(true), differing};
}

Csr mutual_products(const Csr& graph) {
  const Csr in = graph.reversed();
  CsrBuilder mutual;
  for (NodeId u = 0; u < graph.n; ++u) {
    EdgeId e = in.offsets[u];
    graph.for_edges(u, [&](NodeId v, double forth) {
      while (e < in.offsets[u + 1] && in.heads[e] < v) ++e;
      if (e < in.offsets[u + 1] && in.heads[e] == v) mutual.add(v, forth * in.weights[e]);
    });
    mutual.end_row();
  }
  return mutual.finish();
}

}  // namespace netsway
