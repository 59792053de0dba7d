// A threshold cascade to which seeds are added and from which they are taken back, last first.
//
// Without a limit on steps the outcome does not depend on timing, so a new seed only continues the
// cascade. Loads are integers, in 2^-60 of the node's threshold, so taking back is exact.
#pragma once

#include "lric/lric.hpp"
#include "runtime/stop.hpp"

namespace netsway {

// A graph whose weights are turned into loads: shares of the threshold of the edge's head.
struct CascadeGraph {
  using Load = std::uint64_t;
  static constexpr double kLoadPerThreshold = 0x1p60;
  static constexpr Load kFull = static_cast<Load>(kLoadPerThreshold * (1 - kSlack));

  CascadeGraph(const Csr& graph, const CascadeRule& rule);

  Csr out;
  std::size_t max_steps;
  bool timed;    // whether max_steps can cut a cascade short; then every new seed replays it
  bool minimal;  // as in CascadeRule
  std::vector<Load> loads;  // by edge of `out`
  std::vector<EdgeId> in_offsets;
  std::vector<std::pair<Load, NodeId>> in_edges;  // each node's, heaviest first
};

class Cascade {
 public:
  explicit Cascade(const CascadeGraph& graph)
      : graph_(graph), load_(graph.out.n), active_(graph.out.n), replay_active_(graph.out.n) {}

  // Returns the nodes that this activates. The view lasts until the next call.
  std::span<const NodeId> add(NodeId seed);
  // Undoes the last add().
  void take_back();

  // Calls visit(node), perhaps repeatedly, for every node that as a seed could activate another.
  template <class Visit>
  void for_triggers(Visit visit) {
    steps.add(graph_.out.n);
    for (NodeId j = 0; j < graph_.out.n; ++j) {
      if (graph_.timed) {
        visit(j);  // it may do so just by being early
        continue;
      }
      if (active_[j]) continue;
      for (EdgeId e = graph_.in_offsets[j]; e < graph_.in_offsets[j + 1]; ++e) {
        const auto [load, i] = graph_.in_edges[e];
        if (load_[j] + load < CascadeGraph::kFull) break;
        if (!active_[i]) visit(i);
      }
    }
  }

  // Runs from nothing; returns the nodes in order of activation, and where each step's nodes end.
  std::span<const NodeId> replay(std::span<const NodeId> seeds, std::vector<std::size_t>& ends);

  Steps steps;

 private:
  // Adds u's loads to its neighbours, and appends to `order` those that this activates.
  void push(NodeId u, std::vector<char>& active, std::vector<NodeId>& order);
  void unpush(NodeId u);

  const CascadeGraph& graph_;
  std::vector<CascadeGraph::Load> load_;  // may wrap around once a node is active, harmlessly
  std::vector<char> active_;
  std::vector<NodeId> order_;  // the active nodes, in order of activation
  std::vector<NodeId> seeds_;
  std::vector<std::size_t> marks_;  // the size of order_ before each seed

  // Scratch space for replays.
  std::vector<char> replay_active_;
  std::vector<NodeId> replayed_;
  std::vector<std::size_t> step_ends_;
};

}  // namespace netsway
