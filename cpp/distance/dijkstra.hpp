// Shortest paths from one source, with the edges that lie on them.
//
// Branches that cannot be predicted bound the search, so vectors do not help, and it is scalar.
#pragma once

#include <cmath>
#include <limits>

#include "graph/csr.hpp"
#include "runtime/require.hpp"
#include "runtime/stop.hpp"

namespace netsway {

// distance^power. The usual powers are spared the slow call.
inline double raised(double distance, double power) {
  if (power == 1) return distance;
  if (power == -1) return 1 / distance;
  if (power == 0) return 1;
  return std::pow(distance, power);
}

inline void require_finite_distances(const Csr& graph) {
  constexpr double kLongestPath = 1e308;
  for (EdgeId e = 0; e < graph.edge_count(); ++e)
    require(graph.weights[e] < kLongestPath / graph.n, "distances would overflow");
}

class Dijkstra {
 public:
  static constexpr double kTie = 1 + 1e-10;  // lengths within this ratio count as equal

  struct Arc {
    NodeId tail, head;
    double arrival;  // the distance to the head by way of this edge
  };

  explicit Dijkstra(const Csr& graph, double tie = kTie)
      : distance(graph.n, kFar), tie_(tie), graph_(graph), slot_(graph.n, kNoNode) {}

  void run(NodeId source) {
    for (NodeId v : order) {
      distance[v] = kFar;
      slot_[v] = kNoNode;
    }
    order.clear();
    arcs.clear();
    lower(source, 0);
    while (!heap_.empty()) {
      const NodeId u = pop();
      order.push_back(u);
      steps_.add(graph_.degree(u) + kQueueSteps);
      // Local copies stay in registers through the loop.
      const double here = distance[u];
      const double tie = tie_;
      const double* known = distance.data();
      graph_.for_edges(u, [&](NodeId v, double length) {
        const double arrival = here + length;
        if (arrival > known[v] * tie || slot_[v] == kSettled) [[likely]]
          return;
        arcs.push_back({u, v, arrival});
        if (arrival < known[v]) lower(v, arrival);
      });
    }
    std::erase_if(arcs, [&](const Arc& arc) { return arc.arrival > distance[arc.head] * tie_; });
  }

  std::vector<double> distance;
  std::vector<NodeId> order;  // those reached, nearest first
  std::vector<Arc> arcs;      // in the order of their tails

 private:
  static constexpr double kFar = std::numeric_limits<double>::infinity();
  static constexpr NodeId kSettled = kNoNode - 1;
  static constexpr std::size_t kArity = 4;  // children of an entry in the heap

  struct Entry {
    double key;
    NodeId node;
  };

  static std::size_t parent(std::size_t i) { return (i - 1) / kArity; }

  void place(std::size_t i, Entry entry) {
    heap_[i] = entry;
    slot_[entry.node] = i;
  }

  // Lowers v's distance, and puts v in the heap if it is not there.
  void lower(NodeId v, double key) {
    distance[v] = key;
    std::size_t i = slot_[v];
    if (i == kNoNode) {
      i = heap_.size();
      heap_.emplace_back();
    }
    for (; i > 0 && heap_[parent(i)].key > key; i = parent(i)) place(i, heap_[parent(i)]);
    place(i, {key, v});
  }

  NodeId pop() {
    const NodeId nearest = heap_[0].node;
    const Entry last = heap_.back();
    const std::size_t size = heap_.size() - 1;
    std::size_t i = 0;
    while (kArity * i + 1 < size) {
      const std::size_t first = kArity * i + 1;
      // Clamping to `last`, which is still in place, spares a branch on the number of children.
      const auto nearer = [&](std::size_t a, std::size_t b) {
        return heap_[b].key < heap_[a].key ? b : a;
      };
      const auto child = [&](std::size_t k) { return std::min(first + k, size); };
      const std::size_t best = nearer(nearer(first, child(1)), nearer(child(2), child(3)));
      if (heap_[best].key >= last.key) break;
      place(i, heap_[best]);
      i = best;
    }
    place(i, last);
    heap_.pop_back();
    slot_[nearest] = kSettled;
    return nearest;
  }

  double tie_;
  Csr graph_;
  std::vector<Entry> heap_;
  std::vector<NodeId> slot_;  // in the heap; kNoNode before it, and kSettled after
  Steps steps_;
};

}  // namespace netsway
