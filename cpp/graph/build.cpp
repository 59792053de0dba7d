#include "graph/build.hpp"

#include <unordered_map>

#include "runtime/random.hpp"
#include "runtime/require.hpp"
#include "runtime/scheduler.hpp"
#include "runtime/stop.hpp"

namespace netsway {

std::pair<Csr, std::size_t> symmetrized(const Csr& graph, Combine opposite) {
  const Csr in = graph.reversed();
  CsrBuilder both;
  both.reserve(graph.edge_count() * (graph.symmetric() ? 1 : 2));
  std::size_t differing = 0;
  Steps steps;
  for (NodeId u = 0; u < graph.n; ++u) {
    steps.add(graph.degree(u) + in.degree(u));
    // Merges u's two sorted rows. One that has ended shows kNoNode, which is above every node.
    EdgeId out_edge = graph.offsets[u];
    EdgeId in_edge = in.offsets[u];
    while (true) {
      const NodeId head = out_edge < graph.offsets[u + 1] ? graph.heads[out_edge] : kNoNode;
      const NodeId tail = in_edge < in.offsets[u + 1] ? in.heads[in_edge] : kNoNode;
      if (head < tail) {
        both.add(head, graph.weights[out_edge++]);
      } else if (tail < head) {
        both.add(tail, in.weights[in_edge++]);
      } else if (head != kNoNode) {
        const double forth = graph.weights[out_edge++];
        const double back = in.weights[in_edge++];
        if (u < head && forth != back) ++differing;
        both.add(head, combined(forth, back, opposite));
      } else {
        break;
      }
    }
    both.end_row();
  }
  return {both.finish(true), differing};
}

// A node's neighbours are hashed as a sum of random keys. Twins with no edge between them have
// equal sums, and twins that are neighbours do once each adds its own keys. Equal sums are then
// checked.
std::vector<NodeId> first_twins(const Csr& graph) {
  constexpr int kOut = 0;
  constexpr int kIn = 1;
  constexpr std::size_t kStepsPerKey = 8;
  constexpr std::size_t kLookUpCost = 8;  // in keys
  const Csr in = graph.reversed();
  const auto key = [](NodeId v, int side) { return Random(side, v).bits(); };
  // Whether u's row becomes v's when the two are swapped.
  const auto alike = [](const Csr& rows, NodeId u, NodeId v) {
    const auto is_in_row_of_v = [&](NodeId x) {
      return std::ranges::binary_search(rows.neighbours(v), x == v ? u : x);
    };
    return rows.degree(u) == rows.degree(v) &&
           std::ranges::all_of(rows.neighbours(u), is_in_row_of_v);
  };
  std::vector<NodeId> first(graph.n);
  std::unordered_map<std::uint64_t, NodeId> seen;
  Steps steps;
  for (NodeId u = 0; u < graph.n; ++u) {
    steps.add(kStepsPerKey * (graph.degree(u) + in.degree(u) + kLookUpCost));
    std::uint64_t without_self = 0;
    for (NodeId v : graph.neighbours(u)) without_self += key(v, kOut);
    for (NodeId v : in.neighbours(u)) without_self += key(v, kIn);
    const std::uint64_t with_self = without_self + key(u, kOut) + key(u, kIn);
    first[u] = u;
    for (const std::uint64_t hash : {without_self, with_self}) {
      const NodeId v = seen.emplace(hash, u).first->second;
      if (v != u && alike(graph, u, v) && alike(in, u, v)) first[u] = first[v];
    }
  }
  return first;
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

std::vector<NodeId> places_in(const std::vector<NodeId>& order, std::size_t n) {
  require(order.size() == n, "the order must hold each node once");
  require_below(order, n, "no such node");
  std::vector<NodeId> place(n, kNoNode);
  for (NodeId i = 0; i < n; ++i) place[order[i]] = i;
  require_below(place, n, "the order must hold each node once");
  return place;
}

Csr subgraph(const Csr& graph, const std::vector<NodeId>& nodes) {
  require_below(nodes, graph.n, "no such node");
  std::vector<NodeId> place(graph.n, kNoNode);
  for (NodeId k = 0; k < nodes.size(); ++k) place[nodes[k]] = k;
  const bool in_order = std::ranges::is_sorted(nodes);
  const bool keeps_all = std::ranges::find(place, kNoNode) == place.end();
  const auto is_kept = [&](NodeId v) { return place[v] != kNoNode; };
  std::vector<EdgeId> offsets{0};
  for (NodeId u : nodes) {
    std::size_t degree = graph.degree(u);
    if (!keeps_all) degree = std::ranges::count_if(graph.neighbours(u), is_kept);
    offsets.push_back(offsets.back() + degree);
  }
  auto heads = large_vector<NodeId>(offsets.back());
  auto weights = large_vector<double>(offsets.back());
  // Parts take turns, since the long rows may all stand together.
  constexpr std::size_t kTurn = 256;  // rows
  const std::size_t parts = parts_for(offsets.back());
  for_parts(parts, [&](std::size_t part) {
    std::vector<std::pair<NodeId, double>> row;
    for (std::size_t first = part * kTurn; first < nodes.size(); first += parts * kTurn) {
      check_stop();
      for (std::size_t k = first; k < std::min(first + kTurn, nodes.size()); ++k) {
        row.clear();
        graph.for_edges(nodes[k], [&](NodeId v, double w) {
          if (is_kept(v)) row.emplace_back(place[v], w);
        });
        if (!in_order) std::ranges::sort(row, {}, &std::pair<NodeId, double>::first);
        EdgeId e = offsets[k];
        for (const auto& [head, weight] : row) {
          heads[e] = head;
          weights[e] = weight;
          ++e;
        }
      }
    }
  });
  return {std::move(offsets), std::move(heads), std::move(weights), graph.known_symmetric()};
}

}  // namespace netsway
