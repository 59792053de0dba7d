// Spreading over self-avoiding paths: one depth-first search from a source serves all targets,
// with a vector of a by target at each depth.
//
// A node's own cell is set to 1 when the search leaves it, which wipes out whatever deeper levels
// put there. The last step therefore need not avoid the path, and is a ready-made row.
#pragma once

#include "graph/sparse_vector.hpp"
#include "runtime/stop.hpp"
#include "spreading/spreading.hpp"

namespace netsway {

class SimplePaths {
 public:
  static constexpr std::size_t kLanes = 1;

  struct Plan {
    explicit Plan(const SpreadingModel& model);

    Csr steps;  // link_uv * node_v
    std::vector<double> ratios;
    std::size_t width;               // of a full vector; 0 if the graph is too large to use them
    std::vector<double> last_steps;  // a for each node one step from the end, as full vectors
  };

  explicit SimplePaths(const Plan& plan) : plan_(plan), on_path_(plan.steps.n) {}

  // Computes the row of the one source, without the node `removed`, which may be kNoNode.
  void solve(std::span<const NodeId> source, NodeId removed, Isa isa);

  // Calls visit(target, the source's influence on it).
  template <class Visit>
  void for_cells(Visit visit) const {
    for (NodeId t : levels_[0].support()) {
      const double influence = levels_[0][t];
      if (t != removed_ && influence > 0) visit(t, &influence);
    }
  }

 private:
  struct Frame {
    NodeId node;
    EdgeId next;
    double chance;  // of the step into it
  };

  void enter(NodeId u, double chance);
  void leave(Isa isa);
  // Unites into z the step to v and the last step after it.
  void add_ending(SparseVector& z, NodeId v, double chance, Isa isa);

  const Plan& plan_;
  std::vector<SparseVector> levels_;  // a by target, at each depth
  std::vector<Frame> path_;
  std::vector<char> on_path_;
  NodeId removed_ = kNoNode;
  Steps steps_;
};

}  // namespace netsway
