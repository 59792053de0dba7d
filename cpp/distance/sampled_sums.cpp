// Sums over distances, estimated from a sample of targets.
//
// A node's few nearest targets weigh most and are the likeliest to be missed, so a short search
// takes them exactly. The sample stands for the rest. Each component has a sample of its own, and
// since no search leaves its component, all of them share the same lanes.
#include <cmath>
#include <queue>

#include "distance/bit_sweep.hpp"
#include "distance/dijkstra.hpp"
#include "distance/distance.hpp"
#include "runtime/require.hpp"

namespace netsway {
namespace {

constexpr double kSameDistance = 1 + 1e-9;  // as summed from either end of the path

// The cells of near_sums and of far_sums for each node, which distance.hpp explains.
enum NearCell { kRadius, kNearCount, kNearSum, kNearCells };
enum FarCell { kWithin, kBeyond, kSum, kSquares, kFarCells };

struct NearProblem {
  Csr graph;
  Summand summand;
  std::size_t budget;
};

// A unit is a node, from which a short search takes the nearest targets exactly.
class NearSums {
 public:
  explicit NearSums(const NearProblem& problem) : problem_(problem), seen_(problem.graph.n) {}

  void operator()(Block& block) {
    auto out = block.own_output(kNearCells).begin();
    for (NodeId v = block.first; v < block.last; ++v, out += kNearCells) {
      seen_.clear();
      count_ = sum_ = 0;
      out[kRadius] = problem_.summand.lengths ? search_by_length(v) : search_by_hops(v);
      out[kNearCount] = count_;
      out[kNearSum] = sum_;
      steps_.add(problem_.budget + problem_.graph.degree(v));
    }
  }

 private:
  void take(NodeId t, double term) {
    count_ += 1;
    sum_ += problem_.summand.weights[t] * term;
  }

  // Takes whole levels while the budget lasts, and returns the radius. v's own edges are free.
  double search_by_hops(NodeId v) {
    seen_.insert(v);
    std::size_t spent = 0;
    std::size_t first = 0;  // of the level
    for (std::size_t hops = 0; first < seen_.members().size(); ++hops) {
      const auto level = seen_.members().subspan(first);
      first += level.size();
      if (hops > 0) {
        for (NodeId u : level) {
          spent += problem_.graph.degree(u);
          if (spent > problem_.budget) return hops;
        }
      }
      for (NodeId u : level)
        for (NodeId t : problem_.graph.neighbours(u)) seen_.insert(t);
      const double term = raised(hops + 1, problem_.summand.power);
      for (NodeId t : seen_.members().subspan(first)) take(t, term);
    }
    return kAllReached;
  }

  // Takes the nearest nodes while the budget lasts, then those that tie, and returns the radius.
  double search_by_length(NodeId v) {
    using Arrival = std::pair<double, NodeId>;
    std::priority_queue<Arrival, std::vector<Arrival>, std::greater<>> queue;
    double radius = kAllReached;
    std::size_t spent = 0;
    queue.emplace(0, v);
    while (!queue.empty() && queue.top().first <= radius) {
      const auto [distance, u] = queue.top();
      queue.pop();
      if (seen_.contains(u)) continue;
      seen_.insert(u);
      if (u != v) {
        take(u, raised(distance, problem_.summand.power));
        spent += problem_.graph.degree(u);
      }
      if (spent > problem_.budget) {
        radius = std::min(radius, distance * kSameDistance);
      } else {
        for (EdgeId e = problem_.graph.offsets[u]; e < problem_.graph.offsets[u + 1]; ++e)
          queue.emplace(distance + problem_.graph.weights[e], problem_.graph.heads[e]);
      }
    }
    return radius;
  }

  const NearProblem& problem_;
  NodeSet seen_;
  double count_ = 0;  // of the nodes that the search has taken
  double sum_ = 0;    // of their terms
  Steps steps_;
};

struct FarProblem {
  Csr graph;
  Summand summand;
  Sample sample;
  std::vector<double> bounds;  // radii, or bars
};

// One tile of the sample: the lanes from `first` on, of every component.
class SampleTile {
 public:
  explicit SampleTile(const FarProblem& problem) : problem_(problem), sweep_(problem.graph) {}

  // Calls visit(hops, node, bits, the runs of equal weight in its component).
  template <class Visit>
  void sweep(std::size_t tile, Isa isa, Visit visit) {
    gather(tile * BitSweep::kLanes);
    sweep_.run(targets_, lanes_, isa, [&](std::size_t hops, NodeId v, const std::uint64_t* bits) {
      const NodeId c = problem_.sample.component[v];
      visit(hops, v, bits, std::span(runs_).subspan(starts_[c], starts_[c + 1] - starts_[c]));
    });
  }

 private:
  void gather(std::size_t first) {
    const Sample& sample = problem_.sample;
    targets_.clear();
    lanes_.clear();
    runs_.clear();
    starts_.assign(1, 0);
    for (std::size_t c = 0; c + 1 < sample.starts.size(); ++c) {
      const std::size_t from = sample.starts[c] + first;
      for (std::size_t k = 0; k < BitSweep::kLanes && from + k < sample.starts[c + 1]; ++k) {
        targets_.push_back(sample.targets[from + k]);
        lanes_.push_back(k);
        add_to_runs(runs_, k, problem_.summand.weights[targets_.back()]);
      }
      starts_.push_back(runs_.size());
    }
  }

  const FarProblem& problem_;
  BitSweep sweep_;
  std::vector<NodeId> targets_;
  std::vector<NodeId> lanes_;
  std::vector<BitRun> runs_;
  std::vector<std::size_t> starts_;  // of each component's runs
};

// far_sums for hops. A unit is a tile of the sample.
class FarHopSums {
 public:
  explicit FarHopSums(const FarProblem& problem) : problem_(problem), tile_(problem) {}

  void operator()(Block& block) {
    const auto out = block.output(0, kFarCells * std::size_t{problem_.graph.n});
    const auto add = [&](std::size_t hops, NodeId v, const std::uint64_t* bits, auto runs) {
      while (terms_.size() <= hops) terms_.push_back(raised(terms_.size(), problem_.summand.power));
      const BitMoments moments = wide::bit_moments[block.isa](bits, runs.data(), runs.size());
      double* cells = &out[kFarCells * std::size_t{v}];
      cells[hops <= problem_.bounds[v] ? kWithin : kBeyond] += moments.count;
      if (hops <= problem_.bounds[v]) return;
      cells[kSum] += moments.sum * terms_[hops];
      cells[kSquares] += moments.squares * terms_[hops] * terms_[hops];
    };
    for (std::size_t tile = block.first; tile < block.last; ++tile)
      tile_.sweep(tile, block.isa, add);
  }

 private:
  const FarProblem& problem_;
  SampleTile tile_;
  std::vector<double> terms_;  // by hops
};

// far_sums for lengths. A unit is one target of the sample.
class FarLengthSums {
 public:
  explicit FarLengthSums(const FarProblem& problem)
      : problem_(problem), search_(problem.graph.reversed()) {}

  void operator()(Block& block) {
    const auto out = block.output(0, kFarCells * std::size_t{problem_.graph.n});
    for (std::size_t k = block.first; k < block.last; ++k) {
      const NodeId t = problem_.sample.targets[k];
      search_.run(t);
      for (NodeId v : std::span(search_.order).subspan(1)) {
        double* cells = &out[kFarCells * std::size_t{v}];
        const bool near = search_.distance[v] <= problem_.bounds[v];
        cells[near ? kWithin : kBeyond] += 1;
        if (near) continue;
        const double term =
            problem_.summand.weights[t] * raised(search_.distance[v], problem_.summand.power);
        cells[kSum] += term;
        cells[kSquares] += term * term;
      }
    }
  }

 private:
  const FarProblem& problem_;
  Dijkstra search_;
};

class SampledHopCounts {
 public:
  explicit SampledHopCounts(const FarProblem& problem) : problem_(problem), tile_(problem) {}

  void operator()(Block& block) {
    const auto out = block.output(0, problem_.graph.n);
    const auto add = [&](std::size_t hops, NodeId v, const std::uint64_t* bits, auto runs) {
      out[v] += wide::count_heavy_bits[block.isa](bits, runs.data(), runs.size(),
                                                  1.0 / (hops * hops), problem_.bounds[v]);
    };
    for (std::size_t tile = block.first; tile < block.last; ++tile)
      tile_.sweep(tile, block.isa, add);
  }

 private:
  const FarProblem& problem_;
  SampleTile tile_;
};

// Checks the problem, and returns the number of tiles that its largest sample fills.
std::size_t checked_tiles(const FarProblem& problem) {
  const Sample& sample = problem.sample;
  const std::size_t n = problem.graph.n;
  require(problem.summand.weights.size() == n && problem.bounds.size() == n &&
              sample.component.size() == n,
          "one value per node");
  require(!sample.starts.empty() && std::ranges::is_sorted(sample.starts) &&
              sample.starts.back() <= sample.targets.size() && sample.targets.size() <= n,
          "bad sample");
  require_below(sample.targets, n, "no such node");
  require_below(sample.component, sample.starts.size() - 1, "no such component");
  problem.graph.reversed();  // once, before the threads ask for it
  std::size_t most = 0;
  for (std::size_t c = 0; c + 1 < sample.starts.size(); ++c)
    most = std::max(most, sample.starts[c + 1] - sample.starts[c]);
  return tiles_of(most, BitSweep::kLanes);
}

}  // namespace

Job near_sums(const Csr& graph, Summand summand, std::size_t budget) {
  require(summand.weights.size() == graph.n, "one weight per node");
  return make_job<NearSums>({graph.n, kNearCells * std::size_t{graph.n}},
                            NearProblem{graph, std::move(summand), budget});
}

Job far_sums(const Csr& graph, Summand summand, Sample sample, std::vector<double> radii) {
  FarProblem problem{graph, std::move(summand), std::move(sample), std::move(radii)};
  const std::size_t tiles = checked_tiles(problem);
  const std::size_t cells = kFarCells * std::size_t{graph.n};
  if (!problem.summand.lengths)
    return make_job<FarHopSums>({tiles, cells, cells}, std::move(problem));
  require_finite_distances(graph);
  const Shape shape{problem.sample.targets.size(), cells, cells};
  return make_job<FarLengthSums>(shape, std::move(problem));
}

Job sampled_hop_counts(const Csr& graph, std::vector<double> weights, Sample sample,
                       std::vector<double> bars) {
  FarProblem problem{graph, {false, -2, std::move(weights)}, std::move(sample), std::move(bars)};
  const std::size_t tiles = checked_tiles(problem);
  return make_job<SampledHopCounts>({tiles, graph.n, graph.n}, std::move(problem));
}

}  // namespace netsway
