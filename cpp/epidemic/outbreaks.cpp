// Every node's outbreak from one graph of live edges per run: a seed infects what it reaches.
#include "epidemic/edge_line.hpp"
#include "epidemic/reach_counts.hpp"
#include "graph/union_find.hpp"

namespace netsway {
namespace {

// The cells of the result for each node.
enum Cell { kSizes, kSquares, kCells };

// Symmetric chances and one step of infection: an edge is tried once, from whichever end comes
// first, so the outbreaks are the components of bond percolation.
class Components {
 public:
  using Plan = EdgeLine;

  explicit Components(const Plan& plan)
      : plan_(plan), parent_(plan.n), size_(plan.n), live_(plan.edges.size()) {}

  void sample(Fate& fate) {
    for (NodeId v = 0; v < plan_.n; ++v) parent_[v] = v;
    for (const auto& [u, v] : draw_live(plan_, fate, live_)) join(parent_.data(), u, v);
    std::ranges::fill(size_, 0);
    for (NodeId v = 0; v < plan_.n; ++v) {
      parent_[v] = parent_[parent_[v]];  // which is its root; see union_find.hpp
      ++size_[parent_[v]];
    }
  }

  template <class Visit>
  void for_sizes(Visit visit) const {
    for (NodeId v = 0; v < plan_.n; ++v) visit(v, size_[parent_[v]]);
  }

 private:
  const Plan& plan_;
  std::vector<NodeId> parent_;
  std::vector<NodeId> size_;
  std::vector<Edge> live_;
};

// Directed chances, and one step of infection.
class SingleTries : public ReachCounts {
 public:
  using Plan = EdgeLine;

  explicit SingleTries(const Plan& plan)
      : ReachCounts(plan.n), plan_(plan), live_(plan.edges.size()) {}

  void sample(Fate& fate) { count(draw_live(plan_, fate, live_)); }

 private:
  const Plan& plan_;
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

  explicit RepeatedTries(const Plan& plan) : ReachCounts(plan.graph.n), plan_(plan) {}

  void sample(Fate& fate) {
    live_.clear();
    for (NodeId u = 0; u < plan_.graph.n; ++u) {
      plan_.hazards.for_live(u, fate.period(plan_.recovery_hazard), fate, [&](EdgeId e, double) {
        live_.emplace_back(u, plan_.graph.heads[e]);
      });
    }
    count(live_);
  }

 private:
  const Plan& plan_;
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
      : plan_(plan), parent_(plan.n), waiting_(plan.n), size_(plan.n) {}

  void sample(Fate& fate) {
    std::ranges::fill(size_, 1);
    std::ranges::fill(waiting_, 0);
    for (NodeId v = 0; v < plan_.n; ++v) {
      parent_[v] = plan_.choice.parent(v, fate);
      if (parent_[v] != kNoNode) ++waiting_[parent_[v]];
    }
    add_up_trees();
    share_within_cycles();
  }

  template <class Visit>
  void for_sizes(Visit visit) const {
    for (NodeId v = 0; v < plan_.n; ++v) visit(v, size_[v]);
  }

 private:
  static constexpr NodeId kFinished = kNoNode;

  // From the leaves up, adds each node whose children are finished to its parent.
  void add_up_trees() {
    for (NodeId leaf = 0; leaf < plan_.n; ++leaf) {
      for (NodeId v = leaf; waiting_[v] == 0; v = parent_[v]) {
        waiting_[v] = kFinished;
        if (parent_[v] == kNoNode) break;
        size_[parent_[v]] += size_[v];
        --waiting_[parent_[v]];
      }
    }
  }

  // The nodes still unfinished lie on cycles, and each reaches all that hangs from its cycle.
  void share_within_cycles() {
    for (NodeId start = 0; start < plan_.n; ++start) {
      if (waiting_[start] == kFinished) continue;
      NodeId total = 0;
      NodeId v = start;
      for (; waiting_[v] != kFinished; v = parent_[v]) {
        total += size_[v];
        waiting_[v] = kFinished;
      }
      for (; size_[v] != total; v = parent_[v]) size_[v] = total;
    }
  }

  const Plan& plan_;
  std::vector<NodeId> parent_;
  std::vector<NodeId> waiting_;  // the number of unfinished children, or kFinished
  std::vector<NodeId> size_;
};

// A sampler need only visit the nodes that infect another. So every cell starts at 1 for each run,
// and a visit adds the rest.
template <class Sampler>
Job outbreak_job(typename Sampler::Plan plan, NodeId n, std::size_t runs, std::uint64_t seed) {
  struct Problem {
    typename Sampler::Plan plan;
    NodeId n;
    std::uint64_t seed;
  };
  struct Kernel {
    explicit Kernel(const Problem& shared) : problem(shared), sampler(shared.plan) {}
    void operator()(Block& block) {
      const auto out = block.output(0, kCells * std::size_t{problem.n});
      std::ranges::fill(out, block.last - block.first);
      for (std::size_t run = block.first; run < block.last; ++run) {
        check_stop();
        Fate fate(problem.seed, run);
        sampler.sample(fate);
        sampler.for_sizes([&](std::size_t v, double size) {
          out[kCells * v + kSizes] += size - 1;
          out[kCells * v + kSquares] += size * size - 1;
        });
      }
    }
    const Problem& problem;
    Sampler sampler;
  };
  const std::size_t cells = kCells * std::size_t{n};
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
  if (graph.symmetric())
    return outbreak_job<Components>(edge_line(graph, /*each_pair_once=*/true), n, runs, seed);
  return outbreak_job<SingleTries>(edge_line(graph, /*each_pair_once=*/false), n, runs, seed);
}

}  // namespace netsway
