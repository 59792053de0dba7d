// What an enumeration would cost, estimated before it starts.
#pragma once

#include "graph/csr.hpp"

namespace netsway {

// The number of directed simple paths of 0, 1, 2, ... edges, up to `length` or the longest met.
//
// Knuth's estimator (1975): a random path stands for the product of the choices it had. The seed
// is fixed, so the estimate is a property of the graph.
std::vector<double> estimate_path_counts(const Csr& graph, std::size_t length);

// The mean number of edges that a breadth-first search visits, and its greatest depth, over a few
// fixed roots.
std::pair<double, double> probe_searches(const Csr& graph);

}  // namespace netsway
