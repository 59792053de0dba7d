// Measures that take the nodes of a symmetric graph away one by one. Each choice depends on the
// last, so they run on one thread, in about m log n steps.
#pragma once

#include "graph/csr.hpp"

namespace netsway {

// Mixed degree decomposition: the level at which each node is removed, where a neighbour that is
// still there counts 1 and a removed one counts `exhausted`.
std::vector<double> mixed_degrees(const Csr& graph, double exhausted);

// VoteRank: up to `count` nodes in the order of their election.
std::vector<NodeId> elect(const Csr& graph, std::size_t count);

}  // namespace netsway
