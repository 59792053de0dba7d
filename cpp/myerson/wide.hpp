// The vectorised loop of the path counts.
#pragma once

#include "graph/view.hpp"
#include "runtime/isa.hpp"

namespace netsway {

// The sum of those of values[nodes[i]] that are positive, which must be below 2^31.
NETSWAY_WIDE(std::int32_t, sum_of_positives, const std::int32_t* values, const NodeId* nodes,
             std::size_t count)

}  // namespace netsway
