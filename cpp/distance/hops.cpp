// Sums over hop distances: closeness, harmonic centrality, MBA and the measures of a radius.
#include <cmath>

#include "distance/bit_sweep.hpp"
#include "distance/distance.hpp"
#include "runtime/require.hpp"

namespace netsway {
namespace {

std::vector<BitRun> runs_of(std::span<const double> weights) {
  std::vector<BitRun> runs;
  for (std::size_t k = 0; k < weights.size(); ++k) add_to_runs(runs, k, weights[k]);
  return runs;
}

struct Problem {
  Csr graph;
  std::vector<NodeId> targets;
  std::vector<double> weights;
  std::vector<double> powers;  // for hop_sums
  std::vector<double> bars;    // for hop_counts, which has no powers
};

// Serves hop_sums and hop_counts. A unit is a tile of targets.
class HopSums {
 public:
  explicit HopSums(const Problem& problem) : problem_(problem), sweep_(problem.graph) {}

  void operator()(Block& block) {
    const std::size_t width = std::max<std::size_t>(problem_.powers.size(), 1);
    const auto out = block.output(0, problem_.graph.n * width);
    for (std::size_t tile = block.first; tile < block.last; ++tile) {
      const auto runs = runs_of(tile_of(problem_.weights, tile));
      const auto add = [&](std::size_t hops, NodeId v, const std::uint64_t* bits) {
        if (problem_.powers.empty()) {
          out[v] += wide::count_heavy_bits[block.isa](bits, runs.data(), runs.size(),
                                                      1.0 / (hops * hops), problem_.bars[v]);
          return;
        }
        if (factors_.size() < hops * width)
          for (double power : problem_.powers) factors_.push_back(std::pow(hops, power));
        const double weight = wide::weigh_bits[block.isa](bits, runs.data(), runs.size());
        for (std::size_t k = 0; k < width; ++k)
          out[v * width + k] += weight * factors_[(hops - 1) * width + k];
      };
      sweep_.run(tile_of(problem_.targets, tile), block.isa, add);
    }
  }

 private:
  const Problem& problem_;
  BitSweep sweep_;
  std::vector<double> factors_;  // by hops and power
};

struct RingProblem {
  Csr graph;
  std::vector<NodeId> targets;
  std::vector<double> weights;
  std::vector<double> factors;
};

// A unit is a tile of targets.
class RingSums {
 public:
  explicit RingSums(const RingProblem& problem)
      : problem_(problem), sweep_(problem.graph, problem.factors.size()) {}

  void operator()(Block& block) {
    const auto out = block.output(0, problem_.graph.n);
    for (std::size_t tile = block.first; tile < block.last; ++tile) {
      const auto runs = runs_of(tile_of(problem_.weights, tile));
      sweep_.run(tile_of(problem_.targets, tile), block.isa,
                 [&](std::size_t hops, NodeId v, const std::uint64_t* bits) {
                   out[v] += problem_.factors[hops - 1] *
                             wide::weigh_bits[block.isa](bits, runs.data(), runs.size());
                 });
    }
  }

 private:
  const RingProblem& problem_;
  BitSweep sweep_;
};

Job hop_job(Problem problem) {
  require_below(problem.targets, problem.graph.n, "no such node");
  require(problem.weights.size() == problem.targets.size(), "one weight per target");
  require(!problem.powers.empty() || problem.bars.size() == problem.graph.n, "one bar per node");
  problem.graph.reversed();  // once, before the threads ask for it
  const std::size_t cells = problem.graph.n * std::max<std::size_t>(problem.powers.size(), 1);
  const Shape shape{tiles_of(problem.targets.size(), BitSweep::kLanes), cells, cells};
  return make_job<HopSums>(shape, std::move(problem));
}

}  // namespace

std::vector<NodeId> breadth_first_order(const Csr& graph) {
  const Csr in = graph.reversed();
  NodeSet order(graph.n);
  NodeId busiest = 0;
  for (NodeId v = 0; v < graph.n; ++v)
    if (graph.degree(v) > graph.degree(busiest)) busiest = v;
  if (graph.n > 0) order.insert(busiest);
  NodeId next_root = 0;
  for (std::size_t i = 0; i < graph.n; ++i) {
    // When a search has ended, the next starts at the first node that is left.
    while (order.members().size() == i) order.insert(next_root++);
    for (NodeId v : in.neighbours(order.members()[i])) order.insert(v);
  }
  return {order.members().begin(), order.members().end()};
}

Job hop_sums(const Csr& graph, std::vector<NodeId> targets, std::vector<double> weights,
             std::vector<double> powers) {
  return hop_job({graph, std::move(targets), std::move(weights), std::move(powers), {}});
}

Job ring_sums(const Csr& graph, std::vector<NodeId> targets, std::vector<double> weights,
              std::vector<double> factors) {
  require_below(targets, graph.n, "no such node");
  require(weights.size() == targets.size(), "one weight per target");
  graph.reversed();  // once, before the threads ask for it
  const Shape shape{tiles_of(targets.size(), BitSweep::kLanes), graph.n, graph.n};
  return make_job<RingSums>(
      shape, RingProblem{graph, std::move(targets), std::move(weights), std::move(factors)});
}

Job hop_counts(const Csr& graph, std::vector<NodeId> targets, std::vector<double> weights,
               std::vector<double> bars) {
  return hop_job({graph, std::move(targets), std::move(weights), {}, std::move(bars)});
}

}  // namespace netsway
