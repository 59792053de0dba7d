#include "spreading/wide.hpp"

#include "runtime/vec.hpp"

namespace netsway::NETSWAY_ISA {
namespace {

template <class V>
inline V united(V z, V p) {
  return z * (1 - p) + p;
}

// Each union waits for the one before, so this many vectors are worked on side by side. More would
// not fit the registers.
constexpr std::size_t kStripVectors = 8;

// As many of a row's lanes as are kept in registers.
template <class Real>
struct Strip {
  using V = decltype(load(static_cast<const Real*>(nullptr)));
  static constexpr std::size_t kPerVector = sizeof(V) / sizeof(Real);
  static constexpr std::size_t kVectors =
      kWalkLanes / kPerVector < kStripVectors ? kWalkLanes / kPerVector : kStripVectors;
  static constexpr std::size_t kLanes = kVectors * kPerVector;

  V vectors[kVectors] = {};

  void unite(const Real* p, Real factor = 1) {
    for (std::size_t k = 0; k < kVectors; ++k)
      vectors[k] = united<V>(vectors[k], factor * load(p + k * kPerVector));
  }
  void unite(const Strip& other) {
    for (std::size_t k = 0; k < kVectors; ++k) vectors[k] = united(vectors[k], other.vectors[k]);
  }
  void write(const WalkLevel<Real>& level, std::size_t u, std::size_t lane) const {
    const Real factor = static_cast<Real>(level.scale[u] * level.factor);
    for (std::size_t k = 0; k < kVectors; ++k) {
      V a = vectors[k] * factor;
      if constexpr (sizeof(Real) == sizeof(float))
        a = a < static_cast<Real>(kLeastSingle) ? V{} : a;
      store(level.to + u * kWalkLanes + lane + k * kPerVector, a);
    }
  }
};

// Unrolled over the classes, so that the rows stay in registers.
template <std::size_t kClass = 0, class Real>
inline void unite_classes(Strip<Real> (&rows)[kQuad], const Real* from, const EdgeId* starts,
                          const NodeId* heads) {
  if (EdgeId e = starts[kClass]; e < starts[kClass + 1]) {
    Strip<Real> common;
    for (std::size_t k = 0; k < common.kVectors; ++k)
      common.vectors[k] = load(from + heads[e] * kWalkLanes + k * common.kPerVector);
    while (++e < starts[kClass + 1]) common.unite(from + heads[e] * kWalkLanes);
    for (std::size_t r = 0; r < kQuad; ++r)
      if (((kClass + 1) >> r) & 1) rows[r].unite(common);
  }
  if constexpr (kClass + 1 < kQuadClasses) unite_classes<kClass + 1>(rows, from, starts, heads);
}

template <class Real>
void walk(const WalkLevel<Real>& level, const WalkLinks& links, std::size_t first,
          std::size_t last) {
  for (std::size_t quad = first; quad < last; ++quad) {
    for (std::size_t lane = 0; lane < kWalkLanes; lane += Strip<Real>::kLanes) {
      if (links.starts) {
        Strip<Real> rows[kQuad];
        unite_classes(rows, level.from + lane, links.starts + quad * kQuadClasses, links.heads);
        for (std::size_t r = 0; r < kQuad; ++r) rows[r].write(level, quad * kQuad + r, lane);
        continue;
      }
      for (std::size_t u = quad * kQuad; u < (quad + 1) * kQuad && u < links.rows.n; ++u) {
        Strip<Real> row;
        for (EdgeId e = links.rows.offsets[u]; e < links.rows.offsets[u + 1]; ++e)
          row.unite(level.from + links.rows.heads[e] * kWalkLanes + lane,
                    static_cast<Real>(links.rows.weights[e]));
        row.write(level, u, lane);
      }
    }
  }
}

}  // namespace

void walk_doubles(const WalkLevel<double>& level, const WalkLinks& links, std::size_t first,
                  std::size_t last) {
  walk(level, links, first, last);
}

void walk_singles(const WalkLevel<float>& level, const WalkLinks& links, std::size_t first,
                  std::size_t last) {
  walk(level, links, first, last);
}

void unite_scaled(double* z, const double* a, double factor, std::size_t size) {
  for (std::size_t i = 0; i < size; i += kWidth)
    store(z + i, united<Vec>(load(z + i), factor * load(a + i)));
}

void unite_singles(float* z, const float* a, float factor, std::size_t size) {
  for (std::size_t i = 0; i < size; i += Strip<float>::kPerVector)
    store(z + i, united<Singles>(load(z + i), factor * load(a + i)));
}

std::size_t move_and_pick(double* field, const double* row, double factor, const double* sign,
                          std::size_t size) {
  constexpr double kLowest = -1e308;
  Vec best = splat(kLowest);
  Vec best_place{};
  std::size_t i = 0;
  for (double at = 0; i + kWidth <= size; i += kWidth, at += kWidth) {
    const Vec moved = load(field + i) + factor * load(row + i);
    const Vec gain = moved * load(sign + i);
    store(field + i, moved);
    best_place = gain > best ? splat(at) : best_place;
    best = larger(gain, best);
  }
  // Ties go to the first node, whatever the width.
  double gains[kWidth];
  double places[kWidth];
  double top = kLowest;
  store(gains, best);
  store(places, best_place);
  std::size_t pick = 0;
  const auto offer = [&](double gain, std::size_t node) {
    if (gain > top || (gain == top && node < pick)) {
      top = gain;
      pick = node;
    }
  };
  for (std::size_t k = 0; k < kWidth; ++k) offer(gains[k], static_cast<std::size_t>(places[k]) + k);
  for (; i < size; ++i) {
    field[i] += factor * row[i];
    offer(field[i] * sign[i], i);
  }
  return pick;
}

}  // namespace netsway::NETSWAY_ISA
