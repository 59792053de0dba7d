// Draws all the live edges of a graph at once.
#pragma once

#include "epidemic/live_edges.hpp"
#include "epidemic/reach_counts.hpp"
#include "runtime/stop.hpp"

namespace netsway {

// Edges in one row, so that a draw costs nothing at the nodes that have no live edge.
struct EdgeLine {
  NodeId n;
  std::vector<Edge> edges;
  Hazards hazards;
};

inline EdgeLine edge_line(const Csr& graph, bool each_pair_once) {
  std::vector<Edge> edges;
  std::vector<double> chances;
  for (NodeId u = 0; u < graph.n; ++u) {
    graph.for_edges(u, [&](NodeId v, double chance) {
      if (each_pair_once && u > v) return;
      edges.emplace_back(u, v);
      chances.push_back(chance);
    });
  }
  const EdgeId one_row[] = {0, edges.size()};
  return {graph.n, std::move(edges), Hazards(one_row, chances.data())};
}

// Writes one run's live edges to `room`, which must be large enough for all the edges. The
// generator is copied so that its state can stay in registers.
inline std::span<const Edge> draw_live(const EdgeLine& line, Fate fate, std::vector<Edge>& room) {
  Edge* next = room.data();
  line.hazards.for_live(0, 1, fate,
                        [&, edges = line.edges.data()](EdgeId e, double) { *next++ = edges[e]; });
  check_stop();
  return {room.data(), next};
}

}  // namespace netsway
