// The product of a sparse row vector and a graph's matrix.
#pragma once

#include "graph/csr.hpp"
#include "graph/sparse_vector.hpp"
#include "runtime/stop.hpp"
#include "runtime/wide.hpp"

namespace netsway {

class Stepper {
 public:
  // A small, dense graph is also kept as a full matrix, whose rows vectorise.
  explicit Stepper(const Csr& g) : graph(g) {
    const std::size_t n = g.n;
    if (n > kMostNodesForFull || g.edge_count() * kDenseOneIn < n * n) return;
    full_.resize(n * n);
    for (NodeId u = 0; u < n; ++u)
      g.for_edges(u, [&](NodeId v, double c) { full_[u * n + v] = c; });
  }

  // to = from * matrix
  void step(const SparseVector& from, SparseVector& to, Isa isa, Steps& steps) const {
    const std::size_t n = graph.n;
    to.clear();
    for (NodeId u : from.support()) {
      const double mass = from[u];
      if (mass == 0) continue;
      if (full_.empty()) {
        steps.add(kStepsPerEdge * graph.degree(u) + kStepsPerRow);
        graph.for_edges(u, [&](NodeId v, double c) { to.at(v) += mass * c; });
      } else {
        steps.add(n / kFullCellsPerStep + kStepsPerRow);
        wide::add_scaled[isa](to.data(), &full_[u * n], mass, n);
      }
    }
    if (!full_.empty()) to.rescan();
  }

  Csr graph;

 private:
  static constexpr std::size_t kMostNodesForFull = 2048;  // 32 MB
  static constexpr std::size_t kDenseOneIn = 8;  // cells of the matrix that must hold an edge
  static constexpr std::size_t kStepsPerRow = 4;
  static constexpr std::size_t kStepsPerEdge = 2;
  static constexpr std::size_t kFullCellsPerStep = 4;

  std::vector<double> full_;  // empty if the graph is large or sparse
};

}  // namespace netsway
