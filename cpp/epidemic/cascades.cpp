// Single cascades from given seeds, with the step at which each node is infected.
#include <queue>

#include "epidemic/live_edges.hpp"
#include "graph/sparse_vector.hpp"
#include "runtime/stop.hpp"

namespace netsway {
namespace {

constexpr double kThresholdSlack = 1e-12;
constexpr std::size_t kHorizonLimit = std::size_t{1} << 40;

// The first cells of the result of `cascades`. limited_outbreaks has the first two for each start.
enum Cell { kSizes, kSquares, kLate, kTotals };
constexpr std::size_t kCellsPerStart = 2;

struct Problem {
  Contagion model;
  Hazards hazards;
  std::vector<double> in_strength;  // the most that each node's threshold can be
  std::vector<NodeId> seeds;
  std::size_t horizon;
  std::uint64_t seed;
};

// A unit is one run. With kTraced, it outputs who infects whom and when, in place of the sums.
template <bool kTraced>
class Cascades {
 public:
  explicit Cascades(const Problem& problem)
      : problem_(problem),
        graph_(problem.model.chances),
        infected_(graph_.n),
        pressed_(graph_.n),
        resistance_(graph_.n) {}

  void operator()(Block& block) {
    if constexpr (kTraced) {
      const auto trace = block.output(0, 2 * std::size_t{graph_.n});
      traced_step_ = trace.first(graph_.n);
      traced_infector_ = trace.last(graph_.n);
      for (NodeId v : problem_.seeds) traced_step_[v] = 1;
      Fate fate(problem_.seed, 0);
      return run(problem_.seeds, fate);
    }
    const auto out = block.output(0, kTotals + std::size_t{graph_.n});
    const auto times_reached = out.subspan(kTotals);
    by_step_.clear();
    late_ = 0;
    for (std::size_t number = block.first; number < block.last; ++number) {
      Fate fate(problem_.seed, number);
      run(problem_.seeds, fate);
      const double size = infected_.members().size();
      out[kSizes] += size;
      out[kSquares] += size * size;
      for (NodeId v : infected_.members()) times_reached[v] += 1;
      clear();
    }
    out[kLate] = late_;
    block.partial.push_back({out.size(), by_step_});
  }

  double outbreak_from(NodeId start, Fate& fate) {
    run({&start, 1}, fate);
    const double size = infected_.members().size();
    clear();
    return size;
  }

 private:
  void run(std::span<const NodeId> seeds, Fate& fate) {
    if (problem_.model.recovery < 1) {
      run_events(seeds, fate);
    } else {
      run_rounds(seeds, fate);
    }
  }

  void clear() {
    steps_.add(kNodeSteps * (infected_.members().size() + 1));
    infected_.clear();
    pressed_.clear();
  }

  // A later call for the same node is an earlier infection, and replaces this one.
  void trace_infection(NodeId u, NodeId v, double step) {
    if (kTraced && !infected_.contains(v)) {
      traced_step_[v] = 1 + step;
      traced_infector_[v] = u;
    }
  }
  void infect(NodeId u, NodeId v, double step) {
    trace_infection(u, v, step);
    infected_.insert(v);
  }

  void count_infections(double step, std::size_t infections) {
    if (step >= problem_.horizon) {
      late_ += infections;
      return;
    }
    const auto index = static_cast<std::size_t>(step);
    if (by_step_.size() <= index) by_step_.resize(index + 1);
    by_step_[index] += infections;
  }

  // Prefetches in two stages, since where a node's edges lie is itself a cache miss.
  void prefetch_after(std::span<const NodeId> round, std::size_t i) const {
    constexpr std::size_t kRowsAhead = 8;
    constexpr std::size_t kEdgesAhead = 4;
    if (i + kRowsAhead < round.size()) {
      problem_.hazards.prefetch_row(round[i + kRowsAhead]);
      prefetch(&graph_.offsets[round[i + kRowsAhead]]);
    }
    if (i + kEdgesAhead < round.size())
      prefetch(graph_.heads + graph_.offsets[round[i + kEdgesAhead]]);
  }

  // Each node is infectious for one step, so those infected in one round make the next.
  void run_rounds(std::span<const NodeId> seeds, Fate& fate) {
    for (NodeId v : seeds) infected_.insert(v);
    std::size_t first = 0;  // of the round
    for (std::size_t step = 0; first < infected_.members().size(); ++step) {
      const auto round = infected_.members().subspan(first);
      count_infections(step, round.size());
      if (step >= problem_.model.last_step) return;
      first += round.size();
      for (std::size_t i = 0; i < round.size(); ++i) {
        prefetch_after(round, i);
        const NodeId u = round[i];
        steps_.add(graph_.degree(u));
        if (problem_.model.thresholds)
          press(u, step + 1, fate);
        else
          problem_.hazards.for_live(
              u, 1, fate, [&](EdgeId e, double) { infect(u, graph_.heads[e], step + 1); });
      }
    }
  }

  // Puts u's weight on its neighbours. A threshold is drawn when first needed, and the slack
  // ensures that a node's whole in-weight always passes it.
  void press(NodeId u, double step, Fate& fate) {
    graph_.for_edges(u, [&](NodeId v, double weight) {
      if (!pressed_.contains(v)) {
        pressed_.insert(v);
        resistance_[v] = fate.uniform() * problem_.in_strength[v] * (1 - kThresholdSlack);
      }
      resistance_[v] -= weight;
      if (resistance_[v] < 0) infect(u, v, step);
    });
  }

  // With slow recovery an edge may succeed after many steps, so infections wait in a queue.
  void run_events(std::span<const NodeId> seeds, Fate& fate) {
    const double recovery = hazard_of(problem_.model.recovery);
    for (NodeId v : seeds) events_.emplace(0, v);
    while (!events_.empty()) {
      const double step = events_.top().first;
      const NodeId u = events_.top().second;
      events_.pop();
      if (infected_.contains(u)) continue;
      infected_.insert(u);
      count_infections(step, 1);
      steps_.add(graph_.degree(u));
      const double steps_left = problem_.model.last_step - step;
      if (steps_left < 1) continue;
      const double period = recovery > 0 ? std::min(fate.period(recovery), steps_left) : steps_left;
      const double next = step + 1;
      problem_.hazards.for_live(u, period, fate, [&](EdgeId e, double part) {
        const NodeId v = graph_.heads[e];
        const double delay = graph_.weights[e] < 1 ? std::floor(part * period) : 0;
        const double when = next + delay;
        if (infected_.contains(v) || (pressed_.contains(v) && resistance_[v] <= when)) return;
        trace_infection(u, v, when);
        pressed_.insert(v);
        resistance_[v] = when;
        events_.emplace(when, v);
      });
    }
  }

  using Event = std::pair<double, NodeId>;

  const Problem& problem_;
  const Csr& graph_;
  NodeSet infected_;
  NodeSet pressed_;                 // the nodes that an infected one has acted on
  std::vector<double> resistance_;  // of those pressed: the weight, or the step, that infects them
  std::priority_queue<Event, std::vector<Event>, std::greater<>> events_;
  std::vector<double> by_step_;  // infections
  double late_ = 0;              // infections beyond the horizon
  std::span<double> traced_step_;
  std::span<double> traced_infector_;
  Steps steps_;
};

struct EachStart {
  Problem cascade;  // whose seeds are the starts
  std::size_t runs;
};

class LimitedOutbreaks {
 public:
  explicit LimitedOutbreaks(const EachStart& problem)
      : problem_(problem), cascades_(problem.cascade) {}

  void operator()(Block& block) {
    double* out = block.own_output(kCellsPerStart).data();
    for (std::size_t k = block.first; k < block.last; ++k, out += kCellsPerStart) {
      const NodeId start = problem_.cascade.seeds[k];
      Fate fate(problem_.cascade.seed, start);
      for (std::size_t run = 0; run < problem_.runs; ++run) {
        const double size = cascades_.outbreak_from(start, fate);
        out[kSizes] += size;
        out[kSquares] += size * size;
      }
    }
  }

 private:
  const EachStart& problem_;
  Cascades<false> cascades_;
};

Problem problem_of(const Contagion& model, std::vector<NodeId> seeds, std::size_t horizon,
                   std::uint64_t seed) {
  require_valid(model);
  const Csr& graph = model.chances;
  require_below(seeds, graph.n, "no such node");
  require(horizon < kHorizonLimit, "bad horizon");
  std::vector<double> in_strength(graph.n, model.absolute ? 1 : 0);
  if (!model.absolute) {
    for (EdgeId e = 0; e < graph.edge_count(); ++e) in_strength[graph.heads[e]] += graph.weights[e];
  }
  return {model, Hazards(graph), std::move(in_strength), std::move(seeds), horizon, seed};
}

}  // namespace

Job cascades(Contagion model, std::vector<NodeId> seeds, std::size_t runs, std::size_t horizon,
             std::uint64_t seed) {
  const std::size_t n = model.chances.n;
  return make_job<Cascades<false>>({runs, kTotals + n + horizon, n},
                                   problem_of(model, std::move(seeds), horizon, seed));
}

Job limited_outbreaks(Contagion model, std::vector<NodeId> starts, std::size_t runs,
                      std::uint64_t seed) {
  const Shape shape{starts.size(), kCellsPerStart * starts.size()};
  return make_job<LimitedOutbreaks>(shape,
                                    EachStart{problem_of(model, std::move(starts), 0, seed), runs});
}

Job traced_cascade(Contagion model, std::vector<NodeId> seeds, std::uint64_t seed) {
  const std::size_t n = model.chances.n;
  return make_job<Cascades<true>>({1, 2 * n}, problem_of(model, std::move(seeds), 0, seed));
}

}  // namespace netsway
