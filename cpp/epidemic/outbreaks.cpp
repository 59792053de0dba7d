// Every node's outbreak from one graph of live edges per run: a seed infects what it reaches.
#include "epidemic/edge_line.hpp"
#include "epidemic/reach_counts.hpp"
#include "graph/union_find.hpp"

namespace netsway {
namespace {

// Symmetric chances and one step of infection: an edge is tried once, from whichever end comes
// first, so the outbreaks are the components of bond percolation.
class Components {
 public:
  using Plan = EdgeLine;

  explicit Components(const Plan& plan)
      : p_(plan), parent_(plan.n), size_(plan.n), live_(plan.edges.size()) {}

  void sample(Fate& fate) {
    for (NodeId v = 0; v < p_.n; ++v) parent_[v] = v;
    for (const auto& [u, v] : draw_live(p_, fate, live_)) join(parent_.data(), u, v);
    std::ranges::fill(size_, 0);
    for (NodeId v = 0; v < p_.n; ++v) ++size_[parent_[v] = parent_[parent_[v]]];
  }

  template <class Visit>
  void for_sizes(Visit visit) const {
    for (NodeId v = 0; v < p_.n; ++v) visit(v, size_[parent_[v]]);
  }

 private:
  const Plan& p_;
  std::vector<NodeId> parent_, size_;
  std::vector<Edge> live_;
};

// Directed chances, and one step of infection.
class SingleTries : public ReachCounts {
 public:
  using Plan = EdgeLine;

  explicit SingleTries(const Plan& plan)
      : ReachCounts(plan.n), p_(plan), live_(plan.edges.size()) {}

  void sample(Fate& fate) { count(draw_live(p_, fate, live_)); }

 private:
  const Plan& p_;
  std::vector<Edge> live_;
};

// With slow recovery a node's infectious period is drawn first, since its edges share it.
class RepeatedTries : public ReachCounts {
 public:
  struct Plan {
    Csr graph;
    Hazards hazards;
    double recovery_hazard;
  };

  explicit RepeatedTries(const Plan& plan) : ReachCounts(plan.graph.n), p_(plan) {}

  void sample(Fate& fate) {
    live_.clear();
    for (NodeId u = 0; u < p_.graph.n; ++u)
      p_.hazards.for_live(u, fate.period(p_.recovery_hazard), fate,
                          [&](EdgeId e, double) { live_.emplace_back(u, p_.graph.heads[e]); });
    count(live_);
  }

 private:
  const Plan& p_;
  std::vector<Edge> live_;
};

// Under linear thresholds the live edges form trees, which may hang from a cycle.
class Subtrees {
 public:
  struct Plan {
    NodeId n;
    InEdgeChoice choice;
  };

  explicit Subtrees(const Plan& plan)
      : p_(plan), parent_(plan.n), waiting_(plan.n), size_(plan.n) {}

  void sample(Fate& fate) {
    std::ranges::fill(size_, 1);
    std::ranges::fill(waiting_, 0);
    for (NodeId v = 0; v < p_.n; ++v)
      if ((parent_[v] = p_.choice.parent(v, fate)) != kNoNode) ++waiting_[parent_[v]];
    for (NodeId leaf = 0; leaf < p_.n; ++leaf)
      for (NodeId v = leaf; waiting_[v] == 0; v = parent_[v]) {
        waiting_[v] = kNoNode;
        if (parent_[v] == kNoNode) break;
        size_[parent_[v]] += size_[v];
        --waiting_[parent_[v]];
      }
    for (NodeId start = 0; start < p_.n; ++start) {
      if (waiting_[start] == kNoNode) continue;
      NodeId all = 0, v = start;
      for (; waiting_[v] != kNoNode; v = parent_[v]) all += size_[v], waiting_[v] = kNoNode;
      for (; size_[v] != all; v = parent_[v]) size_[v] = all;
    }
  }

  template <class Visit>
  void for_sizes(Visit visit) const {
    for (NodeId v = 0; v < p_.n; ++v) visit(v, size_[v]);
  }

 private:
  const Plan& p_;
  std::vector<NodeId> parent_, waiting_, size_;  // waiting_ counts unfinished children
};

// A sampler visits at least the nodes that infect another. Every run counts 1 for the others.
template <class Sampler>
Job outbreak_job(typename Sampler::Plan plan, NodeId n, std::size_t runs, std::uint64_t seed) {
  struct Problem {
    typename Sampler::Plan plan;
    NodeId n;
    std::uint64_t seed;
  };
  struct Kernel {
    explicit Kernel(const Problem& problem) : p(problem), sampler(problem.plan) {}
    void operator()(Block& block) {
      const auto out = block.output(0, 2 * std::size_t{p.n});
      std::ranges::fill(out, block.last - block.first);
      for (std::size_t run = block.first; run < block.last; ++run) {
        check_stop();
        Fate fate(p.seed, run);
        sampler.sample(fate);
        sampler.for_sizes([&](std::size_t v, double size) {
          out[2 * v] += size - 1;
          out[2 * v + 1] += size * size - 1;
        });
      }
    }
    const Problem& p;
    Sampler sampler;
  };
  const std::size_t cells = 2 * std::size_t{n};
  return make_job<Kernel>({runs, cells, cells}, Problem{std::move(plan), n, seed});
}

}  // namespace

Job outbreaks(Contagion model, std::size_t runs, std::uint64_t seed) {
  require_valid(model);
  const Csr& graph = model.chances;
  const NodeId n = graph.n;
  if (model.thresholds) return outbreak_job<Subtrees>({n, InEdgeChoice(model)}, n, runs, seed);
  if (model.recovery < 1)
    return outbreak_job<RepeatedTries>({graph, Hazards(graph), hazard_of(model.recovery)}, n, runs,
                                       seed);
  return graph.symmetric() ? outbreak_job<Components>(edge_line(graph, true), n, runs, seed)
                           : outbreak_job<SingleTries>(edge_line(graph, false), n, runs, seed);
}

}  // namespace netsway
