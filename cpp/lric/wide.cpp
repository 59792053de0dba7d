#include "lric/wide.hpp"

#include "runtime/vec.hpp"

namespace netsway::NETSWAY_ISA {
namespace {

Vec extended(Vec value, double c, bool product) {
  return product ? value * c : smaller(value, splat(c));
}

void extend_values(const CsrView& graph, bool product, NodeId u, const double* label,
                   double* labels) {
  Vec values[kPathLanes / kWidth];
  std::memcpy(values, label, sizeof values);
  const NodeId* heads = graph.heads;
  const double* weights = graph.weights;
  for (EdgeId e = graph.offsets[u], end = graph.offsets[u + 1]; e < end; ++e) {
    double* best = labels + heads[e] * kPathLanes;
    const double c = weights[e];
    for (const Vec& value : values) {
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

  Bits lacking[kVectors], least[kVectors];
  for (std::size_t k = 0; k < kVectors; ++k)
    lacking[k] = load(missing + k * kWidth), least[k] = ~Bits{};
  for (std::uint64_t i = 0; i < count; ++i)
    for (std::size_t k = 0; k < kVectors; ++k) {
      const Bits w = load(voters + k * kWidth) == i ? Bits{} : Bits{} + weights[i];
      const Bits over = w - lacking[k];
      least[k] = over < least[k] ? over : least[k];
      lacking[k] = w < lacking[k] ? lacking[k] - w : lacking[k];
    }
  std::memcpy(excess, least, sizeof least);
}

void extend_paths(const CsrView& graph, const PathRule& rule, NodeId u, const double* label,
                  double* labels) {
  if (rule.words == 0) return extend_values(graph, rule.product, u, label, labels);
  const std::size_t words = rule.words, values = words * kPathLanes;
  for (EdgeId e = graph.offsets[u]; e < graph.offsets[u + 1]; ++e) {
    const double* steps = rule.key_steps + e * words;
    for (std::size_t lane = 0; lane < kPathLanes; lane += kWidth) {
      const double* from = label + lane;
      double* best = labels + graph.heads[e] * (values + kPathLanes) + lane;
      const Vec value = extended(load(from + values), graph.weights[e], rule.product);
      auto wins = value > load(best + values);
      for (std::size_t w = words; w-- > 0;) {
        const Vec key = load(from + w * kPathLanes) + steps[w], old = load(best + w * kPathLanes);
        wins = (key < old) | ((key == old) & wins);
      }
      for (std::size_t w = 0; w < words; ++w)
        store(best + w * kPathLanes,
              wins ? load(from + w * kPathLanes) + steps[w] : load(best + w * kPathLanes));
      store(best + values, wins ? value : load(best + values));
    }
  }
}

void draw_groups(const Draw* draws, std::size_t voters, const GroupBatch& batch) {
  constexpr std::size_t kVectors = kGroupLanes / kWidth;
  const Vec zero{}, one = splat(1), low = splat(batch.low), high = splat(batch.high);
  Vec sum[kVectors] = {}, count[kVectors] = {}, likelihood[kVectors];
  for (Vec& x : likelihood) x = one;
  for (std::size_t i = 0; i < voters; ++i) {
    const Draw d = draws[i];
    for (std::size_t k = 0; k < kVectors; ++k) {
      double* joined = batch.joined + i * kGroupLanes + k * kWidth;
      // Odds of about exp(pull), but with heavy tails: the pull is only a guess.
      const Vec pull = (d.aim - sum[k]) * d.stiffness;
      const Vec size = smaller(larger(pull, -pull), splat(4));
      const Vec boost = 1 + size * (1 + 0.4 * size);
      const auto may_join = (sum[k] + d.weight < high) & (count[k] < splat(batch.seats));
      const Vec in = may_join ? (pull > zero ? boost : one) : zero;
      const Vec out = sum[k] + d.rest >= low ? (pull > zero ? one : boost) : zero;
      const Vec all = in * d.in + out * d.out;
      const auto joins = load(joined) * all < in * d.in;
      likelihood[k] *= all / (joins ? in : larger(out, one));
      sum[k] += joins ? splat(d.weight) : zero;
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
  for (std::size_t i = 0; i < count; ++i)
    for (std::size_t k = 0; k < kGroupLanes / kWidth; ++k)
      sums[k] += weights[i] * load(lanes + rows[i] * kGroupLanes + k * kWidth);
  std::memcpy(out, sums, sizeof sums);
}

}  // namespace netsway::NETSWAY_ISA
