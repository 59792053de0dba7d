// Single cascades from given seeds, with the step at which each node is infected.
#include <queue>

#include "epidemic/live_edges.hpp"
#include "graph/sparse_vector.hpp"
#include "runtime/stop.hpp"

namespace netsway {
namespace {

struct Problem {
  Contagion model;
  Hazards hazards;
  std::vector<double> in_strength;
  std::vector<NodeId> seeds;
  std::size_t horizon;
  std::uint64_t seed;
};

template <bool kTraced>
class Cascades {
 public:
  explicit Cascades(const Problem& p)
      : p_(p), g_(p.model.chances), infected_(g_.n), pressed_(g_.n), resistance_(g_.n) {}

  void operator()(Block& block) {
    if constexpr (kTraced) {
      trace_ = block.output(0, 2 * std::size_t{g_.n});
      for (NodeId v : p_.seeds) trace_[v] = 1;
      Fate fate(p_.seed, 0);
      return run(p_.seeds, fate);
    }
    const auto out = block.output(0, 3 + g_.n);
    by_step_.clear();
    late_ = 0;
    for (std::size_t number = block.first; number < block.last; ++number) {
      Fate fate(p_.seed, number);
      run(p_.seeds, fate);
      const double size = infected_.members().size();
      out[0] += size;
      out[1] += size * size;
      for (NodeId v : infected_.members()) out[3 + v] += 1;
      clear();
    }
    out[2] = late_;
    block.partial.push_back({3 + std::size_t{g_.n}, by_step_});
  }

  double outbreak_from(NodeId start, Fate& fate) {
    run({&start, 1}, fate);
    const double size = infected_.members().size();
    clear();
    return size;
  }

 private:
  void run(std::span<const NodeId> seeds, Fate& fate) {
    p_.model.recovery < 1 ? run_events(seeds, fate) : run_rounds(seeds, fate);
  }

  void clear() {
    steps_.add(16 * infected_.members().size() + 16);
    infected_.clear();
    pressed_.clear();
  }

  // A later call for the same node is an earlier infection, and replaces this one.
  void note(NodeId u, NodeId v, double step) {
    if (kTraced && !infected_.contains(v)) trace_[v] = 1 + step, trace_[g_.n + v] = u;
  }
  void infect(NodeId u, NodeId v, double step) {
    note(u, v, step);
    infected_.insert(v);
  }

  void record(double step, std::size_t infections) {
    if (step >= p_.horizon) return void(late_ += infections);
    const auto index = static_cast<std::size_t>(step);
    if (by_step_.size() <= index) by_step_.resize(index + 1);
    by_step_[index] += infections;
  }

  void run_rounds(std::span<const NodeId> seeds, Fate& fate) {
    for (NodeId v : seeds) infected_.insert(v);
    for (std::size_t step = 0, first = 0; first < infected_.members().size(); ++step) {
      const auto round = infected_.members().subspan(first);
      record(step, round.size());
      if (step >= p_.model.last_step) return;
      first += round.size();
      for (std::size_t i = 0; i < round.size(); ++i) {
        if (i + 8 < round.size())
          p_.hazards.expect(round[i + 8]), prefetch(&g_.offsets[round[i + 8]]);
        if (i + 4 < round.size()) prefetch(g_.heads + g_.offsets[round[i + 4]]);
        const NodeId u = round[i];
        steps_.add(g_.degree(u));
        if (p_.model.thresholds)
          press(u, step + 1, fate);
        else
          p_.hazards.for_live(u, 1, fate,
                              [&](EdgeId e, double) { infect(u, g_.heads[e], step + 1); });
      }
    }
  }

  // A threshold is drawn when first needed. The slack lets a node's whole in-weight always do.
  void press(NodeId u, double step, Fate& fate) {
    g_.for_edges(u, [&](NodeId v, double weight) {
      if (!pressed_.contains(v)) {
        pressed_.insert(v);
        resistance_[v] = fate.uniform() * p_.in_strength[v] * (1 - 1e-12);
      }
      if ((resistance_[v] -= weight) < 0) infect(u, v, step);
    });
  }

  // With slow recovery an edge may succeed after many steps, so infections wait in a queue.
  void run_events(std::span<const NodeId> seeds, Fate& fate) {
    const double recovery = hazard_of(p_.model.recovery);
    for (NodeId v : seeds) events_.emplace(0, v);
    while (!events_.empty()) {
      const double step = events_.top().first;
      const NodeId u = events_.top().second;
      events_.pop();
      if (infected_.contains(u)) continue;
      infected_.insert(u);
      record(step, 1);
      steps_.add(g_.degree(u));
      const double steps_left = p_.model.last_step - step;
      if (steps_left < 1) continue;
      const double period = recovery > 0 ? std::min(fate.period(recovery), steps_left) : steps_left;
      const double next = step + 1;
      p_.hazards.for_live(u, period, fate, [&](EdgeId e, double part) {
        const NodeId v = g_.heads[e];
        const double when = next + (g_.weights[e] < 1 ? std::floor(part * period) : 0);
        if (infected_.contains(v) || (pressed_.contains(v) && resistance_[v] <= when)) return;
        note(u, v, when);
        pressed_.insert(v);
        events_.emplace(resistance_[v] = when, v);
      });
    }
  }

  using Event = std::pair<double, NodeId>;

  const Problem& p_;
  const Csr& g_;
  NodeSet infected_, pressed_;
  std::vector<double> resistance_;  // of those pressed: the weight, or the step, that infects them
  std::priority_queue<Event, std::vector<Event>, std::greater<>> events_;
  std::vector<double> by_step_;
  std::span<double> trace_;
  double late_ = 0;
  Steps steps_;
};

struct EachStart {
  Problem cascade;  // whose seeds are the starts
  std::size_t runs;
};

class LimitedOutbreaks {
 public:
  explicit LimitedOutbreaks(const EachStart& p) : p_(p), cascades_(p.cascade) {}

  void operator()(Block& block) {
    double* out = block.own_output(2).data();
    for (std::size_t k = block.first; k < block.last; ++k, out += 2) {
      const NodeId start = p_.cascade.seeds[k];
      Fate fate(p_.cascade.seed, start);
      for (std::size_t run = 0; run < p_.runs; ++run) {
        const double size = cascades_.outbreak_from(start, fate);
        out[0] += size;
        out[1] += size * size;
      }
    }
  }

 private:
  const EachStart& p_;
  Cascades<false> cascades_;
};

Problem problem_of(const Contagion& model, std::vector<NodeId> seeds, std::size_t horizon,
                   std::uint64_t seed) {
  require_valid(model);
  const Csr& graph = model.chances;
  require_below(seeds, graph.n, "no such node");
  require(horizon < std::size_t{1} << 40, "bad horizon");
  std::vector<double> in_strength(graph.n, model.absolute);
  for (EdgeId e = 0; !model.absolute && e < graph.edge_count(); ++e)
    in_strength[graph.heads[e]] += graph.weights[e];
  return {model, Hazards(graph), std::move(in_strength), std::move(seeds), horizon, seed};
}

}  // namespace

Job cascades(Contagion model, std::vector<NodeId> seeds, std::size_t runs, std::size_t horizon,
             std::uint64_t seed) {
  const std::size_t n = model.chances.n;
  return make_job<Cascades<false>>({runs, 3 + n + horizon, n},
                                   problem_of(model, std::move(seeds), horizon, seed));
}

Job limited_outbreaks(Contagion model, std::vector<NodeId> starts, std::size_t runs,
                      std::uint64_t seed) {
  const Shape shape{starts.size(), 2 * starts.size()};
  return make_job<LimitedOutbreaks>(shape,
                                    EachStart{problem_of(model, std::move(starts), 0, seed), runs});
}

Job traced_cascade(Contagion model, std::vector<NodeId> seeds, std::uint64_t seed) {
  const std::size_t n = model.chances.n;
  return make_job<Cascades<true>>({1, 2 * n}, problem_of(model, std::move(seeds), 0, seed));
}

}  // namespace netsway
