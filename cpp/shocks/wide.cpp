#include "shocks/wide.hpp"

#include "runtime/vec.hpp"

namespace netsway::NETSWAY_ISA {
namespace {

constexpr std::size_t kVectors = kShockLanes / kWidth;

// Smaller stresses count as none. Arithmetic on the denormal numbers below them is very slow.
constexpr double kLeastStress = 1e-200;

// In a graph of more nodes than this the rows leave the caches, so they are prefetched.
constexpr std::size_t kCachedNodes = 16'000;
constexpr std::size_t kAhead = 24;  // edges

bool is_all_ones(const double* row) {
  if (row[0] < 1) return false;
  Vec lacking{};
  for (std::size_t k = 0; k < kVectors; ++k) lacking += splat(1) - load(row + k * kWidth);
  return total(lacking) == 0;
}

// The bandwidth of the caches bounds this loop. So while the rows fit them, prefetching does not
// help, and neither does another order of the nodes in memory or another number of lanes: the same
// bytes must still be loaded.
template <bool kFetchAhead, bool kKeepRises>
void sweep(const CsrView& debtors, const NodeId* nodes, std::size_t count, StressLanes& lanes) {
  const EdgeId edge_count = debtors.offsets[debtors.n];
  double* stress = lanes.stress;
  double* rises = lanes.rise;
  const NodeId* heads = debtors.heads;
  const double* impacts = debtors.weights;
  const bool only_rising = lanes.only_rising;
  Vec moved[kVectors] = {};
  Vec excess[kVectors] = {};
  for (std::size_t i = 0; i < count; ++i) {
    const NodeId v = nodes[i];
    if (!kKeepRises && only_rising && is_all_ones(stress + v * kShockLanes)) continue;
    const double* shock = lanes.shocks + lanes.shock_row[v] * kShockLanes;
    Vec sum[kVectors];
    for (std::size_t k = 0; k < kVectors; ++k) sum[k] = load(shock + k * kWidth);
    for (EdgeId e = debtors.offsets[v], end = debtors.offsets[v + 1]; e < end; ++e) {
      if (kFetchAhead && e + kAhead < edge_count)
        fetch<kShockLanes>(stress + heads[e + kAhead] * kShockLanes);
      const double* row = stress + heads[e] * kShockLanes;
      for (std::size_t k = 0; k < kVectors; ++k) sum[k] += impacts[e] * load(row + k * kWidth);
    }
    for (std::size_t k = 0; k < kVectors; ++k) {
      const std::size_t cell = v * kShockLanes + k * kWidth;
      const Vec after = sum[k] > splat(kLeastStress) ? smaller(sum[k], splat(1)) : Vec{};
      const Vec rise = after - load(stress + cell);
      const Vec change = larger(rise, -rise);
      store(stress + cell, after);
      if (kKeepRises) store(rises + cell, rise);
      moved[k] += change;
      excess[k] = larger(excess[k], change - after * load(lanes.precision + k * kWidth));
    }
  }
  for (std::size_t k = 0; k < kVectors; ++k) {
    store(lanes.moved + k * kWidth, load(lanes.moved + k * kWidth) + moved[k]);
    store(lanes.excess + k * kWidth, load(lanes.excess + k * kWidth) + excess[k]);
  }
}

}  // namespace

void sweep_stress(const CsrView& debtors, const NodeId* nodes, std::size_t count,
                  StressLanes& lanes) {
  const bool is_large = debtors.n > kCachedNodes;
  if (lanes.rise) {
    if (is_large) return sweep<true, true>(debtors, nodes, count, lanes);
    return sweep<false, true>(debtors, nodes, count, lanes);
  }
  if (is_large) return sweep<true, false>(debtors, nodes, count, lanes);
  return sweep<false, false>(debtors, nodes, count, lanes);
}

void sum_stress(const NodeId* nodes, std::size_t count, const StressLanes& lanes,
                const double* size, double high, double* added, double* highs) {
  Vec sums[kVectors] = {};
  Vec counts[kVectors] = {};
  for (std::size_t i = 0; i < count; ++i) {
    const NodeId v = nodes[i];
    const double* shock = lanes.shocks + lanes.shock_row[v] * kShockLanes;
    for (std::size_t k = 0; k < kVectors; ++k) {
      const Vec stress = load(lanes.stress + v * kShockLanes + k * kWidth);
      sums[k] += size[v] * (stress - load(shock + k * kWidth));
      counts[k] += stress >= splat(high) ? splat(1) : Vec{};
    }
  }
  for (std::size_t k = 0; k < kVectors; ++k) {
    store(added + k * kWidth, sums[k]);
    store(highs + k * kWidth, counts[k]);
  }
}

void leap_stress(const NodeId* nodes, std::size_t count, const double* leaps, StressLanes& lanes) {
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t k = 0; k < kVectors; ++k) {
      const std::size_t cell = nodes[i] * kShockLanes + k * kWidth;
      const Vec leapt =
          load(lanes.stress + cell) + load(leaps + k * kWidth) * load(lanes.rise + cell);
      store(lanes.stress + cell, larger(smaller(leapt, splat(1)), Vec{}));
    }
  }
}

}  // namespace netsway::NETSWAY_ISA
