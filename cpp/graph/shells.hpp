// Measures of how deep a node lies in a symmetric graph.
#pragma once

#include "graph/csr.hpp"
#include "runtime/job.hpp"

namespace netsway {

// For each node, the largest k for which it lies in a subgraph whose degrees are all k or more.
std::vector<NodeId> core_numbers(const Csr& graph);

// For each node, its neighbours whose shell is deeper than its own, or is the deepest.
Job important_neighbours(const Csr& graph, std::vector<NodeId> shells);

// For each node, the largest h such that h of its neighbours have a degree of h or more.
Job h_indices(const Csr& graph);

}  // namespace netsway
