// How many nodes each node of a directed graph reaches, in the time of its edges alone.
//
// Strong components are found by Tarjan's method, which finishes each after all that it leads to.
// A component with one way out adds its size to that successor's count. The others need a search,
// and most of those would cross the largest component's whole shadow, which is counted once.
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
    NodeId size, reach;
    bool above;  // whether it reaches the largest
  };

  std::span<const NodeId> successors(NodeId c) const {
    return {links_.data() + components_[c].first, links_.data() + components_[c].last};
  }

  void renumber(std::span<const Edge> edges);
  void condense();
  void finish(NodeId root);
  NodeId search(NodeId from, NodeSet& found, bool skip_shadow);

  // The graph of the ends alone: first the tails, then the sinks.
  NodeId tails_ = 0, sinks_ = 0;
  std::vector<NodeId> nodes_, number_of_, heads_;
  std::vector<EdgeId> offsets_;

  std::vector<NodeId> component_of_, low_, open_, links_;
  std::vector<Frame> path_;
  std::vector<Component> components_;
  NodeSet seen_, shadow_;
  Steps steps_;
};

}  // namespace netsway
