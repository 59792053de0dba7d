// The vectorised loops of influence spreading.
#pragma once

#include "graph/view.hpp"
#include "runtime/isa.hpp"

namespace netsway {

inline constexpr std::size_t kWalkLanes = 32;  // targets side by side
inline constexpr std::size_t kQuad = 4;        // rows that share their loads
inline constexpr std::size_t kQuadClasses = (1 << kQuad) - 1;

// Arithmetic on the smallest floats is very slow on some CPUs, so they are dropped in good time.
inline constexpr double kLeastSingle = 1e-24;

// One level of the recursion: to[u] = scale[u] * factor * the union of from[v] over u's edges.
template <class Real>
struct WalkLevel {
  const Real* from;
  Real* to;
  const double* scale;
  double factor;
};

// With equal link weights, quad q's neighbours are listed by the set of its rows that has them:
// class c, the rows in the bits of c + 1, is heads[starts[15 q + c]] up to the next start. With
// unequal ones, `starts` is null.
struct WalkLinks {
  CsrView rows;
  const EdgeId* starts;
  const NodeId* heads;
};

// Computes one level for the quads from `first` to `last`.
NETSWAY_WIDE(void, walk_doubles, const WalkLevel<double>& level, const WalkLinks& links,
             std::size_t first, std::size_t last)
NETSWAY_WIDE(void, walk_singles, const WalkLevel<float>& level, const WalkLinks& links,
             std::size_t first, std::size_t last)

// z = the union of z and factor * a, cell by cell; `size` is a multiple of 8, or 16 for singles.
NETSWAY_WIDE(void, unite_scaled, double* z, const double* a, double factor, std::size_t size)
NETSWAY_WIDE(void, unite_singles, float* z, const float* a, float factor, std::size_t size)

// field += factor * row; returns the index of the largest field * sign.
NETSWAY_WIDE(std::size_t, move_and_pick, double* field, const double* row, double factor,
             const double* sign, std::size_t size)

}  // namespace netsway
