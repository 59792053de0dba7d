// The kernels of Mazalov and Khitraya (2019). Weights are ignored.
#pragma once

#include "graph/csr.hpp"
#include "runtime/job.hpp"

namespace netsway {

// For each node, the directed simple paths of `length` >= 2 edges that hold it in their first
// half; the very middle counts half. The second halves are those of the reversed graph.
Job first_half_counts(const Csr& graph, std::size_t length);

// Each walk of m >= 1 edges shares worth[m - 1] equally among its distinct nodes.
Job walk_shares(const Csr& graph, std::vector<double> worth);

// Estimates each node's share of the directed simple paths, or of the walks, where one of m edges
// is worth worth[m]. A node gets three cells: the sum of `samples` draws, the sum of their squares,
// and the unit in which a draw is counted.
Job sampled_shares(const Csr& graph, std::vector<double> worth, bool simple, std::size_t samples,
                   std::uint64_t seed);

// The adjacency matrix times a vector.
Job neighbour_sums(const Csr& graph, std::vector<double> values);

// The number of connected sets of a symmetric graph: exact up to `most`, and estimated beyond.
double count_connected_sets(const Csr& graph, std::size_t most);

// The Myerson value of a symmetric graph, asking once for each connected set's worth.
std::vector<double> coalition_shares(const Csr& graph,
                                     const std::function<double(std::span<const NodeId>)>& worth);

}  // namespace netsway
