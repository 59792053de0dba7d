// Spreading over walks. Then a depends only on the node and the level, so a tile of targets costs
// one pass over the edges for each level.
//
// The passes are bound by the bandwidth of the caches. So prefetching does not help, and neither do
// narrower tiles: the same bytes must still be loaded. What helps is to load fewer. Union is
// associative, so a quad, which is four consecutive rows, loads and unites each common neighbour
// once. While few nodes are reached, only they are visited.
#pragma once

#include "graph/sparse_vector.hpp"
#include "runtime/memory.hpp"
#include "runtime/stop.hpp"
#include "spreading/spreading.hpp"
#include "spreading/wide.hpp"

namespace netsway {

// Nodes are renumbered by their place in the model's order.
struct WalkPlan {
  explicit WalkPlan(const SpreadingModel& model);

  std::vector<NodeId> order;  // the old number of each new one
  std::vector<NodeId> place;  // the new number of each old one
  Csr links;
  std::vector<double> scale;  // the weight of a step into each node, padded to whole quads
  std::vector<double> ratios;
  bool equal_links;  // then the link weight is part of `scale`, and `links` has weights of 1
  std::vector<EdgeId> quad_starts;  // these two are explained in WalkLinks
  std::vector<NodeId> quad_heads;
};

template <class Real>
class Walks {
 public:
  static constexpr std::size_t kLanes = kWalkLanes;
  using Plan = WalkPlan;

  explicit Walks(const Plan& plan);

  // Computes the columns of up to kLanes targets, without the node `removed`, which may be kNoNode.
  void solve(std::span<const NodeId> targets, NodeId removed, Isa isa);

  // Calls visit(source, its influence on each target), for all sources that have any.
  template <class Visit>
  void for_cells(Visit visit) const {
    const auto visit_row = [&](NodeId u) { visit(plan_.order[u], &now_[u * kLanes]); };
    if (everywhere_)
      for (NodeId u = 0; u < plan_.links.n; ++u) visit_row(u);
    else
      for (NodeId u : reached_.members()) visit_row(u);
  }

 private:
  void clear();
  bool frontier_is_small() const;
  void push_frontier(const WalkLevel<Real>& level, Isa isa);
  void pull_all(const WalkLevel<Real>& level, Isa isa);

  const Plan& plan_;
  Csr in_;
  Aligned<Real> now_, next_;
  std::vector<double> scale_;    // as in the plan, but 0 at a removed node
  std::vector<double> present_;  // 1, but 0 at a removed node
  NodeSet reached_;
  bool everywhere_ = false;  // whether all nodes are visited, and reached_ is no longer kept up
  Steps steps_;
};

}  // namespace netsway
