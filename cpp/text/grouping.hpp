// Bringing together the rows of a long table that belong to one graph, and those of one pair.
#pragma once

#include <span>
#include <vector>

#include "graph/view.hpp"

namespace netsway {

// The rows in the order of their keys, which are below `count`. Rows of one key keep their order.
std::vector<std::int32_t> order_by_key(std::span<const NodeId> keys, std::size_t count);

// values[order[0]], values[order[1]], ...; for codes and for amounts.
template <class T>
std::vector<T> gathered(std::span<const T> values, std::span<const NodeId> order);

// For each row, the first that has its two ends. Graph g has the rows from starts[g] to the next.
std::vector<std::int32_t> first_of_pair(const std::vector<std::size_t>& starts,
                                        std::span<const NodeId> tails,
                                        std::span<const NodeId> heads);

}  // namespace netsway
