// The graph that every kernel reads: compressed sparse rows, constant, and cheap to copy.
// Construction checks that it has no loops, no parallel edges, and finite weights of 0 or more.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "graph/view.hpp"
#include "runtime/memory.hpp"

namespace netsway {

class Csr : public CsrView {
 public:
  Csr(std::vector<EdgeId> offsets, std::vector<NodeId> heads, std::vector<double> weights,
      bool is_symmetric = false);

  EdgeId edge_count() const { return offsets[n]; }
  std::size_t degree(NodeId u) const { return offsets[u + 1] - offsets[u]; }
  std::span<const NodeId> neighbours(NodeId u) const { return {heads + offsets[u], degree(u)}; }
  std::span<const double> weights_of(NodeId u) const { return {weights + offsets[u], degree(u)}; }

  // Calls visit(head, weight) for each edge out of u.
  template <class Visit>
  void for_edges(NodeId u, Visit visit) const {
    for (EdgeId e = offsets[u], end = offsets[u + 1]; e < end; ++e) visit(heads[e], weights[e]);
  }

  // The weight of u -> v, or 0.
  double weight(NodeId u, NodeId v) const;
  // Where u -> v stands, or would stand.
  EdgeId edge(NodeId u, NodeId v) const;
  NodeId tail(EdgeId e) const;

  // The graph with every edge turned round. It is computed once, and shared by all copies.
  Csr reversed() const;
  // Whether each edge has an opposite of the same weight.
  bool symmetric() const { return reversed().storage_ == storage_; }

  // Whether the graph is already known to be symmetric. Unlike symmetric(), it does no work.
  bool known_symmetric() const;
  // Whether all weights are equal.
  bool uniform() const;

  Csr with_weights(std::vector<double> new_weights) const;
  Csr without_zeros() const;

 private:
  struct Structure;
  struct Storage;
  void adopt(std::shared_ptr<const Structure> structure, std::vector<double> edge_weights);

  std::shared_ptr<Storage> storage_;
};

// Builds a graph row by row: add() a node's edges in increasing order of head, then end_row().
struct CsrBuilder {
  std::vector<EdgeId> offsets{0};
  std::vector<NodeId> heads;
  std::vector<double> weights;

  void reserve(std::size_t edges) {
    reserve_large(heads, edges);
    reserve_large(weights, edges);
  }
  void add(NodeId head, double weight) {
    heads.push_back(head);
    weights.push_back(weight);
  }
  void end_row() { offsets.push_back(heads.size()); }
  Csr finish(bool symmetric = false) {
    return {std::move(offsets), std::move(heads), std::move(weights), symmetric};
  }
};

}  // namespace netsway
