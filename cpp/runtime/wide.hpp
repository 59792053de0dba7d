// Vectorised loops that several kernels use.
#pragma once

#include "runtime/isa.hpp"

namespace netsway {

// y += factor * x
NETSWAY_WIDE(void, add_scaled, double* y, const double* x, double factor, std::size_t size)

}  // namespace netsway
