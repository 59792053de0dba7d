// How many nodes each node of a directed graph reaches, with no cost at nodes that have no edge.
//
// Strong components are found by Tarjan's method, which finishes each after all that it leads to.
// Each component then hangs from the successor that begins the heaviest path. A walk down that
// forest keeps the parent's reach marked, so a search only visits what the child adds to it.
#pragma once

#include <utility>

#include "graph/sparse_vector.hpp"
#include "runtime/stop.hpp"

namespace netsway {

using Edge = std::pair<NodeId, NodeId>;

class ReachCounts {
 public:
  explicit ReachCounts(NodeId n);

  // `edges` are sorted by tail.
  void count(std::span<const Edge> edges);

  // Calls visit(node, how many it reaches) for each tail.
  template <class Visit>
  void for_sizes(Visit visit) const {
    for (NodeId u = 0; u < tails_; ++u) visit(nodes_[u], components_[component_of_[u]].reach);
  }

 private:
  struct Frame {
    NodeId node, number;
    EdgeId next;
  };
  struct Component {
    EdgeId first, last;  // of its links
    NodeId size, heaviest_path = size, reach = size;
    NodeId parent = kNoNode, child = kNoNode, sibling = kNoNode;
    NodeId marked_before = 0;
  };

  std::span<const NodeId> successors(NodeId c) const {
    return {links_.data() + components_[c].first, links_.data() + components_[c].last};
  }

  void renumber(std::span<const Edge> edges);
  void condense();
  void finish(NodeId root);
  NodeId plant_forest();
  void mark_reach(NodeId c);

  // The graph of the ends alone: first the tails, then the sinks.
  NodeId tails_ = 0, sinks_ = 0;
  std::vector<NodeId> nodes_, number_of_, heads_;
  std::vector<EdgeId> offsets_;

  std::vector<NodeId> component_of_, low_, open_, links_;
  std::vector<Frame> path_;
  std::vector<Component> components_;
  NodeSet marked_;
  Steps steps_;
};

}  // namespace netsway
