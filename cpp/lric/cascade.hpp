// A threshold cascade to which seeds are added and from which they are taken back, last first.
//
// Without a limit on steps the outcome does not depend on timing, so a new seed only continues the
// cascade. Loads are integers, in 2^-60 of the node's threshold, so taking back is exact.
#pragma once

#include "lric/lric.hpp"
#include "runtime/stop.hpp"

namespace netsway {

struct CascadeGraph {
  using Load = std::uint64_t;
  static constexpr Load kFull = static_cast<Load>(0x1p60 * (1 - kSlack));

  CascadeGraph(const Csr& graph, const CascadeRule& rule);

  Csr out;
  std::size_t max_steps;
  bool timed, minimal;
  std::vector<Load> loads;  // by edge of `out`
  std::vector<EdgeId> in_offsets;
  std::vector<std::pair<Load, NodeId>> in_edges;  // each node's, heaviest first
};

class Cascade {
 public:
  explicit Cascade(const CascadeGraph& graph)
      : g_(graph), load_(graph.out.n), active_(graph.out.n), seen_(graph.out.n) {}

  // Returns the nodes that this activates. The view lasts until the next call.
  std::span<const NodeId> add(NodeId seed);
  void take_back();

  // Calls visit(node), perhaps repeatedly, for every node that as a seed could activate another.
  template <class Visit>
  void for_triggers(Visit visit) {
    steps.add(g_.out.n);
    for (NodeId j = 0; j < g_.out.n; ++j) {
      if (g_.timed) visit(j);  // it may do so just by being early
      if (g_.timed || active_[j]) continue;
      for (EdgeId e = g_.in_offsets[j]; e < g_.in_offsets[j + 1]; ++e) {
        const auto [load, i] = g_.in_edges[e];
        if (load_[j] + load < CascadeGraph::kFull) break;
        if (!active_[i]) visit(i);
      }
    }
  }

  // Runs from nothing; returns the nodes in order of activation, and where each step's nodes end.
  std::span<const NodeId> replay(std::span<const NodeId> seeds, std::vector<std::size_t>& ends);

  Steps steps;

 private:
  void push(NodeId u, std::vector<char>& active, std::vector<NodeId>& order);
  void unpush(NodeId u);

  const CascadeGraph& g_;
  std::vector<CascadeGraph::Load> load_;  // may wrap around once a node is active, harmlessly
  std::vector<char> active_, seen_;
  std::vector<NodeId> order_, seeds_, replayed_;
  std::vector<std::size_t> marks_, ends_;
};

}  // namespace netsway
