// Breaking up a symmetric graph by removing its nodes in some order.
#pragma once

#include "graph/csr.hpp"
#include "runtime/job.hpp"

namespace netsway {

// The size of the largest component after 0, 1, ..., n removals.
std::vector<double> largest_after_removals(const Csr& graph, const std::vector<NodeId>& order);

// An order of removal that always takes a node of the highest remaining degree; of several, the
// first in `priority`.
std::vector<NodeId> adaptive_degree_order(const Csr& graph, const std::vector<NodeId>& priority);

// Each unit puts the nodes back from the last of `order` to the first. At each step it takes, of
// `candidates` random ones among the next `stretch`, the one that joins the smallest components.
// Its output is its order of removal, and then the sum of the sizes of the largest components.
Job vary_order(Csr graph, std::vector<NodeId> order, std::size_t stretch, std::size_t candidates,
               std::size_t units, std::uint64_t seed);

}  // namespace netsway
