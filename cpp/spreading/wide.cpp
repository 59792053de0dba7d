#include "spreading/wide.hpp"

#include "runtime/vec.hpp"

namespace netsway::NETSWAY_ISA {
namespace {

constexpr std::size_t kVectors = kWalkLanes / kWidth;

inline Vec united(Vec z, Vec p) { return z * (1 - p) + p; }

struct Lanes {
  Vec v[kVectors] = {};

  void unite(const double* p, double factor = 1) {
    for (std::size_t k = 0; k < kVectors; ++k) v[k] = united(v[k], factor * load(p + k * kWidth));
  }
  void unite(const Lanes& other) {
    for (std::size_t k = 0; k < kVectors; ++k) v[k] = united(v[k], other.v[k]);
  }
  void write(const WalkLevel& level, std::size_t u) const {
    const double factor = level.scale[u] * level.factor;
    double* to = level.to + u * kWalkLanes;
    for (std::size_t k = 0; k < kVectors; ++k) store(to + k * kWidth, v[k] * factor);
  }
};

// Unrolled over the classes, so that the rows stay in registers.
template <std::size_t kClass = 0>
inline void unite_classes(Lanes (&rows)[kQuad], const double* from, const EdgeId* starts,
                          const NodeId* heads) {
  if (EdgeId e = starts[kClass]; e < starts[kClass + 1]) {
    Lanes common;
    for (std::size_t k = 0; k < kVectors; ++k)
      common.v[k] = load(from + heads[e] * kWalkLanes + k * kWidth);
    while (++e < starts[kClass + 1]) common.unite(from + heads[e] * kWalkLanes);
    for (std::size_t r = 0; r < kQuad; ++r)
      if ((kClass + 1) >> r & 1) rows[r].unite(common);
  }
  if constexpr (kClass + 1 < kQuadClasses) unite_classes<kClass + 1>(rows, from, starts, heads);
}

}  // namespace

void walk_quads(const WalkLevel& level, const EdgeId* starts, const NodeId* heads,
                std::size_t first, std::size_t last) {
  for (std::size_t quad = first; quad < last; ++quad) {
    Lanes rows[kQuad];
    unite_classes(rows, level.from, starts + quad * kQuadClasses, heads);
    for (std::size_t r = 0; r < kQuad; ++r) rows[r].write(level, quad * kQuad + r);
  }
}

void walk_rows(const WalkLevel& level, const CsrView& links, std::size_t first, std::size_t last) {
  for (std::size_t u = first; u < last; ++u) {
    Lanes row;
    for (EdgeId e = links.offsets[u]; e < links.offsets[u + 1]; ++e)
      row.unite(level.from + links.heads[e] * kWalkLanes, links.weights[e]);
    row.write(level, u);
  }
}

void unite_scaled(double* z, const double* a, double factor, std::size_t size) {
  for (std::size_t i = 0; i < size; i += kWidth)
    store(z + i, united(load(z + i), factor * load(a + i)));
}

std::size_t move_and_pick(double* field, const double* row, double factor, const double* sign,
                          std::size_t size) {
  constexpr double kLowest = -1e308;
  Vec best = splat(kLowest), where{};
  std::size_t i = 0;
  for (double at = 0; i + kWidth <= size; i += kWidth, at += kWidth) {
    const Vec moved = load(field + i) + factor * load(row + i), gain = moved * load(sign + i);
    store(field + i, moved);
    where = gain > best ? splat(at) : where;
    best = larger(gain, best);
  }
  // Ties go to the first node, whatever the width.
  double gains[kWidth], places[kWidth], top = kLowest;
  store(gains, best);
  store(places, where);
  std::size_t pick = 0;
  const auto offer = [&](double gain, std::size_t node) {
    if (gain > top || (gain == top && node < pick)) top = gain, pick = node;
  };
  for (std::size_t k = 0; k < kWidth; ++k) offer(gains[k], static_cast<std::size_t>(places[k]) + k);
  for (; i < size; ++i) offer((field[i] += factor * row[i]) * sign[i], i);
  return pick;
}

}  // namespace netsway::NETSWAY_ISA
