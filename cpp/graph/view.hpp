// A graph as raw arrays, which is all that vectorised code may see.
#pragma once

#include <cstddef>
#include <cstdint>

namespace netsway {

using NodeId = std::uint32_t;
using EdgeId = std::size_t;

inline constexpr NodeId kNoNode = ~NodeId{0};
// A graph has fewer nodes than this, so that NumPy can hold their numbers as int32.
inline constexpr NodeId kNodeLimit = 1u << 31;

// Node u's edges are offsets[u] to offsets[u + 1], in increasing order of head.
struct CsrView {
  NodeId n;
  const EdgeId* offsets;
  const NodeId* heads;
  const double* weights;
};

}  // namespace netsway
