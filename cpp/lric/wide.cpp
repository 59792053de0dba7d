#include "lric/wide.hpp"

#include "runtime/vec.hpp"

namespace netsway::NETSWAY_ISA {
namespace {

Vec extended(Vec value, double c, bool product) {
  return product ? value * c : smaller(value, splat(c));
}

void extend_values(const CsrView& graph, bool product, NodeId u, const double* label,
                   double* labels) {
  Vec offered[kPathLanes / kWidth];
  std::memcpy(offered, label, sizeof offered);
  const NodeId* heads = graph.heads;
  const double* weights = graph.weights;
  for (EdgeId e = graph.offsets[u], end = graph.offsets[u + 1]; e < end; ++e) {
    double* best = labels + heads[e] * kPathLanes;
    const double c = weights[e];
    for (const Vec& value : offered) {
      store(best, larger(load(best), extended(value, c, product)));
      best += kWidth;
    }
  }
}

}  // namespace

// A difference that would be negative wraps around to a huge number, and so loses any minimum.
void greedy_excess(const std::uint64_t* weights, std::size_t count, const std::uint64_t* voters,
                   const std::uint64_t* missing, std::uint64_t* excess) {
  constexpr std::size_t kVectors = kGreedyLanes / kWidth;

  Bits lacking[kVectors];
  Bits least[kVectors];
  for (std::size_t k = 0; k < kVectors; ++k) {
    lacking[k] = load(missing + k * kWidth);
    least[k] = ~Bits{};
  }
  for (std::uint64_t i = 0; i < count; ++i) {
    for (std::size_t k = 0; k < kVectors; ++k) {
      // In its own lane, a voter weighs nothing.
      const Bits w = load(voters + k * kWidth) == i ? Bits{} : Bits{} + weights[i];
      const Bits over = w - lacking[k];
      least[k] = over < least[k] ? over : least[k];
      lacking[k] = w < lacking[k] ? lacking[k] - w : lacking[k];
    }
  }
  std::memcpy(excess, least, sizeof least);
}

void extend_paths(const CsrView& graph, const PathRule& rule, NodeId u, const double* label,
                  double* labels) {
  if (rule.words == 0) return extend_values(graph, rule.product, u, label, labels);
  const std::size_t words = rule.words;
  const std::size_t value_start = words * kPathLanes;
  for (EdgeId e = graph.offsets[u]; e < graph.offsets[u + 1]; ++e) {
    const double* steps = rule.key_steps + e * words;
    for (std::size_t lane = 0; lane < kPathLanes; lane += kWidth) {
      const double* from = label + lane;
      double* best = labels + graph.heads[e] * (value_start + kPathLanes) + lane;
      const Vec value = extended(load(from + value_start), graph.weights[e], rule.product);
      // The first word that differs decides, and the value only if none does.
      auto wins = value > load(best + value_start);
      for (std::size_t w = words; w-- > 0;) {
        const Vec key = load(from + w * kPathLanes) + steps[w];
        const Vec old = load(best + w * kPathLanes);
        wins = (key < old) | ((key == old) & wins);
      }
      for (std::size_t w = 0; w < words; ++w)
        store(best + w * kPathLanes,
              wins ? load(from + w * kPathLanes) + steps[w] : load(best + w * kPathLanes));
      store(best + value_start, wins ? value : load(best + value_start));
    }
  }
}

void draw_groups(const Draw* draws, std::size_t voters, const GroupBatch& batch) {
  constexpr double kStrongestPull = 4;
  constexpr double kCurvature = 0.4;  // a little below the 1/2 of the series of exp
  constexpr std::size_t kVectors = kGroupLanes / kWidth;
  const Vec zero{};
  const Vec one = splat(1);
  const Vec low = splat(batch.low);
  const Vec high = splat(batch.high);
  Vec sum[kVectors] = {};
  Vec count[kVectors] = {};
  Vec likelihood[kVectors];
  for (Vec& x : likelihood) x = one;
  for (std::size_t i = 0; i < voters; ++i) {
    const Draw draw = draws[i];
    for (std::size_t k = 0; k < kVectors; ++k) {
      double* joined = batch.joined + i * kGroupLanes + k * kWidth;
      // Odds of about exp(pull), but with heavy tails: the pull is only a guess.
      const Vec pull = (draw.aim - sum[k]) * draw.stiffness;
      const Vec strength = smaller(larger(pull, -pull), splat(kStrongestPull));
      const Vec boost = 1 + strength * (1 + kCurvature * strength);
      const auto pulls_in = pull > zero;
      // A choice that would put the window out of reach gets no chance.
      const auto may_join = (sum[k] + draw.weight < high) & (count[k] < splat(batch.seats));
      const Vec in_boost = pulls_in ? boost : one;
      const Vec in = may_join ? in_boost : zero;
      const auto may_stay_out = sum[k] + draw.rest >= low;
      const Vec out_boost = pulls_in ? one : boost;
      const Vec out = may_stay_out ? out_boost : zero;
      const Vec all = in * draw.in + out * draw.out;
      const auto joins = load(joined) * all < in * draw.in;
      likelihood[k] *= all / (joins ? in : larger(out, one));
      sum[k] += joins ? splat(draw.weight) : zero;
      count[k] += joins ? one : zero;
      store(joined, joins ? one : zero);
    }
  }
  std::memcpy(batch.sum, sum, sizeof sum);
  std::memcpy(batch.count, count, sizeof count);
  std::memcpy(batch.likelihood, likelihood, sizeof likelihood);
}

void weigh_rows(const double* lanes, const NodeId* rows, const double* weights, std::size_t count,
                double* out) {
  Vec sums[kGroupLanes / kWidth] = {};
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t k = 0; k < kGroupLanes / kWidth; ++k)
      sums[k] += weights[i] * load(lanes + rows[i] * kGroupLanes + k * kWidth);
  }
  std::memcpy(out, sums, sizeof sums);
}

}  // namespace netsway::NETSWAY_ISA
