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
    if (n > 2048 || g.edge_count() * 8 < n * n) return;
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
      steps.add(full_.empty() ? 2 * graph.degree(u) + 4 : n / 4 + 4);
      if (full_.empty())
        graph.for_edges(u, [&](NodeId v, double c) { to.at(v) += mass * c; });
      else
        wide::add_scaled[isa](to.data(), &full_[u * n], mass, n);
    }
    if (!full_.empty()) to.rescan();
  }

  Csr graph;

 private:
  std::vector<double> full_;
};

}  // namespace netsway
