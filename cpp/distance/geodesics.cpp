// Credit for lying on shortest paths (Brandes 2001), and sums of weighted distances.
//
// With paths[v] the number of shortest paths to v, and value[v] what one of them is worth with all
// its continuations, v earns paths[v] times the sum of value over its successors.
//
// For hops, 16 nearby sources share each pass. No test tells a predecessor from other neighbours:
// a level is written only when it is complete, so the neighbours written so far are the right ones.
#include <cmath>
#include <optional>
#include <utility>

#include "distance/dijkstra.hpp"
#include "distance/distance.hpp"
#include "distance/wide.hpp"
#include "graph/sparse_vector.hpp"
#include "runtime/memory.hpp"
#include "runtime/require.hpp"

namespace netsway {
namespace {

constexpr double kHuge = 0x1p900;  // a count of paths that is near to overflowing

struct Problem {
  Csr graph;
  Geodesics rule;
  std::vector<NodeId> sources;
  std::vector<double> mass;
};

// The parts of the result.
struct Credits {
  Credits(std::span<double> cells, std::size_t n)
      : sums(cells.subspan(0, n)), squares(cells.subspan(n, n)), edges(cells.subspan(2 * n)) {}

  std::span<double> sums;     // by node
  std::span<double> squares;  // by node
  std::span<double> edges;    // empty unless the rule credits edges
};

std::size_t cells_of(const Csr& graph, const Geodesics& rule) {
  const std::size_t edge_cells = rule.edges ? graph.edge_count() : 0;
  return 2 * std::size_t{graph.n} + edge_cells;
}

double worth_at(const Geodesics& rule, std::size_t hops) {
  return hops < rule.worth.size() ? rule.worth[hops] : 0;
}

// Brandes's method for hops, from kBrandesLanes sources at once.
class LaneBrandes {
 public:
  explicit LaneBrandes(const Problem& problem)
      : problem_(problem),
        in_(problem.graph.reversed()),
        paths_(problem.graph.n * kBrandesLanes),
        values_(paths_.size()),
        sums_(paths_.size()),
        seen_(problem.graph.n),
        offered_(problem.graph.n),
        near_(problem.graph.n) {}

  // False, and nothing is paid, if a count of paths outgrows a double.
  bool pay(std::span<const NodeId> sources, const Credits& credits, Isa isa) {
    const bool fits = count_paths(sources, isa);
    if (fits) pay_levels(sources, credits, isa);
    for (const Visit& visit : visits_) {
      if (std::exchange(seen_[visit.node], 0) == 0) continue;
      std::fill_n(&paths_[visit.node * kBrandesLanes], kBrandesLanes, 0);
      std::fill_n(&values_[visit.node * kBrandesLanes], kBrandesLanes, 0);
    }
    return fits;
  }

 private:
  // From the farthest level back. That of the sources matters only if ends or edges are credited.
  void pay_levels(std::span<const NodeId> sources, const Credits& credits, Isa isa) {
    const Geodesics& rule = problem_.rule;
    double source_mass[kBrandesLanes] = {};
    for (std::size_t lane = 0; lane < sources.size(); ++lane)
      source_mass[lane] = problem_.mass[sources[lane]];
    for (std::size_t hops = level_ends_.size(); hops-- > 0;) {
      const auto level = visits_at(hops);
      if (rule.edges)
        wide::credit_edges[isa](problem_.graph, level.data(), level.size(), paths_.data(),
                                values_.data(), source_mass, credits.edges.data());
      if (hops == 0 && !rule.ends) break;
      sum_over(problem_.graph, level, values_, isa);
      const Settlement settlement{.paths = paths_.data(),
                                  .sums = sums_.data(),
                                  .mass = problem_.mass.data(),
                                  .source_mass = source_mass,
                                  .values = values_.data(),
                                  .credits = credits.sums.data(),
                                  .squares = credits.squares.data(),
                                  .worth = worth_at(rule, hops),
                                  .own = rule.ends ? 1.0 : 0.0,
                                  .counts = rule.counts};
      wide::settle_visits[isa](level.data(), level.size(), settlement);
    }
  }

  std::span<const Visit> visits_at(std::size_t hops) const {
    const std::size_t first = hops > 0 ? level_ends_[hops - 1] : 0;
    return {visits_.data() + first, visits_.data() + level_ends_[hops]};
  }

  // Fills sums_ with the sum of `values` over each visit's neighbours.
  void sum_over(const Csr& graph, std::span<const Visit> level, const Aligned<double>& values,
                Isa isa) {
    constexpr std::size_t kStretch = 4096;  // visits between looks at the stop flag
    for (std::size_t first = 0; first < level.size(); first += kStretch) {
      check_stop();
      wide::sum_neighbours[isa](graph, &level[first], std::min(kStretch, level.size() - first),
                                values.data(), &sums_[first * kBrandesLanes]);
    }
  }

  // Searches level by level, and fills paths_. False if a count grows too large.
  bool count_paths(std::span<const NodeId> sources, Isa isa) {
    visits_.clear();
    level_ends_.clear();
    for (std::size_t lane = 0; lane < sources.size(); ++lane) {
      paths_[sources[lane] * kBrandesLanes + lane] = 1;
      offered_[sources[lane]] |= 1u << lane;
      near_.insert(sources[lane]);
    }
    accept_offers(near_.members());
    while (level_ends_.size() < problem_.rule.worth.size()) {
      for (const auto [u, lanes] : visits_at(level_ends_.size() - 1)) {
        for (NodeId v : problem_.graph.neighbours(u)) {
          if (!offered_[v]) near_.insert(v);
          offered_[v] |= lanes;
        }
      }
      accept_offers(near_.members());
      const auto level = visits_at(level_ends_.size() - 1);
      if (level.empty()) break;
      sum_over(in_, level, paths_, isa);
      double all = 0;
      for (std::size_t i = 0; i < level.size(); ++i) {
        double* paths = &paths_[level[i].node * kBrandesLanes];
        const double* sums = &sums_[i * kBrandesLanes];
        double halves[2] = {};  // two sums fill a baseline vector
        for (std::size_t k = 0; k < kBrandesLanes; ++k) {
          paths[k] += sums[k];
          halves[k % 2] += sums[k];
        }
        all += halves[0] + halves[1];
      }
      if (all > kHuge) return false;
    }
    return true;
  }

  // Adds a level: each node is visited by the searches that were offered it and have not seen it.
  void accept_offers(std::span<const NodeId> nodes) {
    for (NodeId v : nodes) {
      const std::uint32_t lanes = std::exchange(offered_[v], 0) & ~seen_[v];
      if (lanes) visits_.push_back({v, lanes});
      seen_[v] |= lanes;
    }
    near_.clear();
    level_ends_.push_back(visits_.size());
  }

  const Problem& problem_;
  Csr in_;
  Aligned<double> paths_;  // these three are explained in Settlement
  Aligned<double> values_;
  Aligned<double> sums_;
  std::vector<std::uint32_t> seen_;     // by node, a bit for each search that has visited it
  std::vector<std::uint32_t> offered_;  // and for each that has an edge to it from the last level
  NodeSet near_;                        // the nodes that have an offer
  std::vector<Visit> visits_;
  std::vector<std::size_t> level_ends_;  // of each level's visits
};

// A count of any size: digits * 2^shift.
struct Count {
  static constexpr int kShiftStep = 512;

  double digits = 0;
  int shift = 0;

  double digits_at(int other) const {
    return shift == other ? digits : std::ldexp(digits, shift - other);
  }
  void add(Count more) {
    const int top = std::max(shift, more.shift);
    *this = {digits_at(top) + more.digits_at(top), top};
    if (digits > kHuge) *this = {digits_at(shift + kShiftStep), shift + kShiftStep};
  }
};

// The graph with the lengths that the rule goes by.
Csr lengths_of(const Csr& graph, const Geodesics& rule) {
  if (rule.lengths) return graph;
  return graph.with_weights(std::vector<double>(graph.edge_count(), 1));
}

// Brandes's method from one source at a time: for lengths, and for counts too large for a double.
class DijkstraBrandes {
 public:
  explicit DijkstraBrandes(const Problem& problem)
      : rule_(problem.rule),
        mass_(problem.mass),
        graph_(problem.graph),
        search_(lengths_of(problem.graph, problem.rule), rule_.exact_ties ? 1 : Dijkstra::kTie),
        paths_(problem.graph.n),
        onward_(problem.graph.n) {}

  // onward_[v] is v's earnings, per path to it if paths are counted.
  void pay(NodeId source, const Credits& credits) {
    search_.run(source);
    for (NodeId v : search_.order) {
      paths_[v] = {};
      onward_[v] = 0;
    }
    paths_[source].digits = 1;
    for (const auto& arc : search_.arcs) paths_[arc.head].add(paths_[arc.tail]);
    for (auto arc = search_.arcs.rbegin(); arc != search_.arcs.rend(); ++arc) {
      const Count from = paths_[arc->tail];
      const Count to = paths_[arc->head];
      const double part = rule_.counts ? 1 : from.digits_at(to.shift) / to.digits;
      const double passed = part * (worth(arc->head) + onward_[arc->head]);
      onward_[arc->tail] += passed;
      if (rule_.edges) credits.edges[graph_.edge(arc->tail, arc->head)] += passed * mass_[source];
    }
    for (NodeId v : search_.order) {
      double paid = v == source && !rule_.ends ? 0 : onward_[v];
      if (rule_.ends && v != source) paid += worth(v);
      if (rule_.counts) paid = std::ldexp(paid * paths_[v].digits, paths_[v].shift);
      paid *= mass_[source];
      credits.sums[v] += paid;
      credits.squares[v] += paid * paid;
    }
  }

 private:
  double worth(NodeId v) const {
    if (rule_.lengths) return mass_[v];
    return mass_[v] * worth_at(rule_, static_cast<std::size_t>(search_.distance[v]));
  }

  const Geodesics& rule_;
  const std::vector<double>& mass_;
  const Csr& graph_;
  Dijkstra search_;
  std::vector<Count> paths_;
  std::vector<double> onward_;
};

// A unit is a tile of sources. They are searched together if possible, and otherwise one by one.
class GeodesicCredits {
 public:
  explicit GeodesicCredits(const Problem& problem) : problem_(problem) {
    if (!problem.rule.lengths) lanes_.emplace(problem);
  }

  void operator()(Block& block) {
    const Credits credits(block.output(0, cells_of(problem_.graph, problem_.rule)),
                          problem_.graph.n);
    for (std::size_t tile = block.first; tile < block.last; ++tile) {
      auto sources = std::span(problem_.sources).subspan(tile * kBrandesLanes);
      sources = sources.first(std::min(sources.size(), kBrandesLanes));
      if (lanes_ && lanes_->pay(sources, credits, block.isa)) continue;
      if (!single_) single_.emplace(problem_);
      for (NodeId source : sources) single_->pay(source, credits);
    }
  }

 private:
  const Problem& problem_;
  std::optional<LaneBrandes> lanes_;
  std::optional<DijkstraBrandes> single_;
};

struct LengthProblem {
  Csr graph;
  std::vector<double> powers;
};

class LengthSums {
 public:
  explicit LengthSums(const LengthProblem& problem)
      : powers_(problem.powers), search_(problem.graph) {}

  void operator()(Block& block) {
    auto out = block.own_output(powers_.size()).begin();
    for (NodeId source = block.first; source < block.last; ++source) {
      search_.run(source);
      for (double power : powers_) {
        for (NodeId v : std::span(search_.order).subspan(1))
          *out += raised(search_.distance[v], power);
        ++out;
      }
    }
  }

 private:
  const std::vector<double>& powers_;
  Dijkstra search_;
};

}  // namespace

Job geodesic_credits(const Csr& graph, Geodesics rule, std::vector<NodeId> sources,
                     std::vector<double> mass) {
  require(mass.size() == graph.n, "one mass per node");
  require_below(sources, graph.n, "no such node");
  if (rule.lengths) {
    require_finite_distances(graph);
  } else {
    graph.reversed();  // once, before the threads ask for it
  }
  require(!(rule.edges && rule.counts), "edges are credited with shares");
  const std::size_t cells = cells_of(graph, rule);
  const Shape shape{tiles_of(sources.size(), kBrandesLanes), cells, cells};
  return make_job<GeodesicCredits>(
      shape, Problem{graph, std::move(rule), std::move(sources), std::move(mass)});
}

Job length_sums(const Csr& graph, std::vector<double> powers) {
  require_finite_distances(graph);
  const Shape shape{graph.n, graph.n * powers.size()};
  return make_job<LengthSums>(shape, LengthProblem{graph, std::move(powers)});
}

}  // namespace netsway
