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
    NodeId node;
    NodeId number;  // in the order of the search, from 1
    EdgeId next;
  };
  struct Component {
    EdgeId first, last;  // of its links
    NodeId size;
    NodeId heaviest_path = size;  // the most nodes in the components of one path from here
    NodeId reach = size;
    NodeId parent = kNoNode;   // in the forest
    NodeId child = kNoNode;    // the first
    NodeId sibling = kNoNode;  // the next
    NodeId marked_before = 0;  // how many were marked when the walk came here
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
  NodeId tails_ = 0;
  NodeId sinks_ = 0;
  std::vector<NodeId> nodes_;      // the node that each number stands for
  std::vector<NodeId> number_of_;  // the reverse, during renumber() only
  std::vector<NodeId> heads_;
  std::vector<EdgeId> offsets_;

  std::vector<NodeId> component_of_;
  std::vector<NodeId> low_;    // Tarjan's low links
  std::vector<NodeId> open_;   // his stack: the nodes whose component is not finished
  std::vector<NodeId> links_;  // the successors of each component
  std::vector<Frame> path_;
  std::vector<Component> components_;
  NodeSet marked_;
  Steps steps_;
};

}  // namespace netsway
