// Graphs made from lists of edges, and from other graphs.
#pragma once

#include <algorithm>
#include <utility>

#include "graph/csr.hpp"

namespace netsway {

enum class Combine { sum, min, max };

inline double combined(double a, double b, Combine how) {
  if (how == Combine::sum) return a + b;
  if (how == Combine::min) return std::min(a, b);
  return std::max(a, b);
}

// No weights means all 1. Leaves out loops and zero weights, and merges parallel edges. The order
// of the list does not affect the result, not even the last bit of a sum.
Csr from_edges(NodeId n, std::span<const NodeId> tails, std::span<const NodeId> heads,
               std::span<const double> weights, Combine parallel);

// The graph with each edge both ways, and the number of opposite pairs whose weights differed.
std::pair<Csr, std::size_t> symmetrized(const Csr& graph, Combine opposite);

// Where each of n nodes stands in `order`, which must hold each once.
std::vector<NodeId> places_in(const std::vector<NodeId>& order, std::size_t n);

// The graph among these nodes, in which nodes[k] is called k.
Csr subgraph(const Csr& graph, const std::vector<NodeId>& nodes);

// For each node, the first of its twins: those with the same neighbours in and out, apart from each
// other. Weights are ignored. Swapping two twins changes nothing, so one can stand for all.
std::vector<NodeId> first_twins(const Csr& graph);

// The edges that have an opposite, weighted by the product of the two.
Csr mutual_products(const Csr& graph);

}  // namespace netsway
