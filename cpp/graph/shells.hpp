// Measures of how deep a node lies in a symmetric graph.
#pragma once

#include "graph/csr.hpp"
#include "runtime/job.hpp"

namespace netsway {

std::vector<NodeId> core_numbers(const Csr& graph);

// For each node, its neighbours whose shell is deeper than its own, or is the deepest.
Job important_neighbours(const Csr& graph, std::vector<NodeId> shells);

Job h_indices(const Csr& graph);

}  // namespace netsway
