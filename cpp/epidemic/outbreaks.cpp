// Every node's outbreak from one graph of live edges per run: a seed infects what it reaches.
#include "epidemic/live_edges.hpp"
#include "epidemic/reach_counts.hpp"

namespace netsway {
namespace {

// Symmetric chances and one step of infection: an edge is tried once, from whichever end comes
// first, so the outbreaks are the components of bond percolation.
class Components {
 public:
  struct Plan {
    NodeId n;
    std::vector<std::pair<NodeId, NodeId>> edges;
    Hazards hazards;
  };

  static Plan plan(const Csr& graph) {
    std::vector<std::pair<NodeId, NodeId>> edges;
    std::vector<double> chances;
    for (NodeId u = 0; u < graph.n; ++u)
      graph.for_edges(u, [&](NodeId v, double chance) {
        if (u < v) edges.emplace_back(u, v), chances.push_back(chance);
      });
    const EdgeId one_row[] = {0, edges.size()};
    return {graph.n, std::move(edges), Hazards(one_row, chances.data())};
  }

  explicit Components(const Plan& plan) : p_(plan), parent_(plan.n), size_(plan.n) {}

  // A parent's number is below its child's, so one pass upwards finds every root.
  void sample(Fate& fate) {
    for (NodeId v = 0; v < p_.n; ++v) parent_[v] = v;
    live_.clear();
    p_.hazards.for_live(0, 1, fate, [&](EdgeId e, double) { live_.push_back(p_.edges[e]); });
    check_stop();
    for (const auto& [u, v] : live_) join(u, v);
    std::ranges::fill(size_, 0);
    for (NodeId v = 0; v < p_.n; ++v) ++size_[parent_[v] = parent_[parent_[v]]];
  }

  double operator[](NodeId v) const { return size_[parent_[v]]; }

 private:
  // Rem's algorithm, with splicing.
  void join(NodeId u, NodeId v) {
    NodeId* parent = parent_.data();
    while (parent[u] != parent[v]) {
      if (parent[u] < parent[v]) std::swap(u, v);
      const NodeId above = parent[u];
      parent[u] = parent[v];
      if (above == u) return;
      u = above;
    }
  }

  const Plan& p_;
  std::vector<NodeId> parent_, size_;
  std::vector<std::pair<NodeId, NodeId>> live_;
};

// In general a node's infectious period is drawn first, since its edges share it.
class Reaches {
 public:
  struct Plan {
    Csr graph;
    Hazards hazards;
    double recovery_hazard;
  };

  explicit Reaches(const Plan& plan)
      : p_(plan), offsets_(plan.graph.n + 1), counts_(plan.graph.n) {}

  void sample(Fate& fate) {
    heads_.clear();
    for (NodeId u = 0; u < p_.graph.n; ++u) {
      p_.hazards.for_live(u, fate.period(p_.recovery_hazard), fate,
                          [&](EdgeId e, double) { heads_.push_back(p_.graph.heads[e]); });
      offsets_[u + 1] = heads_.size();
    }
    counts_.count(offsets_, heads_);
  }

  double operator[](NodeId v) const { return counts_[v]; }

 private:
  const Plan& p_;
  std::vector<EdgeId> offsets_;
  std::vector<NodeId> heads_;
  ReachCounts counts_;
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

  double operator[](NodeId v) const { return size_[v]; }

 private:
  const Plan& p_;
  std::vector<NodeId> parent_, waiting_, size_;  // waiting_ counts unfinished children
};

template <class Sampler>
Job outbreak_job(typename Sampler::Plan plan, NodeId n, std::size_t runs, std::uint64_t seed) {
  struct Problem {
    typename Sampler::Plan plan;
    NodeId n;
    std::uint64_t seed;
  };
  struct Kernel {
    explicit Kernel(const Problem& problem) : p(problem), sizes(problem.plan) {}
    void operator()(Block& block) {
      double* out = block.output(0, 2 * std::size_t{p.n}).data();
      for (std::size_t run = block.first; run < block.last; ++run) {
        check_stop();
        Fate fate(p.seed, run);
        sizes.sample(fate);
        for (NodeId v = 0; v < p.n; ++v) {
          const double size = sizes[v];
          out[2 * v] += size;
          out[2 * v + 1] += size * size;
        }
      }
    }
    const Problem& p;
    Sampler sizes;
  };
  const std::size_t cells = 2 * std::size_t{n};
  return make_job<Kernel>({runs, cells, cells}, Problem{std::move(plan), n, seed});
}

}  // namespace

Job outbreaks(Contagion model, std::size_t runs, std::uint64_t seed) {
  require_valid(model);
  const Csr& graph = model.chances;
  if (model.thresholds)
    return outbreak_job<Subtrees>({graph.n, InEdgeChoice(graph)}, graph.n, runs, seed);
  if (model.recovery == 1 && graph.symmetric())
    return outbreak_job<Components>(Components::plan(graph), graph.n, runs, seed);
  return outbreak_job<Reaches>({graph, Hazards(graph), hazard_of(model.recovery)}, graph.n, runs,
                               seed);
}

}  // namespace netsway
